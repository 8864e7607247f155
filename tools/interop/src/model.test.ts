import { netQueue } from "@indigojs/bindings/net-queue";
import amqp from "amqplib";
import {
  basicHttp,
  IndigoError,
  messageSecurity,
  netHttp,
  netTcp,
  protobufEncoder,
  reliableSession,
  ws2007Http,
  wsDualHttp,
  wsHttp,
} from "indigojs";
import { describe, expect, it } from "vitest";
import { play } from "./model/schedule.fixture.ts";
import { describeWith } from "./peers.fixture.ts";
import { BROKER, RABBITMQ } from "./queues/rabbitmq.fixture.ts";

const FIRST = Number(process.env.FIRST_SEED ?? 1);
const SEEDS = Array.from({ length: Number(process.env.SCHEDULES ?? 4) }, (_, index) => FIRST + index);

// With `tight`, the limits are low enough for a schedule to overflow them.
const few = (tight) => (tight ? { maxPendingSends: 8 } : {});
const reliable = (tight) =>
  reliableSession({ retryIntervalMs: 50, ...(tight && { maxPendingMessages: 16, maxPendingSends: 16 }) });
const none = { security: "none" };
const signed = () => ({ security: messageSecurity("certificate", { negotiate: false }) });
const stack = (contract, binding, more) => ({ contract, binding, ...more });

const STACKS = {
  basicHttp: stack("calls", (own) => basicHttp(own)),
  wsHttp: stack("calls", (own) => wsHttp({ ...own, ...none })),
  "wsHttp, secured": stack("calls", (own) => wsHttp({ ...own, ...signed() }), { secured: true }),
  "wsHttp, reliable": stack("calls", (own, tight) => wsHttp({ ...own, ...none, reliable: reliable(tight) }), {
    session: true,
  }),
  "ws2007Http, reliable, one-way": stack(
    "oneWay",
    (own, tight) => ws2007Http({ ...own, ...none, reliable: reliable(tight) }),
    { session: true },
  ),
  wsDualHttp: stack("duplex", (own, tight) => wsDualHttp({ ...own, ...none, reliable: reliable(tight) }), {
    session: true,
  }),
  netHttp: stack("calls", (own) => netHttp(own)),
  "netHttp, duplex": stack("duplex", (own, tight) => netHttp({ ...own, ...few(tight) }), { session: true }),
  netTcp: stack("calls", (own, tight) => netTcp({ ...own, ...none, ...few(tight) }), { session: true }),
  "netTcp, duplex": stack(
    "duplex",
    (own, tight) => netTcp({ ...own, ...none, ...few(tight), encoder: protobufEncoder() }),
    { session: true },
  ),
  "netTcp, secured": stack("duplex", (own, tight) => netTcp({ ...own, ...signed(), ...few(tight) }), {
    session: true,
    secured: true,
  }),
  "netTcp, reliable": stack("duplex", (own, tight) => netTcp({ ...own, ...none, reliable: reliable(tight) }), {
    session: true,
  }),
  "netTcp, streamed": stack("calls", (own) => netTcp({ ...own, ...none, streamed: true })),
};

/** Every way in which a schedule's record breaks the rules. */
function breaches({ flows, strays }, { session, broker }) {
  const found = strays.map(({ text }) => `${text} arrived, and was never sent`);
  for (const { sent, arrived, told } of flows) {
    const places = new Map();
    for (const [place, { n, text, session: id, closing }] of arrived.entries()) {
      if (text !== sent[n]?.text) found.push(`${text} arrived in place of ${sent[n]?.text}`);
      if (places.has(n)) found.push(`${text} arrived twice`);
      places.set(n, place);
      const previous = arrived.slice(0, place).findLast((each) => each.session === id);
      // A side that is closing refuses calls that it could no longer answer, and still takes one-way ones.
      const skipped = previous
        ? sent.slice(previous.n + 1, n).filter((each) => !(closing && each.twoWay && each.error))
        : [];
      if (session && (skipped.length > 0 || previous?.n > n))
        found.push(`${text} followed ${previous.text} in a session, without one that got ${skipped[0]?.error}`);
    }
    for (const [n, { text, twoWay, error, reply, expected, endedAt }] of sent.entries()) {
      if (error && !(error instanceof IndigoError)) found.push(`${text} failed with ${error.stack}`);
      if (error) continue;
      if (twoWay && reply !== expected) found.push(`${text} was answered with ${reply}`);
      if (!places.has(n) && (twoWay || !told)) found.push(`${text} was lost, and its sender was not told`);
      // With no session, calls are ordered only when one had ended before the other was made.
      const overtakes = (other, m) => places.get(m) < places.get(n) && other.madeAt > endedAt;
      if (!broker && sent.some(overtakes)) found.push(`${text} was overtaken`);
    }
  }
  return found;
}

async function check(stack, routed, afterEach) {
  const totals = { arrived: 0, failed: 0, cuts: 0 };
  for (const seed of SEEDS) {
    const record = await play(stack, { routed, seed });
    await afterEach?.(record);
    expect(breaches(record, stack).slice(0, 5), `seed ${seed}`).toEqual([]);
    const sent = record.flows.flatMap((flow) => flow.sent);
    totals.arrived += record.flows.flatMap((flow) => flow.arrived).length;
    totals.failed += sent.filter(({ error }) => error).length;
    totals.cuts += record.stats.cuts;
  }
  if (process.env.SCHEDULES) console.log(totals);
  expect(totals.arrived).toBeGreaterThan(10 * SEEDS.length);
}

const WAYS = [
  ["directly", false],
  ["through a router", true],
];

describe.each(Object.entries(STACKS))("%s", (_name, stack) => {
  it.each(WAYS)(
    "delivers each value once and in order, or tells its sender: %s",
    { timeout: 30_000 * SEEDS.length },
    (_way, routed) => check(stack, routed),
  );
});

describeWith(RABBITMQ, "netQueue", () => {
  // A queue delivers at least once, and an inbox makes that once.
  const inbox = (seen) => ({ once: async (_queue, id, work) => seen.size < seen.add(id).size && work() });
  const queued = stack("oneWay", (own) => netQueue({ ...own, inbox: inbox(new Set()) }), { broker: BROKER });
  const removeQueue = async ({ queue }) => {
    const connection = await amqp.connect(BROKER.replace("net.", ""));
    await (await connection.createChannel()).deleteQueue(new URL(queue).pathname.slice(1));
    await connection.close();
  };

  it.each([WAYS[0], ["through a router", { binding: wsHttp(none) }]])(
    "delivers each value once, or tells its sender: %s",
    { timeout: 30_000 * SEEDS.length },
    (_way, routed) => check(queued, routed, removeQueue),
  );
});

it("finds each kind of breach", () => {
  const sent = ["a", "b", "c"].map((text, n) => ({ text, madeAt: 2 * n, endedAt: 2 * n + 1 }));
  const judge = (...arrived) =>
    breaches(
      { flows: [{ sent, arrived: arrived.map(([n, text]) => ({ n, text })) }], strays: [] },
      { session: true },
    ).join();
  expect(judge([0, "a"], [1, "b"], [2, "c"])).toBe("");
  expect(judge([0, "a"], [1, "c"], [2, "c"])).toMatch(/in place of b/);
  expect(judge([0, "a"], [1, "b"], [1, "b"], [2, "c"])).toMatch(/twice/);
  expect(judge([0, "a"], [2, "c"])).toMatch(/c followed a.*b was lost/);
  expect(judge([1, "b"], [0, "a"], [2, "c"])).toMatch(/a was overtaken/);
});
