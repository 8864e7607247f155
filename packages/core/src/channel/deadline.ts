import { defineOptions, type OptionsDefinition, option } from "../element/options.ts";
import { AbortError, ConfigurationError, TimeoutError } from "../errors.ts";

/** The timeout and abort signal of one call. `timeoutMs` defaults to the binding's timeout for that kind of call. */
export interface CallOptions {
  readonly signal?: AbortSignal | undefined;
  readonly timeoutMs?: number | undefined;
}

/** Validates {@link CallOptions}. The timeout is checked where it is used. */
export const callOptions: OptionsDefinition<CallOptions> = defineOptions({ signal: option.any, timeoutMs: option.any });

// setTimeout fires at once for anything longer.
const LONGEST_TIMER = 2 ** 31 - 1;

/** Starts a timer. If the delay is too long for a timer, such as `Infinity`, it never fires. */
export function startTimer(delayMs: number, fire: () => void): NodeJS.Timeout | undefined {
  return delayMs > LONGEST_TIMER ? undefined : setTimeout(fire, Math.max(0, Math.ceil(delayMs)));
}

// One listener serves all the calls that share a signal: Node's own listener list is slow when long, and warns.
const watchers = new WeakMap<AbortSignal, Set<() => void>>();

function watchSignal(signal: AbortSignal): Set<() => void> {
  let callbacks = watchers.get(signal);
  if (callbacks === undefined) {
    const created = new Set<() => void>();
    const fire = (): void => {
      for (const callback of created) callback();
    };
    signal.addEventListener("abort", fire, { once: true });
    watchers.set(signal, created);
    callbacks = created;
  }
  return callbacks;
}

/**
 * Calls `cancel` once, asynchronously, on timeout or abort. Call the returned function when the work ends.
 *
 * @param what The work, as the subject of a sentence: "The request to http://…".
 */
export function watchCall(
  options: CallOptions | undefined,
  defaultMs: number,
  what: string,
  cancel: (error: Error) => void,
): () => void {
  const timeoutMs = options?.timeoutMs ?? defaultMs;
  const signal = options?.signal;
  let watching = true;
  const stop = (): void => {
    watching = false;
    clearTimeout(timer);
    if (signal) watchers.get(signal)?.delete(onAbort);
  };
  const onAbort = (): void => {
    if (!watching) return;
    stop();
    cancel(abortedBy(signal as AbortSignal, what));
  };
  const timer = startTimer(timeoutMs, () => {
    stop();
    const waited = Math.max(0, Math.ceil(options instanceof Deadline ? options.budgetMs : timeoutMs));
    cancel(
      new TimeoutError(
        `${what} did not finish within ${waited} ms. Pass a larger timeoutMs, or raise the binding's timeout.`,
      ),
    );
  });
  if (signal?.aborted) queueMicrotask(onAbort);
  else if (signal) watchSignal(signal).add(onAbort);
  return stop;
}

function abortedBy(signal: AbortSignal, what: string): AbortError {
  return new AbortError(`${what} was aborted by its signal.`, { cause: signal.reason });
}

/** Throws unless `timeoutMs` is a number or is left out. Text, as from the environment, would end the call at once. */
export function checkTimeout(options: CallOptions | undefined): void {
  // The time that is left of a deadline is good, and costs a look at the clock.
  if (options === undefined || options instanceof Deadline) return;
  callOptions.checkSpelling("This call", options);
  const timeoutMs: unknown = options?.timeoutMs ?? 0;
  if (typeof timeoutMs === "number" && !Number.isNaN(timeoutMs)) return;
  const given = typeof timeoutMs === "string" ? `the text "${timeoutMs}"` : String(timeoutMs);
  throw new ConfigurationError(`The option timeoutMs must be a number of milliseconds, not ${given}.`);
}

/** Throws if the signal is already aborted or the timeout is not a number. Call it before sending anything. */
export function throwIfAborted(options: CallOptions | undefined, what: string): void {
  checkTimeout(options);
  if (options?.signal?.aborted) throw abortedBy(options.signal, what);
}

/** Waits for `work`, and rejects on timeout or abort. `onCancel` should stop the work. */
export function withDeadline<T>(
  work: Promise<T>,
  options: CallOptions | undefined,
  defaultMs: number,
  what: string,
  onCancel?: (error: Error) => void,
): Promise<T> {
  return new Promise((resolve, reject) => {
    const stop = watchCall(options, defaultMs, what, (error) => {
      reject(error);
      onCancel?.(error);
    });
    work.finally(stop).then(resolve, reject);
  });
}

/** A timeout shared by several steps. Pass it as the options of each step, which then gets the remaining time. */
export class Deadline implements CallOptions {
  readonly signal: AbortSignal | undefined;
  /** The total time that was allowed at the start. */
  readonly budgetMs: number;
  readonly #start = performance.now();

  constructor(options: CallOptions | undefined, defaultMs: number) {
    this.signal = options?.signal;
    this.budgetMs = options?.timeoutMs ?? defaultMs;
  }

  /** Creates a deadline from call options, or returns them unchanged if they are already a deadline. */
  static from(options: CallOptions | undefined, defaultMs: number): Deadline {
    return options instanceof Deadline ? options : new Deadline(options, defaultMs);
  }

  get elapsedMs(): number {
    return performance.now() - this.#start;
  }

  get timeoutMs(): number {
    return Math.max(0, this.budgetMs - this.elapsedMs);
  }
}
