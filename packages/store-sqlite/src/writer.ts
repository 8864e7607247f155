import { setTimeout as sleep } from "node:timers/promises";
import { toError } from "@indigojs/core";
import {
  type Batch,
  type DialogChange,
  type DialogRecord,
  type MessageKey,
  StoreError,
} from "@indigojs/reliable-session/store";
import type { Database, Statement } from "better-sqlite3";
import { isBusy } from "./errors.ts";
import { type Loan, lend } from "./loan.ts";

/** What a lease knows: the row of its dialog. */
export interface Held {
  readonly key: number;
}

const SET_ASIDE = `INSERT INTO indigo_set_aside (side, id, address, box, number, reason, at, text)
  SELECT side, id, address, box, number, ?, ?, text FROM indigo_messages JOIN indigo_dialogs ON key = dialog WHERE dialog = ?`;

const SQL = {
  begin: "BEGIN IMMEDIATE",
  commit: "COMMIT",
  rollback: "ROLLBACK",
  mark: "SAVEPOINT indigo",
  keep: "RELEASE indigo",
  undo: "ROLLBACK TO indigo",
  create:
    "INSERT INTO indigo_dialogs (side, id, address, protocol, state, lifetime_ms, updated_at) VALUES (?, ?, ?, ?, ?, ?, ?) ON CONFLICT DO NOTHING",
  update: "UPDATE indigo_dialogs SET protocol = ?, state = coalesce(?, state), updated_at = ? WHERE key = ?",
  exists: "SELECT 1 FROM indigo_dialogs WHERE key = ?",
  put: "INSERT INTO indigo_messages (dialog, box, number, answers, attempts, text) VALUES (?, ?, ?, ?, ?, ?)",
  attempts: "UPDATE indigo_messages SET attempts = ? WHERE dialog = ? AND box = 'in' AND number = ?",
  remove: "DELETE FROM indigo_messages WHERE dialog = ? AND box = ? AND number BETWEEN ? AND ?",
  setAside: `${SET_ASIDE} AND box = ? AND number = ?`,
  setAllAside: `${SET_ASIDE} ORDER BY box, number`,
  removeAll: "DELETE FROM indigo_messages WHERE dialog = ?",
  end: "DELETE FROM indigo_dialogs WHERE key = ?",
} as const;

/** Messages mostly go in the order of their numbers, and one statement then removes many. */
function runsOf(keys: readonly MessageKey[]): { box: string; from: number; to: number }[] {
  const runs: { box: string; from: number; to: number }[] = [];
  for (const { box, number } of keys) {
    const last = runs.at(-1);
    if (last?.box === box && last.to === number - 1) last.to = number;
    else runs.push({ box, from: number, to: number });
  }
  return runs;
}

/** All that is written, on the one connection that writes. */
export class Writer implements Batch<Held, Database> {
  readonly db: Database;
  readonly #isInTransaction: () => boolean;
  #loan: Loan | undefined;
  readonly #sql: Record<keyof typeof SQL, Statement<unknown[]>>;
  readonly #busyTimeoutMs: number;
  #marked = false;

  constructor(connection: Database, busyTimeoutMs: number, isInTransaction: () => boolean) {
    this.db = connection;
    this.#isInTransaction = isInTransaction;
    this.#busyTimeoutMs = busyTimeoutMs;
    this.#sql = Object.fromEntries(Object.entries(SQL).map(([name, sql]) => [name, connection.prepare(sql)])) as never;
    // SQLite's own wait would stop the event loop.
    connection.pragma("busy_timeout = 0");
  }

  /** The connection of the handler whose turn it is. */
  get connection(): Database {
    this.#loan ??= lend(this.db, this.#isInTransaction);
    return this.#loan.connection;
  }

  async begin(): Promise<this> {
    const until = performance.now() + this.#busyTimeoutMs;
    for (let pauseMs = 1; ; pauseMs = Math.min(2 * pauseMs, 50)) {
      try {
        this.#sql.begin.run();
        return this;
      } catch (thrown) {
        if (!isBusy(toError(thrown)) || performance.now() > until) throw thrown;
        await sleep(pauseMs);
      }
    }
  }

  // A savepoint stays until the next, since work that has been prepared may still be undone.
  mark(): undefined {
    if (this.#marked) this.#sql.keep.run();
    this.#sql.mark.run();
    this.#marked = true;
  }

  keep(): undefined {
    this.#recall();
    if (!this.db.inTransaction) throw new Error("the application has ended the store's transaction");
  }

  undo(): undefined {
    this.#recall();
    this.#sql.undo.run();
  }

  commit(changes: readonly { readonly lease: Held; readonly change: DialogChange }[]): undefined {
    this.keep();
    for (const { lease, change } of changes) this.#apply(lease.key, change);
    this.#sql.commit.run();
    this.#marked = false;
  }

  abandon(): undefined {
    this.#recall();
    this.#marked = false;
    try {
      this.#sql.rollback.run();
    } catch {
      // After some failures SQLite has rolled back already.
    }
  }

  /** Returns the new row's key. */
  create({ side, id, address, protocol, state, lifetimeMs }: DialogRecord): number {
    const { changes, lastInsertRowid } = this.#sql.create.run(
      side,
      id,
      address,
      protocol,
      state,
      lifetimeMs,
      Date.now(),
    );
    if (changes === 0) throw new StoreError("STORE_LOCKED", `The store has a dialog ${id} already.`);
    return Number(lastInsertRowid);
  }

  end(key: number, reason: string | undefined): void {
    if (reason !== undefined) this.#sql.setAllAside.run(reason, Date.now(), key);
    this.#sql.removeAll.run(key);
    this.#sql.end.run(key);
  }

  #recall(): void {
    this.#loan?.end();
    this.#loan = undefined;
  }

  #apply(key: number, change: DialogChange): void {
    const sql = this.#sql;
    const now = Date.now();
    const gone = (): StoreError => new StoreError("LEASE_LOST", "The dialog is no longer in its store.");
    if (sql.update.run(change.protocol, change.state, now, key).changes === 0) throw gone();
    for (const { box, number, answers, attempts, text } of change.put ?? [])
      sql.put.run(key, box, number, answers, attempts, text);
    for (const { number, attempts } of change.attempts ?? []) sql.attempts.run(attempts, key, number);
    for (const { box, from, to } of runsOf(change.remove ?? [])) sql.remove.run(key, box, from, to);
    for (const { box, number, reason } of change.setAside ?? []) {
      sql.setAside.run(reason, now, key, box, number);
      sql.remove.run(key, box, number, number);
    }
    for (const { lease, message } of change.stage ?? []) {
      const other = (lease as unknown as Held).key;
      if (sql.exists.get(other) === undefined) throw gone();
      sql.put.run(other, message.box, message.number, message.answers, message.attempts, message.text);
    }
    if (change.end) this.end(key, change.end.reason);
  }
}
