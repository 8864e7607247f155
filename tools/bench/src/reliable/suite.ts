// What a reliable session costs on net.tcp, in memory and with a fully synced SQLite store on each side.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { LOADS, measureCalls } from "../calls/measure.ts";
import { target } from "../harness.ts";

const ONE_WAY = { row: "one-way 1 KB, 256 senders", do: "put", inFlight: 256 } as const;

export async function run(): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), "indigo-bench-"));
  const rows = await measureCalls(["netTcp", "memory", "SQLite"], [...LOADS, ONE_WAY], folder).finally(() =>
    rmSync(folder, { recursive: true }),
  );
  for (const [row, { netTcp = 0, memory = 0, SQLite = 0 }] of Object.entries(rows)) {
    target(
      `${row}: in memory at least 60% of plain net.tcp`,
      `${Math.round((100 * memory) / netTcp)}%`,
      memory >= 0.6 * netTcp,
    );
    if (row === ONE_WAY.row)
      target(`${row}: SQLite with full sync at least 10,000 a second`, `${SQLite}`, SQLite >= 10_000);
  }
}
