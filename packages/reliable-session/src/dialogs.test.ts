// Durable dialogs in the service model, on SQLite.
import { setTimeout as sleep } from "node:timers/promises";
import { bindingOf, eventually, newStore, startClient, startHost, upTo } from "@indigojs/testing/reliable";
import { FaultError, implement, listDialogs, operation, serviceContract, t } from "indigojs";
import { describe, expect, it } from "vitest";

const Put = operation({ input: { n: t.int }, oneWay: true });
const Sink = serviceContract({ name: "ISink", operations: { Put } });
const Tally = serviceContract({
  name: "ITally",
  session: true,
  operations: { Add: operation({ input: { n: t.int }, output: t.int }) },
});
const Relay = serviceContract({ name: "IRelay", session: true, operations: { Put }, callback: Sink });

const into = (store) => implement(Sink, { Put: ({ n }) => store.insert(n) });
const tallyIn = (store) =>
  implement(Tally, {
    async Add({ n }, { dialog }) {
      await store.insert(n);
      await dialog.setState((dialog.state ?? 0) + n);
      if (n < 0) throw new FaultError("Negative");
      return dialog.state;
    },
  });

describe.each(["netTcp", "wsHttp", "netHttp", "wsDualHttp"])("over %s", (preset) => {
  it.each(["close", "abort"])(
    "goes on with its state after a host's %s, and undoes a call that faults",
    async (stop) => {
      const store = await newStore();
      const binding = bindingOf(preset, { store });
      const first = await startHost(tallyIn(store), binding);
      const client = await startClient(Tally, first, bindingOf(preset, { retryIntervalMs: 300, maxRetryCount: 100 }));
      expect(await client.Add({ n: 1 })).toBe(1);
      await expect(client.Add({ n: -5 })).rejects.toThrow("Negative");
      await first[stop]();
      await eventually(async () => expect(await store.list()).toMatchObject([{ inUse: false, state: "1" }]));
      const pending = client.Add({ n: 2 });
      const second = await startHost(tallyIn(store), binding, { address: first.address });
      expect(second.dialogs).toMatchObject([{ id: client.$dialog.id, resumed: true }]);
      expect(await pending).toBe(3);
      await client.$close();
      await eventually(async () => expect(await store.list()).toEqual([]));
      expect([await store.numbers(), second.errors, stop === "close" ? first.errors : []]).toEqual([[1, 2], [], []]);
    },
  );

  it("takes sends while the service is away, and delivers them after the client is resumed", async () => {
    const [near, far] = [await newStore(), await newStore()];
    const binding = bindingOf(preset, { store: near, retryIntervalMs: 300 });
    const host = await startHost(into(far), bindingOf(preset, { store: far }));
    const client = await startClient(Sink, host, binding);
    const { id } = client.$dialog;
    await host.close();
    for (const n of upTo(20)) await client.Put({ n });
    expect(await near.list()).toMatchObject([{ outgoing: 20 }]);
    await client.$dialog.setState({ next: 21 });
    await expect(startClient(Sink, host, binding, { resume: id })).rejects.toMatchObject({ code: "DIALOG_IN_USE" });
    await client.$dialog.suspend();
    expect(await listDialogs(binding)).toEqual([{ id, address: host.address, state: { next: 21 }, inUse: false }]);

    const resumed = await startClient(Sink, host, binding, { resume: id });
    await resumed.Put({ n: resumed.$dialog.state.next });
    await startHost(into(far), bindingOf(preset, { store: far }), { address: host.address });
    await resumed.$close();
    await eventually(async () => expect(await far.numbers()).toEqual(upTo(21)));
    await expect(startClient(Sink, host, binding, { resume: id })).rejects.toMatchObject({ code: "DIALOG_NOT_FOUND" });
  });
});

it("commits a handler's SQL, its callbacks and its sends on another dialog together, or none of them", async () => {
  const store = await newStore();
  const [back, onward] = [[], []];
  const binding = bindingOf("netTcp", { store, retryIntervalMs: 20, maxDeliveryCount: 3 });
  const next = await startClient(
    Sink,
    await startHost(implement(Sink, { Put: ({ n }) => onward.push(n) }), bindingOf("netTcp")),
    bindingOf("netTcp", { store }),
  );
  const tries = [];
  const relay = implement(Relay, {
    async Put({ n }, { callback }) {
      await store.insert(n);
      await callback.Put({ n });
      await next.Put({ n });
      await sleep(2);
      const first = !tries.includes(n);
      tries.push(n);
      if (n === 3 || (n === 2 && first)) throw new Error(`No stock of ${n}`);
    },
  });
  const host = await startHost(relay, binding);
  const client = await startClient(Relay, host, bindingOf("netTcp"), { callbacks: { Put: ({ n }) => back.push(n) } });
  for (const n of upTo(4)) await client.Put({ n });
  await client.$close();
  await next.$close();
  expect({ tries, table: await store.numbers(), back, onward }).toEqual({
    tries: [1, 2, 2, 3, 3, 3, 4],
    table: [1, 2, 4],
    back: [1, 2, 4],
    onward: [1, 2, 4],
  });
  expect(await store.listSetAside()).toMatchObject([
    { number: 3, reason: expect.stringContaining("No stock of 3"), text: expect.stringContaining("<n>3</n>") },
  ]);
  expect(host.errors.filter(({ code }) => code)).toMatchObject([{ code: "MESSAGE_SET_ASIDE" }]);
});

