// Joins the records that one process has made of a message at several depths of its stack, where ids have not.
import { mayLackGiven } from "./candidates.ts";
import type { Bounds } from "./clocks.ts";
import { type Accept, match } from "./matching.ts";
import { groupBy, type Sighting } from "./model.ts";

const SAME_CLOCK: Bounds = { low: 0, high: 0 };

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
