import { setTimeout as sleep } from "node:timers/promises";
import { gate, hosted } from "@indigojs/testing/hosting";
import {
  basicHttp,
  createClient,
  FaultError,
  httpHeaders,
  implement,
  netTcp,
  operation,
  Properties,
  receivedHttpHeaders,
  ServiceHost,
  serviceContract,
  t,
  wsHttp,
  XmlElement,
} from "indigojs";
import { describe, expect, it, onTestFinished, vi } from "vitest";

const tcp = netTcp({ security: "none" });
const ws = wsHttp({ security: "none" });
const Counter = serviceContract({
  name: "ICounter",
  operations: { Next: operation({ output: t.int }), Double: operation({ input: { n: t.int }, output: t.int }) },
});
const Greeter = serviceContract({ name: "IGreeter", operations: { Greet: operation({ output: t.string }) } });
const simple = { Next: () => 1, Double: ({ n }) => n * 2 };

describe("endpoints", () => {
  it("puts several contracts and bindings on one port, and several contracts at one address", async () => {
    await using host = new ServiceHost(implement([Counter, Greeter], { ...simple, Greet: () => "hello" }));
    expect(() => host.addEndpoint({ address: "http://127.0.0.1:0/", binding: ws })).toThrow(/which contract/);
    const endpoints = [
      [Counter, ws, "a"],
      [Greeter, ws, "a"],
      [Greeter, basicHttp(), "b"],
    ].map(([contract, binding, path]) =>
      host.addEndpoint({ address: `http://127.0.0.1:0/${path}`, contract, binding }),
    );
    await host.open();
    const clients = endpoints.map((endpoint) =>
      createClient(endpoint.contract, { address: endpoint.address, binding: endpoint.binding }),
    );
    expect(await Promise.all([clients[0].Next(), clients[1].Greet(), clients[2].Greet()])).toEqual([
      1,
      "hello",
      "hello",
    ]);
    expect(new Set(endpoints.map(({ address }) => new URL(address).port)).size).toBe(1);
    await Promise.all(clients.map((client) => client.$close()));
  });

  it("keeps the logical, the listening and the public address apart", async () => {
    const endpoint = {
      address: "urn:counter",
      listenAddress: "http://127.0.0.1:0/inner",
      publicAddress: "https://front.test/outer",
    };
    const running = await hosted(implement(Counter, simple), ws, { endpoint });
    const via = running.endpoint.listenAddress;
    for (const address of [running.endpoint.address, endpoint.publicAddress])
      expect(await running.connect({ address, via }).Next()).toBe(1);
    await expect(running.connect({ address: "urn:other", via }).Next()).rejects.toMatchObject({
      fault: { subcodes: [{ localName: "DestinationUnreachable" }] },
    });
  });

  it("tells operations with one action apart by their bodies", async () => {
    const Shared = serviceContract({
      name: "IShared",
      operations: { A: operation({ output: t.int, action: "" }), B: operation({ output: t.int, action: "" }) },
    });
    const client = (await hosted(implement(Shared, { A: () => 1, B: () => 2 }), basicHttp())).connect();
    expect([await client.A(), await client.B()]).toEqual([1, 2]);
  });

  it("lets go of its first port when the second cannot be opened", async () => {
    const taken = await hosted(implement(Counter, simple), tcp);
    const host = new ServiceHost(implement(Counter, simple));
    const first = host.addEndpoint({ address: "http://127.0.0.1:0/", binding: ws });
    host.addEndpoint({ address: taken.endpoint.address.replace("net.tcp", "http"), binding: ws });
    await expect(host.open()).rejects.toMatchObject({ code: "LISTEN_FAILED" });
    await expect(taken.connect({ address: first.address, binding: ws }).Next()).rejects.toThrow(/ECONNREFUSED/);
  });

  it.each([
    [() => implement(Counter, { Next: () => 1 }), /no method for Double/],
    [() => implement(Counter, simple, { instancing: "per-call" }), /needs a factory/],
    [() => new ServiceHost(simple), /takes a service/],
    [() => new ServiceHost(implement(Counter, simple)).open(), /has no endpoint/],
    [
      () => new ServiceHost(implement(Counter, simple), { behaviors: [{ operations: ["Nxt"] }] }),
      /names the operation Nxt/,
    ],
    [
      () => createClient(Counter, { address: "http://u:secret@127.0.0.1/", binding: ws }),
      /^The address of 127.0.0.1 holds a password/,
    ],
    [() => createClient(Counter, { address: "localhost/calc", binding: ws }), /not an absolute address/],
    [() => createClient(Counter, { address: "http://127.0.0.1/", binding: tcp }), /takes net.tcp/],
    [
      () =>
        createClient(serviceContract({ name: "I", session: true, operations: {} }), {
          address: "http://127.0.0.1/",
          binding: ws,
        }),
      /needs a session/,
    ],
  ])("explains a mistake in the set-up (%#)", async (make, message) => {
    await expect(async () => make()).rejects.toThrow(message);
  });
});

