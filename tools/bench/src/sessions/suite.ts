// One host with many idle net.tcp sessions: the memory that each takes, and the time to call them all back.
import { median, target, Worker } from "../harness.ts";
import type { Memory, Question } from "./worker.ts";

// Each process needs a file descriptor for every session. Raise `ulimit -n` if it is lower.
const SESSIONS = Number(process.env.INDIGO_BENCH_SESSIONS ?? 10_000);
const WARM_UP_SESSIONS = 200;
const ROUNDS = 5;
const WORKER = new URL("./worker.js", import.meta.url);

export async function run(): Promise<void> {
  const host = new Worker(WORKER, [], ["--expose-gc"]);
  const clients = new Worker(WORKER);
  const ask = <Answer>(worker: Worker, question: Question): Promise<Answer> => worker.ask<Answer>(question);
  const broadcast = async (round: number): Promise<number> => {
    const [heard, sent] = await Promise.all([
      ask<{ at: number }>(clients, { do: "hear", round }),
      ask<{ at: number }>(host, { do: "broadcast", round }),
    ]);
    return heard.at - sent.at;
  };
  try {
    const { address } = await ask<{ address: string }>(host, { do: "serve" });
    // The first sessions pay for code that is compiled once.
    await ask(clients, { do: "connect", address, count: WARM_UP_SESSIONS });
    await broadcast(0);
    await ask(clients, { do: "disconnect" });
    const before = await ask<Memory>(host, { do: "measure" });
    await ask(clients, { do: "connect", address, count: SESSIONS });
    const after = await ask<Memory>(host, { do: "measure" });
    if (after.sessions !== SESSIONS) throw new Error(`The host holds ${after.sessions} sessions, not ${SESSIONS}.`);
    const times: number[] = [];
    for (let round = 1; round <= ROUNDS; round++) times.push(await broadcast(round));

    const each = (part: "resident" | "heap"): number => (after[part] - before[part]) / SESSIONS / 1000;
    const slowest = Math.max(...times);
    target(
      `${SESSIONS} idle sessions under 30 KB each`,
      `${each("resident").toFixed(1)} KB resident (${each("heap").toFixed(1)} KB of heap and buffers)`,
      each("resident") < 30,
    );
    target(
      "a callback reaches all of them in under a second",
      `${slowest.toFixed(0)} ms in the slowest of ${ROUNDS} rounds (median ${median(times).toFixed(0)} ms)`,
      slowest < 1000,
    );
  } finally {
    await Promise.all([clients.stop(), host.stop()]);
  }
}
