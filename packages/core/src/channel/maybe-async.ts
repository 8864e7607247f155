/** A value or a promise of one, as returned by a hook. */
export type MaybeAsync<T> = T | PromiseLike<T>;

export function isThenable<T>(value: MaybeAsync<T>): value is PromiseLike<T> {
  return typeof (value as PromiseLike<T> | undefined)?.then === "function";
}

/**
 * Calls `step` for each item in order, and returns the first result that is not `undefined`. It awaits steps that
 * return a promise, and stays synchronous if none does.
 */
export function inTurn<Item, Result>(
  items: readonly Item[],
  step: (item: Item) => Result,
  from = 0,
): Awaited<Result> | undefined | Promise<Awaited<Result> | undefined> {
  for (let index = from; index < items.length; index++) {
    const result = step(items[index] as Item);
    if (isThenable(result))
      return Promise.resolve(result).then((value) => value ?? inTurn(items, step, index + 1)) as Promise<
        Awaited<Result>
      >;
    if (result !== undefined) return result as Awaited<Result>;
  }
  return undefined;
}

/** Calls `next` with a value: synchronously, unless the value is a promise. */
export function andThen<T, U>(value: MaybeAsync<T>, next: (value: T) => U): U | Promise<Awaited<U>> {
  return isThenable(value) ? (Promise.resolve(value).then(next) as Promise<Awaited<U>>) : next(value);
}

/** For a hook whose result is ignored: returns a promise if the hook is still running, and otherwise `undefined`. */
export function unfinished(result: unknown): Promise<undefined> | undefined {
  return isThenable(result) ? Promise.resolve(result).then(nothing) : undefined;
}

function nothing(): undefined {}

/** Starts work in submission order, even if some of it must first wait for an async hook. */
export class Turnstile {
  #last: Promise<void> | undefined;

  /** Whether new work would have to wait. */
  get isBusy(): boolean {
    return this.#last !== undefined;
  }

  /** Calls `start` once `ready` has resolved and all earlier work has started or failed, synchronously if possible. */
  pass<T, U>(ready: MaybeAsync<T>, start: (value: T) => U): U | Promise<Awaited<U>> {
    if (this.#last === undefined && !isThenable(ready)) return start(ready);
    const value = Promise.resolve(ready);
    // It may fail before its turn.
    value.catch(nothing);
    const started = (this.#last?.then(() => value) ?? value).then((each) => ({ work: start(each) }));
    const passed = (): void => {
      if (this.#last === last) this.#last = undefined;
    };
    const last = started.then(passed, passed);
    this.#last = last;
    return started.then(({ work }) => work) as Promise<Awaited<U>>;
  }
}
