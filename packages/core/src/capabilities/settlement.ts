import type { Message } from "../message/message.ts";
import { Key } from "../properties.ts";

/** The application's processing of one received message. */
export interface Handling {
  /** Whether the sender is waiting for a reply, which can report a failure. */
  readonly answers: boolean;
  /** After a failure: whether the message itself is invalid, so that a retry would also fail. */
  readonly refused: boolean;
  /** Acknowledges the message to a sender that expects no reply. */
  accept(): void;
  /** Makes one attempt to process the message. */
  run(): Promise<void>;
  /** Reports a failed attempt, and replies with the error if the sender is waiting. It never rejects. */
  fail(error: Error): Promise<void>;
}

/** Decides when a received message counts as consumed, and what happens to it after a failure. */
export interface Settlement {
  /** Whether a failed attempt is rolled back. Otherwise its effects remain, as with any other call. */
  readonly undoes: boolean;
  /** Processes a message. Resolves when this side has finished with it, and never rejects. */
  settle(message: Message, handling: Handling): Promise<void>;
}

/**
 * The capability of a channel that stores each message until it has been handled. Messages are tracked by object
 * identity, so a protocol that replaces or merges received messages must list this key in `hides`.
 */
export const settlement: Key<Settlement> = new Key("settlement of stored messages");
