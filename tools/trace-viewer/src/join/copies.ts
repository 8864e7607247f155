// Decides which transmission of a resent message each of the receiver's records is.
import type { Clocks } from "./clocks.ts";
import type { Leg } from "./ids.ts";
import type { Matches } from "./matching.ts";
import { indexAt, type Sighting } from "./model.ts";

/** A record belongs to a transmission when it is this many times nearer to it than to any other. */
const CLEARLY = 3;
/** How long after the end of the sender's log a record may still be of its last transmission. */
const MAX_UNLOGGED_MS = 100;

/** The transmission that a record is clearly nearest to in time. */
function nearest(sent: readonly Sighting[], received: Sighting, clocks: Clocks): [Sighting | undefined, sure: boolean] {
  const offset = clocks.between(received, (sent[0] as Sighting).endpoint.party);
  if (offset === undefined) return [undefined, false];
  const time = received.time + offset.likely;
  const distanceOf = (sighting: Sighting): number => Math.abs(time - sighting.time);
  const after = indexAt(sent, time);
  const [best, second] = sent
    .slice(Math.max(0, after - 2), after + 2)
    .filter((each) => each.time <= received.time + offset.high)
    .sort((a, b) => distanceOf(a) - distanceOf(b));
  if (best === undefined) return [undefined, false];
  // Where the sender's log has a gap, the transmission may be one that it lacks.
  const isLogged = time - best.span.last < Math.min(MAX_UNLOGGED_MS, second ? distanceOf(second) / CLEARLY : Infinity);
  return [best, isLogged && (second === undefined || CLEARLY * distanceOf(best) < distanceOf(second))];
}

const inOneSession = (all: readonly Sighting[]): boolean =>
  all.every(
    ({ record, span }) => record.session !== "" && record.session === all[0]?.record.session && span === all[0].span,
  );

export function matchCopies({ sent, received, sure }: Leg, clocks: Clocks): Matches {
  const matches: Matches = { sure: [], unsure: [], inDoubt: [] };
  const guesses = received.map((each) => nearest(sent, each, clocks));
  const areDistinct = new Set(guesses.map(([guess]) => guess).filter(Boolean)).size === received.length;
  if (sure && areDistinct && guesses.every(([, isSure]) => isSure)) {
    for (const [index, each] of received.entries()) matches.sure.push([guesses[index]?.[0] as Sighting, each]);
    return matches;
  }
  // A connection keeps the order, so if all have arrived, time need not tell them apart.
  const inOrder = sent.length === received.length && inOneSession(sent) && inOneSession(received);
  const isWhole = sure && inOrder && sent[0]?.span.isStart && received[0]?.span.isStart;
  for (const [index, each] of received.entries()) {
    const guess = areDistinct && !inOrder ? guesses[index]?.[0] : sent[index];
    if (guess) matches[isWhole ? "sure" : "unsure"].push([guess, each]);
  }
  if (!isWhole) matches.inDoubt.push(...sent, ...received);
  return matches;
}
