import { startTimer } from "@indigojs/core";

/** All that a session knows of time, so that a simulation can supply its own. */
export interface Clock {
  now(): number;
  /** Gives the way to cancel. A timer in the background does not keep the process alive. */
  after(delayMs: number, fire: () => void, background?: boolean): () => void;
  /** Runs once the work of this moment has run. */
  soon(run: () => void): void;
}

export const realClock: Clock = {
  now: () => performance.now(),
  after(delayMs, fire, background) {
    const timer = startTimer(delayMs, fire);
    if (background) timer?.unref();
    return () => clearTimeout(timer);
  },
  soon: (run) => process.nextTick(run),
};
