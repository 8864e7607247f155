// Calls over many stacks while connections are cut and hosts restart, and checks that nothing is left behind.
// It runs the built packages. usage: node --expose-gc soak.mjs [seconds]
import { deepEqual, ok } from "node:assert/strict";
import { createHook } from "node:async_hooks";
import { subscribe } from "node:diagnostics_channel";
import { readdirSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { getHeapCodeStatistics } from "node:v8";
import * as indigo from "indigojs";

const { createClient, IndigoError, implement, operation, reliableSession, ServiceHost, serviceContract, t } = indigo;
const seconds = Number(process.argv[2] ?? 600);
const timeouts = { sendTimeoutMs: 2000, closeTimeoutMs: 500, openTimeoutMs: 2000, idleTimeoutMs: 2000 };
const plain = { ...timeouts, security: "none" };
const reliable = () => reliableSession({ retryIntervalMs: 50, maxRetryCount: 4, inactivityTimeoutMs: 2000 });

const Echo = operation({ input: { text: t.string }, output: t.string });
const Calls = serviceContract({ name: "ICalls", operations: { Echo } });
const Duplex = serviceContract({ name: "IDuplex", session: true, operations: { Echo }, callback: Calls });
const Pipe = serviceContract({
  name: "IPipe",
  operations: { Pipe: operation({ input: { data: t.stream }, output: t.stream }) },
});
const services = () => [
  implement(Calls, { Echo: ({ text }) => text }),
  implement(Duplex, () => ({ Echo: (input, { callback }) => callback.Echo(input) }), { concurrency: "multiple" }),
  implement(Pipe, { Pipe: ({ data }) => data }),
];
const STACKS = [
  [Calls, indigo.basicHttp(timeouts)],
  [Calls, indigo.wsHttp({ ...plain, reliable: reliable() })],
  [Calls, indigo.netTcp({ ...timeouts, security: indigo.windows() })],
  [Duplex, indigo.netTcp({ ...plain, encoder: indigo.protobufEncoder() })],
  [Duplex, indigo.netTcp({ ...plain, reliable: reliable() })],
  [Duplex, indigo.netHttp(timeouts)],
  // It remembers this many clients' addresses, so that table is full after the warm-up.
  [Duplex, indigo.wsDualHttp({ ...plain, maxDestinations: 128, reliable: reliable() })],
  [Pipe, indigo.basicHttp({ ...timeouts, encoder: indigo.mtomEncoder(), streamed: true })],
  [Pipe, indigo.netTcp({ ...plain, streamed: true })],
];
const credentials = { username: "ann", password: "secret", passwordOf: () => "secret" };
const onError = () => undefined;

// Node lists only the timers that keep the process alive, and most of Indigo's do not.
const timers = new Set();
createHook({ init: (id, type) => type === "Timeout" && timers.add(id), destroy: (id) => timers.delete(id) }).enable();
const sockets = new Set();
for (const name of ["net.client.socket", "net.server.socket"])
  subscribe(name, ({ socket }) => sockets.add(socket.once("close", () => sockets.delete(socket))));

const counts = { calls: 0, failed: 0, clients: 0, cuts: 0, restarts: 0 };
const random = (below) => Math.floor(Math.random() * below);

async function openHost() {
  const host = new ServiceHost(services(), { credentials, onError });
  for (const [n, [contract, binding]] of STACKS.entries())
    host.addEndpoint({ address: `${binding.transport.schemes[0]}://127.0.0.1:0/${n}`, contract, binding });
  await host.open();
  return host;
}

async function call(client, text) {
  if (client.Echo) return client.Echo({ text });
  let echoed = "";
  for await (const chunk of await client.Pipe({ data: Buffer.from(text) })) echoed += Buffer.from(chunk);
  return echoed;
}

// One host lives through all of it, so that what a lasting host keeps would show.
const hosts = [await openHost()];

async function churn(durationMs) {
  const until = performance.now() + durationMs;
  const lane = async (_, n) => {
    while (performance.now() < until) {
      const { contract, address, binding } = hosts[random(hosts.length)].endpoints[n % STACKS.length];
      const callbacks = contract === Duplex ? { Echo: ({ text }) => text } : undefined;
      const client = createClient(contract, { address, binding, credentials, callbacks, onError });
      counts.clients++;
      try {
        for (let left = random(20); left >= 0; left--, counts.calls++) {
          const text = `${counts.calls} `.repeat(1 << random(12));
          ok((await call(client, text)) === text);
        }
        if (random(3) > 0) await client.$close();
      } catch (error) {
        if (!(error instanceof IndigoError)) throw error;
        counts.failed++;
      }
      client.$abort();
    }
  };
  const trouble = async () => {
    for (let turn = 0; performance.now() < until; turn++, counts.cuts++) {
      await sleep(random(60));
      [...sockets][random(sockets.size)]?.destroy();
      if (turn % 30 > 0) continue;
      const [old] = hosts.splice(1, 1, await openHost());
      if (random(2)) old?.abort();
      else old?.close().catch(onError);
      counts.restarts++;
    }
  };
  await Promise.all([trouble(), ...Array.from({ length: 2 * STACKS.length }, lane)]);
  hosts.splice(1)[0]?.abort();
}

async function measure(before) {
  const state = () => ({ sockets: sockets.size, descriptors: readdirSync("/dev/fd").length, timers: timers.size });
  // Sessions and return addresses whose clients vanished end when they have been idle.
  for (let waited = 0; waited < 4 || (before && waited < 45 && timers.size > before.timers); waited++)
    await sleep(1000);
  for (let round = 0; round < 3; round++) await sleep(20, gc());
  const { code_and_metadata_size, bytecode_and_metadata_size } = getHeapCodeStatistics();
  const code = code_and_metadata_size + bytecode_and_metadata_size;
  const mb = (bytes) => Math.round(bytes / 1e5) / 10;
  return { ...state(), dataMb: mb(process.memoryUsage().heapUsed - code), codeMb: mb(code) };
}

// Compiled code and caches fill first. That takes a number of calls, however slow the machine is.
do await churn(seconds * 500);
while (counts.calls < 15_000);
const before = await measure();
await churn(seconds * 1000);
const after = await measure(before);
await Promise.all(hosts.map((host) => host.close()));
console.log(JSON.stringify({ ...counts, before, after }));
ok(counts.failed > 0 && counts.calls > 5 * counts.failed, "The cuts must fail some calls, and not most.");
deepEqual(
  ["sockets", "descriptors", "timers"].filter((name) => after[name] > before[name]),
  [],
);
ok(after.dataMb + after.codeMb < before.dataMb + before.codeMb + 3, "The heap has grown.");
