// Generated logs whose truth is known. For more of them: SCHEDULES=20000 npx vitest run join/trace
import { expect, it, vi } from "vitest";
import { Duplicates } from "../read/duplicates.ts";
import { scan } from "../read/records.ts";
import { traceOf } from "./trace.ts";
import { simulate, truthOf } from "./traffic.fixture.ts";

const RUNS = Number(process.env.SCHEDULES ?? 200);
vi.setConfig({ testTimeout: 200 * RUNS });

function* runs(options, count = RUNS) {
  for (let seed = 1; seed <= count; seed++) {
    const simulated = simulate(seed, options);
    const duplicates = new Duplicates();
    const records = Object.entries(simulated.files)
      .flatMap(([path, text]) => scan(text, { path, name: path }).records)
      .filter((record) => duplicates.isNew(record));
    for (const [id, record] of records.entries()) record.id = id;
    yield { seed, ...simulated, ...traceOf(records) };
  }
}

const truthsOf = ({ sightings }) => sightings.map(({ record }) => truthOf(record));

function* untruths({ seed, hops }) {
  for (const hop of hops) {
    const truths = truthsOf(hop);
    const where = `seed ${seed}: ${truths.map(({ message }) => message)}`;
    if (new Set(truths.map(({ message }) => message)).size > 1) yield `${where} are joined`;
    if (hop.lost && !truths.some(({ lost }) => lost)) yield `${where} was not lost`;
    if (hop.retry > 0 && !truths.some(({ copy }) => copy > 0)) yield `${where} was not resent`;
    if (hop.unsure && (hop.lost || hop.retry > 0)) yield `${where} is unsure, and marked`;
  }
}

it.each([
  ["whole", false],
  ["cut, missing or with gaps", true],
])("joins no two different messages and makes no false mark, in logs that are %s", (_, flaws) => {
  const found = [];
  const seen = { joined: 0, unsure: 0, lost: 0, resent: 0 };
  for (const run of runs({ flaws })) {
    found.push(...untruths(run));
    for (const { sightings, unsure, lost, retry } of run.hops) {
      seen.joined += Number(new Set(sightings.map(({ sent }) => sent)).size === 2);
      seen.unsure += Number(unsure);
      seen.lost += Number(lost);
      seen.resent += Number(retry > 0);
    }
  }
  expect(found.slice(0, 20)).toEqual([]);
  // A viewer that joined and marked nothing would have passed so far.
  expect(Math.min(...Object.values(seen))).toBeGreaterThan(RUNS / 10);
  expect(seen.joined).toBeGreaterThan(2 * seen.unsure);
});

it("shows each message once when the logs are whole, whatever their levels, modes and clocks", () => {
  const all = [...runs({ flaws: false, lossRate: 0, isWcf: false })];
  const doubled = all.filter(({ hops, transmissions }) => hops.length !== transmissions.length);
  // Look-alikes of several clients whose clocks cannot be told may be left over. They then say that they are unsure.
  expect(
    doubled
      .filter(({ hops, parties }) => parties.length < 3 || !hops.some(({ unsure }) => unsure))
      .map(({ seed }) => seed),
  ).toEqual([]);
  expect(doubled.length).toBeLessThan(RUNS / 50);
});

it("is sure of every call whose content is its own, and puts each reply after its request", () => {
  const options = {
    flaws: false,
    texts: Infinity,
    mode: "message",
    oneWayRate: 0,
    lossRate: 0,
    isWcf: false,
    calls: 40,
  };
  for (const { seed, hops } of runs(options, RUNS / 3)) {
    const names = hops.map((hop) => truthsOf(hop)[0].message);
    const early = names.filter((name, index) => names.indexOf(name.replace("reply", "request")) > index);
    expect({ seed, unsure: hops.filter(({ unsure }) => unsure).length, early }).toEqual({ seed, unsure: 0, early: [] });
  }
});

it("marks each lost transmission of a reliable session, and each retransmission", () => {
  const options = { flaws: false, stack: "reliable", levels: ["Transport"], lossRate: 0.1, oneWayRate: 0, calls: 50 };
  for (const { seed, hops } of runs(options, RUNS / 3)) {
    // Before its first record, nothing shows that the receiver was there.
    const logging = Math.max(
      ...[...new Set(hops.flatMap(({ sightings }) => sightings.map(({ span }) => span)))].map(
        (span) => hops.find(({ sightings }) => sightings.some((each) => each.span === span)).time,
      ),
    );
    const later = hops.filter(({ time }) => time > logging + 100);
    expect([seed, later.map(({ lost, retry }) => [lost, retry])]).toEqual([
      seed,
      later.map((hop) => truthsOf(hop)[0]).map(({ lost, copy }) => [lost, copy]),
    ]);
  }
});
