// What ten times the size of a message costs, in each encoder, when it comes in small pieces and in large ones.
import { median, target, Worker } from "../harness.ts";
import type { Encoder, Setup } from "./worker.ts";

const SIZES = [1000, 10_000, 100_000];
const ROUNDS = 5;

interface Cost {
  readonly ms: number;
  readonly growth: number;
}

/** The ratios from each size to the next. The sizes take turns, and each carries 100,000 records in a round. */
async function measure(encoder: Encoder | undefined, piece: number): Promise<{ times: number[]; growths: number[] }> {
  const sizes = SIZES.map((records) => ({
    setup: { encoder, piece, records, times: 100_000 / records } satisfies Setup,
    worker: new Worker(new URL("./worker.js", import.meta.url), [], [], { pinned: true }),
    costs: [] as Cost[],
  }));
  try {
    for (let round = 0; round <= ROUNDS; round++)
      for (const { setup, worker, costs } of sizes) costs.push(await worker.ask<Cost>(setup));
  } finally {
    await Promise.all(sizes.map(({ worker }) => worker.stop()));
  }
  // The first round warms up.
  const steps = (part: keyof Cost): number[] =>
    sizes
      .slice(1)
      .map(({ costs }, at) =>
        median(costs.map((cost, round) => cost[part] / (sizes[at]?.costs[round]?.[part] ?? NaN)).slice(1)),
      );
  return { times: steps("ms"), growths: steps("growth") };
}

export async function run(): Promise<void> {
  // For comparison: 100,000 records outlive V8's young generation, which costs whoever holds them.
  const [, cloning = NaN] = (await measure(undefined, 0)).times;
  console.log(`        structuredClone: ${cloning.toFixed(1)} × the CPU time from 10,000 records to 100,000`);
  for (const encoder of ["text", "binary", "gzip", "MTOM", "protobuf"] as const) {
    for (const piece of [500, 65_536]) {
      const { times, growths } = await measure(encoder, piece);
      const [young = NaN, old = NaN] = times;
      const check = (what: string, ratio: number, most: number): void =>
        target(`${encoder} in pieces of ${piece} bytes: ${what}`, `${ratio.toFixed(1)} ×`, ratio <= most);
      check("10,000 records take at most 12 × the CPU time of 1,000", young, 12);
      check("100,000 take at most 12 × that of 10,000", old, 12);
      // 1,000 records fit in the heap that the warm-up has left, so their growth is no measure.
      check("100,000 take at most 12 × the memory of 10,000", growths[1] ?? NaN, 12);
    }
  }
}
