// A connection keeps the order of its messages. So where both ends have logged equally many between two that are
// joined, those are the same ones, however alike they look.
import { TRANSPORT } from "../read/records.ts";
import { canBeSame } from "./content.ts";
import { endOf } from "./hops.ts";
import type { Matches, Pair } from "./matching.ts";
import { groupBy, type Sighting } from "./model.ts";

const isAlone = (each: Sighting): boolean => endOf(each.hop, !each.sent) === undefined;

/** Whether no record can be missing from among these. */
const areWhole = (all: readonly Sighting[]): boolean =>
  all.every(({ span }) => span.isNumbered && span === all[0]?.span);

function pairsBetween(sent: readonly Sighting[], received: readonly Sighting[]): Pair[] {
  if (sent.length !== received.length || !areWhole(sent) || !areWhole(received)) return [];
  const pairs = sent
    .map((each, index): Pair => [each, received[index] as Sighting])
    .filter(([a, b]) => a.hop !== b.hop);
  return pairs.every(([a, b]) => isAlone(a) && isAlone(b) && canBeSame(a, b)) ? pairs : [];
}

export function matchByOrder(sightings: readonly Sighting[]): Matches {
  const matches: Matches = { sure: [], unsure: [], inDoubt: [] };
  const inSession = (each: Sighting): boolean => each.record.session !== "" && endOf(each.hop, each.sent) === each;
  const wanted = new Set(
    sightings.filter((each) => !each.isNamed && inSession(each) && isAlone(each)).map(({ record }) => record.session),
  );
  if (wanted.size === 0) return matches;
  const streams = groupBy(
    sightings.filter((each) => wanted.has(each.record.session) && inSession(each)),
    ({ record, endpoint, sent }) => `${endpoint.party.index} ${endpoint.depth} ${sent} ${record.session}`,
  );
  const places = new Map(
    [...streams.values()].flatMap((stream) => stream.map((each, at) => [each, { stream, at }] as const)),
  );
  for (const sent of streams.values()) {
    if (!sent[0]?.sent) continue;
    const joined = sent.flatMap((each, from) => {
      const place = places.get(endOf(each.hop, false) as Sighting);
      return place ? [{ from, ...place }] : [];
    });
    const received = joined[0]?.stream ?? [];
    // Above a protocol, one session may span several connections.
    const isOnWire = [sent[0], received[0]].some((each) => each?.endpoint.depth === TRANSPORT);
    if (!isOnWire || joined.length === 0 || joined.some(({ stream }) => stream !== received)) continue;
    let last = { from: 0, at: 0 };
    for (const next of [...joined, { from: sent.length, at: received.length }]) {
      for (const pair of pairsBetween(sent.slice(last.from, next.from + 1), received.slice(last.at, next.at + 1)))
        matches.sure.push(pair);
      last = next;
    }
  }
  return matches;
}