describe("instancing", () => {
  it.each([
    ["per-call", tcp, [1, 1, 1], 3],
    ["per-session", tcp, [1, 2, 1], 2],
    ["per-session", ws, [1, 1, 1], 3],
    ["single", tcp, [1, 2, 3], 1],
  ])("%s makes and disposes of the right instances (%#)", async (instancing, binding, counts, instances) => {
    const dispose = vi.fn();
    const create = async () => {
      let count = 0;
      return { ...simple, Next: () => ++count, [Symbol.asyncDispose]: dispose };
    };
    const { host, connect } = await hosted(implement(Counter, create, { instancing }), binding);
    const [first, second] = [connect(), connect()];
    expect([await first.Next(), await first.Next(), await second.Next()]).toEqual(counts);
    await host.close();
    expect(dispose).toHaveBeenCalledTimes(instances);
  });

  it("answers with a fault when the factory throws, and tries it again", async () => {
    const create = vi
      .fn(() => simple)
      .mockImplementationOnce(() => {
        throw new Error("no database");
      });
    const { connect, errors } = await hosted(implement(Counter, create), tcp, { maxConcurrentInstances: 1 });
    const client = connect();
    await expect(client.Next()).rejects.toThrow(/internal error/);
    expect([await client.Next(), errors]).toMatchObject([1, [{ error: { message: "no database" } }]]);
  });
});

describe("behaviours", () => {
  it("runs interceptors in order on both sides, for all operations or some", async () => {
    const seen = [];
    const adding = (name, more = {}) => ({
      ...more,
      async intercept(call, next) {
        seen.push(`${name} ${call.direction} ${call.operation.name}`);
        if (call.input?.n) call.input = { n: call.input.n + 1 };
        return (await next()) + 100;
      },
    });
    const { connect } = await hosted(implement(Counter, simple), ws, {
      behaviors: [adding("host")],
      endpoint: { behaviors: [adding("endpoint", { operations: ["Double"] })] },
    });
    const client = connect({ behaviors: [adding("client")] });
    expect([await client.Double({ n: 1 }), await client.Next()]).toEqual([308, 201]);
    expect(seen).toEqual([
      "client outgoing Double",
      "host incoming Double",
      "endpoint incoming Double",
      "client outgoing Next",
      "host incoming Next",
    ]);
  });

  it("lets inspectors add headers and refuse messages", async () => {
    const guard = {
      inspectIncoming({ headers }) {
        if (!headers.find("Key", "")) throw new FaultError("No key");
      },
    };
    const { connect } = await hosted(implement(Counter, simple), ws, { behaviors: [guard] });
    await expect(connect().Next()).rejects.toThrow("No key");
    expect(
      await connect({ behaviors: [{ inspectOutgoing: ({ headers }) => headers.add(new XmlElement("Key")) }] }).Next(),
    ).toBe(1);
  });

  it("lets an error handler choose the fault, and still tells the hook", async () => {
    const failing = implement(Counter, { ...simple, Next: () => Promise.reject(new RangeError("too far")) });
    const { connect, errors } = await hosted(failing, ws, {
      behaviors: [{ handleError: (error) => new FaultError(`Mapped: ${error.name}`) }],
    });
    await expect(connect().Next()).rejects.toThrow("Mapped: RangeError");
    expect(errors).toHaveLength(1);
  });
});

