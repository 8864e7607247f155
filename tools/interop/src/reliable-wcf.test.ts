import { setTimeout as sleep } from "node:timers/promises";
import {
  createClient,
  customBinding,
  FaultError,
  httpTransport,
  implement,
  memoryStore,
  netTcp,
  operation,
  reliableSession,
  ServiceHost,
  serviceContract,
  t,
  textEncoder,
  wsHttp,
} from "indigojs";
import { afterAll, beforeAll, describe, expect, it, vi } from "vitest";
import { cutAnywhere, dropEnvelopes, dropMessages } from "./cutting-proxy.fixture.ts";
import { buildDotnet, DOTNET, describeWith, start } from "./peers.fixture.ts";

const namespace = "urn:reliable";
const Note = operation({ input: { n: t.int }, oneWay: true });
const Counter = serviceContract({
  name: "ICounter",
  namespace,
  operations: { Next: operation({ input: { n: t.int }, output: t.int }), Note },
});
const Notes = serviceContract({ name: "INotes", namespace, operations: { Note } });
const Ticks = serviceContract({ name: "ITicks", namespace, operations: { Tick: Note } });
const Ticker = serviceContract({ name: "ITicker", namespace, operations: { Start: Note }, callback: Ticks });

const BINDINGS = {
  tcp: (reliable) => netTcp({ security: "none", reliable }),
  http: (reliable) => wsHttp({ security: "none", reliable }),
  "http, SOAP 1.1": (reliable) => customBinding(reliable, textEncoder({ soap: "1.1" }), httpTransport()),
};
const VERSIONS = ["2005/02", "1.1"];
const STACKS = ["tcp", "http"].flatMap((transport) => VERSIONS.map((version) => [transport, version]));
const upTo = (count) => Array.from({ length: count }, (_, index) => index + 1);

/** A host that notes the calls which it runs, how its sessions end, and what goes wrong. */
async function startHost(contract, transport, options, hostOptions = {}) {
  const [calls, ends, errors] = [[], [], []];
  const methods = {
    Next({ n }) {
      if (n === 0) throw new FaultError("Zero");
      calls.push(n);
      return -n;
    },
    Note: ({ n }) => calls.push(n),
    async Start({ n }, { callback, dialog }) {
      for (const each of upTo(n)) await callback.Tick({ n: each });
      dialog.acknowledged().then(
        () => calls.push("all acknowledged"),
        () => undefined,
      );
    },
  };
  const onSession = (session) => void session.ended.then((error) => ends.push(error));
  const host = new ServiceHost(implement(contract, methods, { onSession }), {
    onError: (error) => errors.push(error),
    ...hostOptions,
  });
  const binding = BINDINGS[transport](reliableSession(options));
  const endpoint = host.addEndpoint({ address: `${binding.transport.schemes[0]}://127.0.0.1:0/reliable`, binding });
  await host.open();
  // A test that has failed must not wait for its client to close.
  return Object.assign(host, {
    [Symbol.asyncDispose]: async () => host.abort(),
    calls,
    ends,
    errors,
    binding,
    address: endpoint.address,
  });
}

async function expectCleanEnds(host, count) {
  await vi.waitFor(() => expect(host.ends).toEqual(upTo(count).map(() => undefined)), { timeout: 20_000 });
  expect(host.errors).toEqual([]);
}

/** Gives what the client printed, or `undefined` when it hangs although the service has done its part. */
async function unlessPeerHangs(lines, hasDoneItsPart) {
  const printed = await Promise.race([lines, sleep(20_000, undefined, { ref: false })]);
  if (printed === undefined) expect(hasDoneItsPart(), "The client hangs, and the service may be at fault").toBe(true);
  return printed;
}

