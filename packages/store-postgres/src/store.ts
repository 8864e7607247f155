import { ConfigurationError, defineOptions, option } from "@indigojs/core";
import type { SharedState } from "@indigojs/core/hosting";
import type { Inbox } from "@indigojs/core/queues";
import type { TransactionLog } from "@indigojs/core/transactions";
import {
  ABANDONED,
  type ClaimedDialog,
  type ClaimOptions,
  type DialogFilter,
  type DialogKey,
  type DialogLease,
  type DialogRecord,
  type DialogStore,
  type DialogSummary,
  GroupCommit,
  joinTransaction,
  type SetAsideMessage,
  type StoredMessage,
  StoreError,
} from "@indigojs/reliable-session/store";
import type { PoolClient, PoolConfig } from "pg";
import { endDialog, type Held, PostgresBatch } from "./batch.ts";
import { Database } from "./database.ts";
import { PostgresInbox } from "./inbox.ts";
import { PostgresSharedState } from "./shared.ts";
import { transactionLog } from "./transaction-log.ts";

/** The options of {@link postgresStore}. */
export interface PostgresStoreOptions {
  /** The database schema that contains the tables. Default `"indigo"`. */
  readonly schema?: string | undefined;
  /** How long a host can be frozen or disconnected before other hosts take over its dialogs. Default 10 s. */
  readonly leaseMs?: number | undefined;
  /**
   * The maximum number of connections for commits and handler transactions. Default 10. The store uses one more for its
   * lease, and up to 5 more for the transaction log and for replicas.
   */
  readonly maxConnections?: number | undefined;
  /** How long the inbox keeps a message's ID. Default 7 days. */
  readonly inboxRetentionMs?: number | undefined;
  /** Whether to create the schema and tables if they do not exist. Default true. */
  readonly create?: boolean | undefined;
  /** The `ssl` option of the `pg` package. */
  readonly ssl?: PoolConfig["ssl"];
}

/** A store in a PostgreSQL schema. */
export interface PostgresStore extends DialogStore<PoolClient> {
  /**
   * Pass this as a queue's `inbox` option. An operation's SQL on `transaction()` then takes effect once per message.
   */
  readonly inbox: Inbox;
  /** The state that replicas share, if this is the `store` of a host or a reliable session. */
  readonly shared: SharedState;
  /** Pass this as a transaction manager's `log` option. */
  readonly transactionLog: TransactionLog;
}

type Lease = Held & DialogLease<PoolClient> & { readonly commits: GroupCommit<Held, PoolClient> };

const LOG_CONNECTIONS = 5;
// A host that was killed loses its connections at once. One that is frozen keeps them, and its time runs out.
const LIVING = `SELECT id FROM $.hosts WHERE expires_at > now() AND id IN (SELECT application_name FROM pg_stat_activity)`;
const OWNER_LIVES = `coalesce(owner IN (${LIVING}), false)`;
const RELEASE = "UPDATE $.dialogs SET owner = NULL, recalled = false, fence = fence + 1, updated_at = now()";

class SharedStore implements PostgresStore {
  readonly inbox: PostgresInbox;
  readonly shared: PostgresSharedState;
  readonly transactionLog: TransactionLog;
  readonly #database: Database;
  // A handler may hold its connection until the log has been written, so the log has connections of its own. What replicas share uses them too.
  readonly #logDatabase: Database;
  readonly #leaseMs: number;
  readonly #held = new Map<string, Lease>();
  // Dialogs that are on their way to being held, by side and id.
  readonly #taking = new Set<string>();
  #registered: Promise<void> | undefined;
  #timer: NodeJS.Timeout | undefined;
  #closing: Promise<void> | undefined;

