import { AbortError, StateError, toError } from "../errors.ts";
import { type Capable, type Key, Properties } from "../properties.ts";
import { markCopy } from "../same-copy.ts";
import { type CallOptions, checkTimeout, Deadline, throwIfAborted, withDeadline } from "./deadline.ts";

/** The states of every channel, factory, listener and host. */
export type CommunicationState = "created" | "opening" | "opened" | "closing" | "closed" | "faulted";

/** The life cycle that channels, factories, listeners and hosts share. */
export interface CommunicationObject extends AsyncDisposable, Capable {
  readonly state: CommunicationState;
  /** Resolves when it closes or faults: with the error, or with `undefined` after a normal close. It never rejects. */
  readonly ended: Promise<Error | undefined>;
  /** Opens it. Calling it again is harmless. */
  open(options?: CallOptions): Promise<void>;
  /** Waits for work in progress, then closes. If the object has faulted, it aborts instead and does not throw. */
  close(options?: CallOptions): Promise<void>;
  /** Closes immediately. Work in progress fails with `reason`. */
  abort(reason?: Error): void;
}

/** The default timeouts for calls that set no `timeoutMs`. `Infinity` means no limit. */
export interface Timeouts {
  /** The timeout for opening. Default 60 s. */
  readonly openTimeoutMs: number;
  /** The timeout for a send, or for a request and its reply. Default 60 s. */
  readonly sendTimeoutMs: number;
  /** The timeout for closing. Default 60 s. */
  readonly closeTimeoutMs: number;
  /** How long a host keeps an idle session open. Default 10 min. */
  readonly idleTimeoutMs: number;
}

/** The timeouts of a binding that sets none. */
export const DEFAULT_TIMEOUTS: Timeouts = Object.freeze({
  openTimeoutMs: 60_000,
  sendTimeoutMs: 60_000,
  closeTimeoutMs: 60_000,
  idleTimeoutMs: 600_000,
});

/** The base class that implements the life cycle. Override `onOpen`, `onClose` and `onEnd`. */
export abstract class BaseCommunicationObject implements CommunicationObject {
  static {
    markCopy(BaseCommunicationObject);
  }

  /** The object's description in error messages, such as "The channel to net.tcp://…". */
  protected readonly label: string;
  protected readonly timeouts: Timeouts;
  #state: CommunicationState = "created";
  #error: Error | undefined;
  #capabilities: Properties | undefined;
  #transition: Promise<void> | undefined;
  #ended: Promise<Error | undefined> | undefined;
  #resolveEnded: ((error: Error | undefined) => void) | undefined;

  constructor(label: string, timeouts: Timeouts = DEFAULT_TIMEOUTS) {
    this.label = label;
    this.timeouts = timeouts;
  }

  /** Acquires resources. The base class enforces the deadline, and calls {@link onEnd} on timeout. */
  protected onOpen(_deadline: CallOptions): Promise<void> | void {}

  /** Finishes the work in progress. */
  protected onClose(_deadline: CallOptions): Promise<void> | void {}

  /** Releases all resources immediately. Called exactly once, with no error after a normal close. */
  protected onEnd(_error: Error | undefined): void {}

  /** Returns a capability registered with {@link provide}. A layer overrides this to also query the layer below. */
  get<T>(key: Key<T>): T | undefined {
    return this.#capabilities?.get(key);
  }

  /** Offers a capability to the layers above. */
  protected provide<T>(key: Key<T>, capability: NoInfer<T>): void {
    this.#capabilities ??= new Properties();
    this.#capabilities.set(key, capability);
  }

  get state(): CommunicationState {
    return this.#state;
  }

  get ended(): Promise<Error | undefined> {
    this.#ended ??= this.hasEnded
      ? Promise.resolve(this.#error)
      : new Promise((resolve) => {
          this.#resolveEnded = resolve;
        });
    return this.#ended;
  }

  protected get hasEnded(): boolean {
    return this.#state === "closed" || this.#state === "faulted";
  }

  async open(options?: CallOptions): Promise<void> {
    if (this.#state === "opened") return;
    if (this.#state === "opening") {
      return withDeadline(this.#transition as Promise<void>, options, Infinity, `${this.label}, while opening,`);
    }
    if (this.#state !== "created") throw this.stateError();
    throwIfAborted(options, `${this.label}, before it opened,`);
    this.#state = "opening";
    this.#transition = this.#run(options, this.timeouts.openTimeoutMs, "opening", (deadline) => this.onOpen(deadline));
    return this.#transition;
  }

  async close(options?: CallOptions): Promise<void> {
    checkTimeout(options);
    if (this.#state === "closing") {
      const closing = this.#transition;
      return closing && options ? withDeadline(closing, options, Infinity, `${this.label}, while closing,`) : closing;
    }
    if (this.#state === "created") return this.#end("closed", undefined);
    if (this.#state !== "opened") return this.abort();
    this.#state = "closing";
    this.#transition = this.#run(options, this.timeouts.closeTimeoutMs, "closing", (deadline) =>
      this.onClose(deadline),
    );
    return this.#transition;
  }

  abort(reason?: Error): void {
    if (!this.hasEnded) this.#end("closed", reason ?? new AbortError(`${this.label} was aborted.`));
    this.#state = "closed";
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  /** Moves to the faulted state, and fails the work in progress. Only the first error is kept. */
  protected fault(error: Error): void {
    this.#end("faulted", error);
  }

  /** Throws unless it is open. */
  protected checkOpen(): void {
    if (this.#state !== "opened") throw this.stateError();
  }

  protected stateError(): StateError {
    const cause = this.#error;
    if (this.#state === "created" || this.#state === "opening") {
      return new StateError(`${this.label} is not open yet. Call open() and wait for it.`);
    }
    const why = cause ? ` The cause: ${cause.message}` : "";
    return new StateError(`${this.label} is ${this.#state} and cannot be used. Create a new one.${why}`, { cause });
  }

  async #run(
    options: CallOptions | undefined,
    defaultMs: number,
    phase: "opening" | "closing",
    step: (deadline: CallOptions) => Promise<void> | void,
  ): Promise<void> {
    const deadline = new Deadline(options, defaultMs);
    try {
      const work = step(deadline);
      if (work)
        await withDeadline(Promise.race([work, this.ended]), deadline, defaultMs, `${this.label}, while ${phase},`);
    } catch (thrown) {
      this.#end(phase === "opening" ? "faulted" : "closed", toError(thrown));
    } finally {
      this.#transition = undefined;
    }
    if (this.#error) throw this.#error;
    if (phase === "opening") this.#state = "opened";
    else this.#end("closed", undefined);
  }

  #end(state: "closed" | "faulted", error: Error | undefined): void {
    if (this.hasEnded) return;
    this.#state = state;
    this.#error = error;
    try {
      this.onEnd(error);
    } catch (thrown) {
      // A failure while cleaning up never hides the first error.
      this.#error ??= toError(thrown);
    }
    this.#resolveEnded?.(this.#error);
  }
}
