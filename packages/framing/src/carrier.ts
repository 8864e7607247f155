import type { Duplex } from "node:stream";
import type { Properties } from "@indigojs/core";

/** What a carrier is told when it is to listen. */
export interface ListenRequest {
  readonly address: URL;
  /** Takes each new connection. */
  accept(stream: Duplex): void;
  readonly maxConnections: number;
  /** The parameters of the first listener at this place. */
  readonly parameters: Properties;
  /** Reports a failure after listening has begun. */
  reportError(error: Error): void;
}

/** A place at which a carrier listens. */
export interface Listening {
  /** The real port, for an address with port 0. */
  readonly port?: number | undefined;
  /** Takes no more connections, and leaves those that are open. */
  close(): void;
}

/** A way to move bytes in order, in both directions. Framing does the rest. */
export interface Carrier {
  /** The name of the function that makes the transport, and the module that exports it, for generated code. */
  readonly name: string;
  readonly module?: string | undefined;
  /** The name of its preset, which errors then advise. */
  readonly preset?: string | undefined;
  /** The first is the one on the wire. The others are read as that one. */
  readonly schemes: readonly string[];
  /** Its `transport` URI in a WSDL. */
  readonly transportUri: string;
  /** Why it cannot run on this system, if it cannot. It can still be described, in metadata and in generated code. */
  readonly unavailable?: string | undefined;
  /** Connects. The stream takes writes at once, and fails with an `error` event. */
  dial(address: URL): Duplex;
  listen(request: ListenRequest): Promise<Listening>;
  /** Equal for the addresses whose listeners share their connections. Default: the host and port. It may throw for a bad address. */
  placeOf?(address: URL): string;
  /** Upgrades beside TLS and Windows security that a service may ask for, with the code that gives each, for errors. */
  readonly upgrades?: Readonly<Record<string, { readonly title: string; readonly code: string }>> | undefined;
}
