import { expect, it } from "vitest";
import { World } from "./simulation.fixture.ts";

// To look at one schedule: SEED=17 npx vitest run simulation. To run more: SCHEDULES=20000.
const SCHEDULES = Number(process.env.SCHEDULES ?? 500);
const upTo = (count) => Array.from({ length: count }, (_, index) => index + 1);
const sorted = (numbers) => numbers.toSorted((a, b) => a - b);
const distinct = (numbers) => [...new Set(numbers)];

function checkDirection({ plan }, sender, receiver) {
  const { assurance, ordered } = plan.options;
  const all = upTo(plan.count);
  // With a store, what counts for exactly-once is what was committed. Otherwise it is each run of the handler.
  const got = plan.durable && assurance === "exactly-once" ? receiver.disk.table : receiver.runs;
  const repeats = plan.durable && assurance === "at-least-once";
  if (!repeats) expect(got, "nothing comes twice").toEqual(distinct(got));
  if (ordered) expect(distinct(got), "the order is kept").toEqual(sorted(distinct(got)));
  if (ordered && assurance !== "at-most-once")
    expect(distinct(got), "no gap is passed").toEqual(upTo(distinct(got).length));
  expect(all, "nothing is invented").toEqual(expect.arrayContaining(got));
  const mayLose =
    assurance === "at-most-once" && (receiver.crashes > 0 || (ordered && plan.shape !== "request-reply-session"));
  if (sender.outcome.kind === "finished" && !mayLose)
    expect(sorted(distinct(got)), "a sender that finishes has lost nothing").toEqual(all);
  if (plan.shape !== "request-reply-session") return;
  for (const [n, reply] of sender.replies)
    if (!mayLose || reply !== undefined) expect(reply, "each request gets its own reply").toBe(-n);
  if (sender.outcome.kind === "finished" && sender.crashes === 0) expect(sender.replies.size).toBe(plan.count);
}

const ASSURANCES = ["exactly-once", "at-least-once", "at-most-once"].flatMap((assurance) =>
  [true, false].map((ordered) => ({ assurance, ordered })),
);

it.each(ASSURANCES)(
  "holds $assurance with ordered: $ordered through loss, copies, delay and crashes",
  { timeout: SCHEDULES * 200 },
  async (options) => {
    const first =
      ASSURANCES.findIndex((each) => each.assurance === options.assurance && each.ordered === options.ordered) * 1e6;
    const seen = { lost: 0, doubled: 0, cut: 0, crashes: 0, failed: 0 };
    for (const seed of process.env.SEED ? [Number(process.env.SEED)] : upTo(SCHEDULES).map((n) => first + n)) {
      const world = new World(seed, options);
      const { client, service, plan } = world;
      try {
        expect(await world.run(), "both sides come to an end").toBe(true);
        expect(world.errors).toEqual([]);
        if (!plan.hopeless)
          expect(
            [client.outcome.error?.message, service.outcome.error?.message],
            "with retries enough, neither fails",
          ).toEqual([undefined, undefined]);
        checkDirection(world, client, service);
        if (plan.shape === "duplex-session") checkDirection(world, service, client);
        for (const { outcome, disk } of [client, service])
          if (outcome.kind === "finished") expect([...disk.messages.keys()]).toEqual([]);
      } catch (error) {
        error.message = `Seed ${seed}, ${JSON.stringify(plan)}: ${error.message}`;
        throw error;
      }
      for (const name of ["lost", "doubled", "cut"]) seen[name] += world.faults[name];
      seen.crashes += client.crashes + service.crashes;
      if (client.outcome.kind === "failed") seen.failed++;
    }
    if (!process.env.SEED)
      for (const [name, count] of Object.entries(seen)) expect(count, name).toBeGreaterThan(SCHEDULES / 50);
  },
);
