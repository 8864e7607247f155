// Opens a host on a store that is full of dialogs at rest, and goes on with the oldest. It runs the built packages.
// usage: node at-rest.mjs <sqlite | postgres> [dialogs]
import { deepEqual } from "node:assert/strict";
import { fork } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { postgresStore } from "@indigojs/store-postgres";
import { sqliteStore } from "@indigojs/store-sqlite";
import {
  createClient,
  implement,
  memoryStore,
  netTcp,
  operation,
  reliableSession,
  ServiceHost,
  serviceContract,
  t,
} from "indigojs";
import pg from "pg";

const [mode, count = 1_000_000, place] = process.argv.slice(2);
const url = process.env.INDIGO_POSTGRES_URL;
const open = (name) => (mode === "sqlite" ? sqliteStore(name) : postgresStore(url, { schema: name }));
const over = (store) => netTcp({ security: "none", reliable: reliableSession({ store }) });
const Counter = serviceContract({ name: "ICounter", operations: { Next: operation({ output: t.int }) } });

if (process.send) {
  const Next = async (_input, { dialog }) => {
    await dialog.setState((dialog.state ?? 0) + 1);
    return dialog.state;
  };
  const store = open(place);
  const host = new ServiceHost(implement(Counter, { Next }));
  const endpoint = host.addEndpoint({ address: "net.tcp://127.0.0.1:0/counter", binding: over(store) });
  await host.open();
  process.on("disconnect", () => process.exit());
  process.send({ address: endpoint.address, openMs: Math.round(performance.now()) });
  await once(process, "message");
  await host.close();
  await store.close();
  process.send({ peakMb: Math.round(process.resourceUsage().maxRSS / 1024) });
} else {
  if (mode !== "sqlite" && !(mode === "postgres" && url))
    throw new Error("usage: at-rest.mjs <sqlite | postgres> [dialogs]\nThe second needs INDIGO_POSTGRES_URL.");
  const folder = mkdtempSync(join(tmpdir(), "indigo-rest-"));
  const name = mode === "sqlite" ? join(folder, "store.db") : `rest_${randomUUID().slice(0, 8)}`;
  const table = mode === "sqlite" ? "indigo_dialogs" : `${name}.dialogs`;
  const binding = over(memoryStore());

  const sql = async (text) => {
    const db = mode === "sqlite" ? open(name) : new pg.Client(url);
    if (mode === "sqlite") await db.exec((file) => file.exec(text)).finally(() => db.close());
    else
      await db
        .connect()
        .then(() => db.query(text))
        .finally(() => db.end());
  };
  /** Makes one call on a new host, which then stays for some time. */
  const visit = async (resume, stayMs) => {
    const child = fork(import.meta.filename, [mode, count, name]);
    const [{ address, openMs }] = await once(child, "message");
    const client = createClient(Counter, { address, binding, resume });
    const answer = await client.Next();
    const { id } = client.$dialog;
    await client.$dialog.suspend();
    await sleep(stayMs);
    child.send("close");
    const [{ peakMb }] = await once(child, "message");
    child.disconnect();
    return { id, answer, openMs, peakMb };
  };

  try {
    const first = await visit(undefined, 0);
    const other = `'urn:uuid:00000000-0000-4000-8000-' || (100000000000 + n)`;
    await sql(`WITH RECURSIVE numbers (n) AS (SELECT 2 UNION ALL SELECT n + 1 FROM numbers WHERE n < ${Number(count)})
      INSERT INTO ${table} (side, id, address, protocol, state, lifetime_ms, updated_at)
      SELECT side, ${other}, address, replace(protocol, id, ${other}), state, lifetime_ms, updated_at FROM ${table}, numbers`);
    // Long enough for the host to look through its store twice more.
    const { answer, openMs, peakMb } = await visit(first.id, 11_000);
    console.log(
      JSON.stringify({
        dialogs: Number(count),
        openMs,
        peakMb,
        withOne: { openMs: first.openMs, peakMb: first.peakMb },
      }),
    );
    deepEqual([first.answer, answer], [1, 2]);
  } finally {
    rmSync(folder, { recursive: true });
    if (mode === "postgres") await sql(`DROP SCHEMA IF EXISTS ${name} CASCADE`);
  }
}
