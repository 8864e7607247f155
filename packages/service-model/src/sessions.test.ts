import { setTimeout as sleep } from "node:timers/promises";
import { gate, hosted } from "@indigojs/testing/hosting";
import {
  customBinding,
  FaultError,
  implement,
  memoryTransport,
  netTcp,
  operation,
  serviceContract,
  t,
  textEncoder,
} from "indigojs";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { relayTo } from "../../testing/src/relay.fixture.mjs";

const tcp = netTcp({ security: "none" });
const Events = serviceContract({
  name: "IEvents",
  operations: {
    Told: operation({ input: { text: t.string }, oneWay: true }),
    Ask: operation({ input: { n: t.int }, output: t.int }),
  },
});
const Room = serviceContract({
  name: "IRoom",
  session: true,
  callback: Events,
  operations: {
    Run: operation({ input: { n: t.int }, output: t.int }),
    Note: operation({ input: { n: t.int }, oneWay: true }),
    Later: operation({ initiating: false }),
    Leave: operation({ terminating: true }),
  },
});
const room = (methods = {}) => ({ Run: ({ n }) => n, Note() {}, Later() {}, Leave() {}, ...methods });
const listening = (methods = {}, more = {}) => ({ callbacks: { Told() {}, Ask: ({ n }) => n, ...methods }, ...more });
const range = (length) => Array.from({ length }, (_, index) => index);

/** Counts how many runs of a function overlap. */
function overlapping() {
  const counts = { now: 0, most: 0 };
  const Run = async ({ n }) => {
    counts.most = Math.max(counts.most, ++counts.now);
    await sleep(3);
    counts.now--;
    return n;
  };
  return { counts, Run };
}

