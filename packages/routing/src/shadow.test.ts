import { createServer } from "node:net";
import { basicHttp } from "@indigojs/bindings/basic-http";
import { netTcp } from "@indigojs/bindings/net-tcp";
import { dataContract, exactDateTime, operation, serviceContract, t } from "@indigojs/contract";
import { FaultError, Message, MessageHeader } from "@indigojs/core";
import { createClient, implement, ServiceHost } from "@indigojs/service-model";
import { XmlElement } from "@indigojs/xml";
import { describe, expect, it, onTestFinished } from "vitest";
import { compareReplies, Router } from "./index.ts";

const tcp = netTcp({ security: "none" });
const Line = dataContract({ name: "Line", members: { Id: t.int, Price: t.decimal.optional() } });
const Shop = serviceContract({
  name: "IShop",
  operations: {
    Get: operation({ input: { n: t.int }, output: t.list(Line) }),
    Log: operation({ input: { n: t.int }, oneWay: true }),
  },
});
const methods = { Get: ({ n }) => [{ Id: n, Price: "1.50" }], Log() {} };

async function open(object, binding) {
  const endpoint = object.addEndpoint({ address: `${binding.transport.schemes[0]}://127.0.0.1:0/a`, binding });
  onTestFinished(() => object.abort());
  await object.open();
  return { address: endpoint.address, binding };
}

const serve = (own, binding = basicHttp()) =>
  open(
    new ServiceHost(implement(Shop, typeof own === "function" ? own : { ...methods, ...own }), { onError() {} }),
    binding,
  );

async function shadowed(to, options = {}, binding = basicHttp()) {
  const [reports, errors] = [[], []];
  const shadow = { to, contract: Shop, onDifference: (report) => reports.push(report), ...options };
  const router = new Router({
    routes: [{ to: await serve({}, binding), shadow }],
    onError: (error) => errors.push(error.message),
  });
  const front = await open(router, binding);
  return { client: createClient(Shop, front), front, router, reports, errors };
}

describe("a shadow", () => {
  it("on another stack is compared by value, and the caller gets the old reply", async () => {
    const Get = ({ n }) => (n === 3 ? Promise.reject(new FaultError("No")) : [{ Id: n === 2 ? 9 : n, Price: "1.5" }]);
    const { client, router, reports } = await shadowed(await serve({ Get }, tcp));
    for (const n of [1, 2, 3]) expect(await client.Get({ n })).toEqual([{ Id: n, Price: "1.50" }]);
    await expect.poll(() => reports.length).toBe(2);
    await router.close();
    expect(
      reports
        .map(({ operation, differences }) => [operation, ...differences])
        .sort((a, b) => b[1].path.length - a[1].path.length),
    ).toEqual([
      ["Get", { path: "result[0].Id", old: 2, new: 9 }],
      ["Get", { path: "", old: "a result", new: 'the fault "No"' }],
    ]);
  });

  it("that never answers delays no caller, holds bounded memory, and is reported", async () => {
    let arrived = 0;
    const Get = () => new Promise(() => arrived++);
    const { client, router, errors } = await shadowed(await serve({ Get }), {
      timeoutMs: 600_000,
      maxPendingBytes: 300_000,
    });
    for (let n = 0; n < 20; n++) expect(await client.Get({ n })).toHaveLength(1);
    await expect.poll(() => arrived).toBe(4);
    expect(errors).toEqual([expect.stringContaining("maxPendingBytes")]);
    await router.close();
  });

  it.each([
    ["CoordinationContext", "http://docs.oasis-open.org/ws-tx/wscoor/2006/06"],
    ["CoordinationContext", "http://schemas.xmlsoap.org/ws/2004/10/wscoor"],
    ["OleTxTransaction", "http://schemas.microsoft.com/ws/2006/02/tx/oletx"],
  ])("gets no message with a %s of %s", async (name, namespace) => {
    const seen = [];
    const { client, errors } = await shadowed(await serve({ Get: ({ n }) => seen.push(n) && methods.Get({ n }) }));
    for (const n of [1, 2]) await client.Get({ n }, { headers: [new MessageHeader(new XmlElement(name, namespace))] });
    await client.Get({ n: 3 });
    await expect.poll(() => seen).toEqual([3]);
    expect(errors).toEqual([expect.stringContaining("in a transaction")]);
  });

  it("that is dead or late is a difference", async () => {
    const server = createServer((socket) => socket.destroy()).listen(0, "127.0.0.1");
    await new Promise((resolve) => server.once("listening", resolve));
    onTestFinished(() => server.close());
    const dead = { address: `http://127.0.0.1:${server.address().port}/`, binding: basicHttp() };
    for (const to of [dead, await serve({ Get: () => new Promise(() => {}) })]) {
      const { client, reports } = await shadowed(to, { timeoutMs: 50 });
      expect(await client.Get({ n: 1 })).toHaveLength(1);
      await expect.poll(() => reports).toMatchObject([{ error: expect.any(Error), differences: [{ path: "" }] }]);
    }
  });

  it("whose hook throws harms no call", async () => {
    const onDifference = () => Promise.reject(new Error("Hook"));
    const { client, errors } = await shadowed(await serve({ Get: () => [] }), { onDifference });
    expect(await client.Get({ n: 1 })).toHaveLength(1);
    await expect.poll(() => errors).toEqual(["Hook"]);
  });

  it("gets each caller's session in order, as a session of its own that ends with it", async () => {
    const ended = [];
    const instance = (seen = []) => ({
      ...methods,
      Log: ({ n }) => void seen.push(n),
      [Symbol.dispose]: () => ended.push(seen),
    });
    const { client, front, reports } = await shadowed(await serve(() => instance(), tcp), {}, tcp);
    const other = createClient(Shop, front);
    for (const n of [1, 2, 3]) await Promise.all([client.Log({ n }), other.Log({ n: -n })]);
    await client.$close();
    await expect.poll(() => ended).toEqual([[1, 2, 3]]);
    await other.$close();
    await expect.poll(() => ended.at(1)).toEqual([-1, -2, -3]);
    expect(reports).toEqual([]);
  });
});

