// A message arrives after it was sent. So each joined message bounds the offset between two clocks from one side, and
// a request with its reply bounds it from both, as in NTP.
import { indexAt, MAX_TRANSIT_MS, type Party, type Sighting } from "./model.ts";

/** How fast two clocks may drift apart: 100 parts per million. */
export const DRIFT = 1e-4;

/** How far one clock is ahead of another, at least and at most, in milliseconds. */
export interface Bounds {
  readonly low: number;
  readonly high: number;
}

interface Anchor {
  /** On the first party's clock, and on the second's. */
  readonly time: number;
  readonly otherTime: number;
  low: number;
  high: number;
  estimate: number;
}

/** The most likely value. With one bound alone, the quickest message is taken to have arrived at once. */
function middleOf({ low, high }: Bounds): number {
  return low === -Infinity ? high : high === Infinity ? low : (low + high) / 2;
}

/** Narrows each anchor by those before it. Where they contradict it, a clock has been set, and it starts afresh. */
function narrow(anchors: readonly Anchor[]): void {
  let last: Anchor | undefined;
  for (const anchor of anchors) {
    if (last) {
      const drift = DRIFT * Math.abs(anchor.time - last.time);
      const [low, high] = [Math.max(anchor.low, last.low - drift), Math.min(anchor.high, last.high + drift)];
      if (low <= high) {
        anchor.low = low;
        anchor.high = high;
      }
    }
    last = anchor;
  }
}

/** The clock of `second` less that of `first`, as it changes over time. */
class Offset {
  readonly first: Party;
  readonly second: Party;
  readonly anchors: Anchor[] = [];
  isZero = true;
  #inSecondTime: { readonly time: number }[] | undefined;
  #settled = 0;

  constructor(first: Party, second: Party) {
    this.first = first;
    this.second = second;
  }

  /** The anchor that is nearest to a time on a party's clock, and how far the clocks may have drifted from it. */
  near(party: Party, time: number): [anchor: Anchor, drift: number] {
    this.settle();
    if (party === this.second) this.#inSecondTime ??= this.anchors.map(({ otherTime }) => ({ time: otherTime }));
    const times = party === this.first ? this.anchors : (this.#inSecondTime ?? []);
    const after = indexAt(times, time);
    const distanceOf = (index: number): number => Math.abs((times[index]?.time ?? Infinity) - time);
    const index = distanceOf(after - 1) < distanceOf(after) ? after - 1 : after;
    return [this.anchors[index] as Anchor, DRIFT * distanceOf(index)];
  }

  settle(): void {
    const { anchors } = this;
    if (this.#settled === anchors.length) return;
    this.#settled = anchors.length;
    this.#inSecondTime = undefined;
    narrow(anchors.sort((a, b) => a.time - b.time));
    narrow(anchors.toReversed());
    // The estimate changes only when it must, so clocks that agree are not corrected at all.
    let estimate = 0;
    for (const anchor of anchors) {
      if (estimate < anchor.low || estimate > anchor.high) estimate = middleOf(anchor);
      anchor.estimate = estimate;
    }
    this.isZero = anchors.every((anchor) => anchor.estimate === 0);
  }
}

/** What is known of the offsets between the parties' clocks. */
export class Clocks {
  readonly #offsets = new Map<Party, Map<Party, Offset>>();
  /** Each party's link toward the one whose clock the page shows. */
  readonly #parents = new Map<Party, Offset | undefined>();

  knows(a: Party, b: Party): boolean {
    return this.#offsets.get(a)?.has(b) ?? false;
  }

  /** Takes a message that surely went from one party to another. */
  addMessage(sent: Sighting, received: Sighting): void {
    const [from, to] = [sent.endpoint.party, received.endpoint.party];
    const high = received.time - sent.time + Math.max(from.tick, to.tick);
    if (from !== to) this.add(from, to, sent.time, { low: -Infinity, high });
  }

  /** @param bounds Of the clock of `to` less that of `from`, at `time` on the clock of `from`. */
  add(from: Party, to: Party, time: number, bounds: Bounds): void {
    let offset = this.#offsets.get(from)?.get(to);
    if (offset === undefined) {
      offset = new Offset(from, to);
      this.#offsets.set(from, (this.#offsets.get(from) ?? new Map()).set(to, offset));
      this.#offsets.set(to, (this.#offsets.get(to) ?? new Map()).set(from, offset));
    }
    const { low, high } = bounds;
    const otherTime = time + middleOf(bounds);
    offset.anchors.push(
      offset.first === from
        ? { time, otherTime, low, high, estimate: 0 }
        : { time: otherTime, otherTime: time, low: -high, high: -low, estimate: 0 },
    );
  }

  /** The clock of `to` less that of the party that logged a record, at the time of that record. */
  between({ endpoint: { party: from }, time }: Sighting, to: Party): (Bounds & { likely: number }) | undefined {
    if (from === to) return { low: 0, high: 0, likely: 0 };
    const offset = this.#offsets.get(from)?.get(to);
    if (offset === undefined) return undefined;
    const [anchor, drift] = offset.near(from, time);
    const { low, high } = offset.first === from ? anchor : { low: -anchor.high, high: -anchor.low };
    return {
      low: (low === -Infinity ? high - MAX_TRANSIT_MS : low) - drift,
      high: (high === Infinity ? low + MAX_TRANSIT_MS : high) + drift,
      likely: middleOf({ low, high }),
    };
  }

  /** Among the parties that talk to each other, makes the first one's clock the one to show. */
  chooseReferences(parties: readonly Party[]): void {
    for (const root of parties) {
      if (this.#parents.has(root)) continue;
      this.#parents.set(root, undefined);
      const reached = [root];
      for (const party of reached) {
        for (const [other, offset] of this.#offsets.get(party) ?? []) {
          if (this.#parents.has(other)) continue;
          offset.settle();
          this.#parents.set(other, offset);
          reached.push(other);
        }
      }
    }
  }

  /** A time on a party's clock, as the reference's clock had it. */
  corrected(party: Party, time: number): number {
    let [at, result] = [party, time];
    for (let offset = this.#parents.get(at); offset; offset = this.#parents.get(at)) {
      const isFirst = offset.first === at;
      if (!offset.isZero) result += (isFirst ? 1 : -1) * offset.near(at, result)[0].estimate;
      at = isFirst ? offset.second : offset.first;
    }
    return result;
  }
}
