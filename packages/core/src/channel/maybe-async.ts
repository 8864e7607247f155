/** What a hook of the application's returns: a value at once, or a promise of it. */
export type MaybeAsync<T> = T | PromiseLike<T>;

export function isThenable<T>(value: MaybeAsync<T>): value is PromiseLike<T> {
  return typeof (value as PromiseLike<T> | undefined)?.then === "function";
}

/**
 * Calls `step` for each item in turn until one returns something other than `undefined`, and returns that. It waits for
 * a step that returns a promise, and makes no promise when none does.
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

/** Goes on with a value, at once unless it is a promise. */
export function andThen<T, U>(value: MaybeAsync<T>, next: (value: T) => U): U | Promise<Awaited<U>> {
  return isThenable(value) ? (Promise.resolve(value).then(next) as Promise<Awaited<U>>) : next(value);
}

/** For a hook whose result means nothing: a promise of its end if it is still at work, and otherwise `undefined`. */
export function unfinished(result: unknown): Promise<undefined> | undefined {
  return isThenable(result) ? Promise.resolve(result).then(nothing) : undefined;
}

function nothing(): undefined {}

/** Starts work in the order in which it was given, when some of it must first wait for a hook. */
export class Turnstile {
  #last: Promise<void> | undefined;

  /** Whether new work would have to wait. */
  get isBusy(): boolean {
    return this.#last !== undefined;
  }

  /** Calls `start` once `ready` has a value and all earlier work has started or failed. With no wait, at once. */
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
