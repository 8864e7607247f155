import { AsyncLocalStorage } from "node:async_hooks";
import { StateError, toError } from "@indigojs/core";
import type { Inbox } from "@indigojs/core/queues";
import type { PoolClient } from "pg";
import type { Database } from "./database.ts";
import { lend } from "./loan.ts";
import { PRUNE_EVERY_MS, preparer } from "./parts.ts";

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
