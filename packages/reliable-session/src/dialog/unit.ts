import { AsyncLocalStorage } from "node:async_hooks";
import { StateError, toError } from "@indigojs/core";
import type { Session } from "../session/session.ts";
import type { DialogStore, StoreTransaction } from "../store/store.ts";

/** Something that a transaction has put off until it commits. */
interface Effect {
  /** Throws when it can no longer take place. */
  check?(): void;
  commit(): void;
  rollback?(): void;
}

// It is entered only for transactions, so stacks without them pay nothing for it.
const current = new AsyncLocalStorage<Unit>();

/** One transaction of a dialog. It takes the store's connection only if the application asks for it. */
export class Unit {
  readonly session: Session;
  readonly effects: Effect[] = [];
  /** Where it has sent to. */
  readonly outboxes: Set<{ room(): Promise<void> | undefined }> = new Set();
  /** The application's state as set within it. */
  state: string | undefined;
  #joined: Promise<StoreTransaction> | undefined;
  #active = true;
  #hasConnection = false;

  private constructor(session: Session) {
    this.session = session;
  }

  /** The transaction that the running code is part of. */
  static get current(): Unit | undefined {
    const unit = current.getStore();
    if (unit === undefined) return undefined;
    return unit.#active ? unit : undefined;
  }

  /** The transaction that the running code is part of, if this session can take part in it. */
  static over(session: Session): Unit | undefined {
    const unit = Unit.current;
    const { store } = session.settings;
    return unit?.session === session || (store && unit?.session.settings.store === store) ? unit : undefined;
  }

  /** Whether the running code has been given this store's connection. */
  static hasJoined(store: DialogStore | undefined): boolean {
    const unit = Unit.current;
    if (unit === undefined) return false;
    return unit.#hasConnection && unit.session.settings.store === store;
  }

  /** Throws when waiting for the store would wait for the running code's own transaction. */
  static checkFree(store: DialogStore | undefined, what: string): void {
    const unit = Unit.current;
    if (unit === undefined || unit.#joined === undefined || unit.session.settings.store !== store) return;
    throw new StateError(
      `${what} would deadlock with the transaction that it runs in. Do it before store.transaction(), or after the handler.`,
    );
  }

  /** Runs work, and then hands all its effects to the store as one change. It does not wait for the commit. */
  static async run<T>(session: Session, work: () => T | Promise<T>, last?: () => void): Promise<T> {
    const unit = new Unit(session);
    let result: T;
    let transaction: StoreTransaction | undefined;
    try {
      result = await current.run(unit, work);
      unit.#active = false;
      if (unit.#joined) {
        transaction = await unit.#joined;
        await transaction.prepare();
      }
      if (session.outcome && session.outcome.kind !== "failed") throw session.endError();
      for (const effect of unit.effects) effect.check?.();
    } catch (thrown) {
      unit.#active = false;
      for (const effect of unit.effects.splice(0)) effect.rollback?.();
      const begun = await unit.#joined?.catch(() => undefined);
      await begun?.rollback(toError(thrown)).catch((error: Error) => session.end("suspended", error));
      throw thrown;
    }
    for (const effect of unit.effects.splice(0)) effect.commit();
    last?.();
    if (transaction) session.journal?.submit(transaction);
    return result;
  }

  async join(): Promise<unknown> {
    const { journal } = this.session;
    this.#joined ??= (journal as NonNullable<typeof journal>).lease.begin().catch((error: Error) => {
      // It is the store that has failed, and not the message.
      this.session.end("suspended", error);
      throw error;
    });
    const transaction = await this.#joined;
    this.#hasConnection = true;
    return transaction.connection;
  }
}

/** Returns the database connection of the current transaction. A store uses this to implement `transaction()`. */
export async function joinTransaction<Connection>(store: DialogStore<Connection>): Promise<Connection> {
  const unit = Unit.current;
  if (unit?.session.settings.store === store) return unit.join() as Promise<Connection>;
  throw new StateError(
    'No transaction of this store is under way. Call transaction() within dialog.transact(), or within the handler of a message from a dialog that has this store and the assurance "exactly-once".',
  );
}

/** Returns whether the current transaction holds this store's connection. */
export function hasJoinedTransaction(store: DialogStore): boolean {
  return Unit.hasJoined(store);
}

/**
 * Throws if the current transaction holds the store's connection, because waiting for the store would then deadlock.
 */
export function checkOutsideTransaction(store: DialogStore, what: string): void {
  Unit.checkFree(store, what);
}
