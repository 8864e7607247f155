import {
  type CallerIdentity,
  type CallOptions,
  ConfigurationError,
  type Message,
  StateError,
  type Timeouts,
  toError,
} from "@indigojs/core";
import { type Dialog, DialogError } from "@indigojs/core/dialogs";
import type { Origin } from "../session/saved.ts";
import { SendingSession } from "../session/sending-session.ts";
import type { Outcome, Session } from "../session/session.ts";
import { Inbox } from "./inbox.ts";
import { Outbox } from "./outbox.ts";
import { Unit } from "./unit.ts";

/** A session as the application uses it. It also settles the dialog's place in the store when the session ends. */
export class LiveDialog implements Dialog {
  readonly session: Session;
  readonly inbox: Inbox;
  readonly outbox: Outbox;
  readonly resumed: boolean;
  /** Resolves when the session has ended and the store has been told. */
  readonly settled: Promise<void>;
  readonly #timeouts: Timeouts;
  readonly #report: (error: Error) => void;
  #state: string | undefined;
  #deleted = false;
  #left = false;

  constructor(session: Session, { boxes, state }: Origin, timeouts: Timeouts, report: (error: Error) => void) {
    this.session = session;
    this.inbox = new Inbox(session, boxes?.in ?? [], report);
    this.outbox = new Outbox(session, boxes?.staged ?? [], timeouts.sendTimeoutMs);
    this.resumed = boxes !== undefined;
    this.#state = state;
    this.#timeouts = timeouts;
    this.#report = report;
    this.settled = new Promise<Outcome>((resolve) => session.onEnd(resolve)).then((outcome) => this.#settle(outcome));
    if (session.journal) session.journal.lease.onRecall = () => void this.suspend();
  }

  get id(): string {
    return this.session.id;
  }

  get durable(): boolean {
    return this.session.journal !== undefined;
  }

  get identity(): CallerIdentity | undefined {
    return this.session.terms.identity;
  }

  get state(): unknown {
    const unit = Unit.current;
    const text = (unit?.session === this.session ? unit.state : undefined) ?? this.#state;
    return text === undefined ? undefined : JSON.parse(text);
  }

  async setState(state: unknown): Promise<void> {
    const { session } = this;
    const text = asJson(state);
    const unit = Unit.over(session);
    const commit = (): void => {
      this.#state = text;
      if (session.journal) session.journal.edit().state = text;
    };
    if (unit === undefined) {
      if (session.outcome) throw session.endError();
      commit();
      return session.journal?.flushed();
    }
    if (unit.session !== session)
      throw new StateError(
        "A transaction can set only the state of its own dialog. Set this dialog's state outside the transaction.",
      );
    unit.state = text;
    unit.effects.push({ commit });
  }

  async transact<T>(work: () => T | Promise<T>): Promise<T> {
    const { session } = this;
    if (Unit.over(session)) return work();
    const room = this.outbox.room({ timeoutMs: this.#timeouts.sendTimeoutMs });
    if (room) await room;
    if (session.outcome) throw session.endError();
    this.inbox.busy++;
    try {
      const result = await Unit.run(session, work);
      await session.journal?.flushed();
      return result;
    } finally {
      if (--this.inbox.busy === 0) session.step();
    }
  }

  handle(message: Message, handler: () => unknown, recover?: (error: Error) => unknown): Promise<void> {
    return this.inbox.handle(message, handler, recover);
  }

  async acknowledged(options?: CallOptions): Promise<void> {
    const { session, outbox } = this;
    if (Unit.over(session))
      throw new StateError(
        "Messages sent in a transaction cannot be acknowledged before it commits. Call acknowledged() after the transaction.",
      );
    if (session instanceof SendingSession && session.source.size > 0) session.hurry();
    const call = { signal: options?.signal, timeoutMs: options?.timeoutMs ?? this.#timeouts.sendTimeoutMs };
    return session.until(() => outbox.empty, call, "The wait for acknowledgements");
  }

  async suspend(): Promise<void> {
    const { session, inbox } = this;
    if (!this.durable)
      throw new ConfigurationError("A dialog with no store cannot be suspended. Give reliableSession() a store.");
    inbox.stopping = true;
    session.step();
    const suspending = session
      .whenever(() => inbox.busy === 0 || session.outcome !== undefined)
      .then(() => {
        this.leave(
          new DialogError("DIALOG_SUSPENDED", `The dialog ${this.id} has been suspended. Resume it by its id.`),
        );
        return this.settled;
      });
    // A handler cannot wait for its own end.
    if (!Unit.over(session)) await suspending;
  }

  async delete(): Promise<void> {
    const { session } = this;
    if (session.outcome?.kind === "suspended") throw session.endError();
    this.#deleted = this.#left = this.inbox.stopping = true;
    session.terminate(
      "The dialog was deleted.",
      new DialogError("DIALOG_DELETED", `The dialog ${this.id} was deleted.`),
    );
    session.step();
    if (!Unit.over(session)) await this.settled;
  }

  /** Says that the application will read no more. A session that is still going is suspended, or with no store, ended. */
  leave(error: Error): void {
    this.#left = true;
    this.session.giveUp(error);
    this.session.step();
  }

  async #settle({ kind, error }: Outcome): Promise<void> {
    const { session, inbox, outbox } = this;
    const { journal } = session;
    if (journal === undefined) return;
    if (kind !== "suspended") {
      // Messages that were acknowledged are still the application's to take.
      const taken = (): boolean => kind === "finished" || this.#left || inbox.drained;
      await session.whenever(() => taken() && inbox.busy + outbox.promised === 0);
      const reason = error?.message ?? `The dialog ${this.id} was closed before this message was taken.`;
      journal.edit().end = { reason: this.#deleted ? undefined : reason };
    }
    await journal.flushed().catch((failure: Error) => failure === error || this.#report(failure));
    journal.seal();
    await journal.lease.release();
  }
}

function asJson(state: unknown): string {
  try {
    return JSON.stringify(state ?? null) ?? "null";
  } catch (cause) {
    throw new ConfigurationError(`A dialog's state must be a JSON value. ${toError(cause).message}`, { cause });
  }
}
