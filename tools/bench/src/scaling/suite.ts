// What ten times the size of a message costs, in each encoder, when it comes in small pieces and in large ones.
import { median, target, Worker } from "../harness.ts";
import type { Cost, Encoder, Setup } from "./worker.ts";

type Payload = Setup["payload"];

// The smallest length of each. 100,000 records and 10,000,000 bytes make messages of about the same size.
const SMALLEST: Readonly<Record<Payload, number>> = { records: 1000, bytes: 100_000 };
const ROUNDS = 9;

/** The costs of each size in each round. The sizes take turns, and each carries as much as the largest in a round. */
async function measure(
  payload: Payload,
  encoder: Encoder | undefined,
  piece: number,
  keeps = false,
): Promise<Cost[][]> {
  const sizes = (keeps ? [10, 100] : [1, 10, 100]).map((factor) => ({
    setup: { payload, encoder, piece, length: SMALLEST[payload] * factor, times: 100 / factor, keeps } satisfies Setup,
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

async function scale(payload: Payload, encoder: Encoder, piece: number): Promise<void> {
  const [small = [], medium = [], large = []] = await measure(payload, encoder, piece);
  const [few, some, many] = [1, 10, 100].map((factor) => lengthOf(payload, factor));
  const name = `${encoder} in pieces of ${piece} bytes`;
  const check = (what: string, figure: number): void =>
    target(`${name}: ${what}`, `${figure.toFixed(1)} ×`, figure <= 12);
  console.log(`        ${name}: ${profile(payload, medium, large)}`);
  check(`${some} ${payload} take at most 12 × the CPU time of ${few}`, ratio(small, medium, time));
  check(`${many} take at most 12 × that of ${some}`, ratio(medium, large, time));
  check(
    "so they do outside the garbage collector",
    ratio(medium, large, ({ ms, gcMs }) => ms - gcMs),
  );
  // The smallest size fits in the memory that the warm-up has left, so its growth is no measure.
  check(
    `${many} take at most 12 × the memory of ${some}`,
    ratio(medium, large, ({ growth }) => growth),
  );
}

/** Tells the cost of a message's size from that of having more records alive. */
async function scaleKept(encoder: Encoder): Promise<void> {
  const [medium = [], large = []] = await measure("records", encoder, 65_536, true);
  const growth = ratio(medium, large, time);
  console.log(`        ${encoder}, with the records kept: ${profile("records", medium, large)}`);
  target(`${encoder}, with the records kept: 100,000 take at most 12 × 10,000`, `${growth.toFixed(1)} ×`, growth <= 12);
}

export async function run(): Promise<void> {
  for (const payload of ["records", "bytes"] as const) {
    // The largest size outgrows V8's young generation or the processor's cache, which costs whoever makes it.
    const [, medium = [], large = []] = await measure(payload, undefined, 0);
    console.log(
      `        With no encoder, ${profile(payload, medium, large)}: ${ratio(medium, large, time).toFixed(1)} ×`,
    );
    for (const encoder of ["text", "binary", "gzip", "MTOM", "protobuf"] as const) {
      for (const piece of [500, 65_536]) await scale(payload, encoder, piece);
      if (payload === "records") await scaleKept(encoder);
    }
  }
}
