import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { median, Worker } from "../harness.ts";
import type { Question } from "./worker.ts";

/** One row of a table of rates. */
export interface Load {
  readonly row: string;
  readonly do: "add" | "echo" | "put";
  readonly inFlight: number;
}

export const LOADS: readonly Load[] = [
  { row: "small, 1 in flight", do: "add", inFlight: 1 },
  { row: "small, 64 in flight", do: "add", inFlight: 64 },
  { row: "100 records, 1 in flight", do: "echo", inFlight: 1 },
  { row: "100 records, 64 in flight", do: "echo", inFlight: 64 },
];

/** Ends the name of a contender that runs from the checkout `beside`. */
export const BESIDE = ", beside";

const WARM_UP_MS = 5000;
const ROUNDS = 7;
const ROUND_MS = 700;
const WORKER = new URL("./worker.js", import.meta.url);

/**
 * Prints and gives each contender's calls a second under each load. `folder` is for those that keep files.
 * A name that is given several times has as many pairs of processes, whose rounds are pooled.
 * Pinned rates make steady ratios. Unpinned ones tell what the machine carries.
 */
export async function measureCalls(
  names: readonly string[],
  loads: readonly Load[],
  { folder = "", pinned = true, beside = "", worker: ownWorker = WORKER } = {},
): Promise<Record<string, Record<string, number>>> {
  const pairs = names.map((name) => {
    const own = name.replace(BESIDE, "");
    const worker = own === name ? ownWorker : pathToFileURL(join(beside, "tools/bench/dist/calls/worker.js"));
    const start = (): Worker => new Worker(worker, [own, folder], [], { pinned });
    return { name, server: start(), client: start() };
  });
  const rows: Record<string, Record<string, number>> = {};
  try {
    for (const { server, client } of pairs)
      await client.ask({ do: "connect", ...(await server.ask<object>({ do: "serve" })) });
    for (const [index, { row, ...load }] of loads.entries()) {
      const measure = async (client: Worker, durationMs: number): Promise<number> =>
        (await client.ask<{ rate: number }>({ ...load, durationMs } satisfies Question)).rate;
      const rates = new Map(names.map((name): [string, number[]] => [name, []]));
      for (const { client } of pairs)
        await measure(client, load.do === loads[index - 1]?.do ? WARM_UP_MS / 2 : WARM_UP_MS);
      // Taking turns spreads the machine's changes of speed over all contenders.
      for (let round = 0; round < ROUNDS; round++)
        for (const { name, client } of pairs) rates.get(name)?.push(await measure(client, ROUND_MS));
      rows[row] = Object.fromEntries([...rates].map(([name, rounds]) => [name, Number(median(rounds).toPrecision(4))]));
    }
  } finally {
    await Promise.all(pairs.flatMap(({ server, client }) => [client.stop(), server.stop()]));
  }
  console.log(`Calls or messages a second, ${pinned ? "on one core" : "unpinned"}, the median of ${ROUNDS} rounds:`);
  console.table(rows);
  return rows;
}
