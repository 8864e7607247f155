// Kills real processes while numbered messages flow, and checks the receiver's table. It runs the built packages.
// usage: node soak.mjs <sqlite | postgres | two-hosts> [messages] [kills]
import { fork } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { connect, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { postgresStore } from "@indigojs/store-postgres";
import { sqliteStore } from "@indigojs/store-sqlite";

const [mode, count = 100_000, kills = mode === "two-hosts" ? 20 : 100] = process.argv
  .slice(2)
  .map((arg, index) => (index ? Number(arg) : arg));
const url = process.env.INDIGO_POSTGRES_URL;
if (!["sqlite", "postgres", "two-hosts"].includes(mode) || (mode !== "sqlite" && !url)) {
  console.error(
    "usage: soak.mjs <sqlite | postgres | two-hosts> [messages] [kills]\nThe last two need INDIGO_POSTGRES_URL.",
  );
  process.exit(2);
}
const STALL_MS = 90_000;
const folder = mkdtempSync(join(tmpdir(), "indigo-soak-"));
const run = `soak_${randomUUID().slice(0, 8)}`;
const placeOf = (role) =>
  mode === "sqlite" ? { file: join(folder, `${role}.db`) } : { url, schema: `${run}_${role}`, leaseMs: 2000 };
const open = ({ file, schema }) => (file ? sqliteStore(file) : postgresStore(url, { schema }));
const children = new Set();
const errors = {};
let handled = 0;
process.on("SIGTERM", () => process.exit(1)).on("SIGINT", () => process.exit(1));
process.on("exit", () => {
  for (const child of children) child.kill("SIGKILL");
  rmSync(folder, { recursive: true, force: true });
});

async function until(condition, what) {
  for (let [seen, since] = [handled, Date.now()]; !(await condition()); await sleep(2)) {
    if (handled !== seen) [seen, since] = [handled, Date.now()];
    if (Date.now() - since > STALL_MS)
      throw new Error(`Stalled at ${handled} while waiting for ${what}: ${JSON.stringify(errors)}`);
  }
}

class Party {
  constructor(role, address) {
    Object.assign(this, { role, address });
  }

  start() {
    const settings = JSON.stringify({ ...placeOf(this.role), address: this.address, count });
    const child = fork(new URL("party.mjs", import.meta.url), [this.role, settings]);
    Object.assign(this, { child, ready: undefined, sentAll: false });
    children.add(child);
    child.on("message", ({ handled: n, error, ...news }) => {
      if (this.child === child) Object.assign(this, news);
      if (error) errors[error] = (errors[error] ?? 0) + 1;
      if (n > handled) [handled, active] = [n, this];
    });
    child.on("exit", (code) => {
      children.delete(child);
      if (code) throw new Error(`The ${this.role} failed by itself.`);
    });
    return this;
  }

  async kill() {
    this.ready = undefined;
    this.child.kill("SIGKILL");
    await once(this.child, "exit");
    this.start();
  }

  /** Stops it until the other host has made progress, and lets it go on as if nothing had happened. */
  async freeze() {
    this.child.kill("SIGSTOP");
    await until(() => active !== this || handled === count, "the other host to take over");
    this.child.kill("SIGCONT");
  }
}

/** Runs SQL beside the receiver's dialogs, and gives the rows. */
async function sql(store, text) {
  if (mode === "sqlite")
    return store.exec((db) => (text.startsWith("SELECT") ? db.prepare(text).all() : db.exec(text)));
  const lease = await store.create({
    side: "client",
    id: "sql",
    address: "",
    protocol: "",
    state: undefined,
    lifetimeMs: 0,
  });
  const transaction = await lease.begin();
  const { rows } = await transaction.connection.query(text.replace("numbers", `${run}_receiver.numbers`));
  await transaction.commit({ protocol: "", end: { reason: undefined } });
  await lease.release();
  return rows;
}

const store = open(placeOf("receiver"));
await sql(
  store,
  `CREATE TABLE numbers (position ${mode === "sqlite" ? "INTEGER PRIMARY KEY" : "bigserial"}, n integer)`,
);
const hosts = Array.from({ length: mode === "two-hosts" ? 2 : 1 }, () =>
  new Party("receiver", "net.tcp://127.0.0.1:0/numbers").start(),
);
let active = hosts[0];
await until(() => hosts.every((host) => host.ready), "the hosts");

// A balancer that takes the hosts in turn. It cannot tell a frozen one, and leaves that to the sender's own timers.
let turn = 0;
const balancer = createServer({ noDelay: true }, (client) => {
  const { ready } = hosts[turn++ % hosts.length];
  if (!ready) return client.destroy();
  const host = connect({ host: "127.0.0.1", port: Number(new URL(ready).port), noDelay: true });
  for (const [from, to] of [
    [client, host],
    [host, client],
  ])
    from.on("error", () => to.destroy()).pipe(to);
}).listen(0, "127.0.0.1");
await once(balancer, "listening");

const started = Date.now();
const sender = new Party("sender", `net.tcp://127.0.0.1:${balancer.address().port}/numbers`).start();
const done = { sender: 0, receiver: 0, frozen: 0, midway: 0 };
for (let kill = 0; kill < kills; kill++) {
  // The sender runs some thousands ahead, so the last stretch is left alone: each kill then falls while messages flow.
  const mark = ((kill + Math.random()) / kills) * count * 0.9;
  await until(() => handled > mark, `message ${Math.round(mark)}`);
  const victim = mode === "two-hosts" ? active : Math.random() < 0.5 ? sender : hosts[0];
  // One in five dies as it is, which may be while it starts or recovers.
  if (mode === "two-hosts" || Math.random() < 0.8)
    await until(() => victim.ready && hosts.every((host) => host.ready), "a restart");
  await sleep(Math.random() * 5);
  if (handled < count) done.midway++;
  const freezes = mode === "two-hosts" && kill % 2 === 1;
  done[freezes ? "frozen" : victim.role]++;
  await (freezes ? victim.freeze() : victim.kill());
}
await until(() => sender.sentAll, "the last send");
sender.child.send("close");
await until(() => sender.child.exitCode === 0, "the sender to close");
await until(async () => (await sleep(100, await store.list())).length === 0, "the receiver to finish the dialog");

const numbers = (await sql(store, "SELECT n FROM numbers ORDER BY position")).map(({ n }) => n);
const senderStore = open(placeOf("sender"));
const result = {
  mode,
  ...done,
  rows: numbers.length,
  duplicates: numbers.length - new Set(numbers).size,
  outOfPlace: numbers.filter((n, index) => n !== index + 1).length,
  leftOver:
    (await senderStore.list()).length + (await senderStore.listSetAside()).length + (await store.listSetAside()).length,
  errors,
  seconds: Math.round((Date.now() - started) / 1000),
};
if (mode !== "sqlite") await sql(store, "DROP TABLE numbers");
await Promise.all([store.close(), senderStore.close()]);
console.log(JSON.stringify(result));
process.exit(result.rows === count && result.outOfPlace + result.leftOver === 0 ? 0 : 1);
