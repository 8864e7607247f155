// Sends orders to an operator's queue while the service is down, and has two hosts drain them. On the way, hosts and the
// broker are killed, and the broker has a memory alarm. That is RabbitMQ 4 if INDIGO_RABBITMQ4 names one.
// It runs the built packages. usage: node soak.mjs [orders] [kills]
import { deepEqual, match, ok } from "node:assert/strict";
import { fork } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { netQueue } from "@indigojs/bindings/net-queue";
import amqp from "amqplib";
import { createClient } from "indigojs";
import pg from "pg";
import { startBroker } from "./broker.mjs";
import { Orders, POISON } from "./party.mjs";

const [count = 50_000, kills = 20] = process.argv.slice(2).map(Number);
const STALL_MS = 90_000;
if (!process.env.INDIGO_POSTGRES_URL)
  throw new Error("This needs INDIGO_POSTGRES_URL. In bash: source .ci/postgres.sh");
process.on("SIGTERM", () => process.exit(1));

const started = performance.now();
const schema = `soak_${randomUUID().replaceAll("-", "")}`;
const db = new pg.Client(process.env.INDIGO_POSTGRES_URL);
await db.connect();
await db.query(`CREATE SCHEMA ${schema}; CREATE TABLE ${schema}.orders (id integer, host integer)`);
const broker = await startBroker(undefined, process.env.INDIGO_RABBITMQ4);
const address = `net.amqp://127.0.0.1:${broker.port}/orders`;
const hosts = [];

async function startHost(index) {
  hosts[index] = fork(new URL("party.mjs", import.meta.url), [address, schema]);
  await Promise.race([
    once(hosts[index], "message"),
    once(hosts[index], "exit").then(() => Promise.reject(new Error("A host did not start."))),
  ]);
}

const rows = async () => (await db.query(`SELECT count(*)::integer AS n FROM ${schema}.orders`)).rows[0].n;

async function until(what, holds) {
  for (const since = performance.now(); !(await holds()); await sleep(50))
    if (performance.now() - since > STALL_MS) throw new Error(`It stalled while waiting for ${what}.`);
}

try {
  // With no more than its type, RabbitMQ 4 gives it a limit of 20 deliveries, and nowhere to put what passes that.
  const operator = await amqp.connect(`amqp://127.0.0.1:${broker.port}`);
  const { version } = operator.connection.serverProperties;
  await (await operator.createChannel()).assertQueue("orders", { arguments: { "x-queue-type": "quorum" } });
  await operator.close();
  // RabbitMQ saves a new quorum queue's name late. Killed before that, it starts the queue again without a leader.
  // So a host declares them all, those for retries too, well before the first kill.
  await startHost(0);
  hosts[0].kill("SIGKILL");
  await sleep(5000);
  const client = createClient(Orders, { address, binding: netQueue({ sendTimeoutMs: STALL_MS }) });
  await client.Place({ id: POISON });
  let [next, confirmed, crashed] = [0, 0, undefined];
  const lane = async () => {
    while (next < count) {
      await client.Place({ id: next++ });
      if (++confirmed === count >> 1) crashed = broker.crash();
    }
  };
  await Promise.all(Array.from({ length: 200 }, lane));
  await crashed;
  await client.$close();

  await broker.control("set_vm_memory_high_watermark", "0.000001");
  await Promise.all([0, 1].map(startHost));
  await until("orders under the alarm", async () => (await rows()) >= count / 10);
  const underAlarm = await rows();
  // The kills are to fall while orders are left.
  for (const host of hosts) host.kill("SIGSTOP");
  await broker.control("set_vm_memory_high_watermark", "0.6");
  for (const host of hosts) host.kill("SIGCONT");
  let midway = 0;
  for (let kill = 1; kill <= kills; kill++) {
    await until("orders", async () => (await rows()) >= (count * kill) / (kills + 2));
    if ((await rows()) < count) midway++;
    hosts[kill % 2].kill("SIGKILL");
    if (kill === Math.ceil(kills / 2)) await broker.crash();
    await startHost(kill % 2);
  }

  await until("the last orders", async () => (await rows()) >= count);
  const connection = await amqp.connect(`amqp://127.0.0.1:${broker.port}`);
  // After a failure the broker is killed under it, and that must not hide the failure.
  connection.on("error", () => undefined);
  const channel = await connection.createChannel();
  const waiting = async (queue) => (await channel.checkQueue(queue)).messageCount;
  await until("the poison message", async () => (await waiting("orders.dead")) > 0 && (await waiting("orders")) === 0);
  await sleep(1000);
  const dead = [];
  for (let message = await channel.get("orders.dead"); message; message = await channel.get("orders.dead"))
    dead.push(message.properties);
  await connection.close();
  const [totals] = (
    await db.query(
      `SELECT count(*)::integer AS rows, count(DISTINCT id)::integer AS orders, min(id) AS first, max(id) AS last,
         count(DISTINCT host)::integer AS hosts FROM ${schema}.orders`,
    )
  ).rows;
  const reasons = [...new Set(dead.map(({ headers }) => headers["indigo-reason"]))];
  const seconds = Math.round((performance.now() - started) / 1000);
  console.log(
    JSON.stringify({
      version,
      confirmed,
      ...totals,
      kills,
      midway,
      underAlarm,
      deadLetters: dead.length,
      reasons,
      seconds,
    }),
  );
  deepEqual([totals.rows, totals.orders, totals.first, totals.last], [count, count, 0, count - 1]);
  // A kill between the copy and the acknowledgement leaves the poison message there twice.
  deepEqual(new Set(dead.map(({ messageId }) => messageId)).size, 1);
  match(reasons.join(), /^RangeError: There is no such order\.$/);
  ok(totals.hosts >= 2 && midway > 0);
} finally {
  for (const host of hosts) host.kill("SIGKILL");
  await broker.stop();
  await db.query(`DROP SCHEMA ${schema} CASCADE`);
  await db.end();
}
