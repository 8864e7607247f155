import { setTimeout as sleep } from "node:timers/promises";
import { gate, hosted } from "@indigojs/testing/hosting";
import {
  basicHttp,
  createClient,
  EventPublisher,
  implement,
  Message,
  netHttp,
  netTcp,
  operation,
  Port,
  Router,
  reliableSession,
  serviceContract,
  subscribe,
  t,
} from "indigojs";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { relayTo } from "../../testing/src/relay.fixture.mjs";

const none = { security: "none" };
const PAD = "x".repeat(100_000);
const Tick = operation({ input: { n: t.int, pad: t.string }, oneWay: true });
const Log = serviceContract({ name: "ILog", operations: { Tick, Ping: operation({}) } });
const Events = serviceContract({ name: "IEvents", operations: { Tick } });
const Feed = serviceContract({ name: "IFeed", session: true, callback: Events, operations: { Join: operation({}) } });
const upTo = (length) => Array.from({ length }, (_, n) => n);

async function relayed(address) {
  const relay = await relayTo(address);
  onTestFinished(relay.close);
  return relay;
}

function stderr() {
  const spy = vi.spyOn(console, "error").mockImplementation(() => undefined);
  onTestFinished(() => spy.mockRestore());
  return () => spy.mock.calls.map(([error]) => error.message);
}

async function routerTo(to, options) {
  const router = new Router({ routes: [{ to }], onError() {}, ...options });
  const front = router.addEndpoint({ address: "net.tcp://127.0.0.1:0/front", binding: netTcp(none) });
  onTestFinished(() => router.abort());
  await router.open();
  return { address: front.address, binding: netTcp(none) };
}

describe.each([
  ["net.tcp", (own) => netTcp({ ...none, ...own })],
  ["a WebSocket", (own) => netHttp(own)],
  [
    "a reliable session",
    ({ maxPendingSends, ...own }) =>
      netTcp({ ...none, ...own, reliable: reliableSession({ maxPendingMessages: 8, maxPendingSends }) }),
  ],
])("a subscriber that has stopped reading, on %s,", (_name, binding) => {
  const frozen = async (options) => {
    const [seen, joined] = [[], gate()];
    const service = implement(Feed, { Join: (_input, context) => joined.open(context) });
    const { endpoint, connect } = await hosted(service, binding(options), { onError: undefined });
    const relay = await relayed(endpoint.address);
    await connect({ via: relay.address, callbacks: { Tick: ({ n }) => void seen.push(n) }, onError() {} }).Join();
    relay.pause("down", true);
    const { callback, session } = await joined.opened;
    return {
      seen,
      relay,
      session,
      tick: (n, call) =>
        callback.Tick({ n, pad: PAD }, call).then(
          () => "sent",
          ({ code }) => code,
        ),
    };
  };

  it.each([
    ["too many callbacks wait", { maxPendingSends: 20 }, "LIMIT_EXCEEDED"],
    ["a callback has waited too long", { sendTimeoutMs: 500 }, "TIMEOUT"],
  ])("loses its session when %s, and stderr says so once or twice", async (_why, options, code) => {
    const logged = stderr();
    const { seen, relay, session, tick } = await frozen(options);
    const outcomes = await Promise.all(upTo(300).map((n) => tick(n)));
    expect(await session.ended).toMatchObject({ code });
    expect(outcomes).toContain(code);
    relay.pause("down", false);
    expect(await tick(300)).toBe("INVALID_STATE");
    await sleep(200);
    expect(seen).toEqual(upTo(seen.length));
    expect([1, 2]).toContain(logged().length);
  });

  it("still gets a callback whose sender stopped waiting", async () => {
    const { seen, relay, tick } = await frozen({});
    const outcomes = upTo(300).map((n) => tick(n, n === 250 ? { timeoutMs: 10 } : undefined));
    expect(await outcomes[250]).toBe("TIMEOUT");
    relay.pause("down", false);
    await expect.poll(() => seen).toEqual(upTo(300));
  });
});

