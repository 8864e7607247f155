import type { Message } from "@indigojs/core";

/** Where in a process messages pass. A channel keeps one for its whole life. */
export interface Place {
  readonly side: "client" | "service" | "port";
  /** `Transport` is just above the encoder, and `Service` the top of a stack that has protocols. */
  readonly level: "Transport" | "Protocol" | "Service";
  /** At the level `Protocol`, the element's index in its stack. It tells two such elements apart. */
  readonly layer?: number | undefined;
  /** The service's address. */
  readonly address: string | undefined;
  readonly session?: string | undefined;
}

export type Direction = "Send" | "Receive";

/** A message that has passed. */
export interface Entry {
  readonly place: Place;
  readonly direction: Direction;
  readonly message: Message;
  /** On a request-reply channel, a number that a request shares with its reply. */
  readonly exchange: number | undefined;
  /** Milliseconds since 1970, with a fraction. */
  readonly time: number;
  /** The envelope, or `""` when no output shows it. */
  readonly xml: string;
}

/** Logs a message. It never throws. */
export type Recorder = (direction: Direction, message: Message, place: Place, exchange?: number) => void;
