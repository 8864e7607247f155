// Joins a sender's records to a receiver's, where ids have not.
import { TRANSPORT } from "../read/records.ts";
import { fitOf } from "./addresses.ts";
import { alignByContent, alignByTiming } from "./alignment.ts";
import { type Link, mayLackGiven } from "./candidates.ts";
import type { Bounds, Clocks } from "./clocks.ts";
import { endOf } from "./hops.ts";
import { type Accept, match } from "./matching.ts";
import { type Endpoint, groupBy, type Sighting } from "./model.ts";

/** The pairs of endpoints between which messages may have passed. A client talks to the address that fits best. */
function routesAmong(
  senders: readonly Endpoint[],
  receivers: readonly Endpoint[],
  known: ReadonlySet<Endpoint>,
): [Endpoint, Endpoint][] {
  const services = [...known].filter(({ side }) => side === "service");
  const bestFits = new Map<Endpoint, number>();
  const bestFitOf = (client: Endpoint): number => {
    const fitWith = ({ party, address }: Endpoint): number =>
      party === client.party ? 0 : fitOf(client.address, address);
    const best = bestFits.get(client) ?? services.reduce((most, service) => Math.max(most, fitWith(service)), 0);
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