it("sets aside a message whose handler keeps ending its host, and no other", async () => {
  const store = await newStore();
  const binding = bindingOf("netTcp", { store, maxDeliveryCount: 2 });
  let host = await startHost(implement(Sink, { Put: () => new Promise(() => {}) }), binding);
  const client = await startClient(Sink, host, bindingOf("netTcp", { maxRetryCount: 100 }));
  for (const n of upTo(5)) await client.Put({ n });
  await client.$dialog.acknowledged();
  host.abort();
  for (let life = 1; life <= 3; life++) {
    await eventually(async () => expect(await store.list()).toMatchObject([{ inUse: false }]));
    const deadly = implement(Sink, { Put: async ({ n }) => (n === 3 ? (await starting).abort() : store.insert(n)) });
    const starting = startHost(deadly, binding, { address: host.address });
    host = await starting;
  }
  await eventually(async () => expect(await store.numbers()).toEqual([1, 2, 4, 5]));
  expect(await store.listSetAside()).toMatchObject([
    { number: 3, reason: expect.stringContaining("The process exited") },
  ]);
});

it("sets aside a one-way message that no operation can read", async () => {
  const store = await newStore();
  const host = await startHost(into(store), bindingOf("netTcp", { store, maxDeliveryCount: 1 }));
  const Other = serviceContract({
    name: "ISink",
    operations: { Put: operation({ input: { n: t.string }, oneWay: true }), Gone: Put },
  });
  const client = await startClient(Other, host, bindingOf("netTcp"));
  await Promise.all([client.Put({ n: "one" }), client.Gone({ n: 2 }), client.Put({ n: "3" })]);
  await eventually(async () => expect(await store.numbers()).toEqual([3]));
  expect((await store.listSetAside()).map(({ number }) => number)).toEqual([1, 2]);
});

it("lets a restarted service call its client back, and a restarted client hear it", async () => {
  const [near, far] = [await newStore(), await newStore()];
  const service = implement(
    Relay,
    { Put() {} },
    { onSession: (session, callback) => session.dialog.resumed && callback.Put({ n: 7 }) },
  );
  const options = { callbacks: { Put: ({ n }) => near.insert(n) } };
  const host = await startHost(service, bindingOf("netTcp", { store: far }));
  const client = await startClient(Relay, host, bindingOf("netTcp", { store: near }), options);
  await client.$dialog.suspend();
  await host.close();
  await startHost(service, bindingOf("netTcp", { store: far }), { address: host.address });
  await (
    await startClient(Relay, host, bindingOf("netTcp", { store: near }), { ...options, resume: client.$dialog.id })
  ).$close();
  expect(await near.numbers()).toEqual([7]);
});

it("sends all of a client's transaction or nothing, and refuses what would wait for itself", async () => {
  const [near, far] = [await newStore(), await newStore()];
  const client = await startClient(
    Sink,
    await startHost(into(far), bindingOf("netTcp", { store: far })),
    bindingOf("netTcp", { store: near }),
  );
  const tally = await startClient(
    Tally,
    await startHost(tallyIn(far), bindingOf("wsHttp", { store: far })),
    bindingOf("wsHttp", { store: near }),
  );
  const send = (n, last) =>
    client.$dialog.transact(async () => {
      await near.insert(n);
      await client.Put({ n });
      await client.$dialog.setState(n);
      await last?.();
    });
  await send(1);
  await expect(send(2, () => tally.Add({ n: 9 }))).rejects.toThrow("would deadlock with the transaction");
  await expect(send(3, () => near.exec(() => {}))).rejects.toThrow("would deadlock with the transaction");
  await expect(send(4, () => client.$dialog.setState(1n))).rejects.toThrow("JSON");
  expect(client.$dialog.state).toBe(1);
  await send(5);
  await client.$close();
  await eventually(async () =>
    expect([await near.numbers(), await far.numbers()]).toEqual([
      [1, 5],
      [1, 5],
    ]),
  );
});