describe("replies", () => {
  const compare = (output, old, fresh, ignore) => {
    const [operation_] = serviceContract({ name: "I", operations: { A: operation({ output }) } }).operations;
    const [before, after] = [old, fresh].map(
      (value) => new Message({ body: operation_.reply.toMessage(value).body.elements()[0] }),
    );
    return compareReplies(before, after, { operation: operation_, ignore }).map(({ path }) => path);
  };
  const Rights = t.flags({ name: "Rights", values: ["a", "b"] });

  it.each([
    [t.decimal, "1.50", "+01.5", "15"],
    [t.decimal, "100", "100.0", "1"],
    [t.duration, "PT1H30M", "PT90M", "PT90S"],
    [
      t.guid,
      "6F9619FF-8B86-D011-B42D-00C04FC964FF",
      "6f9619ff-8b86-d011-b42d-00c04fc964ff",
      "0f9619ff-8b86-d011-b42d-00c04fc964ff",
    ],
    [
      t.dateTime,
      ...["2024-01-01T01:00:00.10+01:00", "2024-01-01T00:00:00.1Z", "2024-01-01T00:00:00.1000001Z"].map(exactDateTime),
    ],
    [t.long, 2n ** 53n, 2n ** 53n, 2n ** 53n + 1n],
    [t.string.nullable(), "", "", null],
    [Rights, ["a", "b"], ["b", "a"], ["a"]],
    [
      t.map(t.string, t.int),
      new Map(Object.entries({ a: 1, b: 2 })),
      new Map(Object.entries({ b: 2, a: 1 })),
      new Map(Object.entries({ a: 1 })),
    ],
  ])("are equal when their values are (%#)", (type, value, same, other) => {
    expect([compare(type, value, same).length, compare(type, value, other).length]).toEqual([0, 1]);
  });

  it.each(["result.Id", "result[*].Id", "**.Id", "*.*.Id"])("may differ at %s", (path) => {
    expect(compare(t.list(Line), [{ Id: 1 }, { Id: 2, Price: "1" }], [{ Id: 3 }, { Id: 4 }], [path])).toEqual([
      "result[1].Price",
    ]);
  });

  it("differ when the old one has an element that the contract lacks", () => {
    const body = (more) =>
      new Message({ body: `<GetResponse xmlns="http://tempuri.org/"><GetResult/>${more}</GetResponse>` });
    expect(compareReplies(body("<Total>1</Total>"), body(""), { operation: Shop.operations[0] })).toMatchObject([
      { path: "unknown.Total" },
    ]);
  });

  it("are compared as XML with no contract, whatever their prefixes", () => {
    const [old, same, other] = [
      '<a xmlns="urn:a" k="1"><b>1</b></a>',
      '<p:a k="1" xmlns:p="urn:a">\n <p:b>1</p:b></p:a>',
      '<a xmlns="urn:a" k="1"><b xmlns="">1</b></a>',
    ].map((body) => new Message({ body }));
    expect([compareReplies(old, same), compareReplies(old, other).map(({ path }) => path)]).toEqual([[], ["a.b"]]);
  });
});
