import { toError } from "@indigojs/core";
import { type DialogChange, type DialogLease, StoreError, type StoreTransaction } from "./store.ts";

/** A change to a dialog, with the lease under which it was made. */
export interface LeasedChange<Lease> {
  readonly lease: Lease;
  readonly change: DialogChange;
}

type Done = Promise<unknown> | undefined;

/** One database transaction. Each method can be synchronous or return a promise. */
export interface Batch<Lease, Connection> {
  readonly connection: Connection;
  /** Sets a savepoint before the application's work. */
  mark(): Done;
  /** Releases the savepoint, keeping the work done since. */
  keep(): Done;
  /** Rolls back to the savepoint. */
  undo(): Done;
  /** Applies the changes, one per lease, and commits. */
  commit(changes: readonly LeasedChange<Lease>[]): Done;
  /** Rolls back the whole transaction. It must not fail. */
  abandon(): Done;
}

/** The database adapter that a {@link GroupCommit} uses. */
export interface Database<Lease, Connection> {
  begin(): Batch<Lease, Connection> | Promise<Batch<Lease, Connection>>;
  /** Converts a database driver's error to a `StoreError`. */
  explain(error: Error): StoreError;
  /**
   * Returns whether an error from the application's SQL is a failure of the database, rather than of the application.
   */
  isFailure?(error: Error): boolean;
}

interface Write<Lease> {
  readonly lease: Lease;
  /** Absent for work that belongs to no dialog. */
  readonly change: DialogChange | undefined;
  resolve(): void;
  reject(error: Error): void;
}

// PostgreSQL slows down past 64 savepoints in a transaction.
const MAX_GUESTS = 60;
const MAX_AGE_MS = 20;

/**
 * Batches many writes and handler transactions into one commit. Handlers use the connection one at a time, each under
 * its own savepoint. If a commit fails, every lease that took part in it becomes invalid.
 */
export class GroupCommit<Lease extends object, Connection> {
  readonly #database: Database<Lease, Connection>;
  readonly #spoiled = new WeakMap<Lease, StoreError>();
  #writes: Write<Lease>[] = [];
  readonly #guests: ((batch: Batch<Lease, Connection> | StoreError) => Promise<void>)[] = [];
  #running: Promise<void> | undefined;
  #wake: (() => void) | undefined;

  constructor(database: Database<Lease, Connection>) {
    this.#database = database;
  }

  /** Resolves when all queued work has finished. */
  async idle(): Promise<void> {
    while (this.#running) await this.#running;
  }

  /** Invalidates a lease, so that all of its later work fails with `error`. */
  spoil(lease: Lease, error: StoreError = new StoreError("LEASE_LOST", "The dialog has been released.")): void {
    if (!this.#spoiled.has(lease)) this.#spoiled.set(lease, error);
  }

  /**
   * Returns the `write`, `begin` and `release` methods for a lease. `free` is called once, after the lease's last
   * write.
   */
  serve(lease: Lease, free: () => unknown): Pick<DialogLease<Connection>, "write" | "begin" | "release"> {
    let latest: Promise<unknown> = Promise.resolve();
    let released: Promise<void> | undefined;
    const write = (change: DialogChange): Promise<void> => {
      const written = this.#write(lease, change);
      latest = written;
      return written;
    };
    const release = async (): Promise<void> => {
      await latest.catch(() => undefined);
      this.spoil(lease);
      await free();
    };
    return { write, begin: () => this.#begin(lease, write), release: () => (released ??= release()) };
  }

  /** Queues work that does not belong to a dialog, and resolves when it has been committed. */
  async run<T>(work: (connection: Connection) => T | Promise<T>): Promise<T> {
    const nobody = {} as Lease;
    const transaction = await this.#begin(nobody, () => this.#write(nobody, undefined));
    let result: T;
    try {
      result = await work(transaction.connection);
      await transaction.prepare();
    } catch (thrown) {
      await transaction.rollback(toError(thrown));
      throw thrown;
    }
    await transaction.commit({ protocol: "" });
    return result;
  }

  #write(lease: Lease, change: DialogChange | undefined): Promise<void> {
    return new Promise((resolve, reject) => {
      this.#writes.push({ lease, change, resolve, reject });
      this.#running ??= this.#run();
    });
  }

  #begin(lease: Lease, write: DialogLease["write"]): Promise<StoreTransaction<Connection>> {
    return new Promise((resolve, reject) => {
      this.#guests.push(async (batch) => {
        const refusal = batch instanceof StoreError ? batch : this.#spoiled.get(lease);
        if (refusal || batch instanceof StoreError) return reject(refusal);
        try {
          await batch.mark();
        } catch (thrown) {
          reject(this.#explain(thrown));
          throw thrown;
        }
        return new Promise((leave, fail) => {
          resolve({
            connection: batch.connection,
            prepare: async () => void (await batch.keep()),
            commit(change) {
              leave();
              return write(change);
            },
            rollback: async (cause) => {
              try {
                if (this.#database.isFailure?.(cause)) throw cause;
                await batch.undo();
                leave();
              } catch (thrown) {
                const error = this.#explain(thrown);
                this.spoil(lease, error);
                fail(error);
                throw error;
              }
            },
          });
        });
      });
      this.#running ??= this.#run();
      this.#wake?.();
    });
  }

  // Lets the rest of this turn of the event loop add its work, unless a handler wants the connection first.
  #gather(): Promise<void> | undefined {
    if (this.#guests.length > 0) return undefined;
    return new Promise((resolve) => {
      const immediate = setImmediate(() => this.#wake?.());
      this.#wake = () => {
        this.#wake = undefined;
        clearImmediate(immediate);
        resolve();
      };
    });
  }

  async #run(): Promise<void> {
    while (this.#writes.length + this.#guests.length > 0) {
      await this.#gather();
      await this.#runBatch();
    }
    this.#running = undefined;
  }

