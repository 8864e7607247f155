import {
  type CallOptions,
  Deadline,
  LimitError,
  Patrol,
  type Patrolled,
  reportAsLoss,
  StateError,
  withDeadline,
} from "@indigojs/core";
import type { Journal } from "../session/journal.ts";
import type { Restored } from "../session/saved.ts";
import type { Outgoing, Session } from "../session/session.ts";
import { toStored } from "../wire/stored.ts";
import { Unit } from "./unit.ts";

interface Waiting extends Patrolled {
  /** Absent for one who only waits for room. */
  readonly item: Outgoing | undefined;
  readonly resolve: () => void;
  readonly reject: (error: Error) => void;
}

const WHAT = "The send, to a peer that has maxPendingMessages still to acknowledge,";

/** Lets the application's messages into a session: in order, when there is room, and with their transaction. */
export class Outbox {
  /** Messages that belong to transactions which have not yet committed. */
  promised = 0;
  readonly #session: Session;
  readonly #sendTimeoutMs: number;
  #waiting: Waiting[] = [];
  readonly #patrol = new Patrol(
    () => this.#waiting,
    (waiting, error) => {
      // The messages behind one must not go on without it.
      if (waiting.item) return this.#session.giveUp(reportAsLoss(error));
      this.#waiting.splice(this.#waiting.indexOf(waiting), 1);
      waiting.reject(error);
    },
  );
  #waitingBytes = 0;
  #staged: number;
  #finished: boolean;
  #admitting = false;

  constructor(session: Session, staged: readonly Restored[], sendTimeoutMs: number) {
    this.#sendTimeoutMs = sendTimeoutMs;
    this.#session = session;
    this.#finished = session.phase !== "open";
    for (const { number, message } of staged) this.#promote(number, { message });
    this.#staged = staged.at(-1)?.number ?? 0;
    session.onChange = () => this.#admit();
  }

  /** Whether the peer has acknowledged all that was given to it. */
  get empty(): boolean {
    return this.#session.source.size + this.#waiting.length + this.promised === 0;
  }

  /**
   * Resolves when the message is in the session and in its store, or gives nothing when it is so already.
   * @param awaited Whether its sender waits for a reply, so that it cannot be put off until a commit.
   */
  send(
    item: Outgoing,
    awaited: boolean,
    options: CallOptions | undefined,
    timeoutMs: number,
  ): Promise<void> | undefined {
    const session = this.#session;
    const { journal } = session;
    if (session.outcome) throw session.endError();
    if (this.#finished) throw new StateError(`The dialog ${session.id} is done sending, and can send no more.`);
    if (journal) item.text ??= toStored(item.message);
    const unit = Unit.over(session);
    if (unit && !awaited) return void this.#defer(item, unit);
    if (unit) Unit.checkFree(session.settings.store, "A call that needs a reply");
    const room = this.#waiting.length === 0 && this.#hasRoom;
    session.hold(item);
    if (room) {
      session.enqueue(item);
      return this.#stored(options, timeoutMs);
    }
    const deadline = options instanceof Deadline ? options : new Deadline(options, timeoutMs);
    // A caller may stop waiting sooner than the binding does, but its message keeps its place.
    const patient = deadline.signal === undefined && deadline.budgetMs >= this.#sendTimeoutMs;
    const waited = this.#wait(
      item,
      patient ? deadline : new Deadline(undefined, Math.max(deadline.budgetMs, this.#sendTimeoutMs)),
    );
    const admitted = patient ? waited : withDeadline(waited, deadline, 0, WHAT);
    return journal ? admitted.then(() => this.#stored(deadline, 0)) : admitted;
  }

  /** Resolves when a message could be sent without waiting. */
  room(options?: CallOptions): Promise<void> | undefined {
    return this.#hasRoom || this.#session.outcome ? undefined : this.#wait(undefined, new Deadline(options, Infinity));
  }

  /** Takes no more messages, and ends the sequence after those that it has. */
  finish(): void {
    this.#finished = true;
    this.#admit();
  }

  get #hasRoom(): boolean {
    const { source, settings, memory } = this.#session;
    return source.size < settings.maxPendingMessages && (source.size === 0 || !memory.isCrowded(this.#waitingBytes));
  }

  #stored(options: CallOptions | undefined, timeoutMs: number): Promise<void> | undefined {
    const { journal } = this.#session;
    return journal && withDeadline(journal.flushed(), options, timeoutMs, "The send, while its store commits,");
  }

  #wait(item: Outgoing | undefined, deadline: Deadline): Promise<void> {
    const { maxPendingSends } = this.#session.settings;
    return new Promise((resolve, reject) => {
      if (this.#waiting.length >= maxPendingSends) {
        const what = "The number of messages that wait for the peer to acknowledge others";
        const error = reportAsLoss(new LimitError(what, "maxPendingSends", maxPendingSends));
        if (item) this.#session.giveUp(error);
        throw error;
      }
      this.#waitingBytes += item?.held ?? 0;
      const waiting = { item, deadline, what: WHAT, resolve, reject, stopWatching: undefined };
      this.#waiting.push(waiting);
      this.#patrol.add(waiting);
    });
  }

  #admit(): void {
    const session = this.#session;
    if (this.#admitting || (this.#waiting.length === 0 && !this.#finished)) return;
    this.#admitting = true;
    while (this.#waiting.length > 0 && (session.outcome || this.#hasRoom)) {
      let admitted = 0;
      for (const { item, resolve, reject, stopWatching } of this.#waiting) {
        if (!session.outcome && !this.#hasRoom) break;
        admitted++;
        stopWatching?.();
        this.#waitingBytes -= item?.held ?? 0;
        if (item && session.outcome) reject(session.endError());
        else {
          if (item) session.add(item);
          resolve();
        }
      }
      this.#waiting.splice(0, admitted);
      session.step();
    }
    if (session.outcome) this.#patrol.stop();
    if (this.#finished && this.#waiting.length + this.promised === 0 && !session.outcome) session.doneSending();
    this.#admitting = false;
  }

  #defer(item: Outgoing, unit: Unit): void {
    const session = this.#session;
    const { maxPendingSends, maxPendingMessages } = session.settings;
    // A transaction cannot wait for room, since the acknowledgements that make room may be waiting for it.
    if (session.source.size + this.promised >= maxPendingMessages + maxPendingSends) {
      const what = "The number of messages that transactions have added to a full dialog";
      const error = new LimitError(what, "maxPendingSends", maxPendingSends);
      // Its sender may not be waiting, and the transaction must not commit without the message.
      const check = (): never => {
        throw error;
      };
      unit.effects.push({ check, commit: check });
      throw error;
    }
    session.hold(item);
    const rollback = (): void => {
      session.memory.free(item.held);
      kept();
    };
    const kept = (): void => {
      this.promised--;
      session.step();
    };
    this.promised++;
    unit.outboxes.add(this);
    if (unit.session === session) {
      const commit = (): void => {
        session.enqueue(item);
        kept();
      };
      unit.effects.push({ commit, rollback });
      return;
    }
    const check = (): void => {
      if (session.outcome) throw session.endError();
    };
    unit.effects.push({
      check,
      commit: () => void this.#stage(item, unit.session.journal as Journal).then(kept),
      rollback,
    });
  }

  // Two dialogs may commit on different connections, so a number is given only once the other's commit is certain.
  #stage(item: Outgoing, by: Journal): Promise<void> {
    const session = this.#session;
    const { lease } = session.journal as Journal;
    const number = ++this.#staged;
    by.edit().stage.push({
      lease,
      message: { box: "staged", number, text: item.text as string, answers: 0, attempts: 0 },
    });
    by.after(() => this.#promote(number, item));
    // If the commit failed, only the store knows whether the message is there.
    return by.flushed().catch((error: Error) => session.end("suspended", error));
  }

  #promote(number: number, item: Outgoing): void {
    const session = this.#session;
    if (session.outcome) return;
    session.journal?.edit().remove.push({ box: "staged", number });
    session.enqueue(item);
  }
}
