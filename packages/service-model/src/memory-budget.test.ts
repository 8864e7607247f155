import { once } from "node:events";
import { connect as connectSocket } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { gzipSync } from "node:zlib";
import { gate, hosted } from "@indigojs/testing/hosting";
import {
  basicHttp,
  binaryEncoder,
  EventPublisher,
  exactDateTime,
  implement,
  memoryBudget,
  mtomEncoder,
  netHttp,
  netTcp,
  operation,
  protobufEncoder,
  reliableSession,
  serviceContract,
  subscribe,
  t,
  wsDualHttp,
  wsHttp,
} from "indigojs";
import { afterEach, beforeEach, describe, expect, it, onTestFinished } from "vitest";
import { relayTo } from "../../testing/src/relay.fixture.mjs";

const MB = 2 ** 20;
const LIMIT = 16 * MB;
const none = { security: "none" };
const LARGE = "x".repeat(MB);
const Work = serviceContract({
  name: "IWork",
  operations: {
    Put: operation({ input: { id: t.string.optional(), at: t.dateTime.optional(), text: t.string }, output: t.int }),
    List: operation({ input: { items: t.list(t.string) } }),
    Get: operation({ input: { size: t.int }, output: t.string }),
  },
});
const Events = serviceContract({
  name: "IEvents",
  operations: { Tick: operation({ input: { text: t.string }, oneWay: true }) },
});
const Feed = serviceContract({ name: "IFeed", session: true, callback: Events, operations: { Join: operation({}) } });
const times = (length, make) => Array.from({ length }, (_, n) => make(n));
const { limit } = memoryBudget;

beforeEach(() => {
  memoryBudget.limit = LIMIT;
  // This runs after the test's hosts and clients have ended.
  const used = () => gc() ?? memoryBudget.used;
  onTestFinished(() => expect.poll(used, { message: "all is freed", timeout: 8000 }).toBe(0));
});
afterEach(() => {
  memoryBudget.limit = limit;
});

/** A host whose large calls wait until the test lets them go. */
async function holding(binding) {
  const { open, opened } = gate();
  const counts = { started: 0 };
  const hold = () => {
    counts.started++;
    return opened;
  };
  const service = implement(Work, {
    Put: ({ text }) => (text.length < 100 ? text.length : hold().then(() => text.length)),
    List: hold,
    Get: ({ size }) => "y".repeat(size),
  });
  onTestFinished(open);
  return { ...(await hosted(service, binding)), open, counts };
}

async function relayed(address) {
  const relay = await relayTo(address);
  onTestFinished(relay.close);
  return relay;
}

const ENVELOPE = (body) =>
  `<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/"><s:Body>${body}</s:Body></s:Envelope>`;
const HEADERS = { "content-type": "text/xml", soapaction: '"http://tempuri.org/IWork/Put"' };

it.each([
  ["basicHttp", basicHttp()],
  ["compressed HTTP", basicHttp({ compression: "gzip" })],
  ["net.tcp", netTcp(none)],
  ["streamed net.tcp", netTcp({ ...none, streamed: true })],
  ["compressed net.tcp", netTcp({ ...none, encoder: binaryEncoder({ compression: "gzip" }) })],
  ["protobuf", netTcp({ ...none, encoder: protobufEncoder() })],
  ["a WebSocket", netHttp({ webSocket: "always" })],
  ["a streamed WebSocket", netHttp({ webSocket: "always", streamed: true })],
  ["a reliable session", netTcp({ ...none, reliable: reliableSession() })],
  ["wsDualHttp", wsDualHttp(none)],
])("holds large calls back on %s, lets small ones through, and then serves them all", async (_name, binding) => {
  const { connect, open, counts } = await holding(binding);
  const clients = times(4, () => connect());
  await Promise.all(clients.map((client) => client.$open()));
  const calls = times(12, (n) => clients[n % 4].Put({ text: LARGE }));
  await expect.poll(() => counts.started).toBeGreaterThan(0);
  await sleep(300);
  expect(counts.started).toBeLessThanOrEqual(8);
  expect(await connect().Put({ text: "small" })).toBe(5);
  open();
  expect(await Promise.all(calls)).toEqual(times(12, () => MB));
});

it("answers 503 with Retry-After to compressed requests that find no room, and expands no more than fits", async () => {
  const { endpoint, counts, open } = await holding(basicHttp());
  const body = gzipSync(ENVELOPE(`<Put xmlns="http://tempuri.org/"><text>${LARGE.repeat(10)}</text></Put>`));
  const post = () =>
    fetch(endpoint.address, { method: "POST", headers: { ...HEADERS, "content-encoding": "gzip" }, body });
  const responses = times(12, post);
  await sleep(2000);
  expect(memoryBudget.used).toBeLessThan(3 * LIMIT);
  const refused = await Promise.race(responses);
  expect([refused.status, refused.headers.get("retry-after"), counts.started]).toEqual([503, "1", 1]);
  open();
  expect((await Promise.all(responses)).map(({ status }) => status)).toContain(200);
});

it.each([
  ["binary XML", binaryEncoder()],
  ["protobuf", protobufEncoder()],
])("counts the values that are read from %s", async (_name, encoder) => {
  const { connect, counts, open } = await holding(netTcp({ ...none, encoder }));
  const client = connect();
  const items = Array(50_000).fill("ab");
  const calls = times(8, () => client.List({ items }));
  await expect.poll(() => counts.started).toBe(2);
  await sleep(300);
  expect(counts.started).toBe(2);
  open();
  await Promise.all(calls);
});

