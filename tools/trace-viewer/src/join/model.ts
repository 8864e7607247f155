// What the joining works on. It is made afresh from the records whenever there are more.
import type { LogRecord } from "../read/records.ts";
import type { Content } from "./content.ts";

/** The longest that a message without an id is taken to be on its way, unless its reply shows more. */
export const MAX_TRANSIT_MS = 5000;

/** A process that keeps a log. One that calls itself is two parties, its client and its service. */
export interface Party {
  readonly index: number;
  readonly name: string;
  readonly processId: string;
  readonly computer: string;
  /** `"client"` for the calling half of a process that calls itself. */
  readonly half: string;
  /** The resolution of its clock, in milliseconds. */
  tick: number;
  /** The greatest depth at which it logs. */
  depth: number;
}

/** A stretch of a party's log in which no record is missing. */
export interface Span {
  /** The times of its first and last record. */
  readonly first: number;
  last: number;
  /** Whether the log is known to have nothing before it. */
  readonly isStart: boolean;
  /** Whether its records are numbered. Without that, it is only assumed to be whole. */
  readonly isNumbered: boolean;
}

/** Where a party logs: one side of one address, at one depth of the stack. */
export interface Endpoint {
  readonly party: Party;
  readonly side: string;
  readonly address: string;
  readonly depth: number;
  /** The spans in which it has records, each with the time of the last message that it received there. */
  readonly spans: { readonly span: Span; readonly time: number; lastReceive: number }[];
}

/** A record, and what has been found out about it. */
export interface Sighting {
  readonly record: LogRecord;
  readonly time: number;
  readonly sent: boolean;
  endpoint: Endpoint;
  span: Span;
  /** The reply to this request or the request of this reply, as the same endpoint logged it. */
  partner: Sighting | undefined;
  /** Whether anything came back for this request, if only an acknowledgement. */
  answered: boolean;
  /** Whether it has an id that no other message has. */
  isNamed: boolean;
  /** The endpoint's records of each transmission, when the message was sent more than once. */
  copies: readonly Sighting[] | undefined;
  content: Content | undefined;
  hop: Hop;
}

/** One passage of a message from a sender to a receiver: a row of the list. */
export interface Hop {
  /** The records that are surely of this message. Empty once it has been merged into another. */
  sightings: readonly Sighting[];
  /** The records that may be of this message, or of one that looks the same. */
  possible: readonly Sighting[];
  unsure: boolean;
  /** When it was sent, corrected for the offset of its sender's clock. */
  time: number;
  /** 0 for the first transmission. */
  retry: number;
  lost: boolean;
}

export const NONE: readonly Sighting[] = [];

/** The index of the first item at or after a time, in a list that is in the order of time. */
export function indexAt(items: readonly { readonly time: number }[], time: number): number {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if ((items[middle] as { time: number }).time < time) low = middle + 1;
    else high = middle;
  }
  return low;
}

export function append<K, V>(lists: Map<K, V[]>, key: K, value: V): void {
  const list = lists.get(key);
  // Most lists get two values, and a push would reserve room for many more.
  if (list === undefined) lists.set(key, [value]);
  else if (list.length === 1) lists.set(key, [list[0] as V, value]);
  else list.push(value);
}

export function groupBy<K, V>(values: Iterable<V>, keyOf: (value: V) => K): Map<K, V[]> {
  const lists = new Map<K, V[]>();
  for (const value of values) append(lists, keyOf(value), value);
  return lists;
}

/** The last span of an endpoint that has begun by a time, or else its first. */
export function spanAt({ spans }: Endpoint, time: number): Endpoint["spans"][number] {
  const index = indexAt(spans, time);
  return spans[spans[index]?.time === time ? index : Math.max(0, index - 1)] as Endpoint["spans"][number];
}

/** Whether an endpoint's log has no gap between two times on its own clock. */
export function covers(endpoint: Endpoint, from: number, to: number): boolean {
  const { span } = spanAt(endpoint, from);
  return (span.isStart || span.first <= from) && to <= span.last;
}

/** A field of a message, from the first of its records that has it. */
export function fieldOf(
  { sightings }: Hop,
  field: "action" | "address" | "messageId" | "relatesTo" | "traceId" | "sequence",
): string {
  return sightings.find(({ record }) => record[field])?.record[field] ?? "";
}
