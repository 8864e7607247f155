// What ten times the size of a message costs, in each encoder, when it comes in small pieces and in large ones.
import { target, Worker } from "../harness.ts";
import type { Question } from "./worker.ts";

const RECORDS = 10_000;

async function measure(question: Question): Promise<{ ms: number; growth: number }> {
  const worker = new Worker(new URL("./worker.js", import.meta.url), [], [], { pinned: true });
  return worker.ask<{ ms: number; growth: number }>(question).finally(() => worker.stop());
}

export async function run(): Promise<void> {
  for (const encoder of ["text", "binary", "gzip", "MTOM", "protobuf"] as const) {
    for (const piece of [500, 65_536]) {
      const small = await measure({ encoder, piece, records: RECORDS });
      const large = await measure({ encoder, piece, records: 10 * RECORDS });
      const [time, memory] = [large.ms / small.ms, large.growth / small.growth];
      target(
        `${encoder} in pieces of ${piece} bytes: ${10 * RECORDS} records cost at most 12 × ${RECORDS}`,
        `${time.toFixed(1)} × the CPU time (${Math.round(large.ms)} ms), ${memory.toFixed(1)} × the growth (${Math.round(large.growth / 1e6)} MB)`,
        time <= 12 && memory <= 12,
      );
    }
  }
}
