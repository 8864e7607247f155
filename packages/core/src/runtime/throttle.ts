/** A semaphore. It admits a fixed number of holders at once, and queues the rest in arrival order. */
export class Throttle {
  #free: number;
  readonly #waiting = new Set<() => void>();

  constructor(size: number) {
    this.#free = size;
  }

  get isFree(): boolean {
    return this.#free > 0;
  }

  /** Acquires a slot. Returns `undefined` if one was free, so that the common case needs no promise. */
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

/** Counts work in progress, and signals when there is none. */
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
