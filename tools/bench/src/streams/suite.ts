// A stream of 3 GiB each way, on every transport with every encoder, and then with a slow reader.
import { target, Worker } from "../harness.ts";
import type { Question } from "./worker.ts";

const SIZE = Number(process.env.INDIGO_BENCH_STREAM_MIB ?? 3072) * 2 ** 20;
const WORKER = new URL("./worker.js", import.meta.url);
const RUNS = [
  ...["HTTP", "net.tcp", "WebSocket"].flatMap((transport) =>
    ["text", "binary", "MTOM"].map((encoder) => [transport, encoder]),
  ),
  ["HTTP", "MTOM", "slow reader"],
  ["net.tcp", "binary", "slow reader"],
  ["WebSocket", "text", "slow reader"],
];

export async function run(): Promise<void> {
  for (const names of RUNS) {
    const sides = [new Worker(WORKER, names), new Worker(WORKER, names)] as const;
    try {
      const { address } = await sides[0].ask<{ address: string }>({ do: "serve" });
      const pass = (way: "Put" | "Get") =>
        sides[1].ask<{ matches: boolean; seconds: number }>({
          do: way,
          address,
          size: SIZE,
          slow: names.length > 2,
        } satisfies Question);
      const ways = [await pass("Put"), await pass("Get")];
      const growths = await Promise.all(
        sides.map(async (side) => (await side.ask<{ growth: number }>({ do: "growth" })).growth / 1e6),
      );
      const matches = ways.every((way) => way.matches);
      target(
        `${names.join(", ")}: ${SIZE / 2 ** 20} MiB each way, the same hash and under 150 MB of growth`,
        `${ways.map(({ seconds }) => Math.round(SIZE / 1e6 / seconds)).join(" up and ")} down MB/s, ${matches ? "same" : "OTHER"} hash, ` +
          `${growths.map(Math.round).join(" MB in the host and ")} MB in the client`,
        matches && Math.max(...growths) < 150,
      );
    } finally {
      await Promise.all(sides.map((side) => side.stop()));
    }
  }
}
