import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { sqliteStore } from "@indigojs/store-sqlite";
import { expect, it, onTestFinished } from "vitest";
import { transactions } from "./transactions.ts";

it("lists the transactions in doubt, and keeps their secrets", async () => {
  const folder = mkdtempSync(join(tmpdir(), "indigo-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const path = join(folder, "log.db");
  const list = async (flags = {}) => {
    let text = "";
    await transactions.run([path], flags, { out: (more) => (text += more) });
    return text;
  };
  await expect(list()).rejects.toMatchObject({ code: "STORE_UNAVAILABLE" });
  const store = sqliteStore(path);
  onTestFinished(() => store.close());
  expect(await list()).toBe("In doubt: none\n\nCommitting: none\n");
  const record = {
    key: "k1",
    manager: "http://a/",
    id: "urn:t1",
    state: "prepared",
    waitsFor: "http://b/",
    since: new Date(0),
  };
  await store.transactionLog.write({ ...record, protocol: "secret" });
  expect(await list()).toMatch(
    /^In doubt:\n.*\n +urn:t1 +k1 +http:\/\/a\/ +1970\S+ +http:\/\/b\/\n\nCommitting: none\n$/,
  );
  expect(JSON.parse(await list({ json: true }))).toEqual([{ ...record, since: record.since.toISOString() }]);
});
