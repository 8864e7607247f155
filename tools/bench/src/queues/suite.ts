// The RabbitMQ transport against bare amqplib, with the same guarantees: a quorum queue, persistent and mandatory
// messages with ids, a confirmation for each send, and an acknowledgement after each handler.
import { median, target, Worker } from "../harness.ts";

const MESSAGES = Number(process.env.INDIGO_BENCH_MESSAGES ?? 20_000);
const ROUNDS = 5;

type Rates = Record<"send" | "receive" | "both", number>;

export async function run(): Promise<void> {
  const broker = process.env.INDIGO_RABBITMQ_URL;
  if (!broker) {
    console.log("Skipped: this needs INDIGO_RABBITMQ_URL. In bash: source .ci/broker.sh");
    return;
  }
  const sides = ["amqplib", "indigo"].map((name) => ({
    worker: new Worker(new URL("./worker.js", import.meta.url), [name, broker]),
    rounds: [] as Rates[],
  }));
  try {
    // The first round warms up.
    for (let round = 0; round <= ROUNDS; round++)
      for (const { worker, rounds } of sides) rounds.push(await worker.ask<Rates>({ messages: MESSAGES }));
  } finally {
    await Promise.all(sides.map(({ worker }) => worker.stop()));
  }
  for (const phase of ["send", "receive", "both"] as const) {
    const [bare = 0, indigo = 0] = sides.map(({ rounds }) => median(rounds.slice(1).map((rates) => rates[phase])));
    const figure = `${Math.round(indigo)} against ${Math.round(bare)} messages/s, ${Math.round((100 * indigo) / bare)}%`;
    if (phase === "both") target("sending and draining keep 70% of bare amqplib's rate", figure, indigo >= 0.7 * bare);
    else console.log(`        ${phase}: ${figure}`);
  }
}
