import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { sqliteStore } from "@indigojs/store-sqlite";
import { sharedStoreSuite } from "@indigojs/testing/shared-store";
import { onTestFinished } from "vitest";

sharedStoreSuite(() => {
  const folder = mkdtempSync(join(tmpdir(), "indigo-shared-"));
  const stores = [];
  onTestFinished(() =>
    Promise.all(stores.map((store) => store.close())).then(() => rmSync(folder, { recursive: true })),
  );
  return {
    open: () => stores[stores.push(sqliteStore(join(folder, "store.db"))) - 1],
    records: () => stores.at(-1).exec((db) => db.prepare("SELECT value FROM indigo_records").pluck().all()),
  };
});
