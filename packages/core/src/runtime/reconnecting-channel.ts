import { AsyncResource } from "node:async_hooks";
import { type CallOptions, watchCall } from "../channel/deadline.ts";
import { toError } from "../errors.ts";
import { MemoryAccount } from "./memory-budget.ts";

/** The options of {@link ReconnectingChannel}. */
export interface ReconnectingOptions<C> {
  /** A description of the attempt, used as the subject of error messages: "Connecting to …". */
  readonly what: string;
  /** The default time that a caller waits for the channel. */
  readonly timeoutMs: number;
  /**
   * Whether the messages form a session, which must have no gaps. If so, one message that overflows the wait queue
   * fails them all, and a caller that gives up keeps its place while an earlier one waits.
   */
  readonly ordered?: boolean | undefined;
  isUsable(channel: C): boolean;
  /** Returns an open channel. The signal is aborted when no caller is waiting for it any more. */
  dial(signal: AbortSignal): Promise<C>;
}

interface Waiter<C> {
  gaveUp: boolean;
  go(channel: C): void;
  fail(error: Error): void;
}

/** A channel that opens on first use and reopens after a failure. Callers share one attempt, and keep their order. */
export class ReconnectingChannel<C> {
  /** The most recently opened channel. It may have failed since. */
  current: C | undefined;
  readonly #options: ReconnectingOptions<C>;
  readonly #waiters = new Set<Waiter<C>>();
  #account: MemoryAccount | undefined;
  #attempt: AbortController | undefined;

  constructor(options: ReconnectingOptions<C>) {
    this.#options = options;
  }

  /**
   * The channel, if it can be used immediately. It is `undefined` while earlier callers wait, to preserve their order.
   */
  get ready(): C | undefined {
    const { current } = this;
    return this.#waiters.size === 0 && current !== undefined && this.#options.isUsable(current) ? current : undefined;
  }

  /** The number of waiting callers. */
  get waiting(): number {
    return this.#waiters.size;
  }

  /**
   * Calls `work` with an open channel, after all earlier callers. If `gaveUp` is set, `work` must not use the caller's
   * deadline.
   *
   * @param size The bytes that are held while it waits.
   */
  use<T>(work: (channel: C, gaveUp: boolean) => T | Promise<T>, options?: CallOptions, size = 0): Promise<T> {
    return new Promise((resolve, reject) => {
      const { ready } = this;
      if (ready) return resolve(work(ready, false));
      const account = this.#reserve(size);
      const leave = (): void => {
        stop();
        this.#waiters.delete(waiter);
        account.add("clientUnsent", -size);
      };
      const waiter: Waiter<C> = {
        gaveUp: false,
        go(channel) {
          leave();
          Promise.resolve(work(channel, waiter.gaveUp)).then(resolve, reject);
        },
        fail: (error) => {
          if (this.#waiters.has(waiter)) leave();
          reject(error);
        },
      };
      // Each user's work runs in that user's context, with its transaction and its trace.
      waiter.go = AsyncResource.bind(waiter.go);
      const stop = watchCall(options, this.#options.timeoutMs, this.#options.what, (error) => {
        waiter.gaveUp = true;
        reject(error);
        if (!this.#options.ordered) leave();
        for (const first of this.#waiters) {
          if (!first.gaveUp) return;
          first.fail(error);
        }
        this.abort(error);
      });
      this.#waiters.add(waiter);
      if (this.#attempt === undefined) void this.#dial();
    });
  }

  /** Cancels the connection attempt in progress, and fails the callers that are waiting for it. */
  abort(error: Error): void {
    const attempt = this.#attempt;
    this.#attempt = undefined;
    for (const waiter of this.#waiters) waiter.fail(error);
    attempt?.abort(error);
  }

  #reserve(size: number): MemoryAccount {
    this.#account ??= new MemoryAccount();
    try {
      if (size > 0) this.#account.reserve("clientUnsent", size);
      return this.#account;
    } catch (thrown) {
      if (this.#options.ordered) this.abort(toError(thrown));
      throw thrown;
    }
  }

  async #dial(): Promise<void> {
    const attempt = new AbortController();
    this.#attempt = attempt;
    let channel: C;
    try {
      channel = await this.#options.dial(attempt.signal);
    } catch (thrown) {
      if (this.#attempt === attempt) this.abort(toError(thrown));
      return;
    }
    if (this.#attempt !== attempt) {
      // It opened just as it was given up. It is kept for the next user, unless a later attempt has begun.
      if (this.#attempt === undefined && this.ready === undefined) this.current = channel;
      return;
    }
    this.current = channel;
    for (const waiter of this.#waiters) {
      try {
        waiter.go(channel);
      } catch (thrown) {
        waiter.fail(toError(thrown));
      }
    }
    this.#attempt = undefined;
  }
}
