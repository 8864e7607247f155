// Matches records that share no id, by what they show and by when they were logged. A match is sure only when no other
// reading of the logs fits.
import type { Bounds } from "./clocks.ts";
import { canBeSame, contentOf, showSame } from "./content.ts";
import { areApart } from "./hops.ts";
import { covers, type Endpoint, groupBy, indexAt, MAX_TRANSIT_MS, type Sighting } from "./model.ts";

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

export type Pair = readonly [earlier: Sighting, later: Sighting];

export interface Matches {
  readonly sure: Pair[];
  readonly unsure: Pair[];
  /** Records that may match one, and were left without. */
  readonly inDoubt: Sighting[];
}

interface Node {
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

const MAX_CANDIDATES = 16;
const MAX_SCANNED = 256;
const PROMPT_MS = 250;
const NO_NODES: readonly Node[] = [];

const isLocal = (a: Sighting, b: Sighting): boolean => a.endpoint.party === b.endpoint.party;
const tickOf = (a: Sighting, b: Sighting): number =>
  isLocal(a, b) ? 0 : Math.max(a.endpoint.party.tick, b.endpoint.party.tick);
const replyOf = ({ partner, record }: Sighting): Sighting | undefined => (record.reply ? undefined : partner);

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

class Matching {
  readonly #links: readonly Link[];
  readonly #earlier = new Map<Sighting, Node>();
  readonly #later = new Map<Sighting, Node>();

  constructor(links: readonly Link[]) {
    this.#links = links;
    for (const link of links) this.#connect(link);
  }