  constructor(
    address: string,
    {
      schema = "indigo",
      leaseMs = 10_000,
      maxConnections = 10,
      create = true,
      ssl,
      inboxRetentionMs = 7 * 86_400_000,
    }: PostgresStoreOptions,
  ) {
    const patienceMs = leaseMs / 2;
    this.#database = new Database(address, { schema, maxConnections, create, ssl, patienceMs });
    this.#logDatabase = new Database(address, { schema, maxConnections: LOG_CONNECTIONS, create, ssl, patienceMs });
    this.#leaseMs = leaseMs;
    this.inbox = new PostgresInbox(this.#database, inboxRetentionMs);
    this.transactionLog = transactionLog(this.#logDatabase);
    this.shared = new PostgresSharedState(this.#logDatabase, leaseMs);
  }

  async create(record: DialogRecord): Promise<DialogLease<PoolClient>> {
    const { side, id, address, protocol, state, lifetimeMs } = record;
    const lease = await this.#take(record, async () => {
      const { rows } = await this.#database.query<Held>(
        `INSERT INTO $.dialogs (side, id, address, protocol, state, lifetime_ms, owner) VALUES ($1, $2, $3, $4, $5, $6, $7)
         ON CONFLICT DO NOTHING RETURNING key, fence`,
        [side, id, address, protocol, state, lifetimeMs, this.#database.host],
      );
      return rows[0] ? this.#lease(rows[0]) : "in-use";
    });
    if (lease === "in-use") throw new StoreError("STORE_LOCKED", `The store has a dialog ${id} already.`);
    return lease;
  }

  claim(key: DialogKey, options?: ClaimOptions): Promise<ClaimedDialog<PoolClient> | "in-use" | undefined> {
    const database = this.#database;
    return this.#take(key, async () => {
      const { rows } = await database.query<Held & { owner: string | null; lives: boolean }>(
        `SELECT key, fence, owner, ${OWNER_LIVES} AS lives FROM $.dialogs WHERE side = $1 AND id = $2 AND address = coalesce($3, address)`,
        [key.side, key.id, options?.address],
      );
      const [found] = rows;
      if (found === undefined) return undefined;
      if (this.#held.has(found.key)) return "in-use";
      if (found.owner !== null && found.owner !== database.host) {
        if (found.lives) return options?.recall ? this.#recall(found) : "in-use";
        await this.#depose(found.owner);
      }
      return this.#seize(found);
    });
  }

  async list({ side, address, inUse, waiting, latest }: DialogFilter = {}): Promise<DialogSummary[]> {
    await this.#ready();
    // A dialog that this process failed to release still bears its name. With no statistics, the planner would expect few
    // rows and sort the whole table, so the outer coalesce hides two of the conditions from it.
    const { rows } = await this.#database.query<DialogSummary>(
      `SELECT side, id, address, state, updated_at AS "updatedAt", held AS "inUse",
         (SELECT count(*)::integer FROM $.messages WHERE dialog = key AND box = 'in') AS incoming,
         (SELECT count(*)::integer FROM $.messages WHERE dialog = key AND box <> 'in') AS outgoing
       FROM $.dialogs, LATERAL (SELECT CASE owner WHEN $4 THEN key = ANY ($5::bigint[]) ELSE ${OWNER_LIVES} END AS held) AS use
       WHERE side = coalesce($1, side) AND coalesce(address = coalesce($2, address) AND held = coalesce($3, held), false)
       ${waiting ? "AND key IN (SELECT dialog FROM $.messages WHERE box = 'in')" : ""} ORDER BY key DESC LIMIT $6`,
      [side, address, inUse, this.#database.host, [...this.#held.keys()], latest],
    );
    return rows.toReversed().map((row) => ({ ...row, state: row.state ?? undefined }));
  }

