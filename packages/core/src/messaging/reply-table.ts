import { BusyMap } from "../channels/busy-map.ts";
import { type CallOptions, throwIfAborted, watchCall } from "../channels/deadline.ts";
import { StateError, toError } from "../errors.ts";
import type { Message } from "../message/message.ts";

interface Waiter {
  readonly reply: Promise<Message>;
  resolve(reply: Message): void;
  reject(error: Error): void;
}

/** The requests that wait for a reply, by their `MessageID`. */
export class ReplyTable {
  readonly #waiters = new BusyMap<string, Waiter>();

  get size(): number {
    return this.#waiters.size;
  }

  /**
   * Calls `send`, and waits for the message that relates to `id`.
   *
   * @param what The request, as the subject of a sentence.
   */
  async wait(
    id: string,
    send: () => Promise<unknown>,
    options: CallOptions | undefined,
    defaultMs: number,
    what: string,
  ): Promise<Message> {
    throwIfAborted(options, what);
    if (this.#waiters.has(id))
      throw new StateError(`Another request with the MessageID ${id} is under way. Give each its own, or none.`);
    let settle!: Pick<Waiter, "resolve" | "reject">;
    const reply = new Promise<Message>((resolve, reject) => {
      settle = { resolve, reject };
    });
    const stop = watchCall(options, defaultMs, what, settle.reject);
    this.#waiters.set(id, { reply, ...settle });
    try {
      send().catch((thrown) => settle.reject(toError(thrown)));
      return await reply;
    } finally {
      stop();
      this.#waiters.delete(id);
    }
  }

  /** The outcome of the request with this id, while it waits. */
  replyTo(id: string | undefined): Promise<Message> | undefined {
    return id === undefined ? undefined : this.#waiters.get(id)?.reply;
  }

  /** Hands a message to the request that it answers, which `id` may name. Gives false when it answers none. */
  accept(message: Message, id: string | undefined = message.headers.relatesTo): boolean {
    const waiter = id === undefined ? undefined : this.#waiters.get(id);
    waiter?.resolve(message);
    return waiter !== undefined;
  }

  /** Fails the requests with these ids, or all of them. */
  fail(error: Error, ids: Iterable<string> = this.#waiters.keys()): void {
    for (const id of ids) this.#waiters.get(id)?.reject(error);
  }

  /** Resolves when the requests that wait now have ended. */
  async settled(): Promise<void> {
    await Promise.allSettled([...this.#waiters.values()].map((waiter) => waiter.reply));
  }
}
