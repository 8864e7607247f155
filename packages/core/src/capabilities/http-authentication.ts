import type { Credentials } from "../binding/credentials.ts";
import type { CallerIdentity } from "./identity.ts";
import type { SecurityTarget } from "./stream-upgrade.ts";

/** One challenge in a `WWW-Authenticate` header, or the content of an `Authorization` header. */
export interface HttpChallenge {
  /** The authentication scheme, in lower case. */
  readonly scheme: string;
  /** The text after the scheme if it is a single token, as in `Negotiate` and `Basic`. */
  readonly token?: string | undefined;
  /** The challenge's parameters, with lower-case names. */
  readonly parameters: ReadonlyMap<string, string>;
}

/** Represents a connection to an authentication scheme. The same object is used for the life of the connection. */
export interface HttpConnection {
  /** Over TLS, the service's certificate as DER, for channel binding. */
  readonly certificate?: Uint8Array | undefined;
}

/** A request that a client is about to send. */
export interface OutgoingHttpRequest extends SecurityTarget {
  readonly method: string;
}

/** The client's side of the authentication handshake for one request. Each round trip is a leg. */
export interface HttpLegs {
  /** Whether the last header only asks for a challenge. If so, a body that can be sent only once is held back. */
  readonly provisional?: boolean | undefined;
  /**
   * Returns the `Authorization` header for the next leg. The first call has no challenges, and can return `undefined`
   * to send no header. Later calls get the challenges of each 401, and `undefined` gives up. If a binding has several
   * schemes, the first leg is sent without calling any of them.
   *
   * @param connection For a connection-bound scheme: the connection, once it is open.
   */
  next(
    challenges: readonly HttpChallenge[] | undefined,
    connection: HttpConnection | undefined,
  ): string | undefined | Promise<string | undefined>;
  /** Called with a response other than 401. Throws if the service has failed to authenticate itself. */
  finish?(challenges: readonly HttpChallenge[], status: number): void | Promise<void>;
  /** Releases any resources. Called once, however the request ends. */
  dispose?(): void;
}

/** A request that a service must authenticate. */
export interface IncomingHttpRequest {
  readonly method: string;
  /** The path and the query, as they were sent. */
  readonly target: string;
  readonly authorization: HttpChallenge | undefined;
  readonly connection: HttpConnection;
}

/** The result of authenticating a request. If it has no identity, the response is 401. */
export interface HttpVerdict {
  readonly identity?: CallerIdentity | undefined;
  /** The `WWW-Authenticate` headers of the response. */
  readonly challenges?: readonly string[] | undefined;
  /** Why the credentials were rejected. It is passed to the host's `onError`, and never to the caller. */
  readonly error?: Error | undefined;
}

/**
 * An authentication scheme for HTTP requests and WebSocket handshakes. Each side is initialized once, when the stack is
 * built, and throws at that point if its credentials are unusable.
 */
export interface HttpAuthentication {
  /** The HTTP authentication schemes that it implements, in lower case. */
  readonly schemes: readonly string[];
  /** Whether all legs of a request must use the same connection, with no other request in between. */
  readonly connectionBound?: boolean | undefined;
  /** @param party The party that the client authenticates to. Default: the service. */
  client(credentials: Credentials, party?: "service" | "proxy"): (request: OutgoingHttpRequest) => HttpLegs;
  service(credentials: Credentials): (request: IncomingHttpRequest) => HttpVerdict | Promise<HttpVerdict>;
}
