// What ten times the size of a message costs, in each encoder, when it comes in small pieces and in large ones.
import { median, target, Worker } from "../harness.ts";
import type { Cost, Encoder, Setup } from "./worker.ts";

const SIZES = [1000, 10_000, 100_000];
const ROUNDS = 9;

/** The costs of each size in each round. The sizes take turns, and each carries 100,000 records in a round. */
async function measure(encoder: Encoder | undefined, piece: number, keeps = false): Promise<Cost[][]> {
  const sizes = SIZES.slice(keeps ? 1 : 0).map((records) => ({
    setup: { encoder, piece, records, times: 100_000 / records, keeps } satisfies Setup,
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
  return sizes.map(({ costs }) => costs.slice(1));
}

function ratio(smaller: Cost[], larger: Cost[], part: (cost: Cost) => number): number {
  return median(larger.map((cost, round) => part(cost) / part(smaller[round] as Cost)));
}

const time = ({ ms }: Cost): number => ms;

function profile(medium: Cost[], large: Cost[]): string {
  const [before, after] = [medium, large].map((costs) => {
    const middle = (part: keyof Cost, unit = 1): string => (median(costs.map((cost) => cost[part])) / unit).toFixed(1);
    return `${middle("ms")} ms (${middle("gcMs")} in GC) and ${middle("growth", 1e6)} MB`;
  });
  return `10,000 records take ${before}, and 100,000 take ${after}`;
}

export async function run(): Promise<void> {
  // 100,000 records outlive V8's young generation, which costs whoever makes them.
  const [, few = [], many = []] = await measure(undefined, 0);
  console.log(`        With no encoder, ${profile(few, many)}: ${ratio(few, many, time).toFixed(1)} ×`);
  for (const encoder of ["text", "binary", "gzip", "MTOM", "protobuf"] as const) {
    for (const piece of [500, 65_536]) {
      const [small = [], medium = [], large = []] = await measure(encoder, piece);
      const name = `${encoder} in pieces of ${piece} bytes`;
      const check = (what: string, figure: number): void =>
        target(`${name}: ${what}`, `${figure.toFixed(1)} ×`, figure <= 12);
      console.log(`        ${name}: ${profile(medium, large)}`);
      check("10,000 records take at most 12 × the CPU time of 1,000", ratio(small, medium, time));
      check("100,000 take at most 12 × that of 10,000", ratio(medium, large, time));
      check(
        "so they do outside the garbage collector",
        ratio(medium, large, ({ ms, gcMs }) => ms - gcMs),
      );
      // 1,000 records fit in the heap that the warm-up has left, so their growth is no measure.
      check(
        "100,000 take at most 12 × the memory of 10,000",
        ratio(medium, large, ({ growth }) => growth),
      );
    }
    // This tells the cost of a message's size from that of having more records alive.
    const [medium = [], large = []] = await measure(encoder, 65_536, true);
    const growth = ratio(medium, large, time);
    console.log(`        ${encoder}, with the records kept: ${profile(medium, large)}`);
    target(
      `${encoder}, with the records kept: 100,000 take at most 12 × 10,000`,
      `${growth.toFixed(1)} ×`,
      growth <= 12,
    );
  }
}
