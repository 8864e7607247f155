import type { TransactionLog, TransactionRecord } from "@indigojs/core/transactions";
import type { Database } from "./database.ts";
import { has, preparer } from "./parts.ts";

export function transactionLog(database: Database): TransactionLog {
  const ready = preparer(database, "transactions");
  return {
    async write({ key, manager, id, state, waitsFor, protocol, since }) {
      await ready();
      await database.query(
        `INSERT INTO $.transactions VALUES ($1, $2, $3, $4, $5, $6, $7)
         ON CONFLICT (key) DO UPDATE SET state = $4, waits_for = $5, protocol = $6`,
        [key, manager, id, state, waitsFor, protocol, since],
      );
    },
    async remove(key) {
      await ready();
      await database.query("DELETE FROM $.transactions WHERE key = $1", [key]);
    },
    async list() {
      await database.ready();
      if (!(await has(database, "transactions"))) return [];
      return database.transact(async (client) => {
        // The server may still be running the last write of a process that has died, and recovery must see it.
        await database.query("LOCK TABLE $.transactions IN SHARE MODE", undefined, client);
        const select =
          'SELECT key, manager, id, state, waits_for AS "waitsFor", protocol, since FROM $.transactions ORDER BY since';
        return (await database.query<TransactionRecord>(select, [], client)).rows;
      });
    },
  };
}
