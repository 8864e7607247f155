import { type Deadline, startTimer, watchCall } from "./deadline.ts";

const ROUND_MS = 50;

/** A pending call whose deadline a {@link Patrol} tracks. Call `stopWatching`, if it is set, when the call ends. */
export interface Patrolled {
  readonly deadline: Deadline;
  /** A description of the work, used as the subject of error messages. */
  readonly what: string;
  stopWatching: (() => void) | undefined;
}

/**
 * Enforces the deadlines of pending calls. Most calls are short, and a timer costs more than the rest of a small call.
 * So one shared timer runs periodically, and gives each call that is still pending its own timer.
 */
export class Patrol<T extends Patrolled> {
  readonly #open: () => Iterable<T>;
  readonly #cancel: (wait: T, error: Error) => void;
  #timer: NodeJS.Timeout | undefined;

  /** @param open Returns the pending calls. */
  constructor(open: () => Iterable<T>, cancel: (wait: T, error: Error) => void) {
    this.#open = open;
    this.#cancel = cancel;
  }

  /** Starts tracking a pending call's deadline. */
  add(wait: T): void {
    if (wait.deadline.signal || wait.deadline.budgetMs < 10 * ROUND_MS) this.#watch(wait);
    else this.#timer ??= startTimer(ROUND_MS, () => this.#round());
  }

  /** Stops the shared timer. Call it when no call is pending. */
  stop(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
  }

  #watch(wait: T): void {
    wait.stopWatching ??= watchCall(wait.deadline, 0, wait.what, (error) => this.#cancel(wait, error));
  }

  #round(): void {
    this.#timer = undefined;
    for (const wait of this.#open()) this.#watch(wait);
  }
}
