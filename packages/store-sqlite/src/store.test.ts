import { closeSync, mkdtempSync, openSync, readFileSync, rmSync, writeFileSync, writeSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { storeSuite } from "@indigojs/reliable-session/conformance";
import Sqlite from "better-sqlite3";
import { afterAll, expect, it } from "vitest";
import { sqliteStore } from "./index.ts";

const folder = mkdtempSync(join(tmpdir(), "indigo-sqlite-"));
afterAll(() => rmSync(folder, { recursive: true }));
let files = 0;
const newPath = () => join(folder, `${++files}.db`);

const record = {
  side: "client" as const,
  id: "a",
  address: "x",
  protocol: "0",
  state: undefined,
  lifetimeMs: Infinity,
};
const message = (number) => ({ box: "out" as const, number, text: "x".repeat(4000), answers: 0, attempts: 0 });
const failure = (code, text) => expect.objectContaining({ code, message: expect.stringContaining(text) });

for (const { name, run } of storeSuite<Sqlite.Database>({
  create() {
    const path = newPath();
    return () => sqliteStore(path);
  },
  table: {
    add: (db, value) =>
      db.exec("CREATE TABLE IF NOT EXISTS numbers (n)").prepare("INSERT INTO numbers VALUES (?)").run(value),
    read: (db) => db.prepare("SELECT n FROM numbers ORDER BY rowid").pluck().all() as number[],
  },
}))
  it(name, run);

it("writes ahead and syncs fully by default", async () => {
  await using store = sqliteStore(newPath());
  const settings = await store.exec((db) =>
    ["journal_mode", "synchronous"].map((name) => db.pragma(name, { simple: true })),
  );
  expect(settings).toEqual(["wal", 2]);
});

it("says when it is full, and keeps all that it had taken", async () => {
  await using store = sqliteStore(newPath());
  const lease = await store.create(record);
  await store.exec((db) => db.pragma("max_page_count = 40"));
  let kept = 0;
  const fill = async () => {
    for (; ; kept++) await lease.write({ protocol: `${kept + 1}`, put: [message(kept + 1)] });
  };
  await expect(fill()).rejects.toEqual(failure("STORE_FULL", "Free some space"));
  await lease.release();
  expect(kept).toBeGreaterThan(5);
  expect(await store.claim(record)).toMatchObject({ record: { protocol: `${kept}` }, messages: { length: kept } });
});

it("waits for another connection's write without stopping the event loop, and then says that it is locked", async () => {
  const path = newPath();
  await using store = sqliteStore(path, { busyTimeoutMs: 500 });
  const lease = await store.create(record);
  const other = new Sqlite(path).exec("BEGIN IMMEDIATE");
  const written = lease.write({ protocol: "1" });
  setImmediate(() => setImmediate(() => other.exec("COMMIT")));
  await written;
  other.exec("BEGIN IMMEDIATE");
  await expect(lease.write({ protocol: "2" })).rejects.toEqual(failure("STORE_LOCKED", "busyTimeoutMs"));
  other.close();
});

it("lets a second opener look, but not hold dialogs", async () => {
  const path = newPath();
  const first = sqliteStore(path);
  await first.create(record);
  await using second = sqliteStore(path);
  expect(await second.list()).toMatchObject([{ id: "a", inUse: true }]);
  await expect(second.claim(record)).rejects.toEqual(failure("STORE_LOCKED", "Another process"));
  await first.close();
  expect(await second.list()).toMatchObject([{ id: "a", inUse: false }]);
  expect(await second.claim(record)).toMatchObject({ record: { id: "a" } });
});

it("refuses a store from a newer version, and leaves it as it is", async () => {
  const path = newPath();
  await sqliteStore(path).close();
  new Sqlite(path).exec("UPDATE indigo_format SET version = 2").close();
  const before = readFileSync(path);
  expect(() => sqliteStore(path)).toThrow(failure("STORE_TOO_NEW", "format 2"));
  expect(readFileSync(path).equals(before)).toBe(true);
});

it("says when the file is no database, or is damaged", async () => {
  const rubbish = newPath();
  writeFileSync(rubbish, "This is not a database. ".repeat(100));
  expect(() => sqliteStore(rubbish)).toThrow(failure("STORE_CORRUPT", rubbish));

  const path = newPath();
  const store = sqliteStore(path);
  await (await store.create(record)).write({ protocol: "1", put: [1, 2, 3].map(message) });
  const page = await store.exec((db) =>
    db.prepare("SELECT rootpage FROM sqlite_schema WHERE name = 'indigo_messages'").pluck().get(),
  );
  await store.close();
  const file = openSync(path, "r+");
  writeSync(file, Buffer.alloc(4096, 0xff), 0, 4096, (Number(page) - 1) * 4096);
  closeSync(file);
  await using damaged = sqliteStore(path);
  await expect(damaged.claim(record)).rejects.toEqual(failure("STORE_CORRUPT", "backup"));
});

it("names a path that cannot be used, and makes no file when told not to", () => {
  expect(() => sqliteStore(join(folder, "missing", "a.db"))).toThrow(failure("STORE_UNAVAILABLE", "missing"));
  expect(() => sqliteStore(newPath(), { create: false })).toThrow(failure("STORE_UNAVAILABLE", "path"));
  expect(() => sqliteStore(":memory:")).toThrow(failure("INVALID_CONFIGURATION", "memoryStore()"));
});

it("refuses an option that it does not have", () => {
  expect(() => sqliteStore(newPath(), { sync: "normal" })).toThrow("has no option sync");
});
