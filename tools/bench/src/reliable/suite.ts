// What a reliable session costs on net.tcp, in memory and with a fully synced SQLite store on each side.
import { LOADS, measureCalls } from "../calls/measure.ts";
import { inFolder, target } from "../harness.ts";

const ONE_WAY = { row: "one-way 1 KB, 256 senders", do: "put", inFlight: 256 } as const;

async function inMemory(folder: string): Promise<void> {
  const rows = await measureCalls(["netTcp", "memory", "SQLite"], [...LOADS, ONE_WAY], { folder });
  for (const [row, { netTcp = 0, memory = 0 }] of Object.entries(rows)) {
    target(
      `${row}: in memory at least 60% of plain net.tcp`,
      `${Math.round((100 * memory) / netTcp)}%`,
      memory >= 0.6 * netTcp,
    );
  }
}

// This target is a rate and no ratio, so each side may have a core.
async function durable(folder: string): Promise<void> {
  const rows = await measureCalls(["SQLite"], [ONE_WAY], { folder, pinned: false });
  const rate = rows[ONE_WAY.row]?.SQLite ?? 0;
  target(`${ONE_WAY.row}: SQLite with full sync at least 10,000 a second`, `${rate}`, rate >= 10_000);
}

export async function run(): Promise<void> {
  await inFolder(inMemory);
  await inFolder(durable);
}
