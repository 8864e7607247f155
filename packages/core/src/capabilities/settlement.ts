import type { Message } from "../message/message.ts";
import { Key } from "../properties.ts";

/** The application's work for one received message. */
export interface Handling {
  /** Whether the sender waits for an answer, which can carry a failure. */
  readonly answers: boolean;
  /** After a failure: whether the message itself was at fault, so that another attempt would fail too. */
  readonly refused: boolean;
  /** Tells a sender that waits for no answer that the message has been taken. */
  accept(): void;
  /** Makes one attempt. */
  run(): Promise<void>;
  /** Reports a failed attempt, and answers with it if the sender waits. It never rejects. */
  fail(error: Error): Promise<void>;
}

/** Decides when a received message counts as consumed, and what a failure means for it. */
export interface Settlement {
  /** Whether a failed attempt is undone. Otherwise it counts, as any other call does. */
  readonly undoes: boolean;
  /** Has a message handled. It resolves when no more will be done for the message here, and never rejects. */
  settle(message: Message, handling: Handling): Promise<void>;
}

/**
 * A channel has it when it keeps each message until that has been handled. It knows a message by its identity, so a
 * protocol that replaces or merges received messages lists this key in `hides`.
 */
export const settlement: Key<Settlement> = new Key("settlement of stored messages");
