import { type CallOptions, Deadline, type Message, toError } from "@indigojs/core";
import { DialogError } from "@indigojs/core/dialogs";
import type { Journal } from "../session/journal.ts";
import { ReplySession } from "../session/reply-session.ts";
import type { Restored } from "../session/saved.ts";
import type { Session } from "../session/session.ts";
import { type DialogStore, StoreError } from "../store/store.ts";
import type { Arrival } from "../window/destination.ts";
import { Unit } from "./unit.ts";

type Handler = () => unknown;
type Recover = (error: Error) => unknown;

const LONGEST_PAUSE_MS = 30_000;

// Dialogs that a full store has suspended. The tries that were under way are not held against their messages.
const excused = new WeakMap<DialogStore, Set<string>>();

function isExcused(session: Session): boolean {
  const { store } = session.settings;
  if (store === undefined) return false;
  const names = excused.get(store) ?? new Set();
  const name = `${session.terms.inId}`;
  excused.set(store, names);
  session.onEnd(({ error }) => error instanceof StoreError && error.code === "STORE_FULL" && names.add(name));
  return names.delete(name);
}

/** Hands a session's messages to the application, and records their consumption as the assurance demands. */
export class Inbox {
  /** Handlers and transactions that run, or wait for their turn. */
  busy = 0;
  /** Set when no more handlers are to start. Their messages stay in the store. */
  stopping = false;
  readonly #session: Session;
  readonly #report: (error: Error) => void;
  // Messages that were in the store when the dialog was resumed, with how often their handlers had been started.
  readonly #suspects: Map<number, number>;
  // Messages that have been handed out, and that are still in the store with no handler.
  readonly #unclaimed = new Map<Message, number>();
  readonly #wakes: () => boolean;
  #reader: (() => void) | undefined;
  #turn: Promise<void> = Promise.resolve();

