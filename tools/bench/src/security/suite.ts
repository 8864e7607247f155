// What each mode of security costs, as the CPU time of both sides for a call, and signing beside soap's.

import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { generate } from "selfsigned";
import { LOADS as CALLS, measureCalls } from "../calls/measure.ts";
import { inFolder, median, target, Worker } from "../harness.ts";
import type { Keys } from "./keys.ts";
import { MODES } from "./modes.ts";
import type { Load, Question } from "./worker.ts";

const WORKER = new URL("./worker.js", import.meta.url);
const LOADS: Readonly<Record<Load, string>> = { Add: "small", Echo: "100 records" };
const ROUND_MS = Number(process.env.INDIGO_BENCH_ROUND_MS ?? 1000);

/** The median of three rounds, after six that warm up. */
async function measure(worker: Worker, question: Extract<Question, { durationMs: number }>): Promise<number> {
  const rates: number[] = [];
  for (let round = 0; round < 9; round++) rates.push((await worker.ask<{ rate: number }>(question)).rate);
  return median(rates.slice(6));
}

/** WCF's default on WSHttp, with a user name, in turns with no security. */
async function besidePlain(keys: Keys): Promise<void> {
  const rows = await inFolder(async (folder) => {
    await writeFile(join(folder, "keys.json"), JSON.stringify(keys));
    return measureCalls(
      ["wsHttp", "wsHttp, secured"],
      CALLS.filter(({ inFlight }) => inFlight > 1),
      { folder },
    );
  });
  for (const [index, [row, rates]] of Object.entries(rows).entries()) {
    const [ratio, least] = [(rates["wsHttp, secured"] as number) / (rates.wsHttp as number), index === 0 ? 0.1 : 0.25];
    target(`${row}: message security at least ${least} × plain`, `${ratio.toFixed(3)} ×`, ratio >= least);
  }
}

export async function run(): Promise<void> {
  const extensions = [{ name: "subjectAltName" as const, altNames: [{ type: 7 as const, ip: "127.0.0.1" }] }];
  const made = await generate([{ name: "commonName", value: "bench" }], {
    keySize: 2048,
    algorithm: "sha256",
    extensions,
  });
  const keys: Keys = { cert: made.cert, key: made.private };
  await besidePlain(keys);
  const start = (): Worker => new Worker(WORKER, [], [], { pinned: true });
  const loads = Object.entries(LOADS) as [Load, string][];

  const rows: Record<string, Record<string, number>> = {};
  for (const mode of Object.keys(MODES)) {
    const [server, client] = [start(), start()];
    const { address } = await server.ask<{ address: string }>({ do: "serve", mode, keys });
    await client.ask({ do: "connect", mode, keys, address });
    const row: Record<string, number> = {};
    for (const [load, name] of loads)
      row[`${name}, µs`] = Math.round(1e6 / (await measure(client, { do: "call", load, durationMs: ROUND_MS })));
    rows[mode] = row;
    await Promise.all([client.stop(), server.stop()]);
  }
  console.table(rows);

  for (const [load, name] of loads) {
    const rates: number[] = [];
    for (const signer of ["Indigo", "soap"] as const) {
      const worker = start();
      rates.push(await measure(worker, { do: "sign", signer, keys, load, durationMs: ROUND_MS }));
      await worker.stop();
    }
    const [ours = 0, theirs = 0] = rates;
    const figure = `${(ours / theirs).toFixed(1)} × (${ours.toFixed(0)} and ${theirs.toFixed(0)} a second)`;
    target(`signing a request, ${name}: at least 2 × soap`, figure, ours >= 2 * theirs);
  }
}
