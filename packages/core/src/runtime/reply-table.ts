import { BusyMap } from "../channel/busy-map.ts";
import type { Deadline } from "../channel/deadline.ts";
import { Patrol, type Patrolled } from "../channel/patrol.ts";
import { StateError, toError } from "../errors.ts";
import type { Message } from "../message/message.ts";

interface Waiter<T> extends Patrolled {
  readonly id: string;
  reply: Promise<T> | undefined;
  readonly resolve: (reply: T) => void;
  readonly reject: (error: Error) => void;
}

/** Tracks the requests that are waiting for a reply, by `MessageID`. */
export class ReplyTable<T = Message> {
  /** Callbacks to run once, when the next request starts waiting. */
  readonly onNextWait: Set<() => void> = new Set();
  readonly #waiters = new BusyMap<string, Waiter<T>>();
  readonly #patrol = new Patrol(
    () => this.#waiters.values(),
    (waiter, error) => this.#take(waiter).reject(error),
  );

  get size(): number {
    return this.#waiters.size;
  }

  get ids(): IterableIterator<string> {
    return this.#waiters.keys();
  }

  /**
   * Calls `send`, and waits for the reply that relates to `id`.
   *
   * @param what The request, as the subject of a sentence.
   */
  wait(id: string, send: () => Promise<unknown>, deadline: Deadline, what: string): Promise<T> {
    if (this.#waiters.has(id)) {
      const problem = `Another request with the MessageID ${id} is under way. Give each its own, or none.`;
      return Promise.reject(new StateError(problem));
    }
    let waiter!: Waiter<T>;
    const reply = new Promise<T>((resolve, reject) => {
      waiter = { id, deadline, what, resolve, reject, reply: undefined, stopWatching: undefined };
    });
    waiter.reply = reply;
    this.#waiters.set(id, waiter);
    this.#patrol.add(waiter);
    send().catch((thrown) => this.#take(waiter).reject(toError(thrown)));
    if (this.onNextWait.size > 0) {
      for (const tell of this.onNextWait) tell();
      this.onNextWait.clear();
    }
    return reply;
  }

  /** Returns the promise of the reply to a pending request, or `undefined` if none has this id. */
  replyTo(id: string | undefined): Promise<T> | undefined {
    return id === undefined ? undefined : this.#waiters.get(id)?.reply;
  }

  /** Delivers a reply to the request with this id. Returns `false` if no such request is pending. */
  accept(id: string | undefined, reply: T): boolean {
    const waiter = id === undefined ? undefined : this.#waiters.get(id);
    if (waiter) this.#take(waiter).resolve(reply);
    return waiter !== undefined;
  }

  /** Fails the requests with these ids, or all of them. */
  fail(error: Error, ids: Iterable<string> = this.ids): void {
    for (const id of ids) {
      const waiter = this.#waiters.get(id);
      if (waiter) this.#take(waiter).reject(error);
    }
    if (this.size === 0) this.#patrol.stop();
  }

  /** Resolves when all currently pending requests have ended. */
  async settled(): Promise<void> {
    await Promise.allSettled(Array.from(this.#waiters.values(), (waiter) => waiter.reply));
  }

  #take(waiter: Waiter<T>): Waiter<T> {
    waiter.stopWatching?.();
    // A request that is sent again has the same id.
    if (this.#waiters.get(waiter.id) === waiter) this.#waiters.delete(waiter.id);
    return waiter;
  }
}
