import type { Range } from "./ranges.ts";

/** A message that the peer has not acknowledged. */
export interface Entry<T> {
  readonly number: number;
  readonly item: T;
  /** How often it has been sent. */
  tries: number;
  /** How many of those copies are known not to have been taken. */
  refusals: number;
  sentAt: number;
  /** Its place among all transmissions. */
  turn: number;
}

// WCF's default window, which is all that can be assumed before the peer has said more.
const FIRST_CREDIT = 8;
// Holes at the front are dropped when there are at least this many.
const MIN_PASSED = 256;

/** The sending end of a sequence. It numbers messages, and says which to send. It has no I/O and no clock. */
export class Source<T> {
  /** The number of the next message. */
  next: number;
  /** Messages up to this number are safe in the store, and may be sent. */
  stored: number;
  /** A smoothed measure of how long an acknowledgement takes. */
  roundTripMs = 0;
  /** Messages that have been sent and not acknowledged. */
  inFlight = 0;
  readonly #window: number;
  // By their distance from `#first`. An acknowledged one leaves a hole.
  #entries: (Entry<T> | undefined)[] = [];
  #first: number;
  #size = 0;
  readonly #lost = new Set<Entry<T>>();
  // The lowest number that is not acknowledged, and the lowest that has not been sent.
  #base: number;
  #cursor: number;
  #credit = FIRST_CREDIT;
  #turns = 0;

  /** @param pending Unacknowledged messages from an earlier life, by rising number. */
  constructor(window: number, next = 1, pending: readonly (readonly [number, T])[] = []) {
    this.#window = window;
    this.next = next;
    this.stored = next - 1;
    this.#first = this.#base = this.#cursor = pending[0]?.[0] ?? next;
    for (const [number, item] of pending) this.#put(number, item);
  }

  get size(): number {
    return this.#size;
  }

  /** Those that have not been acknowledged, by rising number. */
  get entries(): Entry<T>[] {
    return this.#entries.filter((entry) => entry !== undefined);
  }

  /** How many messages may be in flight. */
  get limit(): number {
    return Math.min(this.#credit, this.#window);
  }

  add(item: T): Entry<T> {
    return this.#put(this.next++, item);
  }

  get(number: number): Entry<T> | undefined {
    const index = number - this.#first;
    return index >= 0 && index < this.#entries.length ? this.#entries[index] : undefined;
  }

  /** The next message to send now: a lost one, or a new one that the window allows. */
  take(now: number): Entry<T> | undefined {
    const entry = this.#lost.size > 0 ? this.#takeLost() : this.#takeNew();
    if (entry === undefined) return undefined;
    entry.tries++;
    entry.sentAt = now;
    entry.turn = ++this.#turns;
    return entry;
  }

  /** Asks for a message to be sent again, or with none named, the oldest. */
  lose(entry: Entry<T> | undefined = this.get(this.#base)): void {
    if (entry && entry.tries > 0 && this.get(entry.number) === entry) this.#lost.add(entry);
  }

  /** Asks for all in flight to be sent again. */
  loseAll(): void {
    this.#lost.clear();
    this.#loseBefore(Infinity);
  }

  /** Takes the peer's word on how many more messages it can hold. An acknowledgement that was overtaken is no guide. */
  grant(ranges: readonly Range[], bufferRemaining: number | undefined): void {
    if (this.#base === 1 || (ranges[0]?.[1] ?? 0) >= this.#base - 1) this.#credit = bufferRemaining ?? Infinity;
  }

  /** Removes the messages that the ranges hold, and gives them. */
  acknowledge(ranges: readonly Range[], now: number): Entry<T>[] {
    const settled: Entry<T>[] = [];
    let retriedAt = 0;
    for (const [lower, upper] of ranges) {
      for (let number = Math.max(lower, this.#base); number <= Math.min(upper, this.stored); number++) {
        const entry = this.get(number);
        if (entry === undefined) continue;
        if (entry.tries > 1) retriedAt = Math.max(retriedAt, entry.turn);
        this.settle(entry, now);
        settled.push(entry);
      }
    }
    // A retransmission has arrived, so whatever went before it and is still missing will not.
    if (retriedAt > 0) this.#loseBefore(retriedAt);
    return settled;
  }

  /** Removes one message. */
  settle(entry: Entry<T>, now: number): void {
    if (this.get(entry.number) === undefined) return;
    this.#entries[entry.number - this.#first] = undefined;
    this.#size--;
    if (this.#lost.size > 0) this.#lost.delete(entry);
    if (entry.tries > 0) this.inFlight--;
    if (entry.tries === 1) this.roundTripMs += (now - entry.sentAt - this.roundTripMs) / 8;
    while (this.#base < this.next && this.get(this.#base) === undefined) this.#base++;
    const passed = this.#base - this.#first;
    if (passed >= Math.max(MIN_PASSED, this.#entries.length / 2)) {
      this.#entries = this.#entries.slice(passed);
      this.#first = this.#base;
    }
  }

  #put(number: number, item: T): Entry<T> {
    const entry = { number, item, tries: 0, refusals: 0, sentAt: 0, turn: 0 };
    this.#entries[number - this.#first] = entry;
    this.#size++;
    return entry;
  }

  #loseBefore(turn: number): void {
    for (let number = this.#base; number < this.#cursor; number++) {
      const entry = this.get(number);
      if (entry && entry.turn < turn) this.#lost.add(entry);
    }
  }

  #takeLost(): Entry<T> {
    const entry = this.#lost.values().next().value as Entry<T>;
    this.#lost.delete(entry);
    return entry;
  }

  #takeNew(): Entry<T> | undefined {
    if (this.inFlight >= this.limit) return undefined;
    while (this.#cursor <= this.stored && this.#cursor < this.#base + this.#window) {
      const entry = this.get(this.#cursor++);
      if (entry === undefined) continue;
      this.inFlight++;
      return entry;
    }
    return undefined;
  }
}