  async listSetAside({
    after = 0,
    limit = 100,
  }: Parameters<DialogStore["listSetAside"]>[0] = {}): Promise<SetAsideMessage[]> {
    await this.#ready();
    const { rows } = await this.#database.query<SetAsideMessage>(
      "SELECT * FROM $.set_aside WHERE key > $1 ORDER BY key LIMIT $2",
      [after, limit],
    );
    return rows.map((row) => ({ ...row, key: Number(row.key), number: Number(row.number) }));
  }

  async discard(key: number): Promise<boolean> {
    await this.#ready();
    return (await this.#database.query("DELETE FROM $.set_aside WHERE key = $1", [key])).rowCount === 1;
  }

  async sweep(): Promise<number> {
    const database = this.#database;
    await this.#ready();
    await database.query("DELETE FROM $.hosts WHERE expires_at < now() - interval '1 day'");
    return database.transact(async (client) => {
      const { rows } = await database.query<Held>(
        `SELECT key FROM $.dialogs WHERE extract(epoch FROM now() - updated_at) * 1000 > lifetime_ms AND NOT ${OWNER_LIVES}
         FOR UPDATE OF dialogs SKIP LOCKED`,
        [],
        client,
      );
      for (const { key } of rows) await endDialog(database, client, key, ABANDONED);
      return rows.length;
    });
  }

  async transaction(): Promise<PoolClient> {
    return this.inbox.connection ?? joinTransaction(this);
  }

  close(): Promise<void> {
    this.#closing ??= (async () => {
      clearTimeout(this.#timer);
      this.shared.mesh.leave();
      for (const lease of [...this.#held.values()]) {
        await lease.commits.idle();
        lease.commits.spoil(lease, closed());
        await lease.release();
      }
      if (this.#registered)
        await this.#database.query("DELETE FROM $.hosts WHERE id = $1", [this.#database.host]).catch(() => undefined);
      await Promise.all([this.#database.close(), this.#logDatabase.close()]);
    })();
    return this.#closing;
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  async #ready(): Promise<void> {
    if (this.#closing) throw closed();
    await this.#database.ready();
  }

  async #take<T>({ side, id }: DialogKey, work: () => Promise<T>): Promise<T | "in-use"> {
    await this.#ready();
    this.#registered ??= this.#register().then(
      () => this.#planBeat(),
      (error) => {
        this.#registered = undefined;
        throw error;
      },
    );
    await this.#registered;
    const name = `${side} ${id}`;
    // The empty id names no dialog, so any number may ask for it at once.
    if (id !== "" && this.#taking.has(name)) return "in-use";
    this.#taking.add(name);
    return work().finally(() => this.#taking.delete(name));
  }

  async #recall({ key, fence }: Held): Promise<"in-use"> {
    const row =
      "SELECT key FROM $.dialogs WHERE key = $1 AND fence = $2 AND NOT recalled FOR NO KEY UPDATE SKIP LOCKED";
    await this.#database.query(`UPDATE $.dialogs SET recalled = true WHERE key IN (${row})`, [key, fence]);
    return "in-use";
  }

  // A frozen host may be in a transaction, with locks on the dialog and on the application's own rows.
  async #depose(host: string): Promise<void> {
    await this.#database.query("DELETE FROM $.hosts WHERE id = $1", [host]);
    // Without the right to do so, its locks are waited for.
    await this.#database
      .query(
        "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE application_name = $1 AND datname = current_database()",
        [host],
      )
      .catch(() => undefined);
  }

  async #seize({ key, fence }: Held): Promise<ClaimedDialog<PoolClient> | "in-use"> {
    const database = this.#database;
    const taken = await database.transact(async (client) => {
      const { rows } = await database.query<DialogRecord & Held>(
        `UPDATE $.dialogs SET owner = $3, recalled = false, fence = fence + 1
         WHERE key IN (SELECT key FROM $.dialogs WHERE key = $1 AND fence = $2 FOR UPDATE)
         RETURNING key, fence, side, id, address, protocol, state, lifetime_ms AS "lifetimeMs"`,
        [key, fence, database.host],
        client,
      );
      const sql =
        "SELECT box, number::float8, text, answers::float8, attempts FROM $.messages WHERE dialog = $1 ORDER BY box, number";
      return rows[0] && { row: rows[0], messages: (await database.query<StoredMessage>(sql, [key], client)).rows };
    });
    if (taken === undefined) return "in-use";
    const { side, id, address, protocol, state, lifetimeMs } = taken.row;
    const record = { side, id, address, protocol, state: state ?? undefined, lifetimeMs };
    return { lease: this.#lease(taken.row), record, messages: taken.messages };
  }

  #lease({ key, fence }: Held): Lease {
    const database = this.#database;
    const commits = new GroupCommit<Held, PoolClient>({
      begin: async () => new PostgresBatch(database, await database.connect()),
      explain: (error) => database.explain(error),
      isFailure: (error) => database.isFailure(error),
    });
    const free = async (): Promise<void> => {
      await database.query(`${RELEASE} WHERE key = $1 AND fence = $2`, [key, fence]).catch(() => undefined);
      this.#held.delete(key);
    };
    const held = { key, fence, commits };
    const lease = Object.assign(held, commits.serve(held, free));
    this.#held.set(key, lease);
    return lease;
  }

  async #register(): Promise<void> {
    const { host, heartbeat } = this.#database;
    const sql =
      "INSERT INTO $.hosts VALUES ($1, now() + $2 * interval '1 ms') ON CONFLICT (id) DO UPDATE SET expires_at = excluded.expires_at";
    await this.#database.query(sql, [host, this.#leaseMs], heartbeat);
  }

  #planBeat(): void {
    if (this.#closing) return;
    // A beat that fails is made up for by the next. Writes are fenced whether or not it succeeds.
    const beat = (): void =>
      void this.#beat()
        .catch(() => undefined)
        .then(() => this.#planBeat());
    this.#timer = setTimeout(beat, Math.min(this.#leaseMs / 4, 2000)).unref();
  }

  async #beat(): Promise<void> {
    const database = this.#database;
    const { host, heartbeat } = database;
    const renew = "UPDATE $.hosts SET expires_at = now() + $2 * interval '1 ms' WHERE id = $1";
    if ((await database.query(renew, [host, this.#leaseMs], heartbeat)).rowCount === 0) {
      // Another host has taken this one for dead, and may have any of its dialogs.
      for (const lease of this.#held.values()) lease.onRecall?.();
      await this.#register();
    }
    const { rows } = await database.query<Held>(
      "SELECT key, fence FROM $.dialogs WHERE owner = $1 AND recalled",
      [host],
      heartbeat,
    );
    for (const { key, fence } of rows) {
      if (this.#held.has(key)) this.#held.get(key)?.onRecall?.();
      else if (this.#taking.size === 0)
        await database.query(`${RELEASE} WHERE key = $1 AND fence = $2`, [key, fence], heartbeat);
    }
  }
}

function closed(): StoreError {
  return new StoreError(
    "STORE_UNAVAILABLE",
    "The PostgreSQL store has been closed. Close hosts and clients before their store.",
  );
}

const OPTIONS = defineOptions<PostgresStoreOptions>({
  schema: option.any,
  leaseMs: option.positive,
  maxConnections: option.positive,
  inboxRetentionMs: option.positive,
  create: option.flag,
  ssl: option.any,
});

/**
 * Returns a PostgreSQL store for dialogs, which several hosts can share. Each dialog is leased to one host at a time.
 * If that host crashes or freezes, another takes over, and the old host's writes are rejected. The store connects on
 * first use.
 *
 * @example
 * ```ts
 * const store = postgresStore("postgres://orders@db1/orders");
 * const binding = netTcp({ security: "none", reliable: reliableSession({ store }) });
 * ```
 */
export function postgresStore(address: string, options: PostgresStoreOptions = {}): PostgresStore {
  OPTIONS.check("postgresStore()", options);
  if (options.leaseMs === Infinity)
    throw new ConfigurationError("The option leaseMs of postgresStore() must be finite.");
  const { schema = "indigo" } = options;
  if (typeof schema !== "string" || schema === "" || Buffer.byteLength(schema) > 63)
    throw new ConfigurationError("The option schema of postgresStore() is a name of at most 63 bytes.");
  return new SharedStore(address, options);
}
