// What a reliable session costs on net.tcp, in memory and with a fully synced SQLite store on each side.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { median, target, Worker } from "../harness.ts";
import type { Question } from "./worker.ts";

const WARM_UP_MS = 3000;
const ROUNDS = 5;
const ROUND_MS = 1000;
const WORKER = new URL("./worker.js", import.meta.url);
const LOADS = [
  { row: "add, 1 in flight", do: "add", inFlight: 1 },
  { row: "add, 64 in flight", do: "add", inFlight: 64 },
  { row: "one-way 1 KB, 256 senders", do: "put", inFlight: 256 },
] as const;

export async function run(): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), "indigo-bench-"));
  const pairs = ["plain", "memory", "sqlite"].map((name) => {
    const start = (side: string): Worker => new Worker(WORKER, [name, join(folder, `${side}.db`)]);
    return { name, server: start("server"), client: start("client") };
  });
  const rows: Record<string, Record<string, number>> = {};
  try {
    for (const { server, client } of pairs)
      await client.ask({ do: "connect", ...(await server.ask<object>({ do: "serve" })) });
    for (const { row, ...load } of LOADS) {
      const measure = async (client: Worker, durationMs: number): Promise<number> =>
        (await client.ask<{ rate: number }>({ ...load, durationMs } satisfies Question)).rate;
      const rates = pairs.map((): number[] => []);
      for (const { client } of pairs) await measure(client, WARM_UP_MS);
      for (let round = 0; round < ROUNDS; round++)
        for (const [index, { client }] of pairs.entries()) rates[index]?.push(await measure(client, ROUND_MS));
      rows[row] = Object.fromEntries(pairs.map(({ name }, index) => [name, Math.round(median(rates[index] ?? []))]));
    }
  } finally {
    await Promise.all(pairs.flatMap(({ server, client }) => [client.stop(), server.stop()]));
    rmSync(folder, { recursive: true });
  }
  console.log(`Calls or messages per second, the median of ${ROUNDS} rounds. The stores lay in ${tmpdir()}.`);
  console.table(rows);
  for (const [row, { plain = 0, memory = 0, sqlite = 0 }] of Object.entries(rows)) {
    target(
      `${row}: in memory at least 60% of plain net.tcp`,
      `${Math.round((100 * memory) / plain)}%`,
      memory >= 0.6 * plain,
    );
    if (row.startsWith("one-way"))
      target(`${row}: SQLite with full sync at least 10,000 a second`, `${sqlite}`, sqlite >= 10_000);
  }
}
