import { setTimeout as sleep } from "node:timers/promises";
import { gate, hosted } from "@indigojs/testing/hosting";
import { clientCredentials, hostCredentials } from "@indigojs/testing/security";
import {
  basicHttp,
  createClient,
  implement,
  messageSecurity,
  netHttp,
  netTcp,
  operation,
  reliableSession,
  ServiceHost,
  serviceContract,
  t,
  ws2007Http,
  wsHttp,
} from "indigojs";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { relayTo } from "../../testing/src/relay.fixture.mjs";

const none = { security: "none" };
const Do = operation({ input: { n: t.int }, output: t.int });
const Tell = operation({ input: { n: t.int }, oneWay: true });
const Work = serviceContract({ name: "IWork", operations: { Do } });
const Mixed = serviceContract({ name: "IWork", operations: { Do, Tell } });
const Notes = serviceContract({ name: "IWork", operations: { Tell } });
const outcome = (call) => call.catch(({ code }) => code);

describe.each([
  ["net.tcp", netTcp(none)],
  ["a WebSocket", netHttp({ webSocket: "always" })],
  ["HTTP", basicHttp()],
  ["streamed net.tcp", netTcp({ ...none, streamed: true })],
])("on %s", (_name, binding) => {
  it.each([
    ["timeoutMs", () => ({ timeoutMs: 300 })],
    ["a signal", () => ({ signal: AbortSignal.timeout(300) })],
  ])("a client leaves connections that have gone silent, with %s", async (_how, options) => {
    const { endpoint, connect } = await hosted(implement(Work, { Do: ({ n }) => sleep(40, n) }), binding);
    const relay = await relayTo(endpoint.address);
    onTestFinished(relay.close);
    const client = connect({ via: relay.address });
    for (const _round of [1, 2]) await Promise.all(Array.from({ length: 10 }, () => client.Do({ n: 0 })));
    relay.silence();
    for (const _lost of [1, 2]) await outcome(client.Do({ n: 0 }, options()));
    expect(await client.Do({ n: 1 }, { timeoutMs: 5000 })).toBe(1);
    await client.$close({ timeoutMs: 5000 });
  });

  it("a host does not start a call whose caller has gone", async () => {
    const [started, { open, opened }] = [[], gate()];
    const service = implement(Work, { Do: ({ n }) => opened.then(() => n, started.push(n)) });
    const { connect } = await hosted(service, binding, { maxConcurrentCalls: 2 });
    const client = connect();
    const calls = Array.from({ length: 12 }, (_, n) => outcome(client.Do({ n })));
    await expect.poll(() => started.length).toBe(2);
    await sleep(200);
    client.$abort();
    await Promise.all([...calls, sleep(300)]);
    open();
    expect(await connect().Do({ n: 99 })).toBe(99);
    expect(started.slice(2)).toEqual([99]);
  });

  it("a host that drains says that it is busy, and afterwards that nothing is there", async () => {
    const { open, opened } = gate();
    const [entered, service] = [gate(), implement(Work, { Do: ({ n }) => entered.open() ?? opened.then(() => n) })];
    const neighbour = await hosted(service, binding);
    const host = new ServiceHost(service);
    const [busy, idle] = ["busy", "idle"].map((path) =>
      host.addEndpoint({ address: new URL(path, neighbour.endpoint.address), binding }),
    );
    onTestFinished(() => host.abort());
    await host.open();
    const call = ({ address }) => outcome(neighbour.connect({ address }).Do({ n: 1 }));
    const underWay = call(busy);
    await entered.opened;
    const closing = host.close();
    await sleep(50);
    expect([await call(idle), await call(busy)]).toEqual(["SERVER_TOO_BUSY", "SERVER_TOO_BUSY"]);
    open();
    expect([await underWay, await closing, await call(idle)]).toEqual([1, undefined, "ENDPOINT_NOT_FOUND"]);
  });
});

it("keeps a connection on which slow calls time out while others are answered", async () => {
  const { connect } = await hosted(implement(Work, { Do: ({ n }) => sleep(n, n) }), netTcp(none));
  const client = connect();
  await client.$open();
  const { id } = client.$session;
  for (const _round of [1, 2, 3])
    await Promise.all([outcome(client.Do({ n: 2000 }, { timeoutMs: 150 })), client.Do({ n: 10 })]);
  await client.Do({ n: 0 });
  expect(client.$session.id).toBe(id);
});

it("runs a call whose caller has gone when a one-way call follows it in its session", async () => {
  const [started, { open, opened }] = [[], gate()];
  const note = ({ n }) => opened.then(() => n, started.push(n));
  const client = (
    await hosted(
      implement(Mixed, () => ({ Do: note, Tell: note })),
      netTcp(none),
    )
  ).connect();
  const calls = [client.Do({ n: 0 }), client.Do({ n: 1 }), client.Tell({ n: 2 }), client.Do({ n: 3 })].map(outcome);
  await expect.poll(() => started).toEqual([0]);
  await sleep(100);
  client.$abort();
  await Promise.all([...calls, sleep(200)]);
  open();
  await expect.poll(() => started).toEqual([0, 1, 2]);
});

