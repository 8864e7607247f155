import { copyFileSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { sqliteStore } from "@indigojs/store-sqlite";
import { checkFormat1 } from "@indigojs/testing/format-1";
import { it, onTestFinished } from "vitest";

it.each([false, true])("goes on from a SQLite file of format 1 (with shared tables: %s)", async (hasShared) => {
  const folder = mkdtempSync(join(tmpdir(), "indigo-format-"));
  copyFileSync(new URL("../../testing/fixtures/sqlite-format-1.db", import.meta.url), join(folder, "store.db"));
  const store = sqliteStore(join(folder, "store.db"), { inboxRetentionMs: Infinity });
  onTestFinished(() => store.close().then(() => rmSync(folder, { recursive: true })));
  const shared = readFileSync(new URL("../../testing/fixtures/sqlite-shared-1.sql", import.meta.url), "utf8");
  if (hasShared) await store.exec((db) => db.exec(shared));
  await checkFormat1(store, hasShared);
});
