// Reliable sessions with no store, as users of the service model meet them.
import { setTimeout as sleep } from "node:timers/promises";
import { bindingOf, eventually, startClient, startHost, upTo } from "@indigojs/testing/reliable";
import {
  createClient,
  implement,
  listDialogs,
  memoryStore,
  netTcp,
  operation,
  reliableSession,
  serviceContract,
  t,
  wsDualHttp,
  wsHttp,
} from "indigojs";
import { describe, expect, it } from "vitest";

const Put = operation({ input: { n: t.int }, oneWay: true });
const Echo = operation({ input: { values: t.list(t.int) }, output: t.list(t.int) });
const Sink = serviceContract({ name: "ISink", operations: { Put } });
const Mirror = serviceContract({ name: "IMirror", operations: { Echo } });
const mirror = implement(Mirror, { Echo: ({ values }) => values });

describe.each(["netTcp", "wsHttp", "wsDualHttp"])("over %s", (preset) => {
  it("sends a value as it was at the call, and fails one that does not fit before it has a number", async () => {
    const binding = bindingOf(preset, { maxTransferWindowSize: 1 });
    const client = await startClient(Mirror, await startHost(mirror, binding), binding);
    const values = [1];
    const calls = [client.Echo({ values }), client.Echo({ values })];
    values[0] = 2;
    await expect(client.Echo({ values: [0.5] })).rejects.toThrow("values[0]");
    expect(await Promise.all([...calls, client.Echo({ values })])).toEqual([[1], [1], [2]]);
    await client.$close();
  });

  it("delivers one-way calls in order to a slow service, through a small window", async () => {
    const got = [];
    const binding = bindingOf(preset, { maxTransferWindowSize: 4, retryIntervalMs: 3_600_000 });
    const host = await startHost(implement(Sink, { Put: ({ n }) => sleep(1, got.push(n)) }), binding, {
      maxCallsPerSession: 1,
    });
    const client = await startClient(Sink, host, binding);
    await Promise.all(upTo(100).map((n) => client.Put({ n })));
    await client.$close();
    await host.close();
    expect([got, host.errors]).toEqual([upTo(100), []]);
  });

  it("fails when its retries are used up, and says so at the close too", async () => {
    const binding = bindingOf(preset, { retryIntervalMs: 200, maxRetryCount: 2 });
    // A host with a store says nothing when it is aborted, like one that has died.
    const host = await startHost(implement(Sink, { Put() {} }), bindingOf(preset, { store: memoryStore() }));
    const client = await startClient(Sink, host, binding);
    host.abort();
    await client.Put({ n: 1 });
    const failure = {
      code: "RETRIES_EXHAUSTED",
      message: expect.stringMatching(/maxRetryCount.*1 of its messages was not acknowledged/),
    };
    expect(await client.$ended).toMatchObject(failure);
    await expect(client.Put({ n: 2 })).rejects.toThrow("maxRetryCount");
    await expect(client.$close()).rejects.toMatchObject(failure);
  });

  it("tells the client why the service refuses it", async () => {
    const binding = bindingOf(preset);
    const verdicts = [() => "Closed for stocktaking", () => Promise.reject(new Error("secret")), () => true];
    const host = await startHost(mirror, binding, { acceptDialog: () => verdicts.shift()?.() });
    await expect(startClient(Mirror, host, binding)).rejects.toMatchObject({
      code: "DIALOG_REFUSED",
      message: expect.stringContaining("stocktaking"),
    });
    await expect(startClient(Mirror, host, binding)).rejects.toThrow(/rejected this session\.$/);
    const client = await startClient(Mirror, host, binding);
    expect(host.dialogs.map(({ id }) => id)).toEqual([client.$dialog.id]);
  });

  it("stops a host promptly while a client is still there, and then that client", async () => {
    const binding = bindingOf(preset, {}, { closeTimeoutMs: 20_000 });
    const host = await startHost(mirror, binding);
    const client = await startClient(Mirror, host, binding);
    await client.Echo({ values: [] });
    await host.close();
    await client.$close();
    expect(host.errors).toEqual([]);
  });

  it("keeps an idle session alive, and ends one whose client has fallen silent", async () => {
    const host = await startHost(mirror, bindingOf(preset, { inactivityTimeoutMs: 2000 }));
    const lively = await startClient(Mirror, host, bindingOf(preset, { inactivityTimeoutMs: 1500 }));
    await startClient(Mirror, host, bindingOf(preset));
    await eventually(() => expect(host.errors).toMatchObject([{ code: "DIALOG_INACTIVE" }]));
    expect(host.dialogs.map(({ id }) => id)).toEqual([lively.$dialog.id]);
  });
});

