// What ten times the size of a message costs, in each encoder, when it comes in small pieces and in large ones.
import { median, target, Worker } from "../harness.ts";
import type { Cost, Encoder, Setup } from "./worker.ts";

type Payload = Setup["payload"];

// The smallest length of each. 100,000 records and 10,000,000 bytes make messages of about the same size.
const SMALLEST: Readonly<Record<Payload, number>> = { records: 1000, bytes: 100_000 };
const ROUNDS = 9;

/** The costs of each size in each round. The sizes take turns, and each carries as much as the largest in a round. */
async function measure(payload: Payload, encoder: Encoder | undefined, piece: number): Promise<Cost[][]> {
  const sizes = [1, 10, 100].map((factor) => ({
    setup: { payload, encoder, piece, length: SMALLEST[payload] * factor, times: 100 / factor } satisfies Setup,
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

const lengthOf = (payload: Payload, factor: number): string => (SMALLEST[payload] * factor).toLocaleString("en-US");

function profile(payload: Payload, medium: Cost[], large: Cost[]): string {
  const [before, after] = [medium, large].map((costs) => {
    const middle = (part: keyof Cost, unit = 1): string => (median(costs.map((cost) => cost[part])) / unit).toFixed(1);
    return `${middle("ms")} ms (${middle("gcMs")} in GC) and ${middle("growth", 1e6)} MB`;
  });
  return `${lengthOf(payload, 10)} ${payload} take ${before}, and ${lengthOf(payload, 100)} take ${after}`;
}

/** @param bare What each of the two steps costs with no encoder. */
async function scale(payload: Payload, encoder: Encoder, piece: number, bare: readonly number[]): Promise<void> {
  const [small = [], medium = [], large = []] = await measure(payload, encoder, piece);
  const [few, some, many] = [1, 10, 100].map((factor) => lengthOf(payload, factor));
  const name = `${encoder} in pieces of ${piece} bytes`;
  console.log(`        ${name}: ${profile(payload, medium, large)}`);
  const steps = [
    [small, medium, few, some],
    [medium, large, some, many],
  ] as const;
  for (const [index, [smaller, larger, from, to]] of steps.entries()) {
    const [whole, outside] = [ratio(smaller, larger, time), ratio(smaller, larger, ({ ms, gcMs }) => ms - gcMs)];
    const limit = bare[index] as number;
    target(
      `${name}: ${to} ${payload} take at most 12 × the CPU time of ${from} outside the collector, or ${limit.toFixed(1)} × in all`,
      `${outside.toFixed(1)} × and ${whole.toFixed(1)} ×`,
      outside <= 12 || whole <= limit,
    );
  }
  // The smallest size fits in the memory that the warm-up has left, so its growth is no measure.
  const memory = ratio(medium, large, ({ growth }) => growth);
  target(`${name}: ${many} take at most 12 × the memory of ${some}`, `${memory.toFixed(1)} ×`, memory <= 12);
}

export async function run(): Promise<void> {
  for (const payload of ["records", "bytes"] as const) {
    // The largest size outgrows V8's young generation or the processor's cache, which costs whoever makes it.
    const [small = [], medium = [], large = []] = await measure(payload, undefined, 0);
    const bare = [ratio(small, medium, time), ratio(medium, large, time)];
    console.log(`        With no encoder, ${profile(payload, medium, large)}`);
    for (const encoder of ["text", "binary", "gzip", "MTOM", "protobuf"] as const)
      for (const piece of [500, 65_536]) await scale(payload, encoder, piece, bare);
  }
}
