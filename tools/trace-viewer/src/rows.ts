// A hop, as the page shows it.
import type { Copy, Detail, Lane, Row } from "./api.ts";
import { endOf } from "./join/hops.ts";
import { fieldOf, type Hop, type Party, type Sighting } from "./join/model.ts";
import type { Trace } from "./join/trace.ts";
import { isHidden, isProtocol, type LogRecord, TRANSPORT } from "./read/records.ts";
import type { Hit, Word } from "./search.ts";
import { decoded, plain } from "./text.ts";

const MAX_HITS = 1000;
const OTHER_SIDE = new Map([
  ["client", "service"],
  ["service", "client"],
]);

/** The record that says most about how it travelled. */
const bestOf = (hop: Hop): Sighting => hop.sightings.reduce((a, b) => (b.record.depth > a.record.depth ? b : a));
/** That of its first record, which stays the same as the logs grow. */
const idOf = (hop: Hop): number => hop.sightings.reduce((id, { record }) => Math.min(id, record.id), Infinity);

export const isOfProtocol = (hop: Hop): boolean => isProtocol(fieldOf(hop, "action"));

export function isFault({ sightings }: Hop): boolean {
  // A record that shows the body, or whose sender has said, overrules one that goes by the action.
  const knowing = sightings.find(({ record }) => !isHidden(record) || (record.sent && record.serial > 0));
  return knowing ? knowing.record.fault !== undefined : sightings.some(({ record }) => record.fault !== undefined);
}

/** The party at one end, if it has logged the message or may have. */
export function partyAt(hop: Hop, sent: boolean): Party | undefined {
  return (endOf(hop, sent) ?? hop.possible.find((each) => each.sent === sent))?.endpoint.party;
}

function laneOf(hop: Hop, sent: boolean, { routes }: Trace): Lane {
  const best = bestOf(hop);
  const side = plain(endOf(hop, sent)?.endpoint.side ?? OTHER_SIDE.get(best.endpoint.side) ?? "");
  const party = partyAt(hop, sent) ?? routes.peerOf(best);
  if (party) {
    const detail = [party.processId && `pid ${plain(party.processId)}`, plain(party.computer)];
    return { party: party.index, name: plain(party.name), detail: detail.filter(Boolean).join(" · "), side };
  }
  const host = side === "service" ? /^[^/]*\/\/([^/]+)/.exec(best.endpoint.address)?.[1] : undefined;
  return { party: -1, name: plain(host ?? (side || "peer")), detail: "no log", side };
}

export function rowOf(hop: Hop, trace: Trace): Row {
  const { time, retry, lost, unsure, sightings } = hop;
  const { acknowledged, number, element, reply, depth } = bestOf(hop).record;
  const fault = isFault(hop);
  const name = fieldOf(hop, "action").split(/[/:#]/).findLast(Boolean) ?? (element || (reply ? "Reply" : "Message"));
  const reason = sightings.find(({ record }) => record.fault)?.record.fault;
  const note = [number && `#${number}`, reason, acknowledged && !number && `ack ${acknowledged}`];
  return {
    id: idOf(hop),
    time,
    from: laneOf(hop, true, trace),
    to: laneOf(hop, false, trace),
    name: fault ? "Fault" : plain(name),
    note: plain(note.filter(Boolean).join(" ")),
    reply,
    fault,
    protocol: isOfProtocol(hop),
    retry,
    lost,
    unsure,
    upper: depth === 0 && sightings.some(({ endpoint }) => endpoint.party.depth > 0),
  };
}

/** A record's message as text, with the hits as positions in that. */
function textOf(record: LogRecord, words: readonly Word[]): Pick<Copy, "xml" | "hits"> {
  const { raw } = record;
  let at = raw.indexOf(">") + 1;
  // The log's own `xmlns=""` is no part of the message.
  const [added = "", tag = ""] = /^(<[^ >]+) xmlns=""/.exec(raw.slice(at, at + 100)) ?? [];
  let xml = tag;
  at += added.length;
  const hits: Hit[] = [];
  const found = words.flatMap((word) => word.hitsIn(record).slice(0, MAX_HITS)).sort(([a], [b]) => a - b);
  for (const [start, end] of found) {
    if (end <= at) continue;
    xml += decoded(raw.slice(at, Math.max(at, start)));
    const from = xml.length;
    xml += decoded(raw.slice(Math.max(at, start), end));
    hits.push([from, xml.length]);
    at = end;
  }
  return { xml: xml + decoded(raw.slice(at, raw.lastIndexOf("<"))), hits };
}

function copiesOf(sightings: readonly Sighting[], isSure: boolean, words: readonly Word[]): Copy[] {
  const order = ({ sent, record }: Sighting): number => (sent ? record.depth : 3 * TRANSPORT - record.depth);
  return sightings
    .toSorted((a, b) => order(a) - order(b))
    .map(({ record, sent, time, endpoint: { party, depth } }) => {
      const verb = isSure ? (sent ? "Sent" : "Received") : `Possibly ${sent ? "sent" : "received"}`;
      const level = depth === TRANSPORT ? "" : depth === 0 ? " (service level)" : " (protocol level)";
      return { title: `${verb} by ${plain(party.name)}${level}`, time, ...textOf(record, words) };
    });
}

export function detailOf(hop: Hop, trace: Trace, words: readonly Word[]): Detail {
  const facts = {
    Action: plain(fieldOf(hop, "action")),
    Address: plain(fieldOf(hop, "address")),
    Message: plain(fieldOf(hop, "messageId")),
    "Relates to": plain(fieldOf(hop, "relatesTo")),
    Sequence: plain(fieldOf(hop, "sequence")),
    Trace: plain(fieldOf(hop, "traceId")),
  };
  return {
    row: rowOf(hop, trace),
    facts: Object.entries(facts).filter(([, value]) => value),
    copies: copiesOf(hop.sightings, true, words),
    possible: copiesOf(hop.possible, false, words),
  };
}
