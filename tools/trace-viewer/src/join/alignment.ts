// Estimates the offset between two clocks when no message between them has an id.

import { indexByBody, offsetsFor } from "./candidates.ts";
import { type Bounds, type Clocks, DRIFT } from "./clocks.ts";
import { contentOf } from "./content.ts";
import { covers, groupBy, type Party, type Sighting } from "./model.ts";

/** How many calls must agree on an offset that is not zero. */
const MIN_AGREEING = 3;
const MAX_SAMPLES = 24;
const MAX_PEAKS = 200;

/** Offsets under which the same number of sampled messages have a counterpart. */
interface Stretch extends Bounds {
  readonly explained: number;
}

/** Takes the calls whose body occurs once in each log, if most agree with their neighbours. Follows drift and steps. */
export function alignByContent(sent: readonly Sighting[], received: readonly Sighting[], clocks: Clocks): void {
  const byKey = (all: readonly Sighting[]): Map<string, Sighting[]> => groupBy(all, (each) => contentOf(each).key);
  const others = byKey(received);
  const calls = [...byKey(sent)].flatMap(([key, [a, ...more]]) => {
    const [b, ...moreOthers] = others.get(key) ?? [];
    const bounds = key !== "" && a?.partner && b?.partner && more.length + moreOthers.length === 0 && offsetsFor(a, b);
    return bounds ? [{ a, b, ...bounds }] : [];
  });
  const agreeing = calls.filter((call, index) => {
    const near = calls.slice(Math.max(0, index - 2), index + 3).filter((other) => {
      const drift = DRIFT * Math.abs(call.a.time - other.a.time);
      return call.low <= other.high + drift && other.low <= call.high + drift;
    });
    return near.length >= MIN_AGREEING;
  });
  if (agreeing.length < MIN_AGREEING || 2 * agreeing.length < calls.length) return;
  for (const call of agreeing) clocks.add(call.a.endpoint.party, call.b.endpoint.party, call.a.time, call);
}

/** Counts, for every offset, the samples that it explains. Each sample has a list of the offsets that would. */
function stretchesOf(options: readonly Bounds[][]): Stretch[] {
  const [lows, highs]: [number[], number[]] = [[], []];
  for (const all of options) {
    let end = -Infinity;
    for (const { low, high } of all.sort((a, b) => a.low - b.low)) {
      if (low > end) lows.push(low);
      else highs.pop();
      end = Math.max(end, high);
      highs.push(end);
    }
  }
  const [starts, ends] = [Float64Array.from(lows).sort(), Float64Array.from(highs).sort()];
  const peaks: Stretch[] = [];
  let started = 0;
  for (const [ended, high] of ends.entries()) {
    const before = started;
    while ((starts[started] ?? Infinity) <= high) started++;
    const low = Math.max(starts[started - 1] as number, ends[ended - 1] ?? -Infinity);
    if (started > before) peaks.push({ low, high, explained: started - ended });
  }
  return peaks;
}

/**
 * Finds the offset under which most of a sample of one log's messages have a counterpart in the other. If that is clearly
 * the only one, it goes to `clocks`. Otherwise it is returned, as a guess.
 */
export function alignByTiming(
  sent: readonly Sighting[],
  received: readonly Sighting[],
  clocks: Clocks,
): Bounds | undefined {
  // A call bounds the offset tightly. Any other message would fit nearly every offset, and blur the count.
  const callsIn = (all: readonly Sighting[]): Sighting[] => all.filter(({ partner }) => partner);
  const guess = vote(callsIn(sent), callsIn(received), true, clocks);
  const [from, to] = [sent, received].map(([first]) => (first as Sighting).endpoint.party) as [Party, Party];
  return guess ?? (clocks.knows(from, to) ? undefined : vote(sent, received, false, clocks));
}

function vote(
  sent: readonly Sighting[],
  received: readonly Sighting[],
  hasCalls: boolean,
  clocks: Clocks,
): Bounds | undefined {
  if (sent.length === 0 || received.length === 0) return undefined;
  // An answered call is surely in its service's log, so those tell most. But few of them would be in a much shorter one.
  const fromSender = sent.length <= 4 * received.length;
  const [few, many] = fromSender ? [sent, received] : [received, sent];
  const count = Math.min(few.length, MAX_SAMPLES);
  const samples = Array.from(
    { length: count },
    (_, n) => few[Math.round((n * (few.length - 1)) / (count - 1 || 1))] as Sighting,
  );
  const [first, last, other] = [samples[0], samples.at(-1), many[0]] as [Sighting, Sighting, Sighting];
  const [from, to] = (fromSender ? [first, other] : [other, first]).map(({ endpoint }) => endpoint.party);
  if (!from || !to) return undefined;
  const onOneComputer = from.computer === to.computer;
  const drift = onOneComputer ? 0 : (DRIFT * (last.time - first.time)) / 2;

  const listsFor = indexByBody(many);
  const options = samples.map((sample) =>
    listsFor(sample)
      .flat()
      .flatMap((each) => (fromSender ? offsetsFor(sample, each) : offsetsFor(each, sample)) ?? [])
      .map(({ low, high }) => ({ low: low - drift, high: high + drift })),
  );
  const distanceOf = ({ low, high }: Bounds): number => Math.max(0, low, -high);
  const peaks = stretchesOf(options)
    .sort((a, b) => b.explained - a.explained || distanceOf(a) - distanceOf(b))
    .slice(0, MAX_PEAKS);
  const [top, second] = peaks;
  if (top === undefined) return undefined;

  // An offset is impossible if the other log was being written at the time of a sample, and has no counterpart.
  const isPossible = ({ low, high, explained }: Stretch): boolean => {
    const [least, most] = fromSender ? [low, high] : [-high, -low];
    const expected = samples.filter(({ time, partner }) => {
      const [start, end] = [Math.min(time, partner?.time ?? time), Math.max(time, partner?.time ?? time)];
      return start + least >= (other.endpoint.spans[0]?.time ?? 0) && covers(other.endpoint, start + least, end + most);
    });
    // A message may be lost, or come from elsewhere.
    return (fromSender && hasCalls ? 1 : 0.75) * expected.length <= explained;
  };
  const possible = peaks.filter(isPossible);
  const best = possible[0] && 2 * possible[0].explained > top.explained ? possible[0] : top;
  const rival = possible.find((peak) => peak !== best) ?? peaks[MAX_PEAKS - 1];
  const isZero = distanceOf(best) === 0 && best === top;
  // Among look-alikes, a few calls at the ends of two logs may fit each other by chance.
  const standsOut = 2 * (peaks.find((peak) => peak !== best)?.explained ?? 0) <= best.explained;
  const isClear = standsOut
    ? best.explained >= MIN_AGREEING
    : best === possible[0] && best.explained >= 3 * MIN_AGREEING && 2 * (rival?.explained ?? 0) <= best.explained;
  if (!(isClear || (isZero && (onOneComputer || second === undefined)))) {
    const atZero = options.filter((all) => all.some((bounds) => distanceOf(bounds) === 0)).length;
    return onOneComputer && !isZero && 2 * atZero > best.explained ? { low: 0, high: 0 } : best;
  }
  for (const { time } of samples)
    clocks.add(from, to, fromSender ? time : time - best.high, {
      low: hasCalls ? best.low : -Infinity,
      high: best.high,
    });
  return undefined;
}
