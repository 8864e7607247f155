import type { Detail, Diagram, Lane, Page, Row, Status } from "./api.ts";
import { isProtocol, type LogRecord } from "./records.ts";
import { decoded, plain, searchFor } from "./text.ts";
import type { Hop, Party, Trace } from "./trace.ts";

/** Which messages the list shows. */
interface Filter {
  /** Words that must all occur. */
  readonly search: string;
  readonly only: string;
  readonly party: number;
  readonly hideProtocol: boolean;
}

const AROUND = 100;
const MAX_PASSES = 8;
const WIRE = 0b1111;

const isFault = ({ records }: Hop): boolean => records.some(({ fault }) => fault !== undefined);

/** The process at the end that has no record of a message, if it is known from other messages. */
function likelyPeer({ sender, receiver, best }: Hop): Party | undefined {
  return (sender ?? receiver)?.peers.get(best.address);
}

function isLost(hop: Hop): boolean {
  if (hop.receiver || !(hop.slots & WIRE)) return false;
  const peer = likelyPeer(hop);
  // A log that begins later, or is kept above the protocols, proves nothing.
  return peer !== undefined && (isProtocol(hop.best.action) ? peer.firstWireReceive : peer.firstReceive) < hop.time;
}

const ONLY: Readonly<Record<string, (hop: Hop) => boolean>> = {
  faults: isFault,
  retries: (hop) => hop.retry > 0,
  lost: isLost,
};

const OTHER_SIDE = new Map([
  ["client", "service"],
  ["service", "client"],
]);

function laneOf(hop: Hop, sent: boolean): Lane {
  const { best } = hop;
  const own = hop.records.find((record) => record.sent === sent);
  const side = own?.side ?? OTHER_SIDE.get(best.side) ?? "";
  const party = (sent ? hop.sender : hop.receiver) ?? likelyPeer(hop);
  if (party) {
    const detail = [party.processId && `pid ${plain(party.processId)}`, plain(party.computer)]
      .filter(Boolean)
      .join(" · ");
    return { party: party.index, name: plain(party.name), detail, side: plain(side) };
  }
  const host = side === "service" ? /^[^/]*\/\/([^/]+)/.exec(best.address)?.[1] : undefined;
  return { party: -1, name: plain(host ?? (side || "peer")), detail: "no log", side };
}

