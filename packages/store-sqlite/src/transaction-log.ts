import type { TransactionLog, TransactionRecord } from "@indigojs/core/transactions";
import type { Database } from "better-sqlite3";
import { type Exec, has, withTables } from "./parts.ts";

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
