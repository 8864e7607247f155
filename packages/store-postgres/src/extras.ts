// The inbox and the transaction log. Like what replicas share, each has tables and a version of its own, made on first use.
import { AsyncLocalStorage } from "node:async_hooks";
import { StateError, toError } from "@indigojs/core";
import type { Inbox } from "@indigojs/core/queues";
import type { TransactionLog, TransactionRecord } from "@indigojs/core/transactions";
import { checkFormat } from "@indigojs/reliable-session/store";
import type { PoolClient } from "pg";
import type { Database } from "./database.ts";
import { lend } from "./loan.ts";

const FORMAT = 1;
export const PRUNE_EVERY_MS = 60_000;

const TABLES = {
  inbox: `CREATE TABLE $.inbox (queue text NOT NULL, id text NOT NULL, at timestamptz NOT NULL DEFAULT now(), PRIMARY KEY (queue, id));
    CREATE INDEX ON $.inbox (queue, at);`,
  transactions: `CREATE TABLE $.transactions (key text PRIMARY KEY, manager text NOT NULL, id text NOT NULL,
    state text NOT NULL, waits_for text NOT NULL, protocol text NOT NULL, since timestamptz NOT NULL);`,
  shared: `CREATE TABLE $.seen (value bytea PRIMARY KEY, until float8 NOT NULL);
CREATE INDEX ON $.seen (until);
CREATE TABLE $.records (key text PRIMARY KEY, value bytea NOT NULL, until float8 NOT NULL);
CREATE TABLE $.replicas (id text PRIMARY KEY, pid integer NOT NULL, expires_at timestamptz NOT NULL);`,
};
type Part = keyof typeof TABLES;

/** Whether a part's tables are there. It throws unless this version can read them. */
async function has(database: Database, part: Part, on?: PoolClient): Promise<boolean> {
  const found = await database.query(
    "SELECT FROM pg_tables WHERE schemaname = $1 AND tablename = $2",
    [database.schema, `${part}_format`],
    on,
  );
  if (found.rowCount === 0) return false;
  const version = (await database.query(`SELECT max(version) AS version FROM $.${part}_format`, [], on)).rows[0]
    ?.version;
  checkFormat(`The "${part}" part of the schema ${database.schema}`, version, FORMAT, "@indigojs/store-postgres");
  return true;
}

/** Gives a function that checks or makes a part's tables, once. */
export function preparer(database: Database, part: Part): () => Promise<void> {
  let ready: Promise<void> | undefined;
  const format = `CREATE TABLE $.${part}_format (version integer NOT NULL); INSERT INTO $.${part}_format VALUES (${FORMAT});`;
  const prepare = async (): Promise<void> => {
    await database.ready();
    await database.transact(async (client) => {
      await client.query("SELECT pg_advisory_xact_lock(hashtext($1))", [`indigo ${database.schema}`]);
      if (!(await has(database, part, client))) await database.query(format + TABLES[part], undefined, client);
    });
  };
  return () =>
    (ready ??= prepare().catch((error) => {
      ready = undefined;
      throw error;
    }));
}

export class PostgresInbox implements Inbox {
  readonly #database: Database;
  readonly #retentionMs: number;
  readonly #ready: () => Promise<void>;
  readonly #current = new AsyncLocalStorage<{ client: PoolClient | undefined }>();
  readonly #pruned = new Map<string, number>();

  constructor(database: Database, retentionMs: number) {
    this.#database = database;
    this.#retentionMs = retentionMs;
    this.#ready = preparer(database, "inbox");
  }

  /** The connection of the message that the running code handles. */
  get connection(): PoolClient | undefined {
    return this.#current.getStore()?.client;
  }

  async once(queue: string, id: string, work: () => Promise<void>): Promise<void> {
    const database = this.#database;
    await this.#ready();
    await this.#prune(queue);
    const client = await database.connect().catch((thrown) => Promise.reject(database.explain(toError(thrown))));
    const loan = lend(client);
    const scope: { client: PoolClient | undefined } = { client: loan.connection };
    let broken = false;
    try {
      await database.query("BEGIN", undefined, client);
      // While another host handles the same message, this waits to see whether that one commits.
      const { rowCount } = await database.query(
        "INSERT INTO $.inbox VALUES ($1, $2) ON CONFLICT DO NOTHING",
        [queue, id],
        client,
      );
      try {
        if (rowCount === 1) await this.#current.run(scope, work);
      } finally {
        scope.client = undefined;
        loan.end();
      }
      if ((await database.query("COMMIT", undefined, client)).command !== "COMMIT")
        throw new StateError(
          "A statement of the operation failed, so its transaction was rolled back. Let that error be thrown, or use a savepoint.",
        );
    } catch (thrown) {
      broken = await client.query("ROLLBACK").then(
        () => false,
        () => true,
      );
      // The operation's own SQL may have been the first to notice that the connection is gone.
      throw broken ? database.explain(toError(thrown)) : thrown;
    } finally {
      client.release(broken);
    }
  }

  async #prune(queue: string): Promise<void> {
    if (this.#retentionMs === Infinity || Date.now() - (this.#pruned.get(queue) ?? 0) < PRUNE_EVERY_MS) return;
    this.#pruned.set(queue, Date.now());
    await this.#database.query("DELETE FROM $.inbox WHERE queue = $1 AND at < now() - $2 * interval '1 ms'", [
      queue,
      this.#retentionMs,
    ]);
  }
}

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