describe.each([
  ["net.tcp", tcp],
  ["memory", customBinding(textEncoder(), memoryTransport())],
])("over %s", (_, binding) => {
  it("calls back, one-way and with replies and faults", async () => {
    const Run = async ({ n }, { callback }) => {
      await callback.Told({ text: "working" });
      return callback.Ask({ n }).catch((error) => -error.message.length);
    };
    const Told = vi.fn();
    const Ask = ({ n }) => (n > 0 ? n * 2 : Promise.reject(new FaultError("four")));
    const client = (await hosted(implement(Room, room({ Run })), binding)).connect(listening({ Told, Ask }));
    expect([await client.Run({ n: 2 }), await client.Run({ n: 0 }), Told.mock.calls[0][0]]).toEqual([
      4,
      -4,
      { text: "working" },
    ]);
  });

  it.each([
    [{ concurrency: "single" }, {}],
    [{}, { maxConcurrentCalls: 1 }],
    [{}, { maxCallsPerSession: 1 }],
  ])("lets a callback call the service again without deadlock (%j, %j)", async (serviceOptions, hostOptions) => {
    const Run = async ({ n }, { callback }) => (n === 0 ? 0 : 1 + (await callback.Ask({ n })));
    const { connect } = await hosted(
      implement(Room, () => room({ Run }), serviceOptions),
      binding,
      hostOptions,
    );
    const client = connect(listening({ Ask: ({ n }) => client.Run({ n: n - 1 }) }));
    expect(await Promise.all([client.Run({ n: 5 }), client.Run({ n: 3 })])).toEqual([5, 3]);
  });

  it.each([
    [{}, {}, 1],
    [{ concurrency: "single", instancing: "single" }, {}, 1],
    [{ concurrency: "multiple" }, { maxConcurrentCalls: 3 }, 3],
    [{ concurrency: "multiple" }, { maxCallsPerSession: 2 }, 2],
    [{ instancing: "per-call" }, { maxConcurrentInstances: 2 }, 2],
  ])("bounds the calls that overlap (%j, %j)", async (serviceOptions, hostOptions, most) => {
    const { counts, Run } = overlapping();
    const client = (
      await hosted(
        implement(Room, () => room({ Run }), serviceOptions),
        binding,
        hostOptions,
      )
    ).connect(listening());
    expect(await Promise.all(range(20).map((n) => client.Run({ n })))).toEqual(range(20));
    expect(counts.most).toBe(most);
  });

  it("makes a session wait until another has ended", async () => {
    const { connect } = await hosted(implement(Room, room()), binding, { maxConcurrentSessions: 1 });
    const [first, second] = [connect(listening()), connect(listening())];
    await first.Run({ n: 1 });
    const waiting = second.Run({ n: 2 });
    expect(await Promise.race([waiting, sleep(50, "still waiting")])).toBe("still waiting");
    await first.$close();
    expect(await waiting).toBe(2);
  });

  it.each([
    ["per-session", {}],
    ["per-call", {}],
    ["single", { maxConcurrentCalls: 2 }],
  ])(
    "starts one-way calls in the order sent, and runs all before it closes (%s, %j)",
    async (instancing, hostOptions) => {
      const started = [];
      let made = 0;
      const create = async () => {
        await sleep(made++ % 3);
        return room({ Note: ({ n }) => started.push(n) && n % 7 === 0 && sleep(1) });
      };
      const client = (await hosted(implement(Room, create, { instancing }), binding, hostOptions)).connect(listening());
      await Promise.all([...range(400).map((n) => client.Note({ n })), client.$close()]);
      expect(started).toEqual(range(400));
    },
  );

  it("holds a session to its initiating and terminating operations, on both sides", async () => {
    const dispose = vi.fn();
    const { connect } = await hosted(
      implement(Room, () => room({ [Symbol.dispose]: dispose })),
      binding,
    );
    const client = connect(listening());
    await expect(client.Later()).rejects.toMatchObject({ code: "INVALID_STATE" });
    await client.Run({ n: 1 });
    await client.Later();
    await client.Leave();
    await expect(client.Run({ n: 1 })).rejects.toMatchObject({ code: "INVALID_STATE" });
    expect(await client.$ended).toBeUndefined();
    await expect.poll(() => dispose.mock.calls.length).toBe(1);
    const careless = connect(
      listening(),
      serviceContract({
        name: "IRoom",
        session: true,
        callback: Events,
        operations: { Later: operation(), Leave: operation() },
      }),
    );
    await expect(careless.Later()).rejects.toMatchObject({
      code: "FAULT",
      message: expect.stringContaining("cannot be the first call"),
    });
    expect((await Promise.allSettled([careless.Leave(), careless.Later()])).map(({ status }) => status)).toEqual([
      "fulfilled",
      "rejected",
    ]);
  });

  it.each(["idles out", "is closed by its host"])("tells the client at once when a session %s", async (how) => {
    const dispose = vi.fn();
    const { host, connect, errors } = await hosted(
      implement(Room, () => room({ [Symbol.dispose]: dispose })),
      binding.with({ idleTimeoutMs: how === "idles out" ? 500 : 60_000 }),
    );
    const client = connect(listening());
    await client.Run({ n: 1 });
    if (how !== "idles out") await host.close();
    expect([await client.$ended, client.$state]).toEqual([undefined, "closed"]);
    await expect(client.Run({ n: 1 })).rejects.toMatchObject({ code: "INVALID_STATE" });
    await expect.poll(() => [dispose.mock.calls.length, errors]).toEqual([1, []]);
  });

  it("does not count a long call as idleness", async () => {
    const client = (
      await hosted(implement(Room, room({ Run: ({ n }) => sleep(n, n) })), binding.with({ idleTimeoutMs: 500 }))
    ).connect(listening());
    expect([await client.Run({ n: 1100 }), await client.Run({ n: 0 })]).toEqual([1100, 0]);
  });

  it("goes on calling back after the client is done sending", async () => {
    const events = [];
    const Run = ({ n }, { session, callback }) => {
      void session.doneReceiving.then(async () => {
        await callback.Told({ text: "last word" });
        session.doneSending();
      });
      return n;
    };
    const { connect, errors } = await hosted(implement(Room, room({ Run }), { halfClose: true }), binding);
    const client = connect(listening({ Told: ({ text }) => events.push(text) }));
    await client.Run({ n: 1 });
    client.$session.doneSending();
    await client.$session.doneReceiving.then(() => events.push("done receiving"));
    expect([await client.$ended, events, errors]).toEqual([undefined, ["last word", "done receiving"], []]);
  });

  it("goes on taking one-way calls after the service is done sending", async () => {
    const Note = vi.fn();
    const { connect } = await hosted(
      implement(Room, room({ Note, Run: ({ n }, { session }) => session.doneSending() ?? n })),
      binding,
    );
    const client = connect(listening({}, { halfClose: true }));
    await client.Run({ n: 1 });
    await client.$session.doneReceiving;
    await client.Note({ n: 2 });
    await expect(client.Run({ n: 3 })).rejects.toThrow(/no reply can come/);
    await client.$close();
    await expect.poll(() => Note.mock.calls.length).toBe(1);
  });

  it("gives one callback object for a session, whose unawaited failures go to the hook", async () => {
    const members = new Set();
    const { connect, errors } = await hosted(
      implement(Room, room({ Run: (_, { callback }) => members.add(callback).size })),
      binding,
    );
    const client = connect(listening());
    expect([await client.Run({ n: 0 }), await client.Run({ n: 0 })]).toEqual([1, 1]);
    await client.$close();
    for (const member of members) member.Told({ text: "too late" });
    await expect.poll(() => errors).toMatchObject([{ source: "channel", error: { code: "INVALID_STATE" } }]);
  });

  it("lets a one-way callback close its own client", async () => {
    const closed = gate();
    const { connect } = await hosted(
      implement(Room, room({ Note: (_, { callback }) => callback.Told({ text: "" }) })),
      binding,
    );
    const client = connect(listening({ Told: () => client.$close().then(() => closed.open(client.$state)) }));
    await client.Note({ n: 1 });
    expect(await closed.opened).toBe("closed");
  });
});

