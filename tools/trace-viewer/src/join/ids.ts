// Joins the records that share an id.
import { isProtocol, type LogRecord } from "../read/records.ts";
import { fitOf } from "./addresses.ts";
import { bodiesAgree, contentOf, idsConflict } from "./content.ts";
import { exclude, merge } from "./hops.ts";
import { append, groupBy, type Sighting } from "./model.ts";

/** The transmissions of one message between two parties, as each logged them. */
export interface Leg {
  readonly sent: readonly Sighting[];
  readonly received: readonly Sighting[];
  /** False when either party may have dealt with a third. */
  readonly sure: boolean;
}

/** The ids, from the one that most depths of a stack have. A group that proves mixed is split by the next. */
const KEYS: readonly ((record: LogRecord) => string)[] = [
  // A retransmitted request may be answered first with an acknowledgement, and later with its reply.
  ({ relatesTo, action }) => (relatesTo && isProtocol(action) ? `${relatesTo} ${action}` : relatesTo),
  ({ messageId }) => messageId,
  ({ correlationId }) => correlationId,
  ({ sequence, number }) => sequence && `${sequence}#${number}`,
];
const MAX_PLAIN = 8;
const MAX_ENDS = 32;

/** Whether a process received a message before it sent it, and so is passing it on. */
function isRelayed(sent: Sighting, received: Sighting): boolean {
  if (sent.endpoint.party !== received.endpoint.party) return false;
  return received.time < sent.time || (received.time === sent.time && received.record.id < sent.record.id);
}

/** Whether a group is the usual one: a single transmission from one sender to one receiver. */
function isPlain(group: readonly Sighting[]): boolean {
  if (group.length > MAX_PLAIN) return false;
  for (let index = 1; index < group.length; index++) {
    for (let before = 0; before < index; before++) {
      const [a, b] = [group[before] as Sighting, group[index] as Sighting];
      if (exclude(a, b) || idsConflict(a.record, b.record)) return false;
      if (a.sent !== b.sent && (a.sent ? isRelayed(a, b) : isRelayed(b, a))) return false;
    }
  }
  return true;
}

/** Whether an endpoint's records with one id are transmissions of one message. */
function areCopies([first, ...others]: readonly Sighting[]): boolean {
  return others.every((other) => {
    const [a, b] = [(first as Sighting).record, other.record];
    if (idsConflict(a, b)) return false;
    if (a.sequence !== "" && b.sequence !== "") return true;
    // A request may have several replies, and some clients give every message the same MessageID.
    const isAnew = contentOf(other).kind === "encrypted";
    return a.messageId !== "" && a.action === b.action && (isAnew || bodiesAgree(first as Sighting, other));
  });
}

/** A service that sends one message on several sessions is not sending it again. */
const destinationOf = ({ endpoint, record }: Sighting): string =>
  `${endpoint.address} ${endpoint.side === "service" && record.sent && !record.sequence ? record.session : ""}`;

/** One party's records in one direction: for each destination, the transmissions nearest to the wire. */
function endsOf(own: readonly Sighting[]): Sighting[][] {
  const depth = own.reduce((most, { endpoint }) => Math.max(most, endpoint.depth), 0);
  return [
    ...groupBy(
      own.filter(({ endpoint }) => endpoint.depth === depth),
      destinationOf,
    ).values(),
  ];
}

function joinDepths(own: readonly Sighting[], end: readonly Sighting[]): void {
  for (const higher of groupBy(own, ({ endpoint }) => endpoint.depth).values())
    if (higher.length === 1 || higher.length === end.length)
      for (const [index, sighting] of higher.entries()) merge(end[index] as Sighting, sighting);
}

/** Finds who sent to whom, when routers have passed a message on under the same id. */
function legsOf(ends: readonly Sighting[][]): Leg[] {
  const head = (end: readonly Sighting[]): Sighting => end[0] as Sighting;
  const [senders, receivers] = [true, false].map((sent) => ends.filter((end) => head(end).sent === sent));
  let options = (ends.length > MAX_ENDS ? [] : (senders ?? [])).flatMap((sent) =>
    (receivers ?? [])
      .filter(
        (received) => !isRelayed(head(sent), head(received)) && !idsConflict(head(sent).record, head(received).record),
      )
      .map((received) => ({
        sent,
        received,
        fit: fitOf(head(sent).endpoint.address, head(received).endpoint.address),
      })),
  );
  const legs: Leg[] = [];
  while (options.length > 0) {
    const fit = Math.max(...options.map((option) => option.fit));
    const best = options.filter((option) => option.fit === fit);
    const forced = best.filter((option) => best.every((other) => other === option || other.sent !== option.sent));
    const sure = forced.find((option) =>
      forced.every((other) => other === option || other.received !== option.received),
    );
    const { sent, received } = sure ?? (best[0] as (typeof best)[number]);
    legs.push({ sent, received, sure: sure !== undefined && legs.every((leg) => leg.sure) });
    options = options.filter((option) => option.sent !== sent && option.received !== received);
  }
  return legs;
}

function joinGroup(group: readonly Sighting[], key: number, legs: Leg[]): void {
  if (isPlain(group)) {
    for (const sighting of group) merge(group[0] as Sighting, sighting);
    return;
  }
  const parts = [...groupBy(group, ({ endpoint, sent }) => 2 * endpoint.party.index + Number(sent)).values()];
  const ends = parts.map(endsOf);
  if (!ends.flat().every(areCopies)) {
    joinFrom(key + 1, group, legs);
    return;
  }
  for (const [index, own] of parts.entries()) {
    const all = ends[index] as Sighting[][];
    if (all.length === 1) joinDepths(own, all[0] as Sighting[]);
    for (const end of all.filter(({ length }) => length > 1))
      for (const [retry, sighting] of end.entries()) {
        sighting.copies = end;
        sighting.hop.retry = retry;
      }
  }
  for (const leg of legsOf(ends.flat())) {
    if (leg.sure && leg.sent.length + leg.received.length === 2)
      merge(leg.sent[0] as Sighting, leg.received[0] as Sighting);
    else legs.push(leg);
  }
}

function joinFrom(first: number, sightings: readonly Sighting[], legs: Leg[]): void {
  const groups = KEYS.map(() => new Map<string, Sighting[]>());
  for (const sighting of sightings) {
    sighting.isNamed = false;
    for (let key = first; key < KEYS.length; key++) {
      const id = KEYS[key]?.(sighting.record);
      if (!id) continue;
      sighting.isNamed = true;
      append(groups[key] as Map<string, Sighting[]>, id, sighting);
      break;
    }
  }
  for (const [key, byId] of groups.entries())
    for (const group of byId.values()) if (group.length > 1) joinGroup(group, key, legs);
}

/** Returns the legs whose transmissions can be paired only once the clocks are known. */
export function joinByIds(sightings: readonly Sighting[]): Leg[] {
  const legs: Leg[] = [];
  joinFrom(0, sightings, legs);
  return legs;
}
