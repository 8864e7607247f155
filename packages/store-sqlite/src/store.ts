import { existsSync, realpathSync } from "node:fs";
import { ConfigurationError, defineOptions, option, StateError, toError } from "@indigojs/core";
import type { SharedState } from "@indigojs/core/hosting";
import type { Inbox } from "@indigojs/core/queues";
import type { TransactionLog } from "@indigojs/core/transactions";
import {
  ABANDONED,
  type ClaimedDialog,
  type ClaimOptions,
  checkOutsideTransaction,
  type DialogFilter,
  type DialogKey,
  type DialogLease,
  type DialogRecord,
  type DialogStore,
  type DialogSummary,
  GroupCommit,
  hasJoinedTransaction,
  joinTransaction,
  type SetAsideMessage,
  type StoredMessage,
  StoreError,
} from "@indigojs/reliable-session/store";
import Sqlite, { type Database } from "better-sqlite3";
import { explain, isBusy, isFailure } from "./errors.ts";
import { SqliteInbox } from "./inbox.ts";
import { prepareSchema } from "./schema.ts";
import { sharedState } from "./shared.ts";
import { transactionLog } from "./transaction-log.ts";
import { type Held, Writer } from "./writer.ts";

/** The options of {@link sqliteStore}. */
export interface SqliteStoreOptions {
  /** `"normal"` is faster. It survives a process crash, but not a power failure. Default `"full"`. */
  readonly synchronous?: "full" | "normal" | undefined;
  /** How long to wait for another connection's write lock. Default 5 s. */
  readonly busyTimeoutMs?: number | undefined;
  /** How long the inbox keeps a message's ID. Default 7 days. */
  readonly inboxRetentionMs?: number | undefined;
  /** Whether to create the file and tables if they do not exist. Default true. */
  readonly create?: boolean | undefined;
}

/** A store in a SQLite file, which can also contain the application's own tables. */
export interface SqliteStore extends DialogStore<Database> {
  /**
   * Pass this as a queue's `inbox` option. An operation's SQL on `transaction()` then takes effect once per message.
   */
  readonly inbox: Inbox;
  /** The state that message security saves, if this is a host's `store`. */
  readonly shared: SharedState;
  /** Pass this as a transaction manager's `log` option. */
  readonly transactionLog: TransactionLog;
  /**
   * Runs the application's SQL in its own transaction, outside any handler. Use this instead of a second connection,
   * which would block the process while a handler's transaction is open.
   */
  exec<T>(work: (db: Database) => T): Promise<T>;
}

type Row = Omit<DialogRecord, "state"> & { key: number; state: string | null };

class FileStore implements SqliteStore {
  readonly inbox: SqliteInbox;
  readonly shared: SharedState;
  readonly transactionLog: TransactionLog;
  readonly #path: string;
  readonly #writer: Writer;
  // It sees only what has been committed.
  readonly #reader: Database;
  readonly #commits: GroupCommit<Held, Database>;
  readonly #held = new Map<number, Held>();
  readonly #lockPath: string;
  #lock: Database | undefined;
  #closing: Promise<void> | undefined;
  #executing = false;

