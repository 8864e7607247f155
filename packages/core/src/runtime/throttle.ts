/** Lets a number of holders in at once, and the rest in the order of their arrival. */
export class Throttle {
  #free: number;
  readonly #waiting = new Set<() => void>();

  constructor(size: number) {
    this.#free = size;
  }

  get isFree(): boolean {
    return this.#free > 0;
  }

  /** Returns `undefined` when a place was free, so that the usual case costs no promise. */
  acquire(): Promise<void> | undefined {
    if (this.#free <= 0) return new Promise((resolve) => this.#waiting.add(resolve));
    this.#free--;
    return undefined;
  }

  release(): void {
    for (const wake of this.#waiting) {
      this.#waiting.delete(wake);
      wake();
      return;
    }
    this.#free++;
  }
}

/** Counts work under way, and says when there is none. */
export class Activity {
  count = 0;
  #waiting: (() => void)[] | undefined;

  begin(): void {
    this.count++;
  }

  end(): void {
    if (--this.count > 0 || this.#waiting === undefined) return;
    const waiting = this.#waiting;
    this.#waiting = undefined;
    for (const wake of waiting) wake();
  }

  idle(): Promise<void> {
    if (this.count === 0) return Promise.resolve();
    return new Promise((resolve) => {
      this.#waiting ??= [];
      this.#waiting.push(resolve);
    });
  }
}
