import { canBeSame } from "./content.ts";
import { type Hop, NONE, type Sighting } from "./model.ts";

/** Whether two records cannot be of one passage: it has one sender and one receiver, who log it once at each depth. */
export function exclude(a: Sighting, b: Sighting): boolean {
  return a.sent === b.sent && (a.endpoint.party !== b.endpoint.party || a.endpoint.depth === b.endpoint.depth);
}

function anyExclude(some: readonly Sighting[], others: readonly Sighting[]): boolean {
  for (const a of some) for (const b of others) if (exclude(a, b)) return true;
  return false;
}

/** Whether the hops of two records are known to be different ones. */
export function areApart(a: Sighting, b: Sighting): boolean {
  return a.hop !== b.hop && anyExclude(a.hop.sightings, b.hop.sightings);
}

/** Makes one hop of those of two records that are surely of the same message. */
export function merge(a: Sighting, b: Sighting): void {
  const [kept, other] = [a.hop, b.hop];
  if (kept === other || areApart(a, b)) return;
  for (const sighting of other.sightings) sighting.hop = kept;
  // A push would reserve room for many more.
  kept.sightings = kept.sightings.concat(other.sightings);
  kept.retry = Math.max(kept.retry, other.retry);
  kept.unsure ||= other.unsure;
  other.sightings = NONE;
}

/** The same request has the same reply, and the same reply has the same request. */
export function mergePartners({ partner: a }: Sighting, { partner: b }: Sighting): void {
  if (a && b && a.hop !== b.hop && canBeSame(a, b)) merge(a, b);
}

/** Shows two hops that may be the same message as one row. The second one's records stay apart, as possible ones. */
export function fold({ hop: kept }: Sighting, { hop: other }: Sighting): void {
  if (kept === other) return;
  kept.unsure = true;
  other.unsure = true;
  const moved = [...other.sightings, ...other.possible];
  if (anyExclude([...kept.sightings, ...kept.possible], moved)) return;
  for (const sighting of moved) sighting.hop = kept;
  kept.possible = [...kept.possible, ...moved];
  other.sightings = NONE;
}

/** The record of a hop's sender or receiver that is nearest to the wire. */
export function endOf({ sightings }: Hop, sent: boolean): Sighting | undefined {
  let end: Sighting | undefined;
  for (const each of sightings) if (each.sent === sent && each.endpoint.depth > (end?.endpoint.depth ?? -1)) end = each;
  return end;
}