  constructor(
    path: string,
    {
      synchronous = "full",
      busyTimeoutMs = 5000,
      create = true,
      inboxRetentionMs = 7 * 86_400_000,
    }: SqliteStoreOptions,
  ) {
    this.#path = path;
    let db: Database | undefined;
    try {
      db = new Sqlite(path, { fileMustExist: !create, timeout: Math.min(busyTimeoutMs, 5000) });
      prepareSchema(db, create);
      db.pragma(`synchronous = ${synchronous}`);
      // Where fsync stops short of the disk, as on macOS.
      if (synchronous === "full") db.pragma("fullfsync = ON");
      this.#writer = new Writer(
        db,
        busyTimeoutMs,
        () => this.inbox.connection !== undefined || hasJoinedTransaction(this) || this.#executing,
      );
      this.#lockPath = `${realpathSync(path)}-lock`;
      this.#reader = new Sqlite(path, { readonly: true });
    } catch (thrown) {
      db?.close();
      throw explain(path, toError(thrown));
    }
    this.#commits = new GroupCommit({
      begin: () => this.#writer.begin(),
      explain: (error) => explain(path, error),
      isFailure,
    });
    const exec = <T>(work: (db: Database) => T | Promise<T>): Promise<T> => this.exec(work) as Promise<T>;
    this.inbox = new SqliteInbox(exec, inboxRetentionMs);
    this.shared = sharedState(exec);
    this.transactionLog = transactionLog(exec, (work) => this.#read(work));
  }

  async create(record: DialogRecord): Promise<DialogLease<Database>> {
    this.#takeLock();
    let lease: DialogLease<Database> | undefined;
    try {
      // It is held from the moment that it exists, so that no one else can claim it first.
      await this.exec(() => {
        lease = this.#lease(this.#writer.create(record));
      });
      return lease as DialogLease<Database>;
    } catch (thrown) {
      await lease?.release();
      throw explain(this.#path, toError(thrown));
    }
  }

  async claim(
    { side, id }: DialogKey,
    options?: ClaimOptions,
  ): Promise<ClaimedDialog<Database> | "in-use" | undefined> {
    this.#takeLock();
    const [row] = this.#select<Row>(
      "SELECT key, side, id, address, protocol, state, lifetime_ms AS lifetimeMs FROM indigo_dialogs WHERE side = ? AND id = ?",
      side,
      id,
    );
    if (row === undefined || row.address !== (options?.address ?? row.address)) return undefined;
    const { key, state, ...record } = row;
    if (this.#held.has(key)) return "in-use";
    const messages = this.#select<StoredMessage>(
      "SELECT box, number, text, answers, attempts FROM indigo_messages WHERE dialog = ? ORDER BY box, number",
      key,
    );
    return { lease: this.#lease(key), record: { ...record, state: state ?? undefined }, messages };
  }

  async list({ side, address, inUse, waiting, latest }: DialogFilter = {}): Promise<DialogSummary[]> {
    const rows = this.#select<Row & { incoming: number; outgoing: number; updatedAt: number }>(
      `SELECT key, side, id, address, state, updated_at AS updatedAt,
         (SELECT count(*) FROM indigo_messages WHERE dialog = key AND box = 'in') AS incoming,
         (SELECT count(*) FROM indigo_messages WHERE dialog = key AND box > 'in') AS outgoing
       FROM indigo_dialogs WHERE side = coalesce(?, side) AND address = coalesce(?, address)
       ${waiting ? "AND key IN (SELECT dialog FROM indigo_messages WHERE box = 'in')" : ""} ORDER BY key DESC LIMIT ?`,
      side,
      address,
      latest === undefined ? -1 : latest + this.#held.size,
    ).reverse();
    const elsewhere = this.#isLockedElsewhere();
    return rows
      .map(({ key, ...row }) => ({
        ...row,
        state: row.state ?? undefined,
        updatedAt: new Date(row.updatedAt),
        inUse: elsewhere || this.#held.has(key),
      }))
      .filter((dialog) => dialog.inUse === (inUse ?? dialog.inUse))
      .slice(-(latest ?? Infinity));
  }

  async listSetAside({
    after = 0,
    limit = 100,
  }: Parameters<DialogStore["listSetAside"]>[0] = {}): Promise<SetAsideMessage[]> {
    const rows = this.#select<SetAsideMessage>(
      "SELECT * FROM indigo_set_aside WHERE key > ? ORDER BY key LIMIT ?",
      after,
      limit,
    );
    return rows.map((row) => ({ ...row, at: new Date(row.at) }));
  }

  discard(key: number): Promise<boolean> {
    return this.exec((db) => db.prepare("DELETE FROM indigo_set_aside WHERE key = ?").run(key).changes > 0);
  }

  async sweep(): Promise<number> {
    this.#takeLock();
    const taken: DialogLease[] = [];
    try {
      return await this.exec((db) => {
        const keys = db
          .prepare("SELECT key FROM indigo_dialogs WHERE updated_at + lifetime_ms < ?")
          .pluck()
          .all(Date.now());
        for (const key of (keys as number[]).filter((each) => !this.#held.has(each))) {
          taken.push(this.#lease(key));
          this.#writer.end(key, ABANDONED);
        }
        return taken.length;
      });
    } finally {
      await Promise.all(taken.map((lease) => lease.release()));
    }
  }

  async transaction(): Promise<Database> {
    return this.inbox.connection ?? joinTransaction(this);
  }

  async exec<T>(work: (db: Database) => T): Promise<T> {
    this.#checkOpen();
    checkOutsideTransaction(this, "store.exec()");
    if (this.inbox.connection)
      throw new StateError(
        "This write would deadlock with the inbox's transaction that it runs in. Use store.transaction().",
      );
    return this.#commits.run((db) => {
      this.#executing = true;
      try {
        return work(db);
      } finally {
        this.#executing = false;
      }
    });
  }

  close(): Promise<void> {
    this.#closing ??= this.#commits.idle().then(() => {
      for (const lease of this.#held.values()) this.#commits.spoil(lease, this.#closed());
      this.#reader.close();
      this.#writer.db.close();
      this.#lock?.close();
    });
    return this.#closing;
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  #closed(): StoreError {
    return new StoreError(
      "STORE_UNAVAILABLE",
      `The store ${this.#path} has been closed. Close hosts and clients before their store.`,
    );
  }

  #checkOpen(): void {
    if (this.#closing) throw this.#closed();
  }

  #select<T>(sql: string, ...parameters: unknown[]): T[] {
    return this.#read((db) => db.prepare(sql).all(...parameters) as T[]);
  }

  #read<T>(work: (db: Database) => T): T {
    this.#checkOpen();
    try {
      return work(this.#reader);
    } catch (thrown) {
      throw explain(this.#path, toError(thrown));
    }
  }

  #lease(key: number): DialogLease<Database> {
    const lease = { key };
    this.#held.set(key, lease);
    return Object.assign(
      lease,
      this.#commits.serve(lease, () => this.#held.delete(key)),
    );
  }

  // One process at a time holds a file's dialogs. The system frees this lock when that process dies, however it dies.
  #tryLock(timeout: number): Database | undefined {
    let lock: Database | undefined;
    try {
      lock = new Sqlite(this.#lockPath, { timeout });
      lock.pragma("journal_mode = MEMORY");
      return lock.exec("BEGIN EXCLUSIVE");
    } catch (thrown) {
      lock?.close();
      if (isBusy(toError(thrown))) return undefined;
      throw explain(this.#path, toError(thrown));
    }
  }

  #isLockedElsewhere(): boolean {
    return this.#lock === undefined && existsSync(this.#lockPath) && this.#tryLock(0)?.close() === undefined;
  }

  #takeLock(): void {
    this.#checkOpen();
    // The short wait outlasts a process that only looks at the lock.
    this.#lock ??= this.#tryLock(100);
    if (this.#lock) return;
    throw new StoreError(
      "STORE_LOCKED",
      `Another process has the dialogs in ${this.#path}. Give each process a file of its own, or share them through postgresStore().`,
    );
  }
}

const OPTIONS = defineOptions<SqliteStoreOptions>({
  synchronous: option.oneOf("full", "normal"),
  busyTimeoutMs: option.positive,
  inboxRetentionMs: option.positive,
  create: option.flag,
});

/**
 * Returns a SQLite store for dialogs. Only one process can use the file at a time. Commits are batched.
 *
 * @example
 * ```ts
 * const store = sqliteStore("dialogs.db");
 * const binding = netTcp({ security: "none", reliable: reliableSession({ store }) });
 * ```
 */
export function sqliteStore(path: string, options: SqliteStoreOptions = {}): SqliteStore {
  OPTIONS.check("sqliteStore()", options);
  if (typeof path !== "string" || path.trim() === "" || path === ":memory:")
    throw new ConfigurationError("sqliteStore() needs the path of a file. For a store in memory, use memoryStore().");
  return new FileStore(path, options);
}
