import { fileURLToPath } from "node:url";
import { storeSuite } from "@indigojs/reliable-session/conformance";
import { postgresStore } from "@indigojs/store-postgres";
import { checkFormat1 } from "@indigojs/testing/format-1";
import { expect, it, onTestFinished, vi } from "vitest";
import { freePort } from "./free-ports.mjs";
import { describeWith, run } from "./peers.fixture.ts";
import { newSchema, POSTGRES, POSTGRES_URL, query } from "./postgres.fixture.ts";

const record = {
  side: "service" as const,
  id: "a",
  address: "x",
  protocol: "0",
  state: undefined,
  lifetimeMs: Infinity,
};
const failure = (code, text) => expect.objectContaining({ code, message: expect.stringContaining(text) });

describeWith(POSTGRES, "the PostgreSQL store", () => {
  let table = "";
  for (const { name, run } of storeSuite({
    create() {
      const schema = `${newSchema()} "$.x`;
      table = newSchema();
      return () => postgresStore(POSTGRES_URL, { schema });
    },
    table: {
      add: (client, value) =>
        client.query(`CREATE TABLE IF NOT EXISTS ${table} (n integer); INSERT INTO ${table} VALUES (${value})`),
      read: async (client) => (await client.query(`SELECT n FROM ${table} ORDER BY n`)).rows.map(({ n }) => n),
    },
  }))
    it(name, run);

  it("refuses the late statement of a handler that was rolled back, while the next has the connection", async () => {
    const schema = newSchema();
    await using store = postgresStore(POSTGRES_URL, { schema });
    const lease = await store.create(record);
    await query(`CREATE TABLE ${schema}.numbers (n integer)`);
    const [failed, waiting] = [await lease.begin(), lease.begin()];
    await failed.rollback(new Error("A part has failed."));
    const next = await waiting;
    const late = await failed.connection.query(`INSERT INTO ${schema}.numbers VALUES (1)`).catch((error) => error);
    await next.connection.query(`INSERT INTO ${schema}.numbers VALUES (2)`);
    const { rows } = await next.connection.query(`SELECT n FROM ${schema}.numbers`);
    await next.commit({ protocol: "" });
    expect([late.message, rows]).toEqual([expect.stringContaining("transaction has ended"), [{ n: 2 }]]);
  });

  it.each([false, true])("goes on from a dump of format 1 (with shared tables: %s)", async (hasShared) => {
    const load = (name) => [
      "-f",
      fileURLToPath(new URL(`../../../packages/testing/fixtures/${name}`, import.meta.url)),
    ];
    await run([
      "psql",
      "-v",
      "ON_ERROR_STOP=1",
      "-c",
      "DROP SCHEMA IF EXISTS format_1 CASCADE",
      ...load("postgres-format-1.sql"),
      ...(hasShared ? load("postgres-shared-1.sql") : []),
      POSTGRES_URL,
    ]);
    const store = postgresStore(POSTGRES_URL, { schema: "format_1", inboxRetentionMs: Infinity });
    onTestFinished(() => store.close());
    await checkFormat1(store, hasShared);
  });

  it("lets hosts that start together share one schema, and hands a dialog over on request", async () => {
    const options = { schema: newSchema(), leaseMs: 4000 };
    await using first = postgresStore(POSTGRES_URL, options);
    await using second = postgresStore(POSTGRES_URL, options);
    const [lease] = await Promise.all([first.create(record), second.list()]);
    lease.onRecall = () => void lease.release();
    expect(await second.list()).toMatchObject([{ inUse: true }]);
    expect(await second.claim(record)).toBe("in-use");
    await vi.waitFor(async () => expect(await second.claim(record, { recall: true })).toHaveProperty("lease"), {
      timeout: 20_000,
    });
  });

  it("fences off a host whose lease has run out, with the transaction that it had open", async () => {
    const schema = newSchema();
    await using stale = postgresStore(POSTGRES_URL, { schema, leaseMs: 600_000 });
    await using fresh = postgresStore(POSTGRES_URL, { schema });
    const [busy, idle] = [await stale.create(record), await stale.create({ ...record, id: "b" })];
    idle.onRecall = vi.fn();
    await query(`CREATE TABLE ${schema}.numbers (n integer PRIMARY KEY)`);
    const open = await busy.begin();
    await open.connection.query(`INSERT INTO ${schema}.numbers VALUES (1)`);
    await vi.waitFor(
      async () => {
        await query(`UPDATE ${schema}.hosts SET expires_at = now()`);
        expect(await fresh.claim({ ...record, id: "b" })).toHaveProperty("lease");
      },
      { timeout: 20_000 },
    );
    // This would wait for ever if the old transaction still held its lock.
    await query(`INSERT INTO ${schema}.numbers VALUES (1)`);
    await expect(open.commit({ protocol: "stale" })).rejects.toMatchObject({ name: "StoreError" });
    await expect(idle.write({ protocol: "stale" })).rejects.toEqual(failure("LEASE_LOST", "Another host"));
    await vi.waitFor(() => expect(idle.onRecall).toHaveBeenCalled(), { timeout: 20_000 });
  });

  it("does not keep the work of a handler that swallowed a failed statement", async () => {
    await using store = postgresStore(POSTGRES_URL, { schema: newSchema() });
    const lease = await store.create(record);
    const transaction = await lease.begin();
    await transaction.connection.query("SELECT 1 / 0").catch(() => undefined);
    const cause = await transaction.prepare().catch((error) => error);
    expect(cause.code).toBe("25P02");
    await transaction.rollback(cause);
    await lease.write({ protocol: "goes on" });
  });

  it("says when it is full, too new, damaged or out of reach, and never shows the password", async () => {
    const schema = newSchema();
    await using store = postgresStore(POSTGRES_URL, { schema });
    const lease = await store.create(record);
    await query(`CREATE FUNCTION ${schema}.fail() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RAISE disk_full; END';
      CREATE TRIGGER fail BEFORE INSERT ON ${schema}.messages EXECUTE FUNCTION ${schema}.fail()`);
    const put = [{ box: "in" as const, number: 1, text: "", answers: 0, attempts: 0 }];
    await expect(lease.write({ protocol: "1", put })).rejects.toEqual(failure("STORE_FULL", "Free some space"));

    await query(`DROP TABLE ${schema}.set_aside; UPDATE ${schema}.format SET version = 2`);
    await expect(store.listSetAside()).rejects.toEqual(failure("STORE_CORRUPT", "set_aside"));
    await using older = postgresStore(POSTGRES_URL, { schema });
    await expect(older.list()).rejects.toEqual(failure("STORE_TOO_NEW", "format 2"));

    await using absent = postgresStore(`postgres://me:hunter2@127.0.0.1:${await freePort()}/db`);
    const error = await absent.list().catch((thrown) => thrown);
    expect(error).toEqual(failure("STORE_UNAVAILABLE", "127.0.0.1"));
    expect(error.message).not.toContain("hunter2");
  });
});
