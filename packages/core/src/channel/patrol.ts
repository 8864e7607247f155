import { type Deadline, startTimer, watchCall } from "./deadline.ts";

const ROUND_MS = 50;

/** A wait that a {@link Patrol} looks after. Call `stopWatching`, if it has one, when the wait ends. */
export interface Patrolled {
  readonly deadline: Deadline;
  /** The work, as the subject of a sentence. */
  readonly what: string;
  stopWatching: (() => void) | undefined;
}

/**
 * Ends waits at their deadlines. Most waits are short, and a timer costs more than the rest of a small call. So one
 * timer looks in now and then, and gives each wait that is still open a timer of its own.
 */
export class Patrol<T extends Patrolled> {
  readonly #open: () => Iterable<T>;
  readonly #cancel: (wait: T, error: Error) => void;
  #timer: NodeJS.Timeout | undefined;

  /** @param open Gives the waits that have not ended. */
  constructor(open: () => Iterable<T>, cancel: (wait: T, error: Error) => void) {
    this.#open = open;
    this.#cancel = cancel;
  }

  /** Takes a wait that has just begun. */
  add(wait: T): void {
    if (wait.deadline.signal || wait.deadline.budgetMs < 10 * ROUND_MS) this.#watch(wait);
    else this.#timer ??= startTimer(ROUND_MS, () => this.#round());
  }

  /** Lets go of its timer, once no wait is open. */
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
