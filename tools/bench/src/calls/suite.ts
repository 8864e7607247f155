// Indigo beside its peers. Each has a client and a server in processes of their own, all pinned to one core.
import { target } from "../harness.ts";
import { BESIDE, LOADS, measureCalls } from "./measure.ts";

const NAMES = ["soap", "grpc-js", "Connect", "basicHttp", "netTcp", "protobuf", "bare HTTP", "bare socket"];
// For each of the loads, in their order.
const TARGETS = [
  ["basicHttp", "soap", [3.5, 5, 5, 5]],
  ["netTcp", "grpc-js", [4, 10, 1.2, 1.2]],
  ["protobuf", "grpc-js", [6, 20, 2, 2]],
] as const;
const SHARES = [
  ["basicHttp", "bare HTTP"],
  ["netTcp", "bare socket"],
  ["protobuf", "bare socket"],
  ["netTcp", "Connect"],
  ["protobuf", "Connect"],
] as const;

/** Measures Indigo beside another built checkout of itself. Each has two pairs of processes, since V8 tunes each its own way. */
async function compare(beside: string): Promise<void> {
  const own = TARGETS.map(([name]) => name);
  const names = own.flatMap((name) => [name, name + BESIDE]);
  for (const [load, row] of Object.entries(await measureCalls([...names, ...names], LOADS, { beside }))) {
    for (const name of own) {
      const ratio = (row[name] as number) / (row[name + BESIDE] as number);
      target(`${load}: ${name} at least 0.85 × the other checkout`, `${ratio.toFixed(2)} ×`, ratio >= 0.85);
    }
  }
}

export async function run(): Promise<void> {
  if (process.env.BESIDE) return compare(process.env.BESIDE);
  const rows = await measureCalls(NAMES, LOADS);
  const ratios = (a: string, b: string): number[] =>
    Object.values(rows).map((row) => (row[a] as number) / (row[b] as number));
  for (const [a, b] of SHARES)
    console.log(
      `${a} ÷ ${b}: ${ratios(a, b)
        .map((ratio) => ratio.toFixed(2))
        .join(", ")}`,
    );
  for (const [a, b, least] of TARGETS) {
    for (const [index, ratio] of ratios(a, b).entries())
      target(
        `${LOADS[index]?.row}: ${a} at least ${least[index]} × ${b}`,
        `${ratio.toFixed(2)} ×`,
        ratio >= (least[index] as number),
      );
  }
}
