// The inbox, the transaction log and the shared state each have tables and a version of their own, made on first use.
import { checkFormat } from "@indigojs/reliable-session/store";
import type { Database } from "better-sqlite3";

const FORMAT = 1;
export const PRUNE_EVERY_MS = 60_000;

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
export type Exec = <T>(work: (db: Database) => T | Promise<T>) => Promise<T>;

/** Whether a part's tables are there. It throws unless this version can read them. */
export function has(db: Database, part: Part): boolean {
  if (db.prepare("SELECT 1 FROM sqlite_schema WHERE name = ?").get(`indigo_${part}_format`) === undefined) return false;
  const version = db.prepare(`SELECT max(version) FROM indigo_${part}_format`).pluck().get();
  checkFormat(`The "${part}" part of the store ${db.name}`, version, FORMAT, "@indigojs/store-sqlite");
  return true;
}

/** Returns an `exec` that first checks or makes a part's tables, once. */
export function withTables(exec: Exec, part: Part): Exec {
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