  constructor(session: Session, restored: readonly Restored[], report: (error: Error) => void) {
    this.#session = session;
    this.#report = report;
    const afresh = isExcused(session);
    this.#suspects = new Map(restored.map(({ number, attempts }) => [number, afresh ? 0 : attempts]));
    this.#wakes = () => session.destination.readable || session.inputComplete || session.outcome !== undefined;
    session.onArrival = () => {
      const reader = this.#reader;
      if (reader === undefined || !this.#wakes()) return;
      this.#reader = undefined;
      reader();
    };
  }

  /** Whether the application has taken all that can be released, and has come back for more. */
  get drained(): boolean {
    return !this.#session.destination.readable && this.#unclaimed.size === 0;
  }

  /** The next message. After a failure, those that were acknowledged still come before the error. */
  receive<T>(present: (arrival: Arrival<Message>) => T, options?: CallOptions): Promise<T | undefined> {
    const session = this.#session;
    // With no store, one reader and no deadline, a message is handed over in one step.
    if (session.journal === undefined && this.#reader === undefined) {
      const arrival = session.take();
      if (arrival) return Promise.resolve(present(arrival));
      if (options === undefined && !this.#wakes())
        return new Promise((resolve) => {
          this.#reader = () => resolve(session.destination.readable ? present(this.#next) : this.receive(present));
        });
    }
    return this.#await(options).then((arrival) => arrival && present(arrival));
  }

  get #next(): Arrival<Message> {
    return this.#session.take() as Arrival<Message>;
  }

  async #await(options?: CallOptions): Promise<Arrival<Message> | undefined> {
    const session = this.#session;
    const { destination, journal } = session;
    const deadline = options && new Deadline(options, Infinity);
    this.release();
    while (!destination.readable || this.#withdrawn) {
      if (session.outcome?.error) throw session.outcome.error;
      if (session.inputComplete || session.outcome) return undefined;
      await session.until(this.#wakes, deadline, "The wait to receive");
    }
    const arrival = this.#next;
    if (journal === undefined) return arrival;
    if (session.settings.assurance === "at-most-once") {
      this.#remove(arrival.number);
      await journal.flushed();
    } else this.#unclaimed.set(arrival.item, arrival.number);
    // Whoever waits for the last message to be taken must first let its handler claim it.
    if (!destination.readable && (session.inputComplete || session.outcome)) session.clock.soon(() => session.step());
    return arrival;
  }

  /** Counts as consumed the messages that no handler has claimed. Requests wait for their replies. */
  release(): void {
    if (this.#unclaimed.size === 0 || this.#session.terms.shape === "request-reply-session") return;
    for (const message of this.#unclaimed.keys()) this.consume(message);
    if (this.#session.outcome) this.#session.step();
  }

  /** Counts a message as consumed, unless a handler has claimed it. */
  consume(message: Message): void {
    const number = this.#unclaimed.get(message);
    if (this.#unclaimed.delete(message)) this.#remove(number as number);
  }

  handle(message: Message, handler: Handler, recover: Recover | undefined): Promise<void> {
    const session = this.#session;
    const number = this.#unclaimed.get(message);
    this.#unclaimed.delete(message);
    const run = (): Promise<void> =>
      (number === undefined ? this.#runOnce(handler, recover) : this.#deliver(number, handler, recover))
        .catch((thrown) => void (this.#withdrawn || this.#report(toError(thrown))))
        .then(() => {
          if (--this.busy === 0) session.step();
        });
    this.busy++;
    // Suspects go one by one, so that a crash is blamed on the right one.
    if (!session.settings.ordered && !this.#suspects.has(number ?? 0)) return this.#turn.then(run);
    this.#turn = this.#turn.then(run);
    return this.#turn;
  }

  // What a suspended dialog has not consumed belongs to its next holder.
  get #withdrawn(): boolean {
    const { outcome, journal } = this.#session;
    return journal !== undefined && outcome !== undefined && outcome.kind !== "failed";
  }

  #remove(number: number): void {
    this.#suspects.delete(number);
    if (!this.#withdrawn) this.#session.journal?.edit().remove.push({ box: "in", number });
  }

  async #runOnce(handler: Handler, recover: Recover | undefined): Promise<void> {
    try {
      await handler();
    } catch (thrown) {
      if (recover === undefined) throw thrown;
      await recover(toError(thrown));
    }
  }

  async #deliver(number: number, handler: Handler, recover: Recover | undefined): Promise<void> {
    const session = this.#session;
    const journal = session.journal as Journal;
    const { maxDeliveryCount, retryIntervalMs } = session.settings;
    const suspect = this.#suspects.has(number);
    let attempts = this.#suspects.get(number) ?? 0;
    let cause: Error | undefined;
    while (attempts < maxDeliveryCount) {
      if (cause) await this.#pause(Math.min(retryIntervalMs * 2 ** (attempts - 1), LONGEST_PAUSE_MS));
      if (this.stopping || this.#withdrawn) return;
      attempts++;
      if (suspect) {
        // It may be what killed the last process, so the try is counted before it is made.
        journal.edit().attempts.push({ number, attempts });
        await journal.flushed();
      }
      try {
        return await this.#attempt(number, handler).catch((thrown) => {
          if (recover === undefined || this.#withdrawn) throw thrown;
          return this.#attempt(number, () => recover(toError(thrown)));
        });
      } catch (thrown) {
        if (this.#withdrawn) return;
        cause = toError(thrown);
        journal.edit().attempts.push({ number, attempts });
      }
    }
    if (this.#withdrawn) return;
    const how = cause ? `The last error: ${cause.message}` : "The process exited during the last attempt.";
    const reason = `Its handler failed in ${attempts} tries (maxDeliveryCount). ${how}`;
    this.#suspects.delete(number);
    journal.edit().setAside.push({ box: "in", number, reason });
    if (session instanceof ReplySession) session.answer(number, undefined);
    const what = `Message ${number} of the dialog ${session.id} was set aside; \`indigo dialogs\` shows it.`;
    this.#report(new DialogError("MESSAGE_SET_ASIDE", `${what} ${reason}`, cause && { cause }));
  }

  async #attempt(number: number, handler: Handler): Promise<void> {
    if (this.#session.settings.assurance !== "exactly-once") {
      await handler();
      this.#remove(number);
      return;
    }
    let unit: Unit | undefined;
    const work = (): unknown => {
      unit = Unit.current;
      return handler();
    };
    await Unit.run(this.#session, work, () => this.#remove(number));
    // A handler that fills a dialog holds back the next, and so in the end its own peer.
    for (const outbox of unit?.outboxes ?? []) {
      const room = outbox.room();
      if (room) await this.#pause(Infinity, room);
    }
  }

  // Waits for the time or the event, but no longer than the dialog goes on.
  async #pause(delayMs: number, event?: Promise<void>): Promise<void> {
    const session = this.#session;
    let over = false;
    const wake = (): void => {
      over = true;
      session.step();
    };
    const cancel = session.clock.after(delayMs, wake);
    event?.then(wake, wake);
    await session.whenever(() => over || this.stopping || session.outcome !== undefined);
    cancel();
  }
}
