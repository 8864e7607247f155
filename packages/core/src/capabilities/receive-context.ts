import type { Binding } from "../binding/binding.ts";
import { ConfigurationError } from "../errors.ts";
import { Key } from "../properties.ts";

/** For a receiver that settles no messages. On a queue it would stall, and get the same ones again at each start. */
export function checkNotQueued({ transport }: Binding, receiver: string): void {
  if (!transport.queued) return;
  throw new ConfigurationError(
    `${receiver} cannot listen on ${transport.name}(), whose messages must be acknowledged. Receive them with a ServiceHost.`,
  );
}

/** Remembers which messages have taken effect, in the same transaction as their effects. The dialog stores have one. */
export interface Inbox {
  /** Runs work and records the id: both, or neither. For an id that the queue has had already, it does nothing. */
  once(queue: string, id: string, work: () => Promise<void>): Promise<void>;
}

/**
 * A queue's hold on a message that it has delivered. Call `complete`, `abandon` or `reject`; the first call counts.
 * They never throw: a message that could not be settled is still in its queue, and comes again.
 */
export interface ReceiveContext {
  readonly queue: string;
  /** The same on each delivery of a message. Some senders give none. */
  readonly id: string | undefined;
  /** 1, and one more for each time that the message has been abandoned. */
  readonly attempt: number;
  /** The inbox through which to handle the message, when the endpoint has one. */
  readonly inbox: Inbox | undefined;
  /** Removes the message from its queue. */
  complete(): void;
  /** Has it delivered again later, or dead-lettered when it has had all its attempts. */
  abandon(reason: Error): void;
  /** Dead-letters it, because no further attempt could succeed. */
  reject(reason: Error): void;
  /** Keeps it for a while, at no cost in attempts. It gives `false` if the host is closing, and the message is left in its queue. */
  pause?(delayMs: number): Promise<boolean>;
}

/** A queue transport sets it on each message of a one-way channel. A host settles it when the operation has finished. */
export const receiveContext: Key<ReceiveContext> = new Key("receive context");