it("drops a call whose caller has gone, though an earlier one-way call got no instance", async () => {
  const [started, failed, { open, opened }] = [[], gate(), gate()];
  const note = ({ n }) => opened.then(() => n, started.push(n));
  const factory = vi.fn(() => ({ Do: note, Tell: note })).mockRejectedValueOnce(new Error("No instance."));
  const client = (await hosted(implement(Mixed, factory), netTcp(none), { onError: failed.open })).connect();
  await Promise.all([client.Tell({ n: 0 }), failed.opened]);
  const calls = [1, 2].map((n) => outcome(client.Do({ n })));
  await expect.poll(() => started).toEqual([1]);
  await sleep(100);
  client.$abort();
  await Promise.all([...calls, sleep(200)]);
  open();
  await sleep(100);
  expect(started).toEqual([1]);
});

it("disposes of every single instance on abort, though another service's factory then fails", async () => {
  const [entered, { open, opened }, dispose] = [gate(), gate(), vi.fn()];
  const failing = () => entered.open() ?? opened.then(() => Promise.reject(new Error("No instance.")));
  const services = [
    implement(Work, failing, { instancing: "single" }),
    implement(Notes, () => ({ Tell() {}, [Symbol.dispose]: dispose }), { instancing: "single" }),
  ];
  const host = new ServiceHost(services, { onError() {} });
  const endpoints = [Work, Notes].map((contract, index) =>
    host.addEndpoint({ contract, address: `http://127.0.0.1:0/${index}`, binding: basicHttp() }),
  );
  onTestFinished(() => host.abort());
  await host.open();
  const [work, notes] = endpoints.map(({ contract, address, binding }) => createClient(contract, { address, binding }));
  onTestFinished(() => [work, notes].forEach((client) => void client.$abort()));
  const call = outcome(work.Do({ n: 0 }));
  await Promise.all([entered.opened, notes.Tell({ n: 0 })]);
  host.abort();
  open();
  await call;
  await expect.poll(() => dispose.mock.calls.length).toBe(1);
});

describe.each([
  ["wsHttp", wsHttp({ ...none, reliable: reliableSession() })],
  ["ws2007Http", ws2007Http({ ...none, reliable: reliableSession() })],
  ["netTcp", netTcp({ ...none, reliable: reliableSession() })],
])("a reliable client on %s", (_name, binding) => {
  it.each([
    ["calls", Work, "Do"],
    ["one-way calls", Notes, "Tell"],
  ])("outlives restarts of its service, with %s", async (_kind, contract, name) => {
    const seen = [];
    const service = implement(contract, { [name]: ({ n }) => seen.push(n) });
    let { host, endpoint, connect } = await hosted(service, binding);
    const client = connect();
    for (const first of [0, 3, 6]) {
      await Promise.all([0, 1, 2].map((n) => client[name]({ n: first + n })));
      await client.$dialog.acknowledged();
      await host.close();
      ({ host } = await hosted(service, binding, { endpoint: { address: endpoint.address } }));
    }
    await client[name]({ n: 9 });
    await client.$close();
    await expect.poll(() => seen).toEqual([0, 1, 2, 3, 4, 5, 6, 7, 8, 9]);
  });
});

it("does not repeat, in a new reliable session, a call that the old service may have run", async () => {
  const [seen, binding] = [[], wsHttp({ ...none, reliable: reliableSession({ retryIntervalMs: 50 }) })];
  const service = implement(Work, { Do: ({ n }) => (seen.push(n) === 1 ? gate().opened : n) });
  const { host, endpoint, connect } = await hosted(service, binding);
  const client = connect();
  const call = outcome(client.Do({ n: 1 }));
  await expect.poll(() => seen).toEqual([1]);
  host.abort();
  await hosted(service, binding, { endpoint: { address: endpoint.address } });
  expect([await call, await client.Do({ n: 2 }), seen]).toEqual(["DIALOG_TERMINATED", 2, [1, 2]]);
});

it("gives ws: and http: endpoints with port 0 the same port", async () => {
  await using host = new ServiceHost(implement(Work, { Do: ({ n }) => n }));
  const binding = netHttp({ webSocket: "always" });
  const endpoints = ["ws", "http"].map((scheme) =>
    host.addEndpoint({ address: `${scheme}://127.0.0.1:0/${scheme}`, binding }),
  );
  await host.open();
  expect(new Set(endpoints.map(({ address }) => new URL(address).port)).size).toBe(1);
});

it.each([
  ["wsHttp", wsHttp],
  ["netTcp", netTcp],
])("closes a secure conversation on %s while its key is being renewed", async (_name, preset) => {
  const binding = preset({ security: messageSecurity("certificate", { negotiate: false, keyLifetimeMs: 2000 }) });
  const { endpoint, errors } = await hosted(implement(Work, { Do: ({ n }) => n }), binding, {
    credentials: hostCredentials,
  });
  const relay = await relayTo(endpoint.address);
  onTestFinished(relay.close);
  const client = createClient(Work, {
    address: endpoint.address,
    via: relay.address,
    binding,
    credentials: clientCredentials,
  });
  await client.Do({ n: 1 });
  // The renewal begins, and its answer is held up.
  relay.pause("down", true);
  await sleep(1500);
  const closing = client.$close();
  await sleep(50);
  relay.pause("down", false);
  await closing;
  expect(errors).toEqual([]);
});

it("runs the calls of a per-session instance one at a time, unless told otherwise", async () => {
  const totals = async (options) => {
    const account = (_context, total = 0) => ({ Do: async () => (total = (await sleep(20, total)) + 1) });
    const client = (await hosted(implement(Work, account, options), netTcp(none))).connect();
    return Promise.all([1, 2, 3].map((n) => client.Do({ n })));
  };
  expect([await totals(), await totals({ concurrency: "multiple" })]).toEqual([
    [1, 2, 3],
    [1, 1, 1],
  ]);
});
