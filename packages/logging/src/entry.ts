import type { Message } from "@indigojs/core";

/** Where in a process a message passed. */
export interface Place {
  readonly side: "client" | "service" | "port";
  /** `Transport` is just above the encoder, and `Service` the top of a stack that has protocols. */
  readonly level: "Transport" | "Protocol" | "Service";
  /** The service's address. */
  readonly address: string | undefined;
  readonly session?: string | undefined;
  /** On a request-reply channel, a number that a request shares with its reply. */
  readonly exchange?: number | undefined;
}

/** A message that has passed. */
export interface Entry extends Place {
  readonly direction: "Send" | "Receive";
  readonly message: Message;
  /** Milliseconds since 1970, with a fraction. */
  readonly time: number;
  /** The envelope. It is made on first use. */
  xml(): string;
}

/** Takes the messages that pass. It never throws. */
export type Recorder = (direction: Entry["direction"], message: Message, place: Place) => void;
