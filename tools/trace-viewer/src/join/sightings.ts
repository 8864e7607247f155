// Finds who logged each record, and which stretches of each log are whole.
import type { LogRecord } from "../read/records.ts";
import { plain } from "../text.ts";
import { partsOf } from "./addresses.ts";
import { type Endpoint, groupBy, type Hop, NONE, type Party, type Sighting, type Span } from "./model.ts";
import { pairByExchange, pairInWcfLog } from "./replies.ts";

// The resolution of a log's times, in milliseconds. Windows' clock may advance in steps of 15.6 ms.
const TICKS = { wcf: 16, unnumbered: 1, numbered: 0.01 };

/** The records of some logs, as the joining needs them. */
export interface Sightings {
  /** By the id of the record. */
  readonly all: readonly Sighting[];
  /** Each process's in the order of time. */
  readonly ordered: readonly Sighting[];
  readonly parties: readonly Party[];
  readonly notices: readonly string[];
}

const processOf = ({ process, processId, computer }: LogRecord): string => `${process}\n${processId}\n${computer}`;

class Endpoints {
  readonly parties = new Map<string, Party>();
  readonly #endpoints = new Map<string, Endpoint>();
  readonly #served = new Set<string>();
  /** The last few that were asked for. A log alternates between few endpoints, and a key is slow to make. */
  #recent: [LogRecord, Endpoint][] = [];

  constructor(records: readonly LogRecord[]) {
    let last: LogRecord | undefined;
    for (const record of records) {
      if (record.side !== "service" || (last && sameOrigin(last, record))) continue;
      this.#served.add(`${processOf(record)}\n${partsOf(record.address)}`);
      last = record;
    }
  }

  of(record: LogRecord): Endpoint {
    for (const [other, endpoint] of this.#recent) if (record.side !== "" && sameOrigin(other, record)) return endpoint;
    const endpoint = this.at(record, record.address);
    this.#recent = [[record, endpoint], ...this.#recent.slice(0, 3)];
    return endpoint;
  }

  at(record: LogRecord, address: string): Endpoint {
    const { process: name, processId, computer, depth, sent, reply, serial } = record;
    const callsItself = record.side === "client" && this.#served.has(`${processOf(record)}\n${partsOf(address)}`);
    const half = callsItself ? "client" : "";
    const partyKey = `${processOf(record)}\n${half}`;
    const party = this.parties.get(partyKey) ?? {
      index: this.parties.size,
      name,
      processId,
      computer,
      half,
      tick: 0,
      depth,
    };
    this.parties.set(partyKey, party);
    party.depth = Math.max(party.depth, depth);
    party.tick = Math.max(party.tick, TICKS[record.side === "" ? "wcf" : serial > 0 ? "numbered" : "unnumbered"]);
    // WCF does not log its side.
    const side = record.side || (sent === reply ? "service" : "client");
    const key = `${party.index} ${side} ${depth} ${address}`;
    const endpoint = this.#endpoints.get(key) ?? { party, side, address, depth, spans: [] };
    this.#endpoints.set(key, endpoint);
    return endpoint;
  }
}

function sameOrigin(a: LogRecord, b: LogRecord): boolean {
  return (
    a.side === b.side &&
    a.depth === b.depth &&
    a.address === b.address &&
    a.processId === b.processId &&
    a.process === b.process &&
    a.computer === b.computer
  );
}

/** Gives each record its span. Returns how many records are missing before the first one, and among the others. */
function findSpans(written: Sighting[]): [before: number, among: number] {
  written.sort((a, b) => a.record.serial - b.record.serial);
  const before = Math.max(0, (written[0] as Sighting).record.serial - 1);
  const spans = new Map<Party, Span>();
  let among = 0;
  let previous = before;
  for (const sighting of written) {
    const { record, endpoint, time } = sighting;
    if (record.serial > previous + 1) {
      among += record.serial - previous - 1;
      spans.clear();
    }
    previous = record.serial;
    let span = spans.get(endpoint.party);
    if (span === undefined) {
      span = { first: time, last: time, isStart: before + among === 0, isNumbered: record.serial > 0 };
      spans.set(endpoint.party, span);
    }
    span.last = Math.max(span.last, time);
    sighting.span = span;
    if (endpoint.spans.at(-1)?.span !== span) endpoint.spans.push({ span, time: span.first, lastReceive: -Infinity });
    const own = endpoint.spans.at(-1) as Endpoint["spans"][number];
    if (!record.sent) own.lastReceive = Math.max(own.lastReceive, time);
  }
  return [before, among];
}

function noticesOf(written: Sighting[]): string[] {
  const [before, among] = findSpans(written);
  const { process, processId } = (written[0] as Sighting).record;
  const log = `The log of ${plain(process)} (pid ${plain(processId)})`;
  const records = (count: number): string => (count === 1 ? "record" : `${count.toLocaleString("en")} records`);
  return [
    before > 0 ? `${log} lacks its first ${records(before)}.` : "",
    among > 0 ? `${log} has gaps, with ${among === 1 ? "1 record" : records(among)} missing.` : "",
  ].filter(Boolean);
}

export function sightingsOf(records: readonly LogRecord[]): Sightings {
  const endpoints = new Endpoints(records);
  const noSpan: Span = { first: 0, last: 0, isStart: false, isNumbered: false };
  const all = records.map((record) => {
    const { time, sent } = record;
    const hop: Hop = { sightings: NONE, possible: NONE, unsure: false, time, retry: 0, lost: false };
    const sighting: Sighting = {
      record,
      time,
      sent,
      endpoint: endpoints.of(record),
      span: noSpan,
      partner: undefined,
      answered: false,
      isNamed: false,
      copies: undefined,
      content: undefined,
      hop,
    };
    hop.sightings = [sighting];
    return sighting;
  });
  const ordered = all.toSorted((a, b) => a.time - b.time || a.record.serial - b.record.serial);
  const ofWcf = ordered.filter(({ record }) => record.side === "");
  pairByExchange(ordered);
  pairInWcfLog(ofWcf);
  for (const each of ofWcf)
    if (each.record.reply && each.partner) each.endpoint = endpoints.at(each.record, each.partner.endpoint.address);

  const notices = [...groupBy(ordered, ({ record }) => record.writer || record.source).values()].flatMap(noticesOf);
  for (const { spans } of new Set(all.map(({ endpoint }) => endpoint))) spans.sort((a, b) => a.time - b.time);
  if (notices.length > 0)
    notices.push(
      "Rotation may have deleted the missing records. To keep more, raise maxSize or maxFiles in logging().",
    );
  return { all, ordered, parties: [...endpoints.parties.values()], notices };
}