describeWith(DOTNET, "Microsoft's client with a reliable session", () => {
  let client = [];
  beforeAll(async () => {
    client = await buildDotnet("reliable-client");
  });
  // A test that times out leaves its client running.
  const peers = [];
  afterAll(() => Promise.all(peers.map((peer) => peer.stop())));
  // The client says "done" once its last session has closed. Its process now and then lingers after that.
  const call = async (...args) => {
    const peer = start([...client, ...args.map(String)]);
    const lines = [];
    peers.push(peer);
    try {
      while (lines.at(-1) !== "done") lines.push(await peer.readLine());
    } finally {
      await peer.stop();
    }
    return lines;
  };

  it.concurrent.each(STACKS)(
    "makes 1,000 calls over %s in %s while messages are dropped with their connections",
    { timeout: 600_000 },
    async (transport, version) => {
      for (let tries = 1; ; tries++) {
        await using host = await startHost(Counter, transport, { version });
        await using proxy = await dropMessages(host.address, 101);
        const lines = await call(transport, version, "calls", 1000, host.address, proxy.address).catch(String);
        expect([host.calls, host.errors]).toEqual([upTo(host.calls.length), []]);
        // On a busy machine the client's retry timer now and then stops, and a request that was dropped never comes.
        if (lines.includes("did not receive a reply") && tries < 4) continue;
        expect([lines, host.calls.length]).toEqual([["Zero", "done"], 1001]);
        expect(proxy.cuts).toBeGreaterThanOrEqual(19);
        return expectCleanEnds(host, 1);
      }
    },
  );

  // Without it, the client's Close takes all of its timeout.
  it("is sent the service's TerminateSequence again after its loss", async () => {
    for (let tries = 1; ; tries++) {
      let terminates = 0;
      await using host = await startHost(Counter, "tcp", { version: "2005/02" });
      await using proxy = await dropEnvelopes(host.address, (from) => {
        const encoder = host.binding.encoder.createEncoder({ session: true });
        return (bytes) =>
          from === "service" &&
          encoder.decode(bytes).headers.action.endsWith("/TerminateSequence") &&
          ++terminates === 1;
      });
      const lines = await unlessPeerHangs(
        call("tcp", "2005/02", "cycles", 1, host.address, proxy.address),
        () => terminates === 2,
      );
      if (lines === undefined && tries < 5) continue;
      expect([lines, proxy.cuts, terminates]).toEqual([["done"], 1, 2]);
      return await expectCleanEnds(host, 1);
    }
  });

  it.each([...STACKS, ...VERSIONS.map((version) => ["http, SOAP 1.1", version])])(
    "sends one way to a store, over %s in %s",
    async (transport, version) => {
      const store = memoryStore();
      await using host = await startHost(Notes, transport, { version, store });
      expect(await call(transport, version, "one-way", 300, host.address)).toEqual(["done"]);
      await expectCleanEnds(host, 1);
      expect([host.calls, await store.list()]).toEqual([upTo(300), []]);
    },
  );

  // On a busy machine the client sometimes mislays a callback that it has acknowledged, as it does with CoreWCF.
  it.each(VERSIONS)("gets callbacks within its window of 8, in %s", async (version) => {
    for (let tries = 1; ; tries++) {
      await using host = await startHost(Ticker, "tcp", { version });
      const lines = await unlessPeerHangs(call("tcp", version, "callbacks", 500, host.address), () =>
        host.calls.includes("all acknowledged"),
      );
      if (lines === undefined && tries < 5) continue;
      expect(lines).toEqual(["sum 125250", "done"]);
      return await expectCleanEnds(host, 1);
    }
  });

  it.each(STACKS)("opens and closes 200 sessions over %s in %s", async (transport, version) => {
    await using host = await startHost(Counter, transport, { version });
    expect(await call(transport, version, "cycles", 200, host.address)).toEqual(["done"]);
    await expectCleanEnds(host, 200);
  });

  it.each(STACKS)("understands a refusal over %s in %s", async (transport, version) => {
    await using host = await startHost(Counter, transport, { version }, { acceptDialog: () => "Not today" });
    expect(await call(transport, version, "refused", 1, host.address)).toEqual([
      "ProtocolException: Not today",
      "done",
    ]);
  });
});

describe("Indigo's client with a reliable session", () => {
  // With an hour between retries, only a resend that does not wait for the timer can finish.
  it.each(STACKS)(
    "makes 1,000 calls over %s in %s while connections are cut at any byte",
    async (transport, version) => {
      await using host = await startHost(Counter, transport, {
        version,
        retryIntervalMs: 3_600_000,
        inactivityTimeoutMs: Infinity,
      });
      await using proxy = await cutAnywhere(host.address, { meanBytes: transport === "tcp" ? 4000 : 20_000 });
      const client = createClient(Counter, { address: host.address, via: proxy.address, binding: host.binding });
      for (const n of upTo(500)) expect(await client.Next({ n })).toBe(-n);
      const rest = upTo(1000).slice(500);
      expect(await Promise.all(rest.map((n) => client.Next({ n })))).toEqual(rest.map((n) => -n));
      await client.$close();
      expect(host.calls).toEqual(upTo(1000));
      expect(proxy.cuts).toBeGreaterThan(30);
      expect(host.errors).toEqual([]);
    },
  );
});
