// Finds, for each record that has no id, the records that may be of the same message.
import type { Bounds } from "./clocks.ts";
import { canBeSame, contentOf } from "./content.ts";
import { areApart } from "./hops.ts";
import { covers, groupBy, indexAt, MAX_TRANSIT_MS, type Sighting } from "./model.ts";

/** Records that may be of the same messages. Those in `earlier` are nearer to the sender. Both are in the order of time. */
export interface Link {
  readonly earlier: readonly Sighting[];
  readonly later: readonly Sighting[];
  /** The clock of the later records less that of an earlier one. */
  offsetAt(earlier: Sighting): Bounds;
  /** False when the offset is a guess. */
  readonly sure: boolean;
  /** Whether a record's counterpart may be missing from the lists, because an unsure match has taken it. */
  readonly mayLack: (sighting: Sighting) => boolean;
}

export interface Node {
  readonly sighting: Sighting;
  candidates: readonly Node[];
  /** It may have more candidates than were looked at, or was compared on a clock that is a guess. */
  vague: boolean;
  /** Its counterpart, if it has one, cannot have fallen into a gap of the other log. */
  covered: boolean;
  /** Its log has another message that shows the same body. */
  hasTwin: boolean;
  /** Until when, on the other clock, an arrival is as prompt as they usually are. */
  promptUntil: number;
  mate: Node | undefined;
}

export interface Graph {
  readonly earlier: Map<Sighting, Node>;
  readonly later: Map<Sighting, Node>;
}

const MAX_CANDIDATES = 16;
export const MAX_SCANNED = 256;
const PROMPT_MS = 250;
const NO_NODES: readonly Node[] = [];

export const isLocal = (a: Sighting, b: Sighting): boolean => a.endpoint.party === b.endpoint.party;
const tickOf = (a: Sighting, b: Sighting): number =>
  isLocal(a, b) ? 0 : Math.max(a.endpoint.party.tick, b.endpoint.party.tick);
export const replyOf = ({ partner, record }: Sighting): Sighting | undefined => (record.reply ? undefined : partner);

/** The offsets at which two records can be of one message, with their replies if they have any. */
export function offsetsFor(earlier: Sighting, later: Sighting): Bounds | undefined {
  const [a, b] = [earlier.partner, later.partner];
  const tick = tickOf(earlier, later);
  const high = later.time - earlier.time + tick;
  const low = a && (b || !earlier.record.reply) ? (b ?? later).time - a.time - tick : high - MAX_TRANSIT_MS;
  if (low > high || !canBeSame(earlier, later) || (a && b && (areApart(a, b) || !canBeSame(a, b)))) return undefined;
  return { low, high };
}

function fits(earlier: Sighting, later: Sighting, offset: Bounds): boolean {
  if (isLocal(earlier, later)) {
    const [a, b] = [earlier.endpoint, later.endpoint];
    if (a.side === b.side && a.address !== b.address && a.address !== "" && b.address !== "") return false;
    const [x, y] = [earlier.record, later.record];
    if (x.source === y.source && y.id < x.id) return false;
  }
  const needed = offsetsFor(earlier, later);
  return needed !== undefined && needed.low <= offset.high && needed.high >= offset.low && !areApart(earlier, later);
}

/** Finds the records of a list that a record's body does not rule out at once. */
export function indexByBody(all: readonly Sighting[]): (sighting: Sighting) => (readonly Sighting[])[] {
  const keyOf = (each: Sighting): string | undefined =>
    contentOf(each).kind === "whole" ? contentOf(each).key : undefined;
  const lists = groupBy(all, keyOf);
  return (sighting) => {
    const key = keyOf(sighting);
    return key === undefined ? [all] : [lists.get(key) ?? [], lists.get(undefined) ?? []];
  };
}

function nodeIn(nodes: Map<Sighting, Node>, sighting: Sighting): Node {
  let node = nodes.get(sighting);
  if (node === undefined) {
    node = {
      sighting,
      candidates: NO_NODES,
      vague: false,
      covered: true,
      hasTwin: false,
      promptUntil: -Infinity,
      mate: undefined,
    };
    nodes.set(sighting, node);
  }
  return node;
}

/** Adds a link's records to the graph, each with its candidates. */
export function connect(link: Link, graph: Graph): void {
  for (const [nodes, all] of [
    [graph.earlier, link.earlier],
    [graph.later, link.later],
  ] as const)
    for (const alike of groupBy(all, (each) => contentOf(each).key).values())
      for (const sighting of alike) nodeIn(nodes, sighting).hasTwin ||= alike.length > 1;
  const listsFor = indexByBody(link.later);
  const first = link.later[0] as Sighting;
  /** For each list, the index below which its records have been made vague. */
  const vagueBelow = new Map<readonly Sighting[], number>();
  for (const sighting of link.earlier) {
    const node = nodeIn(graph.earlier, sighting);
    const offset = link.offsetAt(sighting);
    const tick = tickOf(sighting, first);
    const from = sighting.time + offset.low - tick;
    const to = (replyOf(sighting)?.time ?? sighting.time + MAX_TRANSIT_MS) + offset.high + tick;
    let isNear = false;
    for (const list of listsFor(sighting)) {
      const start = indexAt(list, from);
      for (let index = start; (list[index]?.time ?? Infinity) <= to; index++) {
        if (node.candidates.length >= MAX_CANDIDATES || index - start >= MAX_SCANNED) {
          node.vague = true;
          for (index = Math.max(index, vagueBelow.get(list) ?? 0); (list[index]?.time ?? Infinity) <= to; index++)
            nodeIn(graph.later, list[index] as Sighting).vague = true;
          vagueBelow.set(list, index);
          break;
        }
        const other = nodeIn(graph.later, list[index] as Sighting);
        if (!fits(sighting, other.sighting, offset)) continue;
        isNear = true;
        node.promptUntil = sighting.time + offset.high + PROMPT_MS;
        // A record that many may be is as undecided as one that may be many.
        if (other.candidates.length >= MAX_SCANNED) {
          node.vague = true;
          other.vague = true;
          continue;
        }
        node.candidates = node.candidates.concat(other);
        other.candidates = other.candidates.concat(node);
        other.vague ||= !link.sure || link.mayLack(other.sighting);
        const sentAt = other.sighting.time - offset.high;
        other.covered &&= covers(sighting.endpoint, sentAt - MAX_TRANSIT_MS, other.sighting.time - offset.low);
      }
    }
    node.vague ||= isNear && (!link.sure || link.mayLack(sighting));
    node.covered &&= covers(first.endpoint, from, to);
  }
  // A record with no candidate at all counts as a stranger's only where the earlier log would have had it.
  const { earlier } = link;
  for (const sighting of link.later) {
    const node = nodeIn(graph.later, sighting);
    if (node.candidates.length > 0) continue;
    const guess = sighting.time - link.offsetAt(earlier[0] as Sighting).high;
    const near = earlier[Math.min(indexAt(earlier, guess), earlier.length - 1)] as Sighting;
    const { low, high } = link.offsetAt(near);
    node.covered &&= covers(near.endpoint, sighting.time - high - MAX_TRANSIT_MS, sighting.time - low);
  }
}

/** Once unsure matches have taken some replies, only one whose request is surely joined can be sure of its own. */
export function mayLackGiven(taken: ReadonlySet<Sighting>, isJoined: (request: Sighting) => boolean): Link["mayLack"] {
  const parties = new Set([...taken].filter(({ record }) => record.reply).map(({ endpoint }) => endpoint.party));
  return ({ record, endpoint, partner }) =>
    record.reply && parties.has(endpoint.party) && !(partner && isJoined(partner));
}
