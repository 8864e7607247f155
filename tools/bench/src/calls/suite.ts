// Indigo beside its peers. Each has a client and a server in processes of their own, all pinned to one core.
import { target } from "../harness.ts";
import { LOADS, measureCalls } from "./measure.ts";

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

export async function run(): Promise<void> {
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