it("handles what was acknowledged even after the peer has deleted the dialog", async () => {
  const [near, far] = [await newStore(), await newStore()];
  const host = await startHost(
    implement(Sink, { Put: ({ n }) => sleep(10).then(() => far.insert(n)) }),
    bindingOf("netTcp", { store: far }),
    { maxCallsPerSession: 2 },
  );
  const client = await startClient(Sink, host, bindingOf("netTcp", { store: near }));
  await Promise.all(upTo(20).map((n) => client.Put({ n })));
  await client.$dialog.acknowledged();
  await client.$dialog.delete();
  await client.$close();
  await eventually(async () => expect(await far.list()).toEqual([]));
  expect([await far.numbers(), await near.list(), await near.listSetAside(), await far.listSetAside()]).toEqual([
    upTo(20),
    [],
    [],
    [],
  ]);
  await eventually(() =>
    expect(host.errors).toMatchObject([{ code: "DIALOG_TERMINATED", message: expect.stringContaining("deleted") }]),
  );
});

it("sets aside what it could not deliver when its retries run out", async () => {
  const [near, far] = [await newStore(), await newStore()];
  const host = await startHost(into(far), bindingOf("netTcp", { store: far }));
  const client = await startClient(
    Sink,
    host,
    bindingOf("netTcp", { store: near, retryIntervalMs: 300, maxRetryCount: 2 }),
  );
  host.abort();
  await client.Put({ n: 1 });
  expect(await client.$ended).toMatchObject({ code: "RETRIES_EXHAUSTED" });
  await eventually(async () =>
    expect(await near.listSetAside()).toMatchObject([{ box: "out", reason: expect.stringContaining("maxRetryCount") }]),
  );
});

describe("when a disk is full", () => {
  const limit = (store, pages) => store.exec((db) => db.pragma(`max_page_count = ${pages}`));

  it("the service acknowledges nothing that it has not stored, and loses nothing once there is room", async () => {
    const store = await newStore();
    const service = implement(Sink, { Put: ({ n }) => store.insert(n, "x".repeat(3000)) });
    const host = await startHost(service, bindingOf("netTcp", { store }));
    const client = await startClient(Sink, host, bindingOf("netTcp", { maxRetryCount: 100, maxPendingMessages: 1000 }));
    await limit(store, 60);
    for (const n of upTo(600)) await client.Put({ n });
    await eventually(() => expect(host.errors).toContainEqual(expect.objectContaining({ code: "STORE_FULL" })));
    await expect(client.$dialog.acknowledged({ timeoutMs: 50 })).rejects.toMatchObject({ code: "TIMEOUT" });
    await eventually(() => limit(store, 1e6));
    await client.$close();
    await eventually(async () => expect(await store.numbers()).toEqual(upTo(600)));
    expect(await store.listSetAside()).toEqual([]);
  });

  it("a message whose handler meets the full disk again and again is not set aside", { timeout: 60_000 }, async () => {
    const store = await newStore();
    const service = implement(Sink, { Put: ({ n }) => store.insert(n, "x".repeat(300_000)) });
    const host = await startHost(service, bindingOf("netTcp", { store, maxDeliveryCount: 1 }));
    const client = await startClient(Sink, host, bindingOf("netTcp", { maxRetryCount: 100 }));
    await limit(store, 60);
    await client.Put({ n: 1 });
    await eventually(() => expect(host.errors.filter(({ code }) => code === "STORE_FULL").length).toBeGreaterThan(1));
    await limit(store, 1e6);
    await eventually(async () => expect(await store.numbers()).toEqual([1]));
  });

  it("the client's send fails, and those that had resolved are delivered after a resume", async () => {
    const [near, far] = [await newStore(), await newStore()];
    const host = await startHost(into(far), bindingOf("netTcp", { store: far }));
    const client = await startClient(Sink, host, bindingOf("netTcp", { store: near }));
    await host.close();
    await limit(near, 30);
    let sent = 0;
    const flood = async () => {
      for (; ; sent++) await client.Put({ n: sent + 1 });
    };
    await expect(flood()).rejects.toMatchObject({ code: "STORE_FULL" });
    await limit(near, 1e6);
    await startHost(into(far), bindingOf("netTcp", { store: far }), { address: host.address });
    await (await startClient(Sink, host, bindingOf("netTcp", { store: near }), { resume: client.$dialog.id })).$close();
    await eventually(async () => expect(await far.numbers()).toEqual(upTo(sent)));
  });
});

it("reports a damaged dialog, leaves it in the store, and serves the others", async () => {
  const store = await newStore();
  const binding = bindingOf("netTcp", { store });
  const first = await startHost(tallyIn(store), binding);
  const [damaged, sound] = [
    await startClient(Tally, first, bindingOf("netTcp")),
    await startClient(Tally, first, bindingOf("netTcp")),
  ];
  await first.close();
  await store.exec((db) => db.prepare("UPDATE indigo_dialogs SET protocol = '{' WHERE id = ?").run(damaged.$dialog.id));
  const second = await startHost(tallyIn(store), binding, { address: first.address });
  expect(second.errors[0]).toMatchObject({
    code: "STORE_CORRUPT",
    message: expect.stringContaining(damaged.$dialog.id),
  });
  expect([await sound.Add({ n: 1 }), (await store.list()).length]).toEqual([1, 2]);
});
