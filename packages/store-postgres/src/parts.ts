// The inbox, the transaction log and the shared state each have tables and a version of their own, made on first use.
import { checkFormat } from "@indigojs/reliable-session/store";
import type { PoolClient } from "pg";
import type { Database } from "./database.ts";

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
export async function has(database: Database, part: Part, on?: PoolClient): Promise<boolean> {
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

/** Returns a function that checks or makes a part's tables, once. */
export function preparer(database: Database, part: Part): () => Promise<void> {
  let ready: Promise<void> | undefined;
  const format = `CREATE TABLE $.${part}_format (version integer NOT NULL); INSERT INTO $.${part}_format VALUES (${FORMAT});`;
  const prepare = async (): Promise<void> => {
    await database.ready();
    await database.transact(async (client) => {
      await database.lockSchema(client);
      if (!(await has(database, part, client))) await database.query(format + TABLES[part], undefined, client);
    });
  };
  return () =>
    (ready ??= prepare().catch((error) => {
      ready = undefined;
      throw error;
    }));
}