  async #runBatch(): Promise<void> {
    let batch: Batch<Lease, Connection> | undefined;
    let writes: Write<Lease>[] | undefined;
    try {
      batch = await this.#database.begin();
      const until = performance.now() + MAX_AGE_MS;
      let hosted = 0;
      for (let guest = this.#guests.shift(); guest; guest = this.#guests.shift()) {
        await guest(batch);
        if (++hosted >= MAX_GUESTS || performance.now() > until) break;
        await this.#gather();
      }
      writes = this.#writes.splice(0);
      const sound = writes.filter(({ lease }) => !this.#spoiled.has(lease));
      // A handler's SQL must never commit without the change that goes with it.
      if (hosted > 0 && sound.length < writes.length)
        throw new StoreError("LEASE_LOST", "A dialog was lost during a transaction.");
      await batch.commit(merged(sound));
      for (const { lease, resolve, reject } of writes) {
        const error = this.#spoiled.get(lease);
        if (error) reject(error);
        else resolve();
      }
    } catch (thrown) {
      const error = this.#explain(thrown);
      for (const { lease, reject } of writes ?? this.#writes.splice(0)) {
        this.spoil(lease, error);
        reject(error);
      }
      if (batch) await batch.abandon();
      else for (const guest of this.#guests.splice(0)) await guest(error);
    }
  }

  #explain(thrown: unknown): StoreError {
    return thrown instanceof StoreError ? thrown : this.#database.explain(toError(thrown));
  }
}

const LISTS = ["put", "attempts", "remove", "setAside", "stage"] as const;

// A message's steps come in the order of a change's parts, so one change can stand for many.
function merged<Lease>(writes: readonly Write<Lease>[]): LeasedChange<Lease>[] {
  const groups = new Map<Lease, DialogChange[]>();
  for (const { lease, change } of writes) {
    if (change && groups.get(lease)?.push(change) === undefined) groups.set(lease, [change]);
  }
  return [...groups].map(([lease, changes]) => {
    const last = changes.at(-1) as DialogChange;
    if (changes.length === 1) return { lease, change: last };
    const lists = Object.fromEntries(
      LISTS.map((name) => [name, changes.flatMap<unknown>((change) => change[name] ?? [])]),
    );
    const state = changes.findLast((change) => change.state !== undefined)?.state;
    return { lease, change: { ...lists, protocol: last.protocol, state, end: changes.find(({ end }) => end)?.end } };
  });
}
