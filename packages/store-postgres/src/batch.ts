import {
  type Batch,
  type DialogChange,
  type LeasedChange,
  type StoredMessage,
  StoreError,
} from "@indigojs/reliable-session/store";
import type { PoolClient } from "pg";
import type { Database } from "./database.ts";
import { type Loan, lend } from "./loan.ts";

/** What a lease knows: the row of its dialog, and the number of the claim. Each claim raises the row's number. */
export interface Held {
  readonly key: string;
  readonly fence: string;
}

const SET_ASIDE = `INSERT INTO $.set_aside (side, id, address, box, number, reason, text)
  SELECT side, id, address, box, number, $2, text FROM taken JOIN $.dialogs ON key = dialog ORDER BY box, number`;

// PostgreSQL's text cannot hold a NUL, and a reason may quote anything.
const printable = (reason: string): string => reason.replaceAll("\0", "\ufffd");

/** Removes a dialog. Its messages are set aside with the reason, or with none are dropped. */
export async function endDialog(
  database: Database,
  client: PoolClient,
  key: string,
  reason: string | undefined,
): Promise<void> {
  const take = "DELETE FROM $.messages WHERE dialog = $1";
  if (reason === undefined) await database.query(take, [key], client);
  else await database.query(`WITH taken AS (${take} RETURNING *) ${SET_ASIDE}`, [key, printable(reason)], client);
  await database.query("DELETE FROM $.dialogs WHERE key = $1", [key], client);
}

/** One transaction, on a connection from the pool. The fence is checked last, so the dialog's row is locked briefly. */
export class PostgresBatch implements Batch<Held, PoolClient> {
  readonly #client: PoolClient;
  readonly #database: Database;
  #loan: Loan | undefined;
  #begun = false;
  #marked = false;

  constructor(database: Database, client: PoolClient) {
    this.#database = database;
    this.#client = client;
  }

  /** The connection of the handler whose turn it is. */
  get connection(): PoolClient {
    this.#loan ??= lend(this.#client);
    return this.#loan.connection;
  }

  mark(): Promise<unknown> {
    this.#recall();
    const sql = `${this.#begun ? "" : "BEGIN; "}${this.#marked ? "RELEASE indigo; " : ""}SAVEPOINT indigo`;
    this.#begun = this.#marked = true;
    return this.#client.query(sql);
  }

  // It fails if a statement has failed unnoticed, or if the application has ended the transaction.
  keep(): Promise<unknown> {
    this.#recall();
    return this.#client.query("SAVEPOINT indigo_check; RELEASE indigo_check");
  }

  undo(): Promise<unknown> {
    this.#recall();
    return this.#client.query("ROLLBACK TO indigo");
  }

  async commit(changes: readonly LeasedChange<Held>[]): Promise<void> {
    this.#recall();
    if (!this.#begun) await this.#client.query("BEGIN ISOLATION LEVEL READ COMMITTED");
    for (const { lease, change } of changes) await this.#apply(lease, change);
    await this.#client.query("COMMIT");
    this.#client.release();
  }

  async abandon(): Promise<void> {
    this.#recall();
    const broken = await this.#client.query("ROLLBACK").then(
      () => false,
      () => true,
    );
    this.#client.release(broken);
  }

  #recall(): void {
    this.#loan?.end();
    this.#loan = undefined;
  }

  #query(sql: string, ...values: unknown[]): Promise<{ rowCount: number | null }> {
    return this.#database.query(sql, values, this.#client);
  }

  async #fenced(sql: string, { key, fence }: Held, ...values: unknown[]): Promise<void> {
    if ((await this.#query(sql, key, fence, ...values)).rowCount === 1) return;
    throw new StoreError(
      "LEASE_LOST",
      "Another host has taken over the dialog, or it has ended. Nothing of this change was kept.",
    );
  }

  #put(key: string, messages: readonly StoredMessage[]): Promise<unknown> {
    return this.#query(
      `INSERT INTO $.messages (dialog, box, number, answers, attempts, text)
       SELECT $1, * FROM unnest($2::text[], $3::bigint[], $4::bigint[], $5::integer[], $6::text[])`,
      key,
      ...(["box", "number", "answers", "attempts", "text"] as const).map((name) =>
        messages.map((message) => message[name]),
      ),
    );
  }

  async #apply(
    lease: Held,
    { protocol, state, put, attempts, remove, setAside, stage, end }: DialogChange,
  ): Promise<void> {
    const { key } = lease;
    const update =
      "UPDATE $.dialogs SET protocol = $3, state = coalesce($4, state), updated_at = now() WHERE key = $1 AND fence = $2";
    await this.#fenced(update, lease, protocol, state);
    if (put?.length) await this.#put(key, put);
    for (const each of attempts ?? [])
      await this.#query(
        "UPDATE $.messages SET attempts = $3 WHERE dialog = $1 AND box = 'in' AND number = $2",
        key,
        each.number,
        each.attempts,
      );
    for (const box of new Set(remove?.map((message) => message.box))) {
      const numbers = remove?.filter((message) => message.box === box).map(({ number }) => number);
      await this.#query(
        "DELETE FROM $.messages WHERE dialog = $1 AND box = $2 AND number = ANY ($3::bigint[])",
        key,
        box,
        numbers,
      );
    }
    for (const { box, number, reason } of setAside ?? []) {
      const take = "DELETE FROM $.messages WHERE dialog = $1 AND box = $3 AND number = $4 RETURNING *";
      await this.#query(`WITH taken AS (${take}) ${SET_ASIDE}`, key, printable(reason), box, number);
    }
    for (const other of new Set(stage?.map((staged) => staged.lease))) {
      const held = other as unknown as Held;
      // This lock keeps out a claim, and lets the other dialog's own writes through.
      await this.#fenced("SELECT FROM $.dialogs WHERE key = $1 AND fence = $2 FOR KEY SHARE", held);
      await this.#put(held.key, stage?.filter((staged) => staged.lease === other).map(({ message }) => message) ?? []);
    }
    if (end) await endDialog(this.#database, this.#client, key, end.reason);
  }
}
