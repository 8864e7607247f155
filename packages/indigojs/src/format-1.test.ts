import { copyFileSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { sqliteStore } from "@indigojs/store-sqlite";
import { it, onTestFinished } from "vitest";
import { checkFormat1 } from "./format-1.fixture.ts";

it("goes on from a SQLite file of format 1", async () => {
  const folder = mkdtempSync(join(tmpdir(), "indigo-format-"));
  copyFileSync(new URL("../fixtures/sqlite-format-1.db", import.meta.url), join(folder, "store.db"));
  const store = sqliteStore(join(folder, "store.db"), { inboxRetentionMs: Infinity });
  onTestFinished(() => store.close().then(() => rmSync(folder, { recursive: true })));
  await checkFormat1(store);
});
