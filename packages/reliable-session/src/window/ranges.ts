/** Message numbers from the first to the second, both included. */
export type Range = readonly [lower: number, upper: number];

/** Whether any of the ranges holds the number. */
export function covers(ranges: readonly Range[], number: number): boolean {
  for (const range of ranges) if (number >= range[0] && number <= range[1]) return true;
  return false;
}

/** A set of message numbers, as sorted ranges that do not touch. */
export class Ranges {
  readonly #ranges: [number, number][];

  constructor(ranges: readonly Range[] = []) {
    this.#ranges = ranges.map(([lower, upper]) => [lower, upper]);
  }

  /** The number up to which there is no gap. */
  get contiguous(): number {
    const first = this.#ranges[0];
    return first?.[0] === 1 ? first[1] : 0;
  }

  get highest(): number {
    return this.#ranges.at(-1)?.[1] ?? 0;
  }

  has(number: number): boolean {
    return number <= this.highest && covers(this.#ranges, number);
  }

  add(number: number): void {
    const ranges = this.#ranges;
    const last = ranges[ranges.length - 1];
    if (last?.[1] === number - 1) {
      last[1] = number;
      return;
    }
    let index = ranges.length;
    while (index > 0 && (ranges[index - 1] as Range)[0] > number) index--;
    const below = index > 0 ? ranges[index - 1] : undefined;
    const above = index < ranges.length ? ranges[index] : undefined;
    if (below && below[1] >= number) return;
    if (below?.[1] === number - 1) {
      below[1] = above?.[0] === number + 1 ? (ranges.splice(index, 1)[0] as Range)[1] : number;
    } else if (above?.[0] === number + 1) {
      above[0] = number;
    } else {
      ranges.splice(index, 0, [number, number]);
    }
  }

  toArray(): Range[] {
    return this.#ranges.map((range) => [range[0], range[1]]);
  }
}