  result(): Matches {
    this.#pairUp();
    const sure = this.#takeSure();
    this.#pairUp();
    const nodes = [...this.#earlier.values(), ...this.#later.values()];
    return {
      sure,
      unsure: [...this.#earlier.values()].flatMap(({ sighting, mate }) =>
        mate ? [[sighting, mate.sighting] as const] : [],
      ),
      inDoubt: nodes.filter((node) => !node.mate && isWanted(node)).map(({ sighting }) => sighting),
    };
  }

  #connect(link: Link): void {
    for (const [nodes, all] of [
      [this.#earlier, link.earlier],
      [this.#later, link.later],
    ] as const)
      for (const alike of groupBy(all, (each) => contentOf(each).key).values())
        for (const sighting of alike) nodeIn(nodes, sighting).hasTwin ||= alike.length > 1;
    const listsFor = indexByBody(link.later);
    const first = link.later[0] as Sighting;
    /** For each list, the index below which its records have been made vague. */
    const vagueBelow = new Map<readonly Sighting[], number>();
    for (const sighting of link.earlier) {
      const node = nodeIn(this.#earlier, sighting);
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
              nodeIn(this.#later, list[index] as Sighting).vague = true;
            vagueBelow.set(list, index);
            break;
          }
          const other = nodeIn(this.#later, list[index] as Sighting);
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
      const node = nodeIn(this.#later, sighting);
      if (node.candidates.length > 0) continue;
      const guess = sighting.time - link.offsetAt(earlier[0] as Sighting).high;
      const near = earlier[Math.min(indexAt(earlier, guess), earlier.length - 1)] as Sighting;
      const { low, high } = link.offsetAt(near);
      node.covered &&= covers(near.endpoint, sighting.time - high - MAX_TRANSIT_MS, sighting.time - low);
    }
  }

  /** Gives as many records as it can a mate, sure or not. */
  #pairUp(): void {
    for (const nodes of [this.#earlier, this.#later]) for (const node of nodes.values()) node.mate = undefined;
    const marry = (a: Node, b: Node): void => {
      a.mate = b;
      b.mate = a;
    };
    for (const node of this.#earlier.values()) {
      const free = node.candidates.filter(({ mate }) => !mate);
      const other = free.find(({ sighting }) => showSame(node.sighting, sighting)) ?? free[0];
      if (other) marry(node, other);
    }
    // The first choices may have left some out, whose times then do not fit each other. They stand for the same calls.
    for (const link of this.#links) {
      const leftIn = (nodes: Map<Sighting, Node>, all: readonly Sighting[]): Node[] =>
        all.flatMap((each) => nodes.get(each) ?? []).filter((node) => !node.mate && (isWanted(node) || !link.sure));
      const later = leftIn(this.#later, link.later);
      let start = 0;
      for (const node of leftIn(this.#earlier, link.earlier)) {
        const { sighting } = node;
        const time = sighting.time + link.offsetAt(sighting).low;
        while (later[start] && (later[start]?.mate || (later[start] as Node).sighting.time < time - MAX_TRANSIT_MS))
          start++;
        const other = later.slice(start, start + MAX_SCANNED).find(({ mate, sighting: each }) => {
          if (
            mate ||
            each.time > (replyOf(sighting)?.time ?? sighting.time) - sighting.time + time + 2 * MAX_TRANSIT_MS
          )
            return false;
          return (
            canBeSame(sighting, each) &&
            !(sighting.partner && each.partner && !canBeSame(sighting.partner, each.partner))
          );
        });
        if (other) marry(node, other);
      }
    }
  }

  /** Takes out the pairs that must be right. Each leaves fewer candidates for the others. */
  #takeSure(): Pair[] {
    // Requests that were answered and not logged show an unlogged service. Those from nowhere show an unlogged client.
    const elsewhere = unmatchedIn(this.#earlier, (node) => replyOf(node.sighting) !== undefined);
    const strangers = unmatchedIn(this.#later, () => true);
    const isOnly = (node: Node): boolean => node.candidates.length === 1 && !node.vague;
    const isSure = (earlier: Node, later: Node): boolean => {
      const [a, b] = [earlier.sighting, later.sighting];
      const isAnswered = replyOf(a) !== undefined;
      // It has arrived, and in this log.
      if (isOnly(earlier) && isAnswered && earlier.covered && !elsewhere(a)) return true;
      if (!isOnly(later)) return false;
      // A message with no answer may have been lost, and a look-alike from an unlogged sender may have arrived in its place.
      const isPlausible = !(earlier.hasTwin || later.hasTwin) || (b.time < earlier.promptUntil && !replyOf(b));
      const isNext = isLocal(a, b) && (a.span === b.span || a.record.writer !== b.record.writer || !a.span.isNumbered);
      const isAlike = isNext || (showSame(a, b) && (isAnswered || isPlausible));
      // It has been sent, and in that log.
      if (later.covered && !strangers(b) && (isAnswered || isAlike)) return true;
      // At the edge of a log neither holds. Two that have only each other and show the same are one message.
      return isOnly(earlier) && isAlike && (later.covered || a.span.isStart);
    };
    const sure: Pair[] = [];
    const work = [...this.#earlier.values()];
    for (const node of work) {
      if (!this.#earlier.has(node.sighting)) continue;
      const found = node.candidates.filter((other) => isSure(node, other));
      const [other] = found;
      // Two records that each need the same one contradict the logs.
      if (other === undefined || found.length > 1) continue;
      if (other.candidates.some((rival) => rival !== node && isSure(rival, other))) continue;
      sure.push([node.sighting, other.sighting]);
      this.#earlier.delete(node.sighting);
      this.#later.delete(other.sighting);
      for (const rival of other.candidates) if (rival !== node && drop(rival, other)) work.push(rival);
      for (const rival of node.candidates) if (rival !== other && drop(rival, node)) work.push(...rival.candidates);
    }
    return sure;
  }
}

const isWanted = ({ candidates, vague }: Node): boolean => candidates.length > 0 || vague;

/** Removes a candidate. Returns whether the node had it. */
function drop(node: Node, candidate: Node): boolean {
  const before = node.candidates;
  node.candidates = before.filter((each) => each !== candidate);
  return node.candidates.length < before.length;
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

/** Tells whether a record's endpoint has one with its action that found no mate, though the other log is whole there. */
function unmatchedIn(nodes: Map<Sighting, Node>, counts: (node: Node) => boolean): (sighting: Sighting) => boolean {
  const actions = new Map<Endpoint, Set<string>>();
  for (const node of nodes.values()) {
    const { endpoint, record } = node.sighting;
    if (!node.mate && node.covered && counts(node))
      actions.set(endpoint, (actions.get(endpoint) ?? new Set()).add(record.action));
  }
  return ({ endpoint, record }) => actions.get(endpoint)?.has(record.action) ?? false;
}

export function match(links: readonly Link[]): Matches {
  return new Matching(links).result();
}