describe.each([
  ["directly", (endpoint) => endpoint],
  ["through a router", routerTo],
])("one-way calls, %s,", (_way, reach) => {
  const open = async () => {
    const [seen, told, binding] = [[], [], netTcp(none)];
    const { endpoint } = await hosted(implement(Log, { Tick: ({ n }) => void seen.push(n), Ping() {} }), binding);
    const relay = await relayed(endpoint.address);
    const front = await reach({ address: endpoint.address, via: relay.address, binding });
    const client = createClient(Log, { ...front, onError: (error) => told.push(error.message) });
    onTestFinished(() => client.$abort());
    await client.Tick({ n: 0, pad: "" });
    await client.Ping();
    return { seen, told, relay, client };
  };

  it("are reported when the connection breaks with them in doubt", async () => {
    const { seen, told, relay, client } = await open();
    relay.pause("up", true);
    for (const n of [1, 2, 3]) await client.Tick({ n, pad: "" });
    relay.cut();
    await expect
      .poll(() => told)
      .toEqual([expect.stringMatching(/the last 3 one-way messages on it may not have arrived/)]);
    relay.pause("up", false);
    await client.Ping();
    await expect(client.$close()).rejects.toMatchObject({ code: "CONNECTION_LOST", message: told[0] });
    expect(seen).toEqual([0]);
  });

  it("fail the close during which they are lost", async () => {
    const { relay, client } = await open();
    relay.pause("up", true);
    await client.Tick({ n: 1, pad: "" });
    const closing = client.$close();
    await sleep(200);
    relay.cut();
    await expect(closing).rejects.toThrow(/the last one-way message on it may not have arrived/);
  });

  it("are not reported once a reply has proved that they arrived", async () => {
    const { told, relay, client } = await open();
    const { ended } = client.$session;
    relay.cut();
    await ended;
    await client.$close();
    expect(told).toEqual([]);
  });
});

it.each([
  ["HTTP", basicHttp()],
  ["net.tcp", netTcp(none)],
])("writes a one-way message that does not fit to stderr, on %s", async (_name, binding) => {
  const logged = stderr();
  const Other = serviceContract({
    name: "ILog",
    operations: { Tick: operation({ input: { n: t.string }, oneWay: true }) },
  });
  const { connect } = await hosted(implement(Log, { Tick() {}, Ping() {} }), binding, { onError: undefined });
  await connect({}, Other).Tick({ n: "many" });
  await expect.poll(logged).toEqual([expect.stringMatching(/could not be read/)]);
});

it("ends a subscription whose events are in doubt", async () => {
  const [seen, binding] = [[], netTcp(none)];
  let relay = null;
  const addressPolicy = async (url) => {
    relay ??= await relayed(url.href);
    return new URL(relay.address);
  };
  const source = new EventPublisher(Events, {
    address: "net.tcp://127.0.0.1:0/s",
    binding,
    addressPolicy,
    onError() {},
  });
  onTestFinished(() => source.abort());
  await source.open();
  const handlers = { Tick: ({ n }) => seen.push(n) };
  const subscription = await subscribe(Events, { address: source.address, binding, handlers, onError() {} });
  source.publish("Tick", { n: 0, pad: "" });
  await expect.poll(() => seen).toEqual([0]);
  relay.pause("up", true);
  source.publish("Tick", { n: 1, pad: "" });
  await sleep(50);
  relay.cut();
  relay.pause("up", false);
  expect(await subscription.ended).toMatchObject({ status: "DeliveryFailure" });
  expect([source.publish("Tick", { n: 2, pad: "" }), seen]).toEqual([0, [0]]);
});

it("passes more calls that wait for callbacks than a router takes at once", async () => {
  const echo = operation({ input: { n: t.int }, output: t.int });
  const callback = serviceContract({ name: "IAsked", operations: { Ask: echo } });
  const Asker = serviceContract({ name: "IAsker", session: true, operations: { Go: echo }, callback });
  const { endpoint } = await hosted(
    implement(Asker, { Go: (input, context) => context.callback.Ask(input) }),
    netTcp(none),
  );
  const front = await routerTo({ address: endpoint.address, binding: endpoint.binding }, { maxConcurrentMessages: 8 });
  await using client = createClient(Asker, { ...front, callbacks: { Ask: ({ n }) => n } });
  expect(await Promise.all(upTo(100).map((n) => client.Go({ n })))).toEqual(upTo(100));
});

it("lets a port's handlers wait for replies that come behind further requests", async () => {
  const [a, b] = ["a", "b"].map(
    (name) => new Port({ identity: `net.tcp://127.0.0.1:0/${name}`, binding: netTcp(none), maxConcurrentMessages: 4 }),
  );
  const answer = (port, message) => port.sendChannel.send(message.createReply({ action: "urn:done" }));
  a.receiveChannel.handler = (message) => answer(a, message);
  b.receiveChannel.handler = async (message) => {
    await b.createRequestChannel(a.identity).request(new Message({ action: "urn:back" }));
    await answer(b, message);
  };
  for (const port of [a, b]) onTestFinished(() => port.abort());
  await Promise.all([a.open(), b.open()]);
  const replies = await Promise.all(
    upTo(40).map(() => a.createRequestChannel(b.identity).request(new Message({ action: "urn:go" }))),
  );
  expect(replies.map(({ headers }) => headers.action)).toEqual(Array(40).fill("urn:done"));
});
