import type { Binding } from "../binding/binding.ts";
import { ConfigurationError } from "../errors.ts";
import { Key } from "../properties.ts";

/**
 * Throws if the binding uses a queue. A receiver that never settles messages would stall on one, and receive the same
 * messages again at each start.
 */
export function checkNotQueued({ transport }: Binding, receiver: string): void {
  if (!transport.queued) return;
  throw new ConfigurationError(
    `${receiver} cannot listen on ${transport.name}(), whose messages must be acknowledged. Receive them with a ServiceHost.`,
  );
}

/**
 * Records processed message ids in the same transaction as their effects, to drop duplicates. Dialog stores have one.
 */
export interface Inbox {
  /** Runs `work` and records the id atomically. Does nothing if the id is already recorded for that queue. */
  once(queue: string, id: string, work: () => Promise<void>): Promise<void>;
}

/**
 * Settles a message delivered by a queue. Call `complete`, `abandon` or `reject`; only the first call has an effect.
 * They never throw: a message that could not be settled stays in its queue and is redelivered.
 */
export interface ReceiveContext {
  readonly queue: string;
  /** The message's id, which is the same on each delivery. Some senders do not set one. */
  readonly id: string | undefined;
  /** The attempt number. It starts at 1, and increases each time that the message is abandoned. */
  readonly attempt: number;
  /** The inbox through which to handle the message, when the endpoint has one. */
  readonly inbox: Inbox | undefined;
  /** Removes the message from its queue. */
  complete(): void;
  /** Redelivers the message later, or dead-letters it if it has no attempts left. */
  abandon(reason: Error): void;
  /** Dead-letters the message. Use it when a retry cannot succeed. */
  reject(reason: Error): void;
  /**
   * Holds the message for a delay without using an attempt. Resolves with `false` if the host is closing, in which case
   * the message stays in its queue.
   */
  pause?(delayMs: number): Promise<boolean>;
}

/**
 * The message property that a queue transport sets on each one-way message. A host settles it when the operation ends.
 */
export const receiveContext: Key<ReceiveContext> = new Key("receive context");
