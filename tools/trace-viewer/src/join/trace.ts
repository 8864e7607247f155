import type { LogRecord } from "../read/records.ts";
import { Clocks } from "./clocks.ts";
import { matchByOrder } from "./connections.ts";
import { contentOf } from "./content.ts";
import { matchCopies } from "./copies.ts";
import { joinDepths } from "./depths.ts";
import { endOf, fold, merge, mergePartners } from "./hops.ts";
import { joinByIds } from "./ids.ts";
import type { Matches, Pair } from "./matching.ts";
import { covers, type Hop, MAX_TRANSIT_MS, type Party, type Sighting } from "./model.ts";
import { joinParties } from "./parties.ts";
import { Routes } from "./routes.ts";
import { sightingsOf } from "./sightings.ts";

/** The messages of some logs, each joined from the records of its sender and its receiver. */
export interface Trace {
  /** In the order of time. */
  readonly hops: readonly Hop[];
  /** By the id of the record. */
  readonly sightings: readonly Sighting[];
  readonly parties: readonly Party[];
  readonly clocks: Clocks;
  readonly routes: Routes;
  readonly notices: readonly string[];
}

const LEGIBILITY = { absent: 0, encrypted: 0, partial: 1, whole: 2 };

function hopsOf(sightings: readonly Sighting[]): Hop[] {
  const hops: Hop[] = [];
  for (const each of sightings) if (each.hop.sightings[0] === each) hops.push(each.hop);
  return hops;
}

function learnFrom(hop: Hop, clocks: Clocks): void {
  const [sent, received] = [endOf(hop, true), endOf(hop, false)];
  if (!sent || !received) return;
  // Just after a gap in the sender's log, this may be a retransmission, and the receiver's record that of the original.
  if (sent.record.sequence && !covers(sent.endpoint, sent.time - MAX_TRANSIT_MS, sent.time)) return;
  clocks.addMessage(sent, received);
}

/** A call is shown as the side with the more legible request logged it, so that its request and reply belong together. */
function foldCall([earlier, later]: Pair): void {
  const isLaterBetter = LEGIBILITY[contentOf(later).kind] > LEGIBILITY[contentOf(earlier).kind];
  const [kept, other] = isLaterBetter || earlier.record.reply ? [later, earlier] : [earlier, later];
  fold(kept, other);
  if (kept.partner && other.partner && !kept.record.reply) fold(kept.partner, other.partner);
}

/** @param records In the order of their ids. */
export function traceOf(records: readonly LogRecord[]): Trace {
  const { all, ordered, parties, notices } = sightingsOf(records);
  const clocks = new Clocks();
  // Unsure matches wait until the end, so that nothing is concluded from them.
  const unsure: Pair[] = [];
  const inDoubt = new Set<Sighting>();
  const accept = (matches: Matches): void => {
    for (const [a, b] of matches.sure) {
      merge(a, b);
      mergePartners(a, b);
    }
    for (const pair of matches.unsure) unsure.push(pair);
    for (const each of matches.inDoubt) inDoubt.add(each);
  };

  const legs = joinByIds(ordered);
  for (const { sightings } of hopsOf(ordered)) {
    let first: Sighting | undefined;
    for (const each of sightings) {
      if (!each.partner || each.copies || each.partner.copies) continue;
      first ??= each;
      mergePartners(first, each);
    }
  }
  for (const hop of hopsOf(ordered)) learnFrom(hop, clocks);
  const taken = joinDepths(ordered, accept);
  for (const leg of legs) {
    accept(matchCopies(leg, clocks));
    for (const each of [...leg.sent, ...leg.received]) taken.add(each);
  }
  accept(matchByOrder(ordered));
  joinParties(ordered, taken, clocks, accept);
  for (const pair of unsure) foldCall(pair);
  for (const { hop } of inDoubt) hop.unsure = true;

  const hops = hopsOf(ordered);
  clocks.chooseReferences(parties);
  for (const hop of hops) {
    const { endpoint, time } = (endOf(hop, true) ?? endOf(hop, false)) as Sighting;
    hop.time = clocks.corrected(endpoint.party, time);
    if (hop.unsure) hop.retry = 0;
  }
  hops.sort((a, b) => a.time - b.time);
  const routes = new Routes(hops);
  routes.markLosses(clocks);
  return { hops, sightings: all, parties, clocks, routes, notices };
}
