import type { Duplex } from "node:stream";
import type { Credentials } from "../binding/credentials.ts";
import type { EndpointIdentity } from "../message/address.ts";
import type { CallerIdentity } from "./identity.ts";

/** The service that a client means to reach. */
export interface SecurityTarget {
  /** The address that it connects to. */
  readonly url: URL;
  readonly identity?: EndpointIdentity | undefined;
}

/** A connection after its handshake. */
export interface UpgradedStream {
  /** Carries the rest of the connection. To end or destroy it does the same to the stream below. */
  readonly stream: Duplex;
  /** On a service: who the client proved to be. */
  readonly identity?: CallerIdentity | undefined;
  /** On a service: why the client is not let in, though the stream works. The client is told that access is denied. */
  readonly refusal?: Error | undefined;
}

/**
 * Secures a byte stream, as net.tcp's upgrade records arrange. Each side is prepared once, when a stack is built, and
 * throws then if its credentials cannot work.
 *
 * The transport hands over a paused stream. It owns the deadline: it destroys the stream when that passes, and a
 * handshake must then reject. After a rejection the transport closes the stream.
 */
export interface StreamUpgrade {
  /** Its name in the upgrade request, such as `application/ssl-tls`. */
  readonly protocol: string;
  /** Whether it hides what is sent. */
  readonly confidential: boolean;
  /** Whether it signs what it does not hide. */
  readonly signs?: boolean | undefined;
  client(credentials: Credentials): (stream: Duplex, target: SecurityTarget) => Promise<UpgradedStream>;
  service(credentials: Credentials): (stream: Duplex) => Promise<UpgradedStream>;
}
