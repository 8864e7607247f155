// Matches records that share no id. A match is sure only when no other reading of the logs fits.
import { connect, type Graph, isLocal, type Link, MAX_SCANNED, type Node, replyOf } from "./candidates.ts";
import { canBeSame, showSame } from "./content.ts";
import { type Endpoint, MAX_TRANSIT_MS, type Sighting } from "./model.ts";

export type Pair = readonly [earlier: Sighting, later: Sighting];

export interface Matches {
  readonly sure: Pair[];
  readonly unsure: Pair[];
  /** Records that may match one, and were left without. */
  readonly inDoubt: Sighting[];
}

/** Takes each round's matches, before the next round looks for more. */
export type Accept = (matches: Matches) => void;

const isWanted = ({ candidates, vague }: Node): boolean => candidates.length > 0 || vague;

const areAlikeCalls = (a: Sighting, b: Sighting): boolean =>
  canBeSame(a, b) && !(a.partner && b.partner && !canBeSame(a.partner, b.partner));

/** Removes a candidate. Returns whether the node had it. */
function drop(node: Node, candidate: Node): boolean {
  const before = node.candidates;
  node.candidates = before.filter((each) => each !== candidate);
  return node.candidates.length < before.length;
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

/** Gives as many records as it can a mate, sure or not. */
function pairUp(graph: Graph, links: readonly Link[]): void {
  for (const nodes of [graph.earlier, graph.later]) for (const node of nodes.values()) node.mate = undefined;
  const marry = (a: Node, b: Node): void => {
    a.mate = b;
    b.mate = a;
  };
  for (const node of graph.earlier.values()) {
    const free = node.candidates.filter(({ mate }) => !mate);
    const other = free.find(({ sighting }) => showSame(node.sighting, sighting)) ?? free[0];
    if (other) marry(node, other);
  }
  // The first choices may have left some out, whose times then do not fit each other. They stand for the same calls.
  for (const link of links) {
    const leftIn = (nodes: Map<Sighting, Node>, all: readonly Sighting[]): Node[] =>
      all.flatMap((each) => nodes.get(each) ?? []).filter((node) => !node.mate && (isWanted(node) || !link.sure));
    const later = leftIn(graph.later, link.later);
    let start = 0;
    for (const node of leftIn(graph.earlier, link.earlier)) {
      const { sighting } = node;
      const time = sighting.time + link.offsetAt(sighting).low;
      while (later[start] && (later[start]?.mate || (later[start] as Node).sighting.time < time - MAX_TRANSIT_MS))
        start++;
      const until = time + (replyOf(sighting)?.time ?? sighting.time) - sighting.time + 2 * MAX_TRANSIT_MS;
      const other = later
        .slice(start, start + MAX_SCANNED)
        .find(({ mate, sighting: each }) => !mate && each.time <= until && areAlikeCalls(sighting, each));
      if (other) marry(node, other);
    }
  }
}

/** Takes out the pairs that must be right. Each leaves fewer candidates for the others. */
function takeSure(graph: Graph): Pair[] {
  // Requests that were answered and not logged show an unlogged service. Those from nowhere show an unlogged client.
  const elsewhere = unmatchedIn(graph.earlier, (node) => replyOf(node.sighting) !== undefined);
  const strangers = unmatchedIn(graph.later, () => true);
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
  const work = [...graph.earlier.values()];
  for (const node of work) {
    if (!graph.earlier.has(node.sighting)) continue;
    const found = node.candidates.filter((other) => isSure(node, other));
    const [other] = found;
    // Two records that each need the same one contradict the logs.
    if (other === undefined || found.length > 1) continue;
    if (other.candidates.some((rival) => rival !== node && isSure(rival, other))) continue;
    sure.push([node.sighting, other.sighting]);
    graph.earlier.delete(node.sighting);
    graph.later.delete(other.sighting);
    for (const rival of other.candidates) if (rival !== node && drop(rival, other)) work.push(rival);
    for (const rival of node.candidates) if (rival !== other && drop(rival, node)) work.push(...rival.candidates);
  }
  return sure;
}

export function match(links: readonly Link[]): Matches {
  const graph: Graph = { earlier: new Map(), later: new Map() };
  for (const link of links) connect(link, graph);
  // The first pairing only shows who is left over.
  pairUp(graph, links);
  const sure = takeSure(graph);
  pairUp(graph, links);
  const nodes = [...graph.earlier.values(), ...graph.later.values()];
  return {
    sure,
    unsure: [...graph.earlier.values()].flatMap(({ sighting, mate }) =>
      mate ? [[sighting, mate.sighting] as const] : [],
    ),
    inDoubt: nodes.filter((node) => !node.mate && isWanted(node)).map(({ sighting }) => sighting),
  };
}