it("carries SOAP and HTTP headers for one call, both ways", async () => {
  const Greet = (_, { message, replyHeaders }) => {
    replyHeaders.push(new XmlElement("Trace", "", { children: ["7"] }));
    return `${message.headers.find("Tenant", "").element.text} ${message.properties.get(receivedHttpHeaders)["x-key"]}`;
  };
  const onReply = vi.fn();
  const options = {
    headers: [XmlElement.parse("<Tenant>north</Tenant>")],
    properties: new Properties().set(httpHeaders, { "X-Key": "k" }),
    onReply,
  };
  expect(await (await hosted(implement(Greeter, { Greet }), basicHttp())).connect().Greet({}, options)).toBe("north k");
  expect(onReply.mock.calls[0][0].headers.find("Trace", "").element.text).toBe("7");
});

it.each([ws, tcp])("fires an operation's signal when its caller has gone (%#)", async (binding) => {
  const entered = gate();
  const client = (
    await hosted(
      implement(Greeter, { Greet: (_, { signal }) => entered.open(signal) ?? sleep(9999, "", { signal }) }),
      binding,
    )
  ).connect();
  const call = expect(client.Greet()).rejects.toMatchObject({ code: "ABORTED" });
  const signal = await entered.opened;
  client.$abort();
  await call;
  await expect.poll(() => signal.aborted).toBe(true);
});

it.each([ws, tcp])("gives up on a call that does not finish by the close's deadline (%#)", async (binding) => {
  const entered = gate();
  const { host, connect } = await hosted(
    implement(Greeter, { Greet: () => entered.open() ?? new Promise(() => undefined) }),
    binding.with({ closeTimeoutMs: 30 }),
  );
  const call = expect(connect().Greet()).rejects.toMatchObject({ code: "CONNECTION_LOST" });
  await entered.opened;
  await expect(host.close()).rejects.toMatchObject({ code: "TIMEOUT" });
  await call;
});

it("finishes a call that was made just before its client closed", async () => {
  const client = (await hosted(implement(Counter, simple), tcp)).connect();
  expect(await Promise.all([client.Next(), client.$close()])).toEqual([1, undefined]);
});

it("survives an error hook that throws", async () => {
  const log = vi.spyOn(console, "error").mockImplementation(() => undefined);
  onTestFinished(() => log.mockRestore());
  const { connect, host } = await hosted(
    implement(Counter, { ...simple, Next: () => Promise.reject(new Error("first")) }),
    ws,
    { onError: () => Promise.reject(new Error("second")) },
  );
  await expect(connect().Next()).rejects.toThrow(/internal error/);
  await host.close();
  expect(log.mock.calls).toMatchObject([[{ message: "second" }]]);
});

it.each([
  [basicHttp(), 30_000],
  [tcp, 100_000],
])("leaves no heap, sockets or timers behind after many calls (%#)", { timeout: 240_000 }, async (binding, calls) => {
  const measure = async () => {
    await sleep(200);
    globalThis.gc();
    return {
      heap: process.memoryUsage().heapUsed,
      resources: process.getActiveResourcesInfo().filter((name) => /TCP|Timeout/.test(name)).length,
    };
  };
  const before = await measure();
  const { host, connect } = await hosted(implement(Counter, simple), binding);
  const client = connect();
  const { signal } = new AbortController();
  const run = (count) =>
    Promise.all(
      Array.from({ length: 50 }, async () => {
        for (let n = 0; n < count / 50; n++) await client.Double({ n }, { signal });
      }),
    );
  await run(5000);
  const warm = await measure();
  await run(calls);
  // The least that a leak could keep, one small object a call, would pass this.
  expect((await measure()).heap - warm.heap).toBeLessThan(calls * 32);
  await client.$close();
  await host.close();
  expect((await measure()).resources).toBeLessThanOrEqual(before.resources);
});
