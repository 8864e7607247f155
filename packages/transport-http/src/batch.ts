// A write wakes its reader and leaves the processor's caches cold. A busy host answers about a third more small calls
// if it handles the requests that have arrived together, and then writes their replies together.
import { setImmediate } from "node:timers";

// A larger batch would leave the clients idle while it is collected.
const MAX_BATCH = 16;
let waiting: (() => void)[] | undefined;

function release(): void {
  for (const resolve of waiting?.splice(0) ?? []) resolve();
}

function endTurn(): void {
  release();
  waiting = undefined;
}

/**
 * Returns a promise for when a small reply should be written: at the latest, at the end of this turn of the event loop.
 * The first reply of a turn gets `undefined`, and does not wait.
 */
export function joinBatch(): Promise<void> | undefined {
  if (waiting === undefined) {
    waiting = [];
    setImmediate(endTurn);
    return undefined;
  }
  return new Promise((resolve) => {
    if (waiting?.push(resolve) === MAX_BATCH) release();
  });
}
