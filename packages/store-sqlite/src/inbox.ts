import { AsyncLocalStorage } from "node:async_hooks";
import type { Inbox } from "@indigojs/core/queues";
import type { Database } from "better-sqlite3";
import { type Exec, PRUNE_EVERY_MS, withTables } from "./parts.ts";

export class SqliteInbox implements Inbox {
  readonly #exec: Exec;
  readonly #retentionMs: number;
  readonly #current = new AsyncLocalStorage<{ db: Database | undefined }>();
  readonly #pruned = new Map<string, number>();

  constructor(exec: Exec, retentionMs: number) {
    this.#exec = withTables(exec, "inbox");
    this.#retentionMs = retentionMs;
  }

  /** The connection of the message that the running code handles. */
  get connection(): Database | undefined {
    return this.#current.getStore()?.db;
  }

  once(queue: string, id: string, work: () => Promise<void>): Promise<void> {
    return this.#exec(async (db) => {
      const now = Date.now();
      if (now - (this.#pruned.get(queue) ?? 0) > PRUNE_EVERY_MS) {
        this.#pruned.set(queue, now);
        db.prepare("DELETE FROM indigo_inbox WHERE queue = ? AND at < ?").run(queue, now - this.#retentionMs);
      }
      if (
        db.prepare("INSERT INTO indigo_inbox VALUES (?, ?, ?) ON CONFLICT DO NOTHING").run(queue, id, now).changes === 0
      )
        return;
      const scope: { db: Database | undefined } = { db };
      try {
        await this.#current.run(scope, work);
      } finally {
        scope.db = undefined;
      }
    });
  }
}