it("calls back over wsDualHttp", async () => {
  const Asker = serviceContract({ name: "IAsker", session: true, operations: { Echo }, callback: Mirror });
  const binding = wsDualHttp({ security: "none" });
  const host = await startHost(implement(Asker, { Echo: (input, { callback }) => callback.Echo(input) }), binding);
  const client = await startClient(Asker, host, binding, { callbacks: { Echo: ({ values }) => values.toReversed() } });
  expect(`${binding}`).toBe("reliableSession > compositeDuplex > oneWay > textEncoder > httpTransport");
  expect(await client.Echo({ values: [1, 2] })).toEqual([2, 1]);
  await client.$close();
});

it.each(["netTcp", "wsHttp"])(
  "opens, calls and closes 1,000 sessions over %s with no wait for a timer",
  async (preset) => {
    const binding = bindingOf(preset, { retryIntervalMs: 3_600_000, acknowledgementIntervalMs: 3_600_000 });
    const host = await startHost(mirror, binding);
    const cycles = async () => {
      for (const n of upTo(100)) {
        await using client = createClient(Mirror, { address: host.address, binding });
        expect(await client.Echo({ values: [n] })).toEqual([n]);
      }
    };
    await Promise.all(upTo(10).map(cycles));
    await eventually(() => expect(host.dialogs).toEqual([]));
    expect(host.errors).toEqual([]);
  },
);

it("begins a new session after the service has ended an idle one, since nothing was lost", async () => {
  const binding = bindingOf("netTcp", {}, { idleTimeoutMs: 200 });
  const client = await startClient(Mirror, await startHost(mirror, binding), binding);
  const first = client.$session;
  await first.ended;
  expect(await client.Echo({ values: [1] })).toEqual([1]);
  expect(client.$session.id).not.toBe(first.id);
});

it("gives up on a message that the service refuses as too large", async () => {
  const host = await startHost(mirror, bindingOf("netTcp", {}, { maxMessageSize: 2000 }));
  const client = await startClient(Mirror, host, bindingOf("netTcp"));
  await expect(client.Echo({ values: upTo(5000) })).rejects.toThrow("maxMessageSize");
});

it.each(["netTcp", "wsHttp"])(
  "names the mismatch when only one side of %s has the session, or the version",
  async (preset) => {
    const plain = { netTcp, wsHttp }[preset]({ security: "none" });
    const [without, modern] = [
      await startHost(mirror, plain),
      await startHost(mirror, bindingOf(preset, { version: "1.1" })),
    ];
    await expect(startClient(Mirror, without, bindingOf(preset))).rejects.toThrow(
      "Check that it has a reliable session",
    );
    await expect(startClient(Mirror, modern, bindingOf(preset))).rejects.toThrow(
      "only reliable sessions of version 1.1",
    );
    await expect((await startClient(Mirror, modern, plain)).Echo({ values: [] })).rejects.toThrow(
      "only reliable sessions",
    );
  },
);

it("explains options and calls that cannot work", async () => {
  expect(() => reliableSession({ version: "1.0" })).toThrow('"2005/02" or "1.1"');
  expect(() => reliableSession({ maxTransferWindowSize: 5000 })).toThrow("up to 4096");
  expect(() => reliableSession({ store: "dialogs.db" })).toThrow("sqliteStore(");
  await expect(listDialogs(netTcp({ security: "none" }))).rejects.toThrow("reliableSession()");
  await expect(listDialogs(bindingOf("netTcp"))).rejects.toThrow("the option store");
  expect(() => createClient(Sink, { address: "net.tcp://127.0.0.1:1/", binding: bindingOf("netTcp") }).$dialog).toThrow(
    "$open()",
  );
});

it("holds on to nothing after many calls in one session", { timeout: 120_000 }, async () => {
  const binding = bindingOf("netTcp");
  const client = await startClient(Mirror, await startHost(mirror, binding), binding);
  const heapAfter = async (rounds) => {
    for (let round = 0; round < rounds; round++) await Promise.all(upTo(200).map((n) => client.Echo({ values: [n] })));
    await client.$dialog.acknowledged();
    globalThis.gc();
    return process.memoryUsage().heapUsed;
  };
  const before = await heapAfter(25);
  // Keeping each call's message would come to many times this.
  expect((await heapAfter(100)) - before).toBeLessThan(1_500_000);
});
