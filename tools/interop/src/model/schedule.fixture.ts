// Plays one seeded schedule against a stack, and records what was handed over and what arrived.
import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { clientCredentials, hostCredentials } from "@indigojs/testing/security";
import { createClient, dataContract, implement, operation, Router, ServiceHost, serviceContract, t } from "indigojs";
import { relayTo } from "../../../../packages/testing/src/relay.fixture.mjs";

const Item = dataContract({
  name: "Item",
  members: { Sender: t.int, N: t.int, Marks: t.list(t.int), Bytes: t.bytes, Pad: t.string },
});
const tell = operation({ input: { item: Item }, oneWay: true });
const ask = operation({ input: { item: Item }, output: Item });
const Callbacks = serviceContract({ name: "IModelCallbacks", operations: { Told: tell, Asked: ask } });
const CONTRACTS = {
  oneWay: serviceContract({ name: "IModel", operations: { Tell: tell } }),
  calls: serviceContract({ name: "IModel", operations: { Tell: tell, Ask: ask } }),
  duplex: serviceContract({ name: "IModel", session: true, callback: Callbacks, operations: { Tell: tell, Ask: ask } }),
};
const PAD = "x".repeat(150_000);
const STEPS = 24;

function randomOf(seed) {
  let state = Math.imul(seed, 0x9e3779b1);
  return (below) => {
    state = (Math.imul(state, 1103515245) + 12345) >>> 0;
    return Math.floor((state / 2 ** 32) * below);
  };
}

/** What an item says, as one value that can be compared. */
const textOf = ({ Sender, N, Marks, Bytes, Pad }) => `${Sender}/${N} ${Marks} ${[...Bytes]} ${Pad.length}`;

/** One object that is filled for each message, and spoilt as soon as it has been handed over. */
function reused() {
  const item = { Sender: 0, N: 0, Marks: [0, 0], Bytes: new Uint8Array(2), Pad: "" };
  return (Sender, N, Pad = "") => {
    Object.assign(item, { Sender, N, Pad });
    item.Marks.fill(N);
    item.Bytes.fill(N);
    return item;
  };
}

/** The messages of one client, or the callbacks of one session. */
class Flow {
  sent = [];
  arrived = [];
  /** Whether its sender has been told that one-way messages may be lost. */
  told = false;
  #fill = reused();
  #id;
  #clock;

  constructor(flows, clock) {
    this.#id = flows.push(this) - 1;
    this.#clock = clock;
  }