it("serves one message that is larger than the whole budget, in each direction", async () => {
  for (const binding of [
    basicHttp(),
    netTcp(none),
    netHttp({ webSocket: "always" }),
    wsHttp({ ...none, reliable: reliableSession() }),
  ]) {
    const { connect, open } = await holding(binding);
    const client = connect();
    open();
    expect(await client.Put({ text: LARGE.repeat(20) })).toBe(20 * MB);
    expect((await client.Get({ size: 20 * MB })).length).toBe(20 * MB);
    await client.$close();
  }
});

it("ends uploads that have stalled when others need their memory", async () => {
  const { endpoint, connect, open } = await holding(basicHttp());
  const { port, pathname } = new URL(endpoint.address);
  const head = Object.entries({ ...HEADERS, host: "x", "content-length": 30 * MB }).map((pair) => pair.join(": "));
  const answers = times(3, () => {
    const socket = connectSocket(Number(port), "127.0.0.1").on("error", () => undefined);
    onTestFinished(() => socket.destroy());
    socket.write(`POST ${pathname} HTTP/1.1\r\n${head.join("\r\n")}\r\n\r\n${" ".repeat(6 * MB)}`);
    return once(socket, "data").then(String);
  });
  open();
  await expect.poll(() => memoryBudget.used).toBeGreaterThan(LIMIT);
  const client = connect();
  await expect.poll(() => client.Put({ text: LARGE }).catch(({ code }) => code)).toBe(MB);
  expect(await Promise.race(answers)).toMatch(/^HTTP\/1.1 503/);
});

describe.each([
  ["net.tcp", netTcp(none)],
  ["a WebSocket", netHttp()],
  ["a reliable session", netTcp({ ...none, reliable: reliableSession() })],
])("on %s", (_name, binding) => {
  it("ends the session of a frozen subscriber, and not that of one which reads", async () => {
    const [joined, counts] = [[], [0, 0]];
    const { endpoint, connect } = await hosted(
      implement(Feed, { Join: (_input, context) => void joined.push(context) }),
      binding,
    );
    const relay = await relayed(endpoint.address);
    for (const [n, via] of [relay.address, undefined].entries())
      await connect({ via, callbacks: { Tick: () => void counts[n]++ }, onError() {} }).Join();
    relay.pause("down", true);
    let peak = 0;
    for (let n = 1; n <= 60; n++) {
      for (const { callback } of joined) void callback.Tick({ text: LARGE });
      peak = Math.max(peak, memoryBudget.used);
      while (counts[1] < n) await sleep(1);
    }
    expect(await joined[0].session.ended).toMatchObject({ option: "memoryBudget.limit" });
    expect(peak).toBeLessThan(2 * LIMIT);
  });
});

it("ends the subscription that is furthest behind, and counts an event once", async () => {
  const [binding, errors] = [wsHttp(none), []];
  const source = new EventPublisher(Events, {
    address: "http://127.0.0.1:0/s",
    binding,
    onError: (error) => errors.push(error),
  });
  const { open, opened } = gate();
  await source.open();
  let received = 0;
  const handlers = [() => opened, () => received++, () => received++];
  const subscriptions = await Promise.all(
    handlers.map((Tick) => subscribe(Events, { address: source.address, binding, handlers: { Tick }, onError() {} })),
  );
  for (let n = 1; n <= 24; n++) {
    source.publish("Tick", { text: LARGE });
    while (received < 2 * n) await sleep(1);
    if (n === 10) expect(source.subscriptionCount).toBe(3);
  }
  expect([source.subscriptionCount, errors[0].option]).toEqual([2, "memoryBudget.limit"]);
  open();
  await source.close();
  await Promise.all(subscriptions.map(({ ended }) => ended));
});

it.each([
  ["HTTP", basicHttp()],
  ["net.tcp", netTcp(none)],
])("fails a client's calls on %s when they alone exceed the budget", async (_name, binding) => {
  const { endpoint, connect } = await holding(binding);
  const relay = await relayed(endpoint.address);
  for (const connected of [false, true]) {
    const client = connect({ via: relay.address });
    if (connected) await client.$open();
    relay.pause("up", connected);
    const first = await Promise.race(times(40, () => client.Put({ text: LARGE }).catch((error) => error)));
    expect(first.option).toBe("memoryBudget.limit");
    client.$abort();
  }
});

it.each([
  ["text", basicHttp()],
  ["MTOM", basicHttp({ encoder: mtomEncoder() })],
  ["binary XML", netTcp(none)],
  ["protobuf", netTcp({ ...none, encoder: protobufEncoder() })],
])("does not keep a request alive through a string that is kept from %s", async (_name, binding) => {
  const kept = [];
  const Put = ({ id, at }, { message }) => kept.push(id, at, message.headers.messageId, message.headers.action);
  const client = (await hosted(implement(Work, { Put, List() {}, Get() {} }), binding)).connect();
  const used = async () => {
    for (const _round of [1, 2, 3]) await sleep(20, gc());
    return process.memoryUsage().heapUsed + process.memoryUsage().external;
  };
  await client.Put({ text: "" });
  const before = await used();
  const at = exactDateTime("2024-05-31T13:45:00.1234567+02:00");
  for (let n = 0; n < 60; n++)
    await client.Put({
      id: `order ${n} ${n % 2 ? "&" : "and"} the rest of a long id`.slice(0, n % 4 < 2 ? 24 : 40),
      at,
      text: LARGE,
    });
  expect((await used()) - before).toBeLessThan(15 * MB);
});

it("refuses a limit that is no positive number", () => {
  for (const bad of [0, -1, "1000", undefined])
    expect(() => Object.assign(memoryBudget, { limit: bad })).toThrow(/above 0/);
});
