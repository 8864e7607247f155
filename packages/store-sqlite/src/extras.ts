// The inbox, the transaction log, and what message security shares. Each has tables and a version of its own, made on first use.
import { AsyncLocalStorage } from "node:async_hooks";
import type { SharedState } from "@indigojs/core/hosting";
import type { Inbox } from "@indigojs/core/queues";
import type { TransactionLog, TransactionRecord } from "@indigojs/core/transactions";
import { checkFormat } from "@indigojs/reliable-session/store";
import type { Database } from "better-sqlite3";

const FORMAT = 1;
const PRUNE_EVERY_MS = 60_000;

const TABLES = {
  inbox: `CREATE TABLE indigo_inbox (queue TEXT NOT NULL, id TEXT NOT NULL, at INTEGER NOT NULL, PRIMARY KEY (queue, id)) WITHOUT ROWID;
    CREATE INDEX indigo_inbox_at ON indigo_inbox (queue, at);`,
  transactions: `CREATE TABLE indigo_transactions (key TEXT PRIMARY KEY, manager TEXT NOT NULL, id TEXT NOT NULL,
    state TEXT NOT NULL, waits_for TEXT NOT NULL, protocol TEXT NOT NULL, since INTEGER NOT NULL);`,
  shared: `CREATE TABLE indigo_seen (value BLOB PRIMARY KEY, until REAL NOT NULL) WITHOUT ROWID;
CREATE INDEX indigo_seen_until ON indigo_seen (until);
CREATE TABLE indigo_records (key TEXT PRIMARY KEY, value BLOB NOT NULL, until REAL NOT NULL);`,
};
type Part = keyof typeof TABLES;

/** Runs work as a transaction of the store. */
type Exec = <T>(work: (db: Database) => T | Promise<T>) => Promise<T>;

/** Whether a part's tables are there. It throws unless this version can read them. */
function has(db: Database, part: Part): boolean {
  if (db.prepare("SELECT 1 FROM sqlite_schema WHERE name = ?").get(`indigo_${part}_format`) === undefined) return false;
  const version = db.prepare(`SELECT max(version) FROM indigo_${part}_format`).pluck().get();
  checkFormat(`The "${part}" part of the store ${db.name}`, version, FORMAT, "@indigojs/store-sqlite");
  return true;
}

/** The same, once a part's tables have been checked or made. */
function withTables(exec: Exec, part: Part): Exec {
  let ready: Promise<void> | undefined;
  const format = `CREATE TABLE indigo_${part}_format (version INTEGER NOT NULL); INSERT INTO indigo_${part}_format VALUES (${FORMAT});`;
  return async (work) => {
    ready ??= exec((db) => void (has(db, part) || db.exec(format + TABLES[part]))).catch((error) => {
      ready = undefined;
      throw error;
    });
    await ready;
    return exec(work);
  };
}

export class SqliteInbox implements Inbox {
  readonly #exec: Exec;
  readonly #retentionMs: number;
  readonly #current = new AsyncLocalStorage<{ db: Database | undefined }>();
  readonly #pruned = new Map<string, number>();

  constructor(exec: Exec, retentionMs: number) {
    this.#exec = withTables(exec, "inbox");
    this.#retentionMs = retentionMs;
  }

  /** The connection of the message that the running code handles. */
  get connection(): Database | undefined {
    return this.#current.getStore()?.db;
  }

  once(queue: string, id: string, work: () => Promise<void>): Promise<void> {
    return this.#exec(async (db) => {
      const now = Date.now();
      if (now - (this.#pruned.get(queue) ?? 0) > PRUNE_EVERY_MS) {
        this.#pruned.set(queue, now);
        db.prepare("DELETE FROM indigo_inbox WHERE queue = ? AND at < ?").run(queue, now - this.#retentionMs);
      }
      if (
        db.prepare("INSERT INTO indigo_inbox VALUES (?, ?, ?) ON CONFLICT DO NOTHING").run(queue, id, now).changes === 0
      )
        return;
      const scope: { db: Database | undefined } = { db };
      try {
        await this.#current.run(scope, work);
      } finally {
        scope.db = undefined;
      }
    });
  }
}

/** @param read Runs work on a connection that takes no lock. */
export function transactionLog(exec: Exec, read: <T>(work: (db: Database) => T) => T): TransactionLog {
  const write = withTables(exec, "transactions");
  return {
    write: ({ key, manager, id, state, waitsFor, protocol, since }) =>
      write((db) => {
        const insert = db.prepare("INSERT OR REPLACE INTO indigo_transactions VALUES (?, ?, ?, ?, ?, ?, ?)");
        insert.run(key, manager, id, state, waitsFor, protocol, since.getTime());
      }),
    remove: (key) => write((db) => void db.prepare("DELETE FROM indigo_transactions WHERE key = ?").run(key)),
    list: async () =>
      read((db) => {
        if (!has(db, "transactions")) return [];
        const select = db.prepare<[], TransactionRecord>(
          "SELECT key, manager, id, state, waits_for AS waitsFor, protocol, since FROM indigo_transactions ORDER BY since",
        );
        return select.all().map((row) => ({ ...row, since: new Date(row.since) }));
      }),
  };
}

export function sharedState(exec: Exec): SharedState {
  const withOwnTables = withTables(exec, "shared");
  let prunedAt = 0;
  const write: Exec = (work) =>
    withOwnTables((db) => {
      if (Date.now() - prunedAt > PRUNE_EVERY_MS) {
        prunedAt = Date.now();
        for (const table of ["seen", "records"])
          db.prepare(`DELETE FROM indigo_${table} WHERE until < ?`).run(prunedAt);
      }
      return work(db);
    });
  return {
    firstSight: (sightings) =>
      write((db) => {
        const insert = db.prepare("INSERT INTO indigo_seen VALUES (?, ?) ON CONFLICT DO NOTHING");
        return sightings.map(({ value, until }) => insert.run(value, until).changes).every(Boolean);
      }),
    records: {
      get: (key) =>
        write(
          (db) =>
            db.prepare("SELECT value FROM indigo_records WHERE key = ? AND until > ?").pluck().get(key, Date.now()) as
              | Buffer
              | undefined,
        ),
      set: (key, value, until) =>
        write((db) => void db.prepare("INSERT OR REPLACE INTO indigo_records VALUES (?, ?, ?)").run(key, value, until)),
      delete: (key) => write((db) => void db.prepare("DELETE FROM indigo_records WHERE key = ?").run(key)),
    },
  };
}
