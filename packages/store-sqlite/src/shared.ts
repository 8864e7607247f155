import type { SharedState } from "@indigojs/core/hosting";
import { type Exec, PRUNE_EVERY_MS, withTables } from "./parts.ts";

export function sharedState(exec: Exec): SharedState {
  const withOwnTables = withTables(exec, "shared");
  let prunedAt = 0;
  const write: Exec = (work) =>
    withOwnTables((db) => {
      if (Date.now() - prunedAt > PRUNE_EVERY_MS) {
        prunedAt = Date.now();
        for (const table of ["seen", "records"])
          db.prepare(`DELETE FROM indigo_${table} WHERE until < ?`).run(prunedAt);
      }
      return work(db);
    });
  return {
    firstSight: (sightings) =>
      write((db) => {
        const insert = db.prepare("INSERT INTO indigo_seen VALUES (?, ?) ON CONFLICT DO NOTHING");
        return sightings.map(({ value, until }) => insert.run(value, until).changes).every(Boolean);
      }),
    records: {
      get: (key) =>
        write(
          (db) =>
            db.prepare("SELECT value FROM indigo_records WHERE key = ? AND until > ?").pluck().get(key, Date.now()) as
              | Buffer
              | undefined,
        ),
      set: (key, value, until) =>
        write((db) => void db.prepare("INSERT OR REPLACE INTO indigo_records VALUES (?, ?, ?)").run(key, value, until)),
      delete: (key) => write((db) => void db.prepare("DELETE FROM indigo_records WHERE key = ?").run(key)),
    },
  };
}
