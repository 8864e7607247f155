import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { customBinding } from "@indigojs/bindings";
import { basicHttp } from "@indigojs/bindings/basic-http";
import { netTcp } from "@indigojs/bindings/net-tcp";
import { wsHttp } from "@indigojs/bindings/ws-http";
import { reliableSession } from "@indigojs/reliable-session";
import { clientOf, config, desk, hosted, load, SITE } from "@indigojs/testing/site";
import { expect, it, vi } from "vitest";

vi.setConfig({ testTimeout: 90_000 });
const eventually = (read) => expect.poll(read, { timeout: 60_000 });

const tcp = netTcp({ security: "none" });
const BINDINGS = [basicHttp(), tcp, customBinding(reliableSession(), ...tcp.elements)];
const clientsAt = (addresses) => addresses.map((address, index) => clientOf(address, BINDINGS[index]));

async function holding(folder, ask) {
  const call = ask("hold");
  call.catch(() => undefined);
  await eventually(() => existsSync(join(folder, "held")) && readFileSync(join(folder, "held"), "utf8")).toMatch(
    /^\d+$/,
  );
  return {
    call,
    pid: Number(readFileSync(join(folder, "held"), "utf8")),
    release: () => writeFileSync(join(folder, "released"), ""),
  };
}

it("fails no call under load while age recycles its workers", async () => {
  const { host, addresses } = await hosted(SITE, { maxAgeMs: 700 });
  const traffic = load(clientsAt(addresses));
  await eventually(traffic.fewest).toBeGreaterThanOrEqual(4);
  await traffic.stop();
  expect(traffic.failures).toEqual([]);
  await host.close();
  await eventually(() => host.workers).toEqual([]);
});

it("takes up changed code while a call is in flight, and keeps the old worker when the new code is broken", async () => {
  const { host, folder, addresses, log } = await hosted(SITE);
  const clients = clientsAt(addresses);
  const traffic = load(clients, 2);
  const held = await holding(folder, clients[1]);
  writeFileSync(join(folder, "desk.mjs"), "export default {");
  await eventually(() => log.join()).toMatch(
    /keeps running, because its replacement cannot start: Desk.svc cannot be loaded: .*SyntaxError/s,
  );
  writeFileSync(join(folder, "desk.mjs"), desk("v2"));
  await eventually(traffic.fewest).toBe(2);
  expect(host.workers.map(({ state }) => state)).toEqual(["draining", "ready"]);
  held.release();
  expect(await held.call).toBe(`v1 ${held.pid}`);
  await eventually(() => host.workers.length).toBe(1);
  await traffic.stop();
  expect(traffic.failures).toEqual([]);
  expect(await clients[0]()).toMatch(/^v2 /);
});

it("moves on sessions over HTTP, streamed connections, and dialogs whose SQLite store one process alone can have", async () => {
  const reliable = reliableSession({ retryIntervalMs: 200, maxRetryCount: 30 });
  const stacks = [
    [
      "wsHttpBinding",
      '<binding><security mode="None"/><reliableSession enabled="true"/></binding>',
      wsHttp({ security: "none", reliable }),
    ],
    [
      "netTcpBinding",
      '<binding transferMode="Streamed"><security mode="None"/></binding>',
      netTcp({ security: "none", streamed: true }),
    ],
    [
      "customBinding",
      '<binding><reliableSession><sqliteStore path="d.db"/></reliableSession><tcpTransport/></binding>',
      netTcp({ security: "none", reliable }),
    ],
  ];
  const endpoints = stacks.map(([kind]) => `<endpoint address="${kind}" binding="${kind}" contract="IDesk"/>`).join("");
  const bindings = stacks.map(([kind, binding]) => `<${kind}>${binding}</${kind}>`).join("");
  const { host, addresses } = await hosted({
    ...SITE,
    "Web.config": config(
      `<services><service name="Shop.Desk">${endpoints}</service></services><bindings>${bindings}</bindings>`,
    ),
  });
  const traffic = load(
    addresses.map((address, index) => clientOf(address, stacks[index][2])),
    1,
  );
  await eventually(traffic.fewest).toBe(1);
  await host.recycle();
  await eventually(traffic.fewest).toBe(2);
  await traffic.stop();
  expect(traffic.failures).toEqual([]);
});

it("recycles a worker that has grown, and moves idle clients on", async () => {
  const { host, addresses, log } = await hosted(SITE, { maxMemory: 280 * 2 ** 20 });
  const clients = clientsAt(addresses);
  const [before] = await Promise.all(clients.map((ask) => ask()));
  await clients[0]("grow");
  await eventually(() => host.workers.map(({ pid }) => `v1 ${pid}`)).not.toContain(before);
  expect(log.join()).toMatch(/recycled, because it holds \d+ bytes/);
  expect(await Promise.all(clients.map((ask) => ask()))).toEqual(Array(3).fill(`v1 ${host.workers[0].pid}`));
});

// Windows cannot stop a process.
it.skipIf(process.platform === "win32")("fails only the calls that a killed worker held", async () => {
  const { host, folder, addresses } = await hosted(SITE);
  const held = await holding(folder, clientOf(addresses[1], tcp));
  // Stopped first, it is handed these connections and never takes them.
  process.kill(held.pid, "SIGSTOP");
  const during = clientsAt(addresses).map((ask) => ask());
  await new Promise((resolve) => setTimeout(resolve, 200));
  process.kill(held.pid, "SIGKILL");
  await expect(held.call).rejects.toMatchObject({ code: "CONNECTION_LOST" });
  const after = clientsAt(addresses).map((ask) => ask());
  expect(await Promise.all([...during, ...after])).toEqual(Array(6).fill(`v1 ${host.workers[0].pid}`));
});

it("spares the calls of other workers, and kills one that hangs", async () => {
  const { host, folder, addresses, log } = await hosted(SITE, { workers: 2, hangTimeoutMs: 3000, preload: true });
  const held = await holding(folder, clientOf(addresses[1], tcp));
  await expect(clientOf(addresses[1], tcp)("hang")).rejects.toMatchObject({ code: "CONNECTION_LOST" });
  held.release();
  expect(await held.call).toBe(`v1 ${held.pid}`);
  expect(log.join()).toMatch(/unresponsive for 3000 ms \(hangTimeoutMs\)/);
  await eventually(() => host.workers.map(({ state }) => state)).toEqual(["ready", "ready"]);
});
