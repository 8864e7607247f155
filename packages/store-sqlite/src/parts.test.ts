import { files } from "@indigojs/testing/documents";
import { gate } from "@indigojs/testing/hosting";
import { expect, it, onTestFinished, vi } from "vitest";
import { sqliteStore } from "./index.ts";

function opener() {
  const path = files({})("store.db");
  return (options = {}) => {
    const store = sqliteStore(path, options);
    onTestFinished(() => store.close());
    return store;
  };
}

it("keeps an operation's SQL once for each message of a queue, and none of one that fails", async () => {
  const store = opener()();
  await store.exec((db) => db.exec("CREATE TABLE rows (text)"));
  const write = async (text) => void (await store.transaction()).prepare("INSERT INTO rows VALUES (?)").run(text);
  const failed = store.inbox.once("q", "1", () => write("failed").then(() => store.exec(() => undefined)));
  await expect(failed).rejects.toThrow(/Use store.transaction\(\)/);
  await Promise.all(
    ["q 1", "q 1", "q 2", "r 1"].map((text) => store.inbox.once(...text.split(" "), () => write(text))),
  );
  expect(await store.exec((db) => db.prepare("SELECT text FROM rows").pluck().all())).toEqual(["q 1", "q 2", "r 1"]);
});

it("remembers a message through a restart, until its retention has passed", async () => {
  const open = opener();
  const work = vi.fn(async () => undefined);
  const handle = (options) => open(options).inbox.once("q", "1", work);
  await handle({});
  await handle({ inboxRetentionMs: Infinity });
  expect(work).toHaveBeenCalledTimes(1);
  await new Promise((resolve) => setTimeout(resolve, 10));
  await handle({ inboxRetentionMs: 1 });
  expect(work).toHaveBeenCalledTimes(2);
});

it("keeps transaction records under a version of their own", async () => {
  const open = opener();
  const record = {
    key: "k",
    manager: "m",
    id: "i",
    state: "prepared",
    waitsFor: "w",
    protocol: "{}",
    since: new Date(5),
  };
  const store = open();
  expect(await store.transactionLog.list()).toEqual([]);
  for (const key of ["k", "k", "gone"]) await store.transactionLog.write({ ...record, key });
  await store.transactionLog.remove("gone");
  expect(await open().transactionLog.list()).toEqual([record]);
  await store.exec((db) => db.exec("UPDATE indigo_transactions_format SET version = 2"));
  await expect(open().transactionLog.list()).rejects.toMatchObject({ code: "STORE_TOO_NEW" });
  expect(await open().list()).toEqual([]);
});

it("refuses the late statements of a handler, and lets the next handler reuse one", async () => {
  const store = opener()();
  await store.exec((db) => db.exec("CREATE TABLE numbers (n INTEGER)"));
  const { open, opened } = gate();
  let [insert, late] = [];
  const failing = store.inbox.once("q", "1", async () => {
    const db = await store.transaction();
    insert = db.prepare("INSERT INTO numbers VALUES (?)");
    late = [
      () => insert.run(1),
      () => db.exec("INSERT INTO numbers VALUES (2)"),
      () => db.prepare("SELECT 1").get(),
    ].map((run) => opened.then(run));
    await Promise.all([...late, Promise.reject(new Error("no stock"))]);
  });
  await expect(failing).rejects.toThrow("no stock");
  await store.inbox.once("q", "2", async () => {
    open();
    for (const each of late) await expect(each).rejects.toThrow("transaction has ended");
    insert.run(3);
  });
  expect(await store.exec((db) => db.prepare("SELECT n FROM numbers").pluck().all())).toEqual([3]);
});
