import type { SharedRecords, SharedState, Sighting } from "@indigojs/core/hosting";
import type { Database } from "./database.ts";
import { PostgresMesh } from "./mesh.ts";
import { PRUNE_EVERY_MS, preparer } from "./parts.ts";

interface Asked {
  readonly sightings: readonly Sighting[];
  resolve(isFirst: boolean): void;
  reject(error: unknown): void;
}

/** What the replicas of a service share. */
export class PostgresSharedState implements SharedState {
  readonly mesh: PostgresMesh;
  readonly records: SharedRecords;
  readonly #database: Database;
  readonly #ready: () => Promise<void>;
  #asked: Asked[] = [];
  #isWriting = false;
  #prunedAt = 0;

  constructor(database: Database, leaseMs: number) {
    this.#database = database;
    this.#ready = preparer(database, "shared");
    this.mesh = new PostgresMesh(database, this.#ready, leaseMs);
    this.records = {
      get: async (key) =>
        (await this.#query("SELECT value FROM $.records WHERE key = $1 AND until > $2", key, Date.now()))[0]?.value,
      set: async (key, value, until) =>
        void (await this.#query(
          "INSERT INTO $.records VALUES ($1, $2, $3) ON CONFLICT (key) DO UPDATE SET value = $2, until = $3",
          key,
          value,
          until,
        )),
      delete: async (key) => void (await this.#query("DELETE FROM $.records WHERE key = $1", key)),
    };
  }

  firstSight(sightings: readonly Sighting[]): Promise<boolean> {
    return new Promise((resolve, reject) => {
      this.#asked.push({ sightings, resolve, reject });
      if (!this.#isWriting) void this.#write();
    });
  }

  /** All that has been asked during one statement goes into the next. */
  async #write(): Promise<void> {
    this.#isWriting = true;
    for (let batch = this.#asked.splice(0); batch.length > 0; batch = this.#asked.splice(0)) {
      const all = batch.flatMap(({ sightings }) => sightings);
      try {
        // In order, so that two replicas with the same values cannot deadlock.
        const rows = await this.#query(
          "INSERT INTO $.seen SELECT * FROM unnest($1::bytea[], $2::float8[]) ORDER BY 1 ON CONFLICT DO NOTHING RETURNING value",
          all.map(({ value }) => value),
          all.map(({ until }) => until),
        );
        const fresh = new Set(rows.map(({ value }) => value.toString("hex")));
        for (const { sightings, resolve } of batch)
          resolve(sightings.map(({ value }) => fresh.delete(value.toString("hex"))).every(Boolean));
      } catch (thrown) {
        for (const { reject } of batch) reject(thrown);
      }
    }
    this.#isWriting = false;
  }

  async #query(sql: string, ...values: unknown[]): Promise<{ value: Buffer }[]> {
    await this.#ready();
    if (Date.now() - this.#prunedAt > PRUNE_EVERY_MS) this.#prune();
    return (await this.#database.query<{ value: Buffer }>(sql, values)).rows;
  }

  // A replica whose clock is behind still takes a message that has lapsed here.
  #prune(): void {
    this.#prunedAt = Date.now();
    const sql = "WITH records AS (DELETE FROM $.records WHERE until < $1) DELETE FROM $.seen WHERE until < $1";
    this.#database.query(sql, [this.#prunedAt - 5 * PRUNE_EVERY_MS]).catch(() => undefined);
  }
}
