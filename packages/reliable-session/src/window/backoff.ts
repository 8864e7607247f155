const LONGEST_WAIT_MS = 30_000;

/** Counts the tries at something that the peer does not answer, and doubles the wait after each. */
export class Backoff {
  /** When the present wait ends. */
  due: number = Infinity;
  readonly #intervalMs: number;
  readonly #maxRetryCount: number;
  #retries = 0;
  #waitMs = 0;

  constructor(intervalMs: number, maxRetryCount: number) {
    this.#intervalMs = intervalMs;
    this.#maxRetryCount = maxRetryCount;
  }

  /** Begins to wait, unless it is waiting already. */
  start(now: number, roundTripMs: number): void {
    if (this.due !== Infinity) return;
    this.#waitMs = Math.max(this.#intervalMs, Math.min(2 * roundTripMs, LONGEST_WAIT_MS));
    this.due = now + this.#waitMs;
  }

  reset(): void {
    this.due = Infinity;
    this.#retries = 0;
  }

  /** Notes that the wait has passed. Returns false when no retry is left. */
  expire(now: number): boolean {
    this.#waitMs = Math.max(this.#intervalMs, Math.min(2 * this.#waitMs, LONGEST_WAIT_MS));
    this.due = now + this.#waitMs;
    return ++this.#retries <= this.#maxRetryCount;
  }
}

/** The pause before the next try at something that is known to have failed: none at first, and never long. */
export function pauseAfter(failures: number): number {
  return failures <= 2 ? 0 : Math.min(2 ** failures, 2000);
}
