import type { Duplex } from "node:stream";
import type { Credentials } from "../binding/credentials.ts";
import type { EndpointIdentity } from "../message/address.ts";
import type { CallerIdentity } from "./identity.ts";

/** The service that a client intends to reach. */
export interface SecurityTarget {
  /** The address that the client connects to. */
  readonly url: URL;
  readonly identity?: EndpointIdentity | undefined;
}

/** A connection after its security handshake. */
export interface UpgradedStream {
  /** The stream for the rest of the connection. Ending or destroying it does the same to the underlying stream. */
  readonly stream: Duplex;
  /** On a service: the authenticated client. */
  readonly identity?: CallerIdentity | undefined;
  /**
   * On a service: why the client is rejected although the handshake succeeded. The client is told that access is
   * denied.
   */
  readonly refusal?: Error | undefined;
}

/**
 * Secures a byte stream through net.tcp's upgrade records. Each side is initialized once, when the stack is built, and
 * throws at that point if its credentials are unusable.
 *
 * The transport passes in a paused stream and enforces the deadline: it destroys the stream on timeout, and the
 * handshake must then reject. After a rejection, the transport closes the stream.
 */
export interface StreamUpgrade {
  /** The protocol's name in the upgrade request, such as `application/ssl-tls`. */
  readonly protocol: string;
  /** Whether it encrypts the stream. */
  readonly confidential: boolean;
  /** Whether it signs data that it does not encrypt. */
  readonly signs?: boolean | undefined;
  client(credentials: Credentials): (stream: Duplex, target: SecurityTarget) => Promise<UpgradedStream>;
  service(credentials: Credentials): (stream: Duplex) => Promise<UpgradedStream>;
}
