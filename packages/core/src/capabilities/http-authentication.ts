import type { Credentials } from "../binding/credentials.ts";
import type { CallerIdentity } from "./identity.ts";
import type { SecurityTarget } from "./stream-upgrade.ts";

/** One offer in a `WWW-Authenticate` header, or the content of an `Authorization` header. */
export interface HttpChallenge {
  /** In lower case. */
  readonly scheme: string;
  /** What follows the scheme when that is one token, as in `Negotiate` and `Basic`. */
  readonly token?: string | undefined;
  /** By their names in lower case. */
  readonly parameters: ReadonlyMap<string, string>;
}

/** A connection, as a scheme sees it. It is one object for as long as the connection lasts. */
export interface HttpConnection {
  /** Over TLS, the service's certificate as DER, for channel binding. */
  readonly certificate?: Uint8Array | undefined;
}

/** A request that a client is about to send. */
export interface OutgoingHttpRequest extends SecurityTarget {
  readonly method: string;
}

/** The legs of one request's authentication, on a client. */
export interface HttpLegs {
  /** Whether the header that it gave last only asks for a challenge. A body that can be sent once then waits. */
  readonly provisional?: boolean | undefined;
  /**
   * Gives the `Authorization` header of the next leg. It is called with no challenges before the first leg, which may
   * go without the header, and then with those of each 401, where `undefined` gives up. Where a binding has several
   * ways to authenticate, the first leg goes without asking any.
   *
   * @param connection Known once the connection has been made, to a scheme that is bound to it.
   */
  next(
    challenges: readonly HttpChallenge[] | undefined,
    connection: HttpConnection | undefined,
  ): string | undefined | Promise<string | undefined>;
  /** Sees a response that is not a 401, and throws if the service has failed to prove itself. */
  finish?(challenges: readonly HttpChallenge[], status: number): void | Promise<void>;
  /** Lets go of what it holds. It is called once, however the request ends. */
  dispose?(): void;
}

/** A request that a service has to judge. */
export interface IncomingHttpRequest {
  readonly method: string;
  /** The path and the query, as they were sent. */
  readonly target: string;
  readonly authorization: HttpChallenge | undefined;
  readonly connection: HttpConnection;
}

/** What a service makes of a request. Without an identity, the answer is 401. */
export interface HttpVerdict {
  readonly identity?: CallerIdentity | undefined;
  /** The `WWW-Authenticate` headers of the response. */
  readonly challenges?: readonly string[] | undefined;
  /** Why the credentials were refused. It goes to the host's error hook, and never to the caller. */
  readonly error?: Error | undefined;
}

/**
 * A way to authenticate HTTP requests and WebSocket handshakes. Each side is prepared once, when a stack is built, and
 * throws then if its credentials cannot work.
 */
export interface HttpAuthentication {
  /** The schemes that it speaks, in lower case. */
  readonly schemes: readonly string[];
  /** Whether all the legs of a request need one connection, with no other request between them. */
  readonly connectionBound?: boolean | undefined;
  /** @param party Whom the client logs in to. By default, the service. */
  client(credentials: Credentials, party?: "service" | "proxy"): (request: OutgoingHttpRequest) => HttpLegs;
  service(credentials: Credentials): (request: IncomingHttpRequest) => HttpVerdict | Promise<HttpVerdict>;
}