  send(method, twoWay, pad, options) {
    const item = this.#fill(this.#id, this.sent.length, pad);
    const entry = { text: textOf(item), twoWay, madeAt: this.#clock(), expected: textOf(answerTo(reused(), item)) };
    this.sent.push(entry);
    const call = method({ item }, options);
    this.#fill(-1, -1);
    return call.then(
      (reply) => Object.assign(entry, { endedAt: this.#clock(), reply: reply && textOf(reply) }),
      (error) => Object.assign(entry, { error }),
    );
  }
}

const answerTo = (fill, { Sender, N, Pad }) => fill(Sender, N + 1000, Pad);

export async function play({ contract: kind, binding: make, broker, secured }, { routed, seed }) {
  const random = randomOf(seed);
  const contract = CONTRACTS[kind];
  const tight = random(3) === 0;
  const binding = make({ sendTimeoutMs: 5000, closeTimeoutMs: 5000, openTimeoutMs: 5000 }, tight);
  const [flows, pending, clients, cleanUps] = [[], [], [], []];
  const stats = { cuts: 0 };
  let [time, closing, held] = [0, false];
  const clock = () => ++time;
  const strays = [];
  const arrive = (item, session) =>
    (flows[item.Sender]?.arrived ?? strays).push({ n: item.N, text: textOf(item), session, closing });
  // Interceptors that take their time come between the caller and the encoder.
  const behaviors = random(2) ? [{ intercept: (_call, next) => Promise.resolve().then(next) }] : [];

  const sessions = new WeakMap();
  const callBack = ({ session, callback }, { N, Pad }) => {
    if (kind !== "duplex") return;
    if (!sessions.has(session)) {
      const flow = new Flow(flows, clock);
      sessions.set(session, flow);
      pending.push(session.ended.then((error) => (flow.told = error !== undefined)));
    }
    const twoWay = N % 3 === 0;
    const call = sessions.get(session).send(twoWay ? callback.Asked : callback.Told, twoWay, Pad);
    pending.push(call);
  };
  const [result, callbackResult] = [reused(), reused()];
  const service = implement(contract, {
    Tell({ item }, context) {
      arrive(item, context.sessionId);
      callBack(context, item);
      return held;
    },
    Ask({ item }, context) {
      arrive(item, context.sessionId);
      callBack(context, item);
      return answerTo(result, item);
    },
  });
  const callbacks = {
    Told: ({ item }) => arrive(item, "client") && held,
    Asked: ({ item }) => arrive(item, "client") && answerTo(callbackResult, item),
  };

  const credentials = (own) => (secured ? own : undefined);
  const host = new ServiceHost(service, { credentials: credentials(hostCredentials), behaviors, onError() {} });
  const scheme = binding.transport.schemes[0];
  const endpoint = host.addEndpoint({
    address: broker ? `${broker}/model-${randomUUID()}` : `${scheme}://127.0.0.1:0/model`,
    binding,
  });
  try {
    cleanUps.push(() => host.abort());
    await host.open();
    const relays = [await relayTo(endpoint.address)];
    let front = { address: endpoint.address, via: relays[0].address, binding };
    let router = null;
    if (routed) {
      const to = { ...front, shape: endpoint.shape, credentials: credentials(clientCredentials) };
      // A router cannot listen on a queue.
      const own = routed === true ? { binding, shape: endpoint.shape } : routed;
      router = new Router({ routes: [{ to }], onError() {} });
      const address = `${own.binding.transport.schemes[0]}://127.0.0.1:0/front`;
      const added = router.addEndpoint({ ...own, address, credentials: credentials(hostCredentials) });
      cleanUps.push(() => router.abort());
      await router.open();
      relays.push(await relayTo(added.address));
      front = { address: added.address, via: relays[1].address, binding: own.binding };
    }
    for (const relay of relays) cleanUps.push(relay.close);

    const connect = () => {
      const flow = new Flow(flows, clock);
      const onError = (error) => (flow.told ||= /may not have arrived|not acknowledged/.test(error.message));
      const own = { credentials: credentials(clientCredentials), behaviors, onError };
      const client = createClient(contract, { ...front, ...own, ...(kind === "duplex" && { callbacks }) });
      cleanUps.push(() => client.$abort());
      return clients[clients.push({ client, flow }) - 1];
    };
    const lanes = [connect(), connect()];
    let release = null;
    const calls = [];
    const actions = [
      ...Array(5).fill(() => {
        const lane = random(2);
        if (["closed", "faulted"].includes(lanes[lane].client.$state)) lanes[lane] = connect();
        const { client, flow } = lanes[lane];
        const large = random(4) === 0;
        for (let left = 1 + random(large ? 8 : 30); left > 0; left--) {
          const twoWay = kind !== "oneWay" && random(3) === 0;
          const options = random(25) === 0 ? { timeoutMs: 20 } : undefined;
          calls.push(flow.send(twoWay ? client.Ask : client.Tell, twoWay, large ? PAD : "", options));
        }
      }),
      () => relays[random(relays.length)].pause(random(2) ? "up" : "down", random(2) === 0),
      () => {
        release?.();
        held = random(2) ? new Promise((resolve) => (release = resolve)) : undefined;
      },
      () => {
        if (seed % 4 === 0) return;
        stats.cuts++;
        relays[random(relays.length)].cut();
      },
    ];
    for (let step = 0; step < STEPS; step++) {
      actions[random(actions.length)]();
      if (random(3) > 0) await sleep(random(25));
    }

    release?.();
    held = undefined;
    for (const relay of relays) for (const direction of ["up", "down"]) relay.pause(direction, false);
    await Promise.all(calls);
    closing = true;
    await Promise.all(clients.map(({ client, flow }) => client.$close().catch(() => (flow.told = true))));
    // A queue delivers in its own time.
    const isOwed = ({ sent, arrived }) => sent.some(({ error }, n) => !error && !arrived.some((each) => each.n === n));
    for (let waits = 0; broker && waits < 500 && flows.some(isOwed); waits++) await sleep(10);
    await router?.close({ timeoutMs: 1500 }).catch(() => undefined);
    await host.close({ timeoutMs: 1500 }).catch(() => undefined);
    await Promise.all(pending);
    return { flows, strays, stats, queue: broker && endpoint.address };
  } finally {
    for (const cleanUp of cleanUps) cleanUp();
  }
}
