import { randomUUID } from "node:crypto";
import { ConfigurationError, toError } from "@indigojs/core";
import { checkFormat, StoreError } from "@indigojs/reliable-session/store";
import pg, {
  type ClientConfig,
  type Pool,
  type PoolClient,
  type PoolConfig,
  type QueryResult,
  type QueryResultRow,
} from "pg";
import { parse } from "pg-connection-string";
import { Watchdog } from "./watchdog.ts";

/** The version of the tables. */
const FORMAT = 1;
const CONNECT_TIMEOUT_MS = 10_000;

// In SQL here, `$.` stands for the store's schema.
const TABLES = `
  CREATE TABLE $.format (version integer NOT NULL);
  INSERT INTO $.format VALUES (${FORMAT});
  CREATE TABLE $.hosts (id text PRIMARY KEY, expires_at timestamptz NOT NULL);
  CREATE TABLE $.dialogs (
    key bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY, side text NOT NULL, id text NOT NULL, address text NOT NULL,
    protocol text NOT NULL, state text, lifetime_ms float8 NOT NULL, updated_at timestamptz NOT NULL DEFAULT now(),
    owner text, fence bigint NOT NULL DEFAULT 1, recalled boolean NOT NULL DEFAULT false, UNIQUE (side, id));
  CREATE TABLE $.messages (
    dialog bigint NOT NULL, box text NOT NULL, number bigint NOT NULL, answers bigint NOT NULL,
    attempts integer NOT NULL, text text NOT NULL, PRIMARY KEY (dialog, box, number));
  CREATE TABLE $.set_aside (
    key bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY, side text NOT NULL, id text NOT NULL, address text NOT NULL,
    box text NOT NULL, number bigint NOT NULL, reason text NOT NULL, at timestamptz NOT NULL DEFAULT now(), text text NOT NULL);`;

/** Where and how to connect. */
interface DatabaseSettings {
  readonly schema: string;
  readonly maxConnections: number;
  readonly create: boolean;
  readonly ssl: PoolConfig["ssl"];
  /** How long a statement may go unanswered before its connection is checked. */
  readonly patienceMs: number;
}

/** Reads an address in any form that `pg` takes. */
function connectionTo(address: string, owner: string): ClientConfig {
  const advice = `${owner} needs an address such as postgres://user@host:5432/database, or postgres:///database?host=/run/postgresql.`;
  if (typeof address !== "string" || !/^(?:(?:postgres(?:ql)?|pg|socket):|\/)/.test(address))
    throw new ConfigurationError(advice);
  try {
    return Object.fromEntries(Object.entries(parse(address)).filter(([, value]) => value !== null && value !== ""));
  } catch (thrown) {
    // Its message may quote the password.
    const { code, path } = thrown as NodeJS.ErrnoException;
    throw new ConfigurationError(path ? `${owner} cannot read ${path} (${code}).` : advice);
  }
}

function codeOf(error: Error): string {
  return (error as { code?: string }).code ?? "";
}

/** One process's connections to the store. They all bear its name, by which other hosts can see it and cut it off. */
export class Database {
  readonly host: string = `indigo:${randomUUID()}`;
  /** A connection that handlers cannot use up. */
  readonly heartbeat: Pool;
  /** The name of the database. */
  readonly name: string;
  /** The subject of sentences about it. */
  readonly label: string;
  readonly #watchdog: Watchdog;
  readonly #pool: Pool;

  readonly #schema: string;
  readonly #settings: DatabaseSettings;
  #ready: Promise<void> | undefined;

  constructor(address: string, settings: DatabaseSettings, role: "store" | "resource" = "store") {
    const connection = {
      ssl: settings.ssl,
      ...connectionTo(address, role === "store" ? "postgresStore()" : "postgresResource()"),
      application_name: this.host,
      keepAlive: true,
      connectionTimeoutMillis: CONNECT_TIMEOUT_MS,
    };
    this.#watchdog = new Watchdog(connection, settings.patienceMs);
    const createPool = (config: PoolConfig): Pool => {
      // A connection that breaks fails its next query, which is where the failure is dealt with.
      const ignore = (): void => undefined;
      return new pg.Pool({ Client: this.#watchdog.Client, allowExitOnIdle: true, ...config })
        .on("error", ignore)
        .on("connect", (client) => client.on("error", ignore));
    };
    const { host, port, database = "" } = connection;
    this.name = database;
    this.label = `The ${role === "store" ? role : "database"} at ${host ?? ""}${port ? `:${port}` : ""}/${database}`;
    this.#schema = `${pg.escapeIdentifier(settings.schema)}.`;
    this.#settings = settings;
    this.#pool = createPool({ max: settings.maxConnections, connectionTimeoutMillis: 6 * CONNECT_TIMEOUT_MS });
    this.heartbeat = createPool({
      max: 1,
      idleTimeoutMillis: 0,
      connectionTimeoutMillis: CONNECT_TIMEOUT_MS,
      query_timeout: CONNECT_TIMEOUT_MS,
    });
  }

  get schema(): string {
    return this.#settings.schema;
  }

  /** Checks the tables' version, and makes them if they are not there. After a failure, the next call tries again. */
  ready(): Promise<void> {
    this.#ready ??= this.#prepare().catch((thrown) => {
      this.#ready = undefined;
      throw this.explain(toError(thrown));
    });
    return this.#ready;
  }

