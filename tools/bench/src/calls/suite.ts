// Indigo beside soap and grpc-js, each with a client and a server in processes of their own.
import { median, target, Worker } from "../harness.ts";
import type { Question } from "./worker.ts";

const NAMES = ["soap", "grpc-js", "basicHttp", "netTcp"];
const WARM_UP_MS = 6000;
const ROUNDS = 5;
const ROUND_MS = 1000;
const WORKER = new URL("./worker.js", import.meta.url);

export async function run(): Promise<void> {
  const pairs = NAMES.map((name) => ({ name, server: new Worker(WORKER, [name]), client: new Worker(WORKER, [name]) }));
  const rows: Record<string, Record<string, number>> = {};
  try {
    for (const { server, client } of pairs)
      await client.ask({ do: "connect", ...(await server.ask<object>({ do: "serve" })) });
    for (const operation of ["add", "echo"] as const) {
      const measure = async (client: Worker, inFlight: number, durationMs: number): Promise<number> =>
        (await client.ask<{ rate: number }>({ do: operation, inFlight, durationMs } satisfies Question)).rate;
      for (const { client } of pairs) await measure(client, 16, WARM_UP_MS);
      for (const inFlight of [1, 64]) {
        const rates = new Map<string, number[]>(NAMES.map((name) => [name, []]));
        // Taking turns spreads the machine's changes of speed over all contenders.
        for (let round = 0; round < ROUNDS; round++) {
          for (const { name, client } of pairs) rates.get(name)?.push(await measure(client, inFlight, ROUND_MS));
        }
        rows[`${operation}, ${inFlight} in flight`] = Object.fromEntries(
          [...rates].map(([name, all]) => [name, Math.round(median(all))]),
        );
      }
    }
  } finally {
    await Promise.all(pairs.flatMap(({ server, client }) => [client.stop(), server.stop()]));
  }
  console.log(`Calls per second, the median of ${ROUNDS} rounds:`);
  console.table(rows);
  for (const [row, rates] of Object.entries(rows)) {
    const ratio = (a: string, b: string): number => (rates[a] as number) / (rates[b] as number);
    const others = `basicHttp ${ratio("basicHttp", "grpc-js").toFixed(2)} × and netTcp ${ratio("netTcp", "grpc-js").toFixed(2)} × grpc-js`;
    target(
      `${row}: basicHttp at least 3 × soap`,
      `${ratio("basicHttp", "soap").toFixed(2)} × (${others})`,
      ratio("basicHttp", "soap") >= 3,
    );
  }
}