describe("a peer that misbehaves", () => {
  /** A proxy, through which the test can stop a client's reading or cut it off. */
  async function between(address) {
    const relay = await relayTo(address);
    onTestFinished(relay.close);
    return { via: relay.address, cut: relay.cut, deafen: () => relay.pause("down", true) };
  }

  it("faults the pending calls on both sides and frees the instance when the connection is cut", async () => {
    const [asked, outcome, dispose] = [gate(), gate(), vi.fn()];
    const Run = ({ n }, { callback }) => callback.Ask({ n }).catch((error) => outcome.open(error) ?? 0);
    const { connect, endpoint } = await hosted(
      implement(Room, () => room({ Run, [Symbol.dispose]: dispose })),
      tcp,
    );
    const { via, cut } = await between(endpoint.address);
    const client = connect(listening({ Ask: () => asked.open() ?? new Promise(() => undefined) }, { via }));
    const call = client.Run({ n: 1 }).catch((error) => error);
    await asked.opened;
    cut();
    expect([await call, await outcome.opened, await client.$ended]).toMatchObject(
      Array(3).fill({ code: "CONNECTION_LOST" }),
    );
    expect(client.$state).toBe("faulted");
    await expect.poll(() => dispose.mock.calls.length).toBe(1);
  });

  it("stops taking calls from a client that does not read its replies, and serves the others", async () => {
    const Big = serviceContract({ name: "IBig", operations: { Get: operation({ output: t.string }) } });
    const Get = vi.fn(() => "x".repeat(200_000));
    const { connect, endpoint } = await hosted(implement(Big, { Get }), tcp, {
      maxCallsPerSession: 8,
      maxConcurrentCalls: 4,
    });
    const { via, deafen } = await between(endpoint.address);
    const deaf = connect({ via });
    await deaf.$open();
    deafen();
    await Promise.allSettled(range(2000).map(() => deaf.Get({}, { timeoutMs: 1000 })));
    // The sockets' own buffers take some megabytes.
    expect(Get.mock.calls.length).toBeLessThan(200);
    expect(await connect().Get()).toHaveLength(200_000);
  });

  it("refuses callbacks past a bound while a client does not read them", async () => {
    const joined = gate();
    const binding = netTcp({ security: "none", maxPendingSends: 10 });
    const { connect, endpoint } = await hosted(
      implement(Room, room({ Run: ({ n }, { callback }) => joined.open(callback) ?? n })),
      binding,
    );
    const { via, deafen } = await between(endpoint.address);
    await connect(listening({}, { via })).Run({ n: 1 });
    deafen();
    const callback = await joined.opened;
    await expect(Promise.all(range(500).map(() => callback.Told({ text: "x".repeat(100_000) })))).rejects.toMatchObject(
      { option: "maxPendingSends" },
    );
  });

  it("closes a host promptly when a client never answers the end of its session", async () => {
    const { host, connect, endpoint, errors } = await hosted(implement(Room, room()), tcp);
    const { via, deafen } = await between(endpoint.address);
    await connect(listening({}, { via })).Run({ n: 1 });
    deafen();
    await host.close({ timeoutMs: 20_000 });
    expect(errors).toEqual([]);
  });
});
