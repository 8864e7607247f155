// Joins what ids have left apart: first the depths within each process, and then senders and receivers.
import { TRANSPORT } from "../read/records.ts";
import { fitOf } from "./addresses.ts";
import { alignByContent, alignByTiming } from "./alignment.ts";
import type { Bounds, Clocks } from "./clocks.ts";
import { endOf } from "./hops.ts";
import { type Link, type Matches, match } from "./matching.ts";
import { type Endpoint, groupBy, type Sighting } from "./model.ts";

/** Takes each round's matches, before the next round looks for more. */
export type Accept = (matches: Matches) => void;

const SAME_CLOCK: Bounds = { low: 0, high: 0 };

/** Once unsure matches have taken some replies, only one whose request is surely joined can be sure of its own. */
function mayLackGiven(taken: ReadonlySet<Sighting>, isJoined: (request: Sighting) => boolean): Link["mayLack"] {
  const parties = new Set([...taken].filter(({ record }) => record.reply).map(({ endpoint }) => endpoint.party));
  return ({ record, endpoint, partner }) =>
    record.reply && parties.has(endpoint.party) && !(partner && isJoined(partner));
}

/** Returns the records that may have a counterpart nearer to the wire, without having been joined to it. */
export function joinDepths(sightings: readonly Sighting[], accept: Accept): Set<Sighting> {
  const shadowed = new Set<Sighting>();
  /** The replies that have gone along with an unsure match of their requests. */
  const taken = new Set<Sighting>();
  const mixed = new Set(
    sightings.filter(({ endpoint }) => endpoint.depth < endpoint.party.depth).map(({ endpoint }) => endpoint.party),
  );
  const relevant =
    mixed.size > 0 ? sightings.filter(({ endpoint, hop }) => mixed.has(endpoint.party) && hop.retry === 0) : [];
  // Requests go first, since a request that is matched takes its reply along.
  for (const reply of [false, true]) {
    const round = relevant.filter(({ record }) => record.reply === reply);
    for (const own of groupBy(round, ({ endpoint, sent }) => 2 * endpoint.party.index + Number(sent)).values()) {
      const { sent } = own[0] as Sighting;
      const levels = [...groupBy(own, ({ endpoint }) => endpoint.depth)].sort(([a], [b]) => a - b);
      const lacking = (all: readonly Sighting[], depth: number): Sighting[] =>
        all.filter(({ hop }) => !hop.sightings.some((each) => each.sent === sent && each.endpoint.depth === depth));
      for (const [index, [upperDepth, allUpper]] of levels.entries()) {
        for (const [lowerDepth, allLower] of levels.slice(index + 1)) {
          const upper = lacking(allUpper, lowerDepth).filter((each) => !shadowed.has(each));
          const lower = lacking(allLower, upperDepth).filter((each) => !taken.has(each));
          if (upper.length === 0 || lower.length === 0) continue;
          const [earlier, later] = sent ? [upper, lower] : [lower, upper];
          const mayLack = mayLackGiven(
            taken,
            ({ hop, sent }) => hop.sightings.filter((each) => each.sent === sent).length > 1,
          );
          const matches = match([{ earlier, later, offsetAt: () => SAME_CLOCK, sure: true, mayLack }]);
          accept(matches);
          for (const pair of matches.unsure) {
            const [high, low] = sent ? pair : [pair[1], pair[0]];
            shadowed.add(high);
            if (!high.partner || !low.partner) continue;
            shadowed.add(high.partner);
            taken.add(low.partner);
          }
        }
      }
    }
  }
  return shadowed;
}

/** The pairs of endpoints between which messages may have passed. A client talks to the address that fits best. */
function routesAmong(
  senders: readonly Endpoint[],
  receivers: readonly Endpoint[],
  known: ReadonlySet<Endpoint>,
): [Endpoint, Endpoint][] {
  const services = [...known].filter(({ side }) => side === "service");
  const bestFits = new Map<Endpoint, number>();
  const bestFitOf = (client: Endpoint): number => {
    const others = services.filter(({ party }) => party !== client.party);
    const best =
      bestFits.get(client) ?? others.reduce((most, { address }) => Math.max(most, fitOf(client.address, address)), 0);
    bestFits.set(client, best);
    return best;
  };
  return senders.flatMap((from) =>
    receivers.flatMap((to): [Endpoint, Endpoint][] => {
      if (from.party === to.party) return [];
      const [client, service] = from.side === "client" ? [from, to] : [to, from];
      if (client.side !== "client" || service.side !== "service" || service.address === "") return [[from, to]];
      return fitOf(client.address, service.address) === bestFitOf(client) ? [[from, to]] : [];
    }),
  );
}

/** @param taken Records that have an unsure match already. */
export function joinParties(
  sightings: readonly Sighting[],
  taken: Set<Sighting>,
  clocks: Clocks,
  accept: Accept,
): void {
  const isAlone = (each: Sighting): boolean =>
    endOf(each.hop, !each.sent) === undefined && endOf(each.hop, each.sent) === each && !taken.has(each);
  const alone = sightings.filter(isAlone);
  if (alone.length === 0) return;
  const known = new Set(sightings.map(({ endpoint }) => endpoint));
  const guesses = new Map<string, Bounds>();
  for (const reply of [false, true]) {
    const round = alone.filter((each) => each.record.reply === reply && isAlone(each));
    const [senders, receivers] = [true, false].map((sent) =>
      groupBy(
        round.filter((each) => each.sent === sent),
        ({ endpoint }) => endpoint,
      ),
    ) as [Map<Endpoint, Sighting[]>, Map<Endpoint, Sighting[]>];
    const routes = routesAmong([...senders.keys()], [...receivers.keys()], known).flatMap(([from, to]) => {
      // On the wire both sides have the same ids, so a record that has one of its own would have been joined by it.
      const onWire = from.depth === TRANSPORT && to.depth === TRANSPORT;
      const [earlier = [], later = []] = [senders.get(from), receivers.get(to)].map((all) =>
        all?.filter((each) => !onWire || !each.isNamed),
      );
      return earlier.length > 0 && later.length > 0 ? [{ from: from.party, to: to.party, earlier, later }] : [];
    });
    for (const { from, to, earlier, later } of routes)
      if (!clocks.knows(from, to)) alignByContent(earlier, later, clocks);
    for (const { from, to, earlier, later } of routes) {
      // What is left once the requests are matched is too little to go by.
      if (clocks.knows(from, to) || guesses.has(`${from.index} ${to.index}`)) continue;
      const guess = alignByTiming(earlier, later, clocks);
      if (guess === undefined) continue;
      guesses.set(`${from.index} ${to.index}`, guess);
      guesses.set(`${to.index} ${from.index}`, { low: -guess.high, high: -guess.low });
    }
    const mayLack = mayLackGiven(taken, ({ hop, sent }) => endOf(hop, !sent) !== undefined);
    const links = routes.flatMap(({ from, to, earlier, later }): Link[] => {
      const [sure, guess] = [clocks.knows(from, to), guesses.get(`${from.index} ${to.index}`)];
      const offsetAt = (each: Sighting): Bounds => (clocks.between(each, to) ?? guess) as Bounds;
      return sure || guess ? [{ earlier, later, offsetAt, sure, mayLack }] : [];
    });
    const matches = match(links);
    accept(matches);
    for (const [a, b] of matches.unsure) if (a.partner && b.partner) taken.add(a.partner).add(b.partner);
  }
}
