import { checkFormat, StoreError } from "@indigojs/reliable-session/store";
import type { Database } from "better-sqlite3";

/** The version of the tables. It is kept in a table, since the file's `user_version` is the application's. */
const FORMAT = 1;

const TABLES = `
  CREATE TABLE IF NOT EXISTS indigo_format (version INTEGER NOT NULL);
  INSERT INTO indigo_format SELECT ${FORMAT} WHERE NOT EXISTS (SELECT 1 FROM indigo_format);
  CREATE TABLE IF NOT EXISTS indigo_dialogs (
    key INTEGER PRIMARY KEY AUTOINCREMENT, side TEXT NOT NULL, id TEXT NOT NULL, address TEXT NOT NULL,
    protocol TEXT NOT NULL, state TEXT, lifetime_ms REAL NOT NULL, updated_at INTEGER NOT NULL, UNIQUE (side, id));
  CREATE TABLE IF NOT EXISTS indigo_messages (
    dialog INTEGER NOT NULL, box TEXT NOT NULL, number INTEGER NOT NULL, answers INTEGER NOT NULL,
    attempts INTEGER NOT NULL, text TEXT NOT NULL, PRIMARY KEY (dialog, box, number));
  CREATE TABLE IF NOT EXISTS indigo_set_aside (
    key INTEGER PRIMARY KEY AUTOINCREMENT, side TEXT NOT NULL, id TEXT NOT NULL, address TEXT NOT NULL,
    box TEXT NOT NULL, number INTEGER NOT NULL, reason TEXT NOT NULL, at INTEGER NOT NULL, text TEXT NOT NULL);`;

/** Checks the tables' version before anything is written, and makes them if they are not there. */
export function prepareSchema(db: Database, create: boolean): void {
  const exists = db.prepare("SELECT 1 FROM sqlite_schema WHERE name = 'indigo_format'").get() !== undefined;
  const version = exists ? db.prepare("SELECT max(version) FROM indigo_format").pluck().get() : FORMAT;
  checkFormat(`The store ${db.name}`, version, FORMAT, "@indigojs/store-sqlite");
  if (!exists && !create)
    throw new StoreError("STORE_UNAVAILABLE", `The database ${db.name} holds no dialog store. Check the path.`);
  db.pragma("journal_mode = WAL");
  if (!exists) db.transaction(() => db.exec(TABLES)).immediate();
  // It only speeds up the search for dialogs with work to do, so it is no part of the format.
  if (create && !db.prepare("SELECT 1 FROM sqlite_schema WHERE name = 'indigo_messages_waiting'").get())
    db.exec("CREATE INDEX IF NOT EXISTS indigo_messages_waiting ON indigo_messages (dialog) WHERE box = 'in'");
}