  connect(): Promise<PoolClient> {
    return this.#pool.connect();
  }

  async query<Row extends QueryResultRow>(
    sql: string,
    values?: unknown[],
    on: Pool | PoolClient = this.#pool,
  ): Promise<QueryResult<Row>> {
    try {
      return await on.query<Row>(
        sql.replaceAll("$.", () => this.#schema),
        values,
      );
    } catch (thrown) {
      throw this.explain(toError(thrown));
    }
  }

  /** Runs work in a transaction that does not wait long for locks. */
  async transact<T>(work: (client: PoolClient) => Promise<T>): Promise<T> {
    let client: PoolClient | undefined;
    try {
      client = await this.connect();
      await client.query(`BEGIN ISOLATION LEVEL READ COMMITTED; SET LOCAL lock_timeout = ${CONNECT_TIMEOUT_MS}`);
      const result = await work(client);
      await client.query("COMMIT");
      client.release();
      return result;
    } catch (thrown) {
      client?.release(true);
      throw this.explain(toError(thrown));
    }
  }

  /** Holds a lock until the transaction ends, so that hosts that start together do not both make the tables. */
  async lockSchema(client: PoolClient): Promise<void> {
    await client.query("SELECT pg_advisory_xact_lock(hashtext($1))", [`indigo ${this.schema}`]);
  }

  async close(): Promise<void> {
    await Promise.all([this.#pool.end(), this.heartbeat.end()]);
    setTimeout(() => this.#watchdog.close(), 1000).unref();
  }

  /** Whether the server itself has failed, whichever statement met it: SQLSTATE classes 53, 58 and XX. */
  isFailure(error: Error): boolean {
    return error instanceof pg.DatabaseError && /^(53|58|XX)/.test(codeOf(error));
  }

  explain(cause: Error): StoreError {
    if (cause instanceof StoreError) return cause;
    const code = codeOf(cause);
    const store = this.label;
    if (code === "53100")
      return new StoreError(
        "STORE_FULL",
        `${store} is full. Free some space on its disk. What was stored before is safe.`,
        { cause },
      );
    if (code === "55P03")
      return new StoreError("STORE_LOCKED", `${store} is locked by another connection. End that one's transaction.`, {
        cause,
      });
    if (["XX001", "XX002", "42P01", "42703"].includes(code))
      return new StoreError("STORE_CORRUPT", `${store} is damaged (${cause.message}). Restore it from a backup.`, {
        cause,
      });
    return new StoreError(
      "STORE_UNAVAILABLE",
      `${store} cannot be used: ${cause.message || code}. Check its address, and that it is running.`,
      { cause },
    );
  }

  #prepare(): Promise<void> {
    const { schema, create } = this.#settings;
    return this.transact(async (client) => {
      await this.lockSchema(client);
      const { rows } = await client.query(
        `SELECT EXISTS (SELECT FROM pg_namespace WHERE nspname = $1) AS schema,
           EXISTS (SELECT FROM pg_tables WHERE schemaname = $1 AND tablename = 'format') AS tables`,
        [schema],
      );
      if (!rows[0].tables) {
        if (!create)
          throw new StoreError(
            "STORE_UNAVAILABLE",
            `${this.label} has no dialogs' tables in the schema ${schema}. Check both names.`,
          );
        if (!rows[0].schema) await client.query(`CREATE SCHEMA ${pg.escapeIdentifier(schema)}`);
        await this.query(TABLES, undefined, client);
      }
      const version = (await this.query("SELECT max(version) AS version FROM $.format", [], client)).rows[0]?.version;
      checkFormat(this.label, version, FORMAT, "@indigojs/store-postgres");
      if (create) await this.#index(client);
    });
  }

  /** They only speed up the search for dialogs with work to do and for recalled ones, so a user who may not make them goes without. */
  async #index(client: PoolClient): Promise<void> {
    const found = await client.query(
      "SELECT FROM pg_indexes WHERE schemaname = $1 AND indexname = 'dialogs_recalled'",
      [this.schema],
    );
    if (found.rowCount === 1) return;
    await this.query(
      `SAVEPOINT indigo; CREATE INDEX IF NOT EXISTS messages_waiting ON $.messages (dialog) WHERE box = 'in';
       CREATE INDEX dialogs_recalled ON $.dialogs (owner) WHERE recalled`,
      undefined,
      client,
    ).catch(() => client.query("ROLLBACK TO indigo"));
  }
}
