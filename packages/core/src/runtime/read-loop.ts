import { LimitError } from "@indigojs/xml";
import { inOwnContext } from "../channel/own-context.ts";
import { takeAll } from "../channel/queue.ts";
import type { RequestContext } from "../channel/shapes.ts";
import { QueuedChannel } from "../element/base.ts";
import { reportAsLoss, toError } from "../errors.ts";
import { costOf, type Message, messageOf } from "../message/message.ts";
import { Charge, MemoryAccount, mayStartWork, whenMemoryFrees } from "./memory-budget.ts";
import { Activity } from "./throttle.ts";

/** An item that a channel receives. */
export type Received = Message | RequestContext;

/** The source that a {@link ReadLoop} reads. */
export interface Readable<T> {
  receive(): Promise<T | undefined>;
  abort(reason?: Error): void;
}

/** The options of {@link ReadLoop}. */
export interface ReadLoopOptions<T> {
  /** The maximum number of items in progress. Reading pauses at this limit. Default 1. */
  readonly maxConcurrent?: number | undefined;
  /** The option that sets `maxConcurrent`, for errors. */
  readonly limitName?: string | undefined;
  /**
   * Set it if the handler only moves items to another queue. It then does not wait for memory, as an application's
   * does.
   */
  readonly relays?: boolean | undefined;
  /** Set it if the items are unordered, so that a small one can start while a large one waits for memory. */
  readonly unordered?: boolean | undefined;
  /** Processes all available items synchronously, without a promise between them. */
  readonly eager?: boolean | undefined;
  /** Starts processing an item, which is in progress until the result settles. An error ends the loop. */
  handle(item: T): Promise<void> | void;
  /** Called first with each item, regardless of the limits. Return `true` to consume the item, such as a reply. */
  readonly intercept?: ((item: T) => boolean) | undefined;
  /**
   * Returns whether a handler may be waiting for a reply that is queued behind other items. Reading then continues up
   * to 16 times the limit. At that point the loop fails for `"here"`, and waits if the reply can arrive `"elsewhere"`.
   */
  awaitsReply?(): "here" | "elsewhere" | undefined;
  /** Called each time that reading pauses at a limit. */
  onPause?(): void;
}

const OVERDRAFT = 16;

/**
 * Reads a channel to its end and passes each item to a handler, in order, within a concurrency limit and the memory
 * budget.
 */
export class ReadLoop<T extends Received> {
  /** The items that have been read, and whose handlers have not finished. */
  readonly underWay: Activity = new Activity();
  /** Resolves when reading stops: with the error, or with `undefined` at the normal end of the channel. */
  readonly done: Promise<Error | undefined>;
  readonly #channel: Readable<T>;
  readonly #options: ReadLoopOptions<T>;
  readonly #max: number;
  readonly #account: MemoryAccount;
  // These wait for memory.
  #parked: T[] = [];
  #resume: (() => void) | undefined;

  constructor(channel: Readable<T>, options: ReadLoopOptions<T>) {
    this.#channel = channel;
    this.#options = options;
    this.#max = options.maxConcurrent ?? 1;
    this.#account = new MemoryAccount({
      awaitingPeer: () => (options.awaitsReply?.() === "here" ? this.#account.bytes : 0),
      evict: (error) => channel.abort(error),
    });
    this.done = inOwnContext(() => this.#run());
  }

  /** Makes the loop check again whether it can continue reading. */
  readonly wake = (): void => {
    const resume = this.#resume;
    this.#resume = undefined;
    resume?.();
  };

  /** Resolves when no item that has been read still waits for memory. */
  started(): Promise<void> | undefined {
    if (this.#parked.length === 0) return undefined;
    return new Promise((resolve) => whenMemoryFrees(() => this.#parked.length === 0 && (resolve() ?? true)));
  }

  /** Resolves when nothing more will be read, and every handler has finished. */
  async settled(): Promise<Error | undefined> {
    const error = await this.done;
    await this.underWay.idle();
    return error;
  }

  async #run(): Promise<Error | undefined> {
    try {
      // Its owner is still being made, and must be whole before it is handed anything.
      if (this.#options.eager) await undefined;
      await takeAll(
        () => this.#receive(),
        (item) => this.#take(item),
      );
      return undefined;
    } catch (thrown) {
      return toError(thrown);
    } finally {
      this.#account.close();
    }
  }

  #receive(): Promise<T | undefined> | T {
    if (this.#mayRead())
      return (this.#options.eager && QueuedChannel.receiveNow(this.#channel)) || this.#channel.receive();
    this.#options.onPause?.();
    return new Promise<void>((resolve) => {
      this.#resume = resolve;
    }).then(() => this.#receive());
  }

  #mayRead(): boolean {
    const { count } = this.underWay;
    if (count < this.#max && (this.#parked.length === 0 || this.#options.unordered)) return true;
    const reply = this.#options.awaitsReply?.();
    return reply === "here" || (reply === "elsewhere" && count < this.#max * OVERDRAFT);
  }

  #take(item: T): void {
    const options = this.#options;
    if (options.intercept?.(item)) return;
    if (this.underWay.count >= this.#max * OVERDRAFT) {
      const what = "The number of messages under way in one session, while it waits for a reply,";
      throw reportAsLoss(new LimitError(what, options.limitName ?? "maxConcurrent", this.#max));
    }
    const cost = costOf(item);
    const isNext = this.#parked.length === 0 || options.unordered;
    this.underWay.begin();
    if (options.relays || (isNext && mayStartWork(cost))) {
      this.#start(item, cost);
      return;
    }
    this.#account.add("queued", cost);
    if (this.#parked.push(item) === 1) whenMemoryFrees(() => this.#startParked());
  }

  #startParked(): boolean {
    const left: T[] = [];
    for (const item of this.#parked) {
      const cost = costOf(item);
      if ((left.length > 0 && !this.#options.unordered) || !mayStartWork(cost)) left.push(item);
      else {
        this.#account.add("queued", -cost);
        inOwnContext(() => this.#start(item, cost));
      }
    }
    this.#parked = left;
    this.wake();
    return left.length === 0;
  }

  #start(item: T, cost: number): void {
    const { relays } = this.#options;
    let work: Promise<void> | void;
    // A relay that finishes at once has put the item where it is counted again.
    let charge = relays ? undefined : new Charge(this.#account, "working", cost);
    if (charge) messageOf(item).body.chargeTo(charge);
    try {
      work = this.#options.handle(item);
    } catch (thrown) {
      work = Promise.reject(thrown);
    }
    if (work === undefined) {
      this.#finish(charge);
      return;
    }
    charge ??= new Charge(this.#account, "queued", cost);
    work.then(
      () => this.#finish(charge),
      (thrown) => {
        this.#channel.abort(toError(thrown));
        this.#finish(charge);
      },
    );
  }

  #finish(charge: Charge | undefined): void {
    charge?.release();
    this.underWay.end();
    this.wake();
  }
}
