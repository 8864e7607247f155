import { randomUUID } from "node:crypto";
import { postgresStore } from "@indigojs/store-postgres";
import * as indigo from "indigojs";

import { expect, it, onTestFinished } from "vitest";
import { describeWith } from "./peers.fixture.ts";
import { newSchema, POSTGRES, POSTGRES_URL, query } from "./postgres.fixture.ts";
import { switchboard } from "./switchboard.mjs";

const { operation, t } = indigo;
const Ledger = indigo.serviceContract({
  name: "ILedger",
  operations: { Book: operation({ input: { n: t.int }, output: t.int }) },
});
const record = () => ({
  side: "service" as const,
  id: randomUUID(),
  address: "x",
  protocol: "0",
  state: undefined,
  lifetimeMs: Infinity,
});

describeWith(POSTGRES, "a PostgreSQL store", () => {
  it.each([
    ["between calls", -1],
    ["within a handler that holds locks", 5],
  ])("recovers when its connections go silent %s, and books each call once", async (_when, at) => {
    const [schema, line] = [newSchema(), await switchboard(POSTGRES_URL)];
    await query(`CREATE SCHEMA ${schema}; CREATE TABLE ${schema}.booked (n integer PRIMARY KEY)`);
    const store = postgresStore(line.url, { schema, leaseMs: 2000 });
    const errors = [];
    let silenced = false;
    const Book = async ({ n }) => {
      await (await store.transaction()).query(`INSERT INTO ${schema}.booked VALUES ($1)`, [n]);
      if (n === at && !silenced) line.silence();
      silenced ||= n === at;
      return n;
    };
    const host = new indigo.ServiceHost(indigo.implement(Ledger, { Book }), {
      onError: (error) => errors.push(error.message),
    });
    const over = (options) => indigo.netTcp({ security: "none", reliable: indigo.reliableSession(options) });
    const endpoint = host.addEndpoint({ address: "net.tcp://127.0.0.1:0/ledger", binding: over({ store }) });
    onTestFinished(() =>
      host
        .close()
        .then(() => store.close())
        .finally(line.close),
    );
    await host.open();
    await using client = indigo.createClient(Ledger, { address: endpoint.address, binding: over({}) });
    for (let n = 0; n < 10; n++) {
      if (at < 0 && n === 5) line.silence();
      expect(await client.Book({ n }, { timeoutMs: 40_000 })).toBe(n);
    }
    expect(await query(`SELECT count(*)::integer FROM ${schema}.booked`)).toEqual([{ count: 10 }]);
    expect(errors).toContainEqual(expect.stringMatching(/^The store at .* cannot be used/));
  });

  it("lets a statement take longer than many leases, and a handler too", async () => {
    await using store = postgresStore(POSTGRES_URL, { schema: newSchema(), leaseMs: 500 });
    const transaction = await (await store.create(record())).begin();
    await transaction.connection.query("SELECT pg_sleep(2.5)");
    await new Promise((resolve) => setTimeout(resolve, 1500));
    await expect(transaction.commit({ protocol: "" })).resolves.toBeUndefined();
  });

  it("takes each form of address that pg takes for a Unix socket", async () => {
    const [{ unix_socket_directories: folder }] = await query("SHOW unix_socket_directories");
    const { port, username: user } = new URL(POSTGRES_URL);
    for (const address of [
      `postgres://${user}@/postgres?host=${folder}&port=${port}`,
      `postgresql:///postgres?host=${folder}&port=${port}&user=${user}`,
      `postgres://${user}@${encodeURIComponent(folder)}:${port}/postgres`,
      `socket://${user}@${folder}?db=postgres&port=${port}`,
    ]) {
      await using store = postgresStore(address, { schema: newSchema() });
      expect(await store.list(), address).toEqual([]);
    }
  });
});
