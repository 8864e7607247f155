import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { postgresResource, postgresStore } from "@indigojs/store-postgres";
import { bank, node } from "@indigojs/testing/transactions";
import { transactionManager, wsHttp } from "indigojs";
import pg from "pg";
import { expect, it, onTestFinished } from "vitest";
import { describeWith, run } from "./peers.fixture.ts";
import { newSchema, POSTGRES, POSTGRES_URL } from "./postgres.fixture.ts";

// OASIS does not allow its schemas to be changed, so they are not in this repository.
const SCHEMAS = process.env.INDIGO_WSTX_SCHEMAS;

it.skipIf(!SCHEMAS)("writes messages that are valid by the schemas in INDIGO_WSTX_SCHEMAS", async () => {
  const sent = [];
  const [teller, north, south] = await Promise.all([node({ sent }), bank({ sent }), bank({ sent })]);
  const move = (text) =>
    teller.manager.transaction(() => Promise.all([north.client.Book({ text }), south.client.Look()]));
  await move("fine");
  await expect(move("veto")).rejects.toThrow(/aborted/);
  await expect(
    teller.manager.transaction(() => north.client.Book({ text: "x" }).then(() => Promise.reject(new Error("No")))),
  ).rejects.toThrow("No");
  const parts = sent.flatMap((message) => [
    ...message.body.elements(),
    ...[...message.headers].map(({ element }) => element),
  ]);
  const ours = parts.filter(({ namespace }) => namespace.includes("/ws-tx/"));
  expect([...new Set(ours.map(({ localName }) => localName))].sort().join(" ")).toBe(
    "Aborted Commit Committed CoordinationContext Prepare Prepared ReadOnly Register RegisterResponse Rollback",
  );
  const folder = mkdtempSync(join(tmpdir(), "indigo-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const validate = (name, text, schema) => {
    writeFileSync(join(folder, name), text);
    return run(["xmllint", "--noout", "--nonet", "--schema", join(SCHEMAS, schema), join(folder, name)]);
  };
  for (const [index, part] of ours.entries())
    await validate(`${index}.xml`, `${part}`, part.namespace.includes("wsat") ? "wsat.xsd" : "wscoor.xsd");
  const register = `${ours.find(({ localName }) => localName === "Register")}`;
  await expect(
    validate("bad.xml", register.replaceAll("ProtocolIdentifier", "Protocol"), "wscoor.xsd"),
  ).rejects.toThrow();
});

describeWith(POSTGRES, "on PostgreSQL", () => {
  async function managed(storeOptions = {}) {
    const schema = newSchema();
    const [store, resource, db] = [
      postgresStore(POSTGRES_URL, { schema, ...storeOptions }),
      postgresResource(POSTGRES_URL, { maxConnections: 2 }),
      new pg.Pool({ connectionString: POSTGRES_URL }),
    ];
    const options = {
      address: "http://127.0.0.1:0/tx",
      binding: wsHttp({ security: "none" }),
      log: store.transactionLog,
    };
    const manager = transactionManager({ ...options, resources: [resource] });
    onTestFinished(() => manager.close().then(() => void Promise.all([store.close(), resource.close(), db.end()])));
    await manager.open();
    await db.query(`CREATE TABLE ${schema}.counter AS SELECT 0 AS n`);
    const add = async (tx) => (await tx.enlist(resource)).query(`UPDATE ${schema}.counter SET n = n + 1`);
    const value = async () => (await db.query(`SELECT n FROM ${schema}.counter`)).rows[0].n;
    return { manager, store, resource, add, value, db, schema };
  }

  it("commits more transactions on one row than it has connections", async () => {
    const { manager, add, value } = await managed();
    await Promise.all(Array.from({ length: 20 }, () => manager.transaction(add)));
    expect(await value()).toBe(20);
  });

  it("aborts when a failed statement went unnoticed, and lets nothing through after a timeout", async () => {
    const { manager, resource, add, value, schema } = await managed();
    const careless = async (tx) => {
      await add(tx);
      await (await tx.enlist(resource)).query("SELECT 1 / 0").catch(() => undefined);
    };
    await expect(manager.transaction(careless)).rejects.toThrow(/cannot be prepared/);
    let kept = null;
    const slow = async (tx) => {
      kept = await tx.enlist(resource);
      await new Promise(() => undefined);
    };
    await expect(manager.transaction(slow, { timeoutMs: 1000 })).rejects.toThrow(/timeoutMs/);
    await expect(kept.query(`UPDATE ${schema}.counter SET n = 9`)).rejects.toThrow();
    expect(await value()).toBe(0);
  });

  it("lets nothing through on a connection that has been prepared", async () => {
    const { manager, resource, value, schema } = await managed();
    const kept = await manager.transaction((tx) => tx.enlist(resource));
    await expect(kept.query(`UPDATE ${schema}.counter SET n = 9`)).rejects.toThrow(/transaction has ended/);
    expect(await value()).toBe(0);
  });

  it("logs its decisions while the store's handlers hold every connection", async () => {
    const { manager, store, add, value } = await managed({ maxConnections: 2 });
    const handle = (id) => store.inbox.once("q", id, () => manager.transaction(add, { timeoutMs: 5000 }));
    await Promise.all(["a", "b", "c", "d"].map(handle));
    expect(await value()).toBe(4);
  });

  it("refuses a log of a later format", async () => {
    const { manager, add, db, schema } = await managed();
    await manager.transaction(add);
    await db.query(`UPDATE ${schema}.transactions_format SET version = 2`);
    const store = postgresStore(POSTGRES_URL, { schema });
    onTestFinished(() => store.close());
    await expect(store.transactionLog.list()).rejects.toMatchObject({ code: "STORE_TOO_NEW" });
  });

  it("runs the example", async () => {
    const script = fileURLToPath(new URL("../../../docs/examples/dist/transfer.js", import.meta.url));
    expect((await run([process.execPath, script, POSTGRES_URL, POSTGRES_URL])).trim().split("\n")).toEqual([
      "Moving 70: north has 30, south has 170",
      "Moving 70: Insufficient funds",
      "Moving 10: north has 20, south has 180",
    ]);
  });

  it("commits on both databases or on neither, while each party is killed", async () => {
    const script = fileURLToPath(new URL("transactions/soak.mjs", import.meta.url));
    const result = JSON.parse(await run([process.execPath, script, "13"], { timeout: 290_000 }));
    expect(result.preparedLeft).toBe(0);
    expect(Math.min(result.kills, result.both, result.neither)).toBeGreaterThan(1);
  }, 300_000);
});
