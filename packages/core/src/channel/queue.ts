import { type CallOptions, watchCall } from "./deadline.ts";

interface Taker<T> {
  resolve(item: T | undefined): void;
  reject(error: Error): void;
}

/** Measures the size of the items waiting in an {@link AsyncQueue}. */
export interface QueueMeter<T> {
  readonly isFull: boolean;
  enter(item: T): void;
  leave(item: T): void;
}

/**
 * Passes items from a producer to consumers, in order. The producer must apply back-pressure: it stops when `push`
 * returns `false`, and continues when {@link AsyncQueue.space} resolves.
 */
export class AsyncQueue<T extends object> implements AsyncIterable<T> {
  readonly #capacity: number;
  readonly #meter: QueueMeter<T> | undefined;
  #items: T[] = [];
  #takers: Taker<T>[] = [];
  #producers: (() => void)[] | undefined;
  #ended = false;
  #error: Error | undefined;

  constructor(capacity: number, meter?: QueueMeter<T>) {
    this.#meter = meter;
    this.#capacity = capacity;
  }

  get size(): number {
    return this.#items.length;
  }

  get isFull(): boolean {
    return this.#items.length >= this.#capacity || this.#meter?.isFull === true;
  }

  /** Whether {@link end} has been called. Items may still be waiting. */
  get isEnded(): boolean {
    return this.#ended;
  }

  /** Adds an item, and returns whether there is room for another. After `end`, the item is dropped. */
  push(item: T): boolean {
    if (this.#ended) return true;
    const taker = this.#takers.shift();
    if (taker) taker.resolve(item);
    else {
      this.#items.push(item);
      this.#meter?.enter(item);
    }
    return !this.isFull;
  }

  /** Resolves when there is room, or the queue has ended. */
  space(): Promise<void> {
    if (!this.isFull || this.#ended) return Promise.resolve();
    return new Promise((resolve) => {
      this.#producers ??= [];
      this.#producers.push(resolve);
    });
  }

  /** Removes and returns the next item without waiting, or returns `undefined` if there is none. */
  takeNow(): T | undefined {
    const item = this.#items.shift();
    if (item) this.#meter?.leave(item);
    if (this.#producers && !this.isFull) this.#wakeProducers();
    return item;
  }

  /** Resolves with the next item, or with `undefined` after the end. There is no timeout unless the options set one. */
  take(options?: CallOptions): Promise<T | undefined> {
    const item = this.takeNow();
    if (item) return Promise.resolve(item);
    if (this.#ended) return this.#error ? Promise.reject(this.#error) : Promise.resolve(undefined);
    if (options === undefined) return new Promise((resolve, reject) => this.#takers.push({ resolve, reject }));
    let stop: () => void;
    return new Promise<T | undefined>((resolve, reject) => {
      const taker = { resolve, reject };
      this.#takers.push(taker);
      stop = watchCall(options, Infinity, "The wait to receive", (error) => {
        this.#takers = this.#takers.filter((other) => other !== taker);
        reject(error);
      });
    }).finally(() => stop());
  }

  /** Stops accepting items. Consumers receive the remaining items, and then `undefined` or the error. */
  end(error?: Error): void {
    if (this.#ended) return;
    this.#ended = true;
    this.#error = error;
    for (const taker of this.#takers.splice(0)) {
      if (error) taker.reject(error);
      else taker.resolve(undefined);
    }
    this.#wakeProducers();
  }

  /** Removes and returns all waiting items. */
  drain(): T[] {
    const items = this.#items;
    this.#items = [];
    for (const item of items) this.#meter?.leave(item);
    this.#wakeProducers();
    return items;
  }

  [Symbol.asyncIterator](): AsyncIterator<T> {
    return iterate(() => this.take());
  }

  #wakeProducers(): void {
    const producers = this.#producers;
    this.#producers = undefined;
    if (producers) for (const wake of producers) wake();
  }
}

/** Creates an iterator from a `receive` or `accept` method that returns `undefined` at the end. */
export function iterate<T>(next: () => Promise<T | undefined>): AsyncIterator<T> {
  return { next: () => next().then((value) => (value === undefined ? { done: true, value } : { done: false, value })) };
}

/**
 * Passes each item from `next` to `take` until the end, and awaits `take` if it returns a promise. Prefer it for
 * reading a channel: a `for await` loop keeps its last message in memory for as long as the channel is idle.
 *
 * @example
 * ```ts
 * await takeAll(() => channel.receive(), (message) => console.log(message.headers.action));
 * ```
 */
export async function takeAll<T extends object>(
  next: () => Promise<T | undefined> | T,
  take: (item: T) => Promise<void> | void,
): Promise<void> {
  for (;;) {
    let item: Promise<T | undefined> | T | undefined = next();
    if (item instanceof Promise) item = await item;
    if (item === undefined) return;
    const busy = take(item);
    item = undefined;
    if (busy) await busy;
  }
}
