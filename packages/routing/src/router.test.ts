import { setTimeout as sleep } from "node:timers/promises";
import { basicHttp } from "@indigojs/bindings/basic-http";
import { netHttp } from "@indigojs/bindings/net-http";
import { netTcp } from "@indigojs/bindings/net-tcp";
import { wsHttp } from "@indigojs/bindings/ws-http";
import { dataContract, operation, serviceContract, t } from "@indigojs/contract";
import { Binding, FaultError } from "@indigojs/core";
import { textEncoder } from "@indigojs/encoder-text";
import { createClient, implement, ServiceHost } from "@indigojs/service-model";
import { memoryTransport } from "@indigojs/transport-memory";
import { XmlElement } from "@indigojs/xml";
import { describe, expect, it, onTestFinished } from "vitest";
import { Router } from "./index.ts";

const bindings = {
  basicHttp: basicHttp(),
  wsHttp: wsHttp({ security: "none" }),
  netTcp: netTcp({ security: "none" }),
  webSocket: netHttp({ webSocket: "always" }),
};
const { netTcp: tcp, wsHttp: ws } = bindings;
const addressOn = (binding) => `${binding.transport.schemes[0]}://127.0.0.1:0/a`;

const Problem = dataContract({ name: "Problem", namespace: "urn:t", members: { Code: t.int } });
const operations = {
  Echo: operation({ input: { text: t.string }, output: t.string, faults: [Problem] }),
  Count: operation({ output: t.int }),
  Log: operation({ input: { text: t.string }, oneWay: true }),
};
const Desk = serviceContract({ name: "IDesk", operations });
const LOG = { action: "http://tempuri.org/IDesk/Log" };

async function start(object) {
  onTestFinished(() => object.abort());
  await object.open();
  return object;
}

async function desk(binding, name = "desk") {
  const seen = { logs: [], errors: [] };
  const create = (calls = 0) => ({
    async Echo({ text }, { message, replyHeaders, session }) {
      if (text === "fail") throw new FaultError("No", { type: Problem, detail: { Code: 7 } });
      if (text === `stall ${name}`) await sleep(1000);
      if (text === "die") session.abort();
      const tenant = message.headers.find("Tenant", "urn:t");
      if (tenant) replyHeaders.push(tenant.element);
      return `${name}: ${text}`;
    },
    Count: () => ++calls,
    Log: ({ text }) => seen.logs.push(text),
  });
  const host = new ServiceHost(
    implement(Desk, () => create()),
    { onError: (error) => seen.errors.push(error) },
  );
  const endpoint = host.addEndpoint({ address: addressOn(binding), binding });
  await start(host);
  return { ...seen, host, to: { address: endpoint.address, binding } };
}

async function dead(binding) {
  const { host, to } = await desk(binding);
  await host.close();
  return to;
}

async function route(binding, routes, { contract = Desk, callbacks, address = addressOn(binding), ...options } = {}) {
  const errors = [];
  const router = new Router({ routes, onError: (error) => errors.push(error), ...options });
  const endpoint = router.addEndpoint({ address, binding });
  await start(router);
  const connect = () => {
    const client = createClient(contract, { address: endpoint.address, binding, callbacks });
    onTestFinished(() => client.$abort());
    return client;
  };
  return { router, errors, connect, client: connect(), address: endpoint.address };
}

describe.each(Object.keys(bindings).flatMap((from) => Object.keys(bindings).map((to) => [from, to])))(
  "from %s to %s",
  (from, onward) => {
    it("carries values, headers, typed faults and one-way calls, and closes cleanly", async () => {
      const { to, logs, errors: serviceErrors } = await desk(bindings[onward]);
      const { client, router, errors } = await route(bindings[from], [
        { to },
        { to, match: LOG, priority: 1, oneWay: true },
      ]);
      let tenant = "";
      const call = {
        headers: [XmlElement.parse('<Tenant xmlns="urn:t">north</Tenant>')],
        onReply: ({ headers }) => {
          tenant = headers.find("Tenant", "urn:t").element.text;
        },
      };
      expect([await client.Echo({ text: " <é> " }, call), tenant]).toEqual(["desk:  <é> ", "north"]);
      await expect(client.Echo({ text: "fail" })).rejects.toMatchObject({ message: "No", detail: { Code: 7 } });
      await client.Log({ text: "noted" });
      await client.$close();
      await router.close();
      await expect.poll(() => logs).toEqual(["noted"]);
      expect([errors, serviceErrors]).toEqual([[], []]);
    });
  },
);

