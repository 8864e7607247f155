// A default host with a heap of 512 MB takes large, compressed, slow and abandoned requests and frozen subscribers,
// beside a client that behaves. It runs the built packages. usage: node soak.mjs [seconds]
import { equal, ok } from "node:assert/strict";
import { fork } from "node:child_process";
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { createClient } from "indigojs";
import { ENDPOINTS, Work } from "./service.mjs";

const seconds = Number(process.argv[2] ?? 600);
const start = (file, args, execArgv) =>
  fork(new URL(file, import.meta.url), args, { execArgv, stdio: ["ignore", "ignore", "pipe", "ipc"] });
const ask = async (child) => {
  child.send("report");
  return (await once(child, "message"))[0];
};
function mustLive(child, name) {
  let lastWords = "";
  child.stderr.on("data", (chunk) => (lastWords = (lastWords + chunk).slice(-3000)));
  child.on("exit", (code, signal) => {
    console.error(`The ${name} has ended (${signal ?? code}).\n${lastWords}`);
    process.exit(1);
  });
  return child;
}

const host = mustLive(start("service.mjs", ["host"], ["--max-old-space-size=512", "--expose-gc"]), "host");
const [addresses] = await once(host, "message");
const load = mustLive(start("load.mjs", [JSON.stringify(addresses)], []), "load");

const until = performance.now() + seconds * 1000;
const good = { calls: 0, failures: [], slowestMs: 0 };
await Promise.all(
  ["http", "tcp", "gzip", "socket", "reliable"].map(async (name) => {
    const client = createClient(Work, { address: addresses[name], binding: ENDPOINTS[name][1] });
    for (let n = 0; performance.now() < until; n++, await sleep(20)) {
      const begun = performance.now();
      const sum = await client.Add({ a: n, b: 1 }).catch((error) => `${name}: ${error.message}`);
      if (sum !== n + 1) good.failures.push(sum);
      good.calls++;
      good.slowestMs = Math.max(good.slowestMs, Math.round(performance.now() - begun));
    }
    await client.$close();
  }),
);

const outcomes = await ask(load);
// A large call needs the budget to have recovered.
const client = createClient(Work, { address: addresses.tcp, binding: ENDPOINTS.tcp[1] });
equal(await client.Put({ text: "x".repeat(30e6), ms: 0 }), 30e6);
await client.$close();
const { peaks, limit, used, ...feeds } = await ask(host);
const mb = (bytes) => Math.round(bytes / 2 ** 20);
const peakMb = Object.fromEntries(Object.entries(peaks).map(([name, bytes]) => [name, mb(bytes)]));
console.log(JSON.stringify({ good, limitMb: mb(limit), peakMb, usedAfterMb: mb(used), feeds, outcomes }));
equal(good.failures.length, 0, "The client that behaves must have every call answered.");
ok(peaks.budget > limit, "The load must exceed the budget.");
ok(outcomes.large[200] > 0, "Some large requests must be served.");
ok(Object.values(outcomes).every((kind) => !kind["503 with no Retry-After"]));
process.exit(0);
