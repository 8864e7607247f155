import { startTimer } from "@indigojs/core";

/** All that a session knows of time, so that a simulation can supply its own. */
export interface Clock {
  now(): number;
  /** Returns a function to cancel. A timer in the background does not keep the process alive. */
  after(delayMs: number, fire: () => void, background?: boolean): () => void;
  /** Runs once the work of this moment has run. */
  soon(run: () => void): void;
}

let moment: number | undefined;

function forgetMoment(): void {
  moment = undefined;
}

export const realClock: Clock = {
  // Sessions ask several times for each message, and need no finer time than that of the present tick.
  // A whole number takes no memory of its own.
  now() {
    if (moment === undefined) {
      moment = Math.ceil(performance.now());
      process.nextTick(forgetMoment);
    }
    return moment;
  },
  after(delayMs, fire, background) {
    const timer = startTimer(delayMs, fire);
    if (background) timer?.unref();
    return () => clearTimeout(timer);
  },
  soon: (run) => process.nextTick(run),
};