it("routes by the body's content, and says when no route or several match", async () => {
  const [north, south] = await Promise.all([desk(tcp, "north"), desk(ws, "south")]);
  const saying = (word) => ({ body: (element) => element.text.includes(word) });
  const { client } = await route(ws, [
    { match: saying("n"), to: north.to },
    { match: saying("s"), to: south.to },
  ]);
  expect([await client.Echo({ text: "n" }), await client.Echo({ text: "s" })]).toEqual(["north: n", "south: s"]);
  await expect(client.Echo({ text: "ns" })).rejects.toThrow(/2 routes match/);
  await expect(client.Echo({ text: "e" })).rejects.toMatchObject({
    fault: { subcodes: [{ localName: "DestinationUnreachable" }] },
  });
});

it("multicasts a one-way message, in order, past a destination that is down", async () => {
  const [a, b, down] = await Promise.all([desk(tcp), desk(ws), dead(tcp)]);
  const { client, errors } = await route(tcp, [{ to: a.to }, { to: down }, { to: b.to }]);
  const texts = Array.from({ length: 30 }, (_, index) => `${index}`);
  await Promise.all(texts.map((text) => client.Log({ text })));
  await client.$close();
  await expect.poll(() => [a.logs, b.logs]).toEqual([texts, texts]);
  expect(errors.map((error) => error.code)).toEqual(texts.map(() => "ENDPOINT_NOT_FOUND"));
});

it("tells the sender when no destination took a one-way message", async () => {
  const routes = [{ to: await dead(tcp) }, { to: await dead(ws) }];
  await expect((await route(ws, routes)).client.Log({ text: "" })).rejects.toThrow(/could not reach the service/);
  const { client } = await route(tcp, routes);
  await client.Log({ text: "" });
  expect(await client.$session.ended).toMatchObject({ code: "CONNECTION_LOST" });
});

it("tries backups in turn, and keeps their addresses from the caller", async () => {
  const [down, gone, spare] = await Promise.all([dead(tcp), dead(ws), desk(tcp, "spare")]);
  const { client } = await route(ws, [{ to: down, backups: [gone, spare.to] }]);
  expect(await client.Echo({ text: "hi" })).toBe("spare: hi");
  await spare.host.close();
  await expect(client.Echo({ text: "hi" })).rejects.toThrow(
    /^The router could not reach the service. Try again later.$/,
  );
});

it("sends a message that may have been processed to a backup only when the route is idempotent", async () => {
  const [slow, spare] = await Promise.all([desk(ws, "slow"), desk(ws, "spare")]);
  const fragile = { to: { ...slow.to, binding: ws.with({ sendTimeoutMs: 50 }) }, backups: [spare.to] };
  const text = "stall slow";
  await expect((await route(ws, [fragile])).client.Echo({ text })).rejects.toThrow(/may have been processed/);
  expect(await (await route(ws, [{ ...fragile, idempotent: true }])).client.Echo({ text })).toBe("spare: stall slow");
});

it.each([
  ["a session for each caller's session", tcp, false, [1, 2, 1]],
  ["a session for each call that has none", ws, false, [1, 1, 1]],
  ["one session for all, when told to", ws, true, [1, 2, 3]],
])("opens %s", async (_, binding, shareSession, counts) => {
  const { client, connect } = await route(binding, [{ to: { ...(await desk(tcp)).to, shareSession } }]);
  expect([await client.Count(), await client.Count(), await connect().Count()]).toEqual(counts);
});

it("keeps a session with its backup when the first choice comes back", async () => {
  const [down, spare] = await Promise.all([dead(tcp), desk(tcp, "spare")]);
  const { client, connect } = await route(tcp, [{ to: down, backups: [spare.to] }]);
  await client.Count();
  const revived = new ServiceHost(implement(Desk, { Echo: () => "revived", Count: () => 0, Log() {} }));
  revived.addEndpoint(down);
  await start(revived);
  expect([await client.Count(), await connect().Echo({ text: "" })]).toEqual([2, "revived"]);
});

