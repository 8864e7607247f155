import type { Duplex } from "node:stream";
import type { Properties } from "@indigojs/core";

/** The argument of a carrier's `listen` method. */
export interface ListenRequest {
  readonly address: URL;
  /** Call this with each incoming connection. */
  accept(stream: Duplex): void;
  readonly maxConnections: number;
  /** The parameters of the first listener on this socket. */
  readonly parameters: Properties;
  /** Call this to report an error that occurs after listening has started. */
  reportError(error: Error): void;
}

/** A carrier's listening socket. */
export interface Listening {
  /** The actual port, if the address had port 0. */
  readonly port?: number | undefined;
  /** Stops accepting connections. Existing connections stay open. */
  close(): void;
}

/** A provider of ordered, bidirectional byte streams. {@link framedTransport} turns it into a transport. */
export interface Carrier {
  /** The name of the function that creates the transport. Generated code imports it from `module`. */
  readonly name: string;
  readonly module?: string | undefined;
  /** The name of the transport's preset, to suggest in error messages. */
  readonly preset?: string | undefined;
  /** The URL schemes. The first is sent on the wire, and the others are aliases for it. */
  readonly schemes: readonly string[];
  /** Its `transport` URI in a WSDL. */
  readonly transportUri: string;
  /** If the carrier cannot run on this system, the reason. It can still appear in metadata and generated code. */
  readonly unavailable?: string | undefined;
  /** Opens a connection. The stream must accept writes immediately, and emit `error` if it cannot connect. */
  dial(address: URL): Duplex;
  listen(request: ListenRequest): Promise<Listening>;
  /**
   * Returns a key that is equal for addresses that share a listening socket. Default: the host and port. It can throw
   * for an invalid address.
   */
  placeOf?(address: URL): string;
  /**
   * The stream upgrades that a service can require, other than TLS and Windows security. Error messages show each one's
   * `title`, and suggest its `code`.
   */
  readonly upgrades?: Readonly<Record<string, { readonly title: string; readonly code: string }>> | undefined;
}
