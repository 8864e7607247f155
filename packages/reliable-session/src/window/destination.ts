import type { QueueMeter } from "@indigojs/core";
import { type Range, Ranges } from "./ranges.ts";

/** The largest window that WCF allows. No honest source is further ahead than this. */
export const MAX_WINDOW = 4096;

/**
 * How messages are released. `"wait"` holds them behind a gap. `"skip"` keeps the order by dropping those that come
 * late. `"any"` releases each as it arrives.
 */
export type Ordering = "wait" | "skip" | "any";

/** What a destination makes of a message number. With `"full"`, the source is expected to try again. */
export type Verdict = "new" | "duplicate" | "full" | "far" | "past-end";

/** A received message with its number. */
export interface Arrival<T> {
  readonly number: number;
  readonly item: T;
}

/** What a destination must remember across a crash, beside the messages that have not been consumed. */
export interface DestinationState {
  readonly received: readonly Range[];
  readonly last: number | undefined;
}

/**
 * The receiving end of a sequence. A message is first added, then confirmed once it is safe, and only then
 * acknowledged and released. It has no I/O and no clock.
 */
export class Destination<T> {
  /** The number of the final message, once the source has named it. */
  last: number | undefined;
  readonly #window: number;
  readonly #ordering: Ordering;
  readonly #meter: QueueMeter<T> | undefined;
  readonly #received: Ranges;
  readonly #safe: Ranges;
  readonly #waiting = new Map<number, Arrival<T>>();
  readonly #ready: Arrival<T>[] = [];
  #released: number;

  /** @param pending Unconsumed messages from an earlier life, by rising number. */
  constructor(
    window: number,
    ordering: Ordering,
    state?: DestinationState,
    pending: readonly Arrival<T>[] = [],
    meter?: QueueMeter<T>,
  ) {
    this.#meter = meter;
    this.#window = window;
    this.#ordering = ordering;
    this.#received = new Ranges(state?.received);
    this.#safe = new Ranges(state?.received);
    this.last = state?.last;
    this.#released = this.#safe.contiguous;
    for (const arrival of pending) {
      meter?.enter(arrival.item);
      if (ordering === "wait" && arrival.number > this.#released) this.#waiting.set(arrival.number, arrival);
      else this.#ready.push(arrival);
    }
  }

  get state(): DestinationState {
    return { received: this.#received.toArray(), last: this.last };
  }

  /** What may be acknowledged. */
  get ranges(): Range[] {
    return this.#safe.toArray();
  }

  get highest(): number {
    return this.#received.highest;
  }

  /** How many more messages it can hold. */
  get remaining(): number {
    if (this.#ready.length > 0 && this.#meter?.isFull) return 0;
    return Math.max(0, this.#window - this.#waiting.size - this.#ready.length);
  }

  /** Whether {@link take} has something. */
  get readable(): boolean {
    return this.#ready.length > 0;
  }

  /** Whether every message of the sequence is safe. */
  get complete(): boolean {
    return this.last !== undefined && this.#safe.contiguous >= this.last;
  }

  isSafe(number: number): boolean {
    return this.#safe.has(number);
  }

  judge(number: number): Verdict {
    if (this.#received.has(number)) return "duplicate";
    if (this.last !== undefined && number > this.last) return "past-end";
    const ahead = number - this.#received.contiguous;
    if (ahead > MAX_WINDOW + this.#window) return "far";
    // The message that fills a gap is taken whatever those behind it weigh.
    const heavy = ahead > 1 && this.#meter?.isFull;
    return ahead > this.#window || this.remaining === 0 || heavy ? "full" : "new";
  }

  /** Records a new number, with its message if it has one. Returns whether the message will be released. */
  add(number: number, item: T | undefined): boolean {
    const late = this.#ordering === "skip" && number < this.#received.highest;
    this.#received.add(number);
    if (item === undefined || late) return false;
    this.#waiting.set(number, { number, item });
    this.#meter?.enter(item);
    return true;
  }

  /** Adds and confirms the number that follows all others, if there is room and no gap. Returns false if it has not. */
  pass(number: number, item: T): boolean {
    if (number !== this.#released + 1 || number !== this.#received.highest + 1) return false;
    if (this.last !== undefined || this.remaining === 0) return false;
    this.#received.add(number);
    this.#safe.add(number);
    this.#released = number;
    this.#ready.push({ number, item });
    this.#meter?.enter(item);
    return true;
  }

  /** Says that an added number is safe. Numbers are confirmed in the order in which they were added. */
  confirm(number: number): void {
    this.#safe.add(number);
    if (this.#ordering !== "wait") this.#release(number);
    else while (this.#released < this.#safe.contiguous) this.#release(++this.#released);
  }

  take(): Arrival<T> | undefined {
    const arrival = this.#ready.shift();
    if (arrival) this.#meter?.leave(arrival.item);
    return arrival;
  }

  #release(number: number): void {
    const arrival = this.#waiting.get(number);
    if (arrival === undefined) return;
    this.#waiting.delete(number);
    this.#ready.push(arrival);
  }
}