it("passes callbacks both ways, and ends each session with its twin", async () => {
  const Guest = serviceContract({
    name: "IGuest",
    operations: { Name: operation({ output: t.string }), Seat: operation({ input: { row: t.int }, oneWay: true }) },
  });
  const Usher = serviceContract({
    name: "IUsher",
    session: true,
    callback: Guest,
    operations: { Enter: operation({ output: t.string }) },
  });
  const sessions = [];
  const Enter = async (_, { callback, session }) => {
    sessions.push(session);
    await callback.Seat({ row: sessions.length });
    return `Welcome, ${await callback.Name()}`;
  };
  const host = new ServiceHost(implement(Usher, { Enter }));
  const endpoint = host.addEndpoint({ address: addressOn(tcp), binding: tcp });
  await start(host);
  const rows = [];
  const callbacks = { Name: () => "Ann", Seat: ({ row }) => rows.push(row) };
  const to = { address: endpoint.address, binding: tcp };
  const { connect } = await route(bindings.webSocket, [{ to }], { contract: Usher, callbacks });
  const clients = [connect(), connect(), connect(), connect()];
  for (const client of clients) expect(await client.Enter()).toBe("Welcome, Ann");
  await clients[0].$close();
  clients[1].$abort();
  sessions[2].close();
  sessions[3].abort();
  const ends = await Promise.all([sessions[0].ended, sessions[1].ended, clients[2].$ended, clients[3].$ended]);
  expect([rows, ends.map((error) => error?.code)]).toEqual([
    [1, 2, 3, 4],
    [undefined, "CONNECTION_LOST", undefined, "CONNECTION_LOST"],
  ]);
});

describe.each(["request-reply", "duplex-session"])("a loop over %s", (shape) => {
  const binding = new Binding([textEncoder(), memoryTransport({ shapes: [shape] })]);

  async function loop(maxHops) {
    const seen = { passes: 0 };
    const match = () => ++seen.passes > 0;
    const [a, b] = ["memory://loop/a", "memory://loop/b"];
    await route(binding, [{ match, to: { address: a, binding } }], { address: b, maxHops });
    return Object.assign(seen, await route(binding, [{ match, to: { address: b, binding } }], { address: a, maxHops }));
  }

  it("is cut by the hop limit, and the caller is told", async () => {
    const seen = await loop();
    await expect(seen.client.Count()).rejects.toMatchObject({
      message: expect.stringMatching(/passed 8 routers.*maxHops/),
      fault: { subcodes: [{ localName: "HopLimitExceeded" }] },
    });
    expect(seen.passes).toBe(9);
  });

  it("is cut for a one-way message too", async () => {
    const seen = await loop(2);
    await seen.client.Log({ text: "" }).catch(() => undefined);
    await expect.poll(() => seen.errors[0]?.message).toMatch(/passed 2 routers/);
    expect(seen.passes).toBe(3);
  });

  it("cannot be lengthened by a count below zero", async () => {
    const headers = [XmlElement.parse('<Hops xmlns="urn:indigo:routing">-99</Hops>')];
    await expect((await loop()).client.Count({}, { headers })).rejects.toThrow(/hold a count/);
  });
});

it("answers a body that breaks off with a fault, and goes on", async () => {
  const { address, client } = await route(bindings.basicHttp, [{ to: (await desk(tcp)).to }]);
  const body = `<Envelope xmlns="http://schemas.xmlsoap.org/soap/envelope/"><Body><a>${"<b/>".repeat(50_000)}<c></a></Body></Envelope>`;
  const response = await fetch(address, { method: "POST", headers: { "content-type": "text/xml" }, body });
  expect(await response.text()).toContain("not well formed");
  expect(await client.Echo({ text: "next" })).toBe("desk: next");
});

it("finishes the calls under way when it closes", async () => {
  const { to } = await desk(tcp);
  let arrived = false;
  const match = () => {
    arrived = true;
    return true;
  };
  const { client, router } = await route(ws, [{ to, match }]);
  const reply = client.Echo({ text: "stall desk" });
  await expect.poll(() => arrived).toBe(true);
  await router.close();
  expect(await reply).toBe("desk: stall desk");
});