function nameOf({ action, element, reply }: LogRecord, fault: boolean): string {
  return fault ? "Fault" : (action.split(/[/:#]/).findLast(Boolean) ?? (element || (reply ? "Reply" : "Message")));
}

function rowOf(hop: Hop): Row {
  const { id, time, best, retry, records } = hop;
  const fault = isFault(hop);
  const acknowledged = best.acknowledged && !best.number && `ack ${best.acknowledged}`;
  const reason = records.find((record) => record.fault)?.fault;
  return {
    id,
    time,
    from: laneOf(hop, true),
    to: laneOf(hop, false),
    name: plain(nameOf(best, fault)),
    note: plain([best.number && `#${best.number}`, reason, acknowledged].filter(Boolean).join(" ")),
    reply: best.reply,
    fault,
    protocol: isProtocol(best.action),
    retry,
    lost: isLost(hop),
    upper:
      !(hop.slots & WIRE) && [hop.sender, hop.receiver].some((party) => party && party.firstWireReceive < Infinity),
  };
}

/** The ids that tie messages together. Those of sessions and exchanges mean something only within one process. */
class Ties {
  readonly #wide: boolean;
  readonly #ids = new Set<string>();
  readonly #local = new Map<Party | undefined, Set<string>>();

  constructor(wide: boolean) {
    this.#wide = wide;
  }

  add(hop: Hop): void {
    for (const { sent, messageId, relatesTo, traceId, sequence, number, contexts, exchange, session } of hop.records) {
      const party = sent ? hop.sender : hop.receiver;
      const local = this.#local.get(party) ?? new Set();
      this.#local.set(party, local);
      const wide = this.#wide ? (contexts ?? []) : [sequence && `${sequence}#${number}`];
      for (const id of [messageId, relatesTo, traceId, ...wide]) if (id) this.#ids.add(id);
      for (const id of [exchange, this.#wide && session]) if (id) local.add(id);
    }
  }

  holds(hop: Hop): boolean {
    const ids = this.#ids;
    for (const record of hop.records) {
      if (ids.has(record.messageId) || ids.has(record.relatesTo) || ids.has(record.traceId)) return true;
      if (
        this.#wide
          ? record.contexts?.some((id) => ids.has(id))
          : record.sequence && ids.has(`${record.sequence}#${record.number}`)
      )
        return true;
      const local = this.#local.get(record.sent ? hop.sender : hop.receiver);
      if (local?.has(record.exchange) || local?.has(record.session)) return true;
    }
    return false;
  }
}

/** Answers the page's questions about a trace. Each remembers its last answer until the trace grows. */
export class Views {
  readonly #trace: Trace;
  #counted: { version: number; counts: Status["counts"] } | undefined;
  #listed: { key: string; hops: readonly Hop[] } | undefined;
  #joined: { key: string; members: Set<Hop>; hops: readonly Hop[] } | undefined;

  constructor(trace: Trace) {
    this.#trace = trace;
  }

  status(): Pick<Status, "version" | "parties" | "counts"> {
    const { version, hops, parties } = this.#trace;
    if (this.#counted?.version !== version) {
      const counts = { all: hops.length, faults: 0, retries: 0, lost: 0 };
      for (const hop of hops) {
        if (isFault(hop)) counts.faults++;
        if (hop.retry > 0) counts.retries++;
        if (isLost(hop)) counts.lost++;
      }
      this.#counted = { version, counts };
    }
    const names = parties.map(({ name, processId }) => plain(processId ? `${name} (${processId})` : name));
    return { version, parties: names, counts: this.#counted.counts };
  }

  list(filter: Filter, from: number, count: number): Page {
    const key = JSON.stringify([this.#trace.version, filter]);
    if (this.#listed?.key !== key) {
      const { search, only, party, hideProtocol } = filter;
      const words = (search.match(/"[^"]+"(?!\S)|\S+/g) ?? []).map((word) => searchFor(word.replace(/^"(.+)"$/, "$1")));
      const kept = Object.hasOwn(ONLY, only) ? ONLY[only] : undefined;
      const hops = this.#trace.ordered.filter(
        (hop) =>
          (kept?.(hop) ?? true) &&
          (party < 0 || hop.sender?.index === party || hop.receiver?.index === party) &&
          !(hideProtocol && isProtocol(hop.best.action)) &&
          words.every((word) => hop.records.some(({ raw, traceId }) => word.test(raw) || word.test(traceId))),
      );
      this.#listed = { key, hops };
    }
    const { hops } = this.#listed;
    return { total: hops.length, rows: hops.slice(from, from + count).map(rowOf) };
  }

  /** @param wide Whether sessions and sequences tie messages together, beside calls and traces. */
  diagram(id: number, wide: boolean): Diagram | undefined {
    const chosen = this.#trace.hops[id];
    if (chosen === undefined) return undefined;
    const key = `${this.#trace.version} ${wide}`;
    if (this.#joined?.key !== key || !this.#joined.members.has(chosen)) {
      const { ordered } = this.#trace;
      const ties = new Ties(wide);
      const members = new Set([chosen]);
      ties.add(chosen);
      for (let pass = 0, before = 0; pass < MAX_PASSES && members.size > before; pass++) {
        before = members.size;
        for (const hop of pass % 2 === 0 ? ordered : ordered.toReversed())
          if (!members.has(hop) && ties.holds(hop) && members.add(hop)) ties.add(hop);
      }
      this.#joined = { key, members, hops: ordered.filter((hop) => members.has(hop)) };
    }
    const { hops } = this.#joined;
    // Whole blocks, so that the picture stays still while the selection moves within it.
    const earlier = Math.max(0, Math.floor(hops.indexOf(chosen) / AROUND) - 1) * AROUND;
    const rows = hops.slice(earlier, earlier + 3 * AROUND).map(rowOf);
    return { start: hops[0]?.time ?? 0, earlier, later: hops.length - earlier - rows.length, rows };
  }

  detail(id: number): Detail | undefined {
    const hop = this.#trace.hops[id];
    if (hop === undefined) return undefined;
    const first = (field: "action" | "address" | "messageId" | "relatesTo" | "traceId" | "sequence" | "session") =>
      plain(hop.records.find((record) => record[field])?.[field] ?? "");
    const facts = {
      Action: first("action"),
      Address: first("address"),
      Message: first("messageId"),
      "Relates to": first("relatesTo"),
      Sequence: first("sequence"),
      Trace: first("traceId"),
    };
    const copies = hop.records
      .toSorted((a, b) => Number(b.sent) - Number(a.sent))
      .map(({ raw, sent, upper }) => ({
        title: `${sent ? "Sent" : "Received"} by ${plain((sent ? hop.sender : hop.receiver)?.name ?? "")}${upper ? " (service level)" : ""}`,
        xml: decoded(raw.slice(raw.indexOf(">") + 1, raw.lastIndexOf("<"))).replace(/^(<[^ >]+) xmlns=""/, "$1"),
      }));
    return { row: rowOf(hop), facts: Object.entries(facts).filter(([, value]) => value), copies };
  }
}
