import type { LogRecord } from "./records.ts";

/** A process that keeps a log. */
export interface Party {
  readonly index: number;
  readonly name: string;
  readonly processId: string;
  readonly computer: string;
  /** The times of the first message that it logged as received, and of the first at the transport's level. */
  firstReceive: number;
  firstWireReceive: number;
  /** Whom it talks to, by the address of the service. */
  readonly peers: Map<string, Party>;
  /** In WCF's logs, the latest request on each thread. */
  readonly threads: Map<string, LogRecord>;
}

/** One passage of a message from a sender to a receiver, with what each of them logged of it. */
export interface Hop {
  readonly id: number;
  readonly time: number;
  /** The record that says most about it. */
  best: LogRecord;
  records: LogRecord[];
  /** A bit for each direction and level that has a record. */
  slots: number;
  sender: Party | undefined;
  receiver: Party | undefined;
  retry: number;
  /** The last hop of a message that looks the same. */
  readonly previous: Hop | undefined;
}

// How far back, in hops and in time, the other half of a message is sought among those that look the same.
const MAX_ALIKE = 256;
const MAX_SKEW_MS = 60_000;

const slotOf = ({ sent, upper, middle }: LogRecord): number => (sent ? 1 : 2) << (upper ? 4 : middle ? 2 : 0);

/** What the sender's and the receiver's records of a message have in common, and whether no other message has it. */
function identityOf(record: LogRecord): [key: string, unique: boolean] {
  const { messageId, relatesTo, correlationId, sequence, number, raw, bodyAt } = record;
  if (messageId) return [messageId, true];
  // A retransmitted request may be answered first with an acknowledgement, and later with its reply.
  if (relatesTo) return [`${relatesTo}<${record.element}`, true];
  if (sequence) return [`${sequence}#${number}`, true];
  if (correlationId) return [correlationId, true];
  // Prefixes and declarations differ between the two sides' copies, and the text does not.
  const text = raw.slice(bodyAt, bodyAt + 4096).replace(/<[^>]*>?|\s+/g, "");
  return [
    `${record.reply}${record.element}>${record.contexts ?? ""}${record.acknowledged}>${text.slice(0, 64)}`,
    false,
  ];
}

/** The messages of some logs, each joined from the records of its sender and its receiver. */
export class Trace {
  readonly parties: Party[] = [];
  /** By their ids. */
  readonly hops: Hop[] = [];
  /** In the order of time. */
  readonly ordered: Hop[] = [];
  version = 0;
  readonly #partiesByKey = new Map<string, Party[]>();
  readonly #latest = new Map<string, Hop>();
  #exchanges = 0;

  add(records: LogRecord[]): void {
    if (records.length === 0) return;
    records.sort((a, b) => a.time - b.time);
    const late = (records[0] as LogRecord).time < (this.ordered.at(-1)?.time ?? 0);
    for (const record of records) this.#join(record, this.#partyOf(record));
    if (late) this.ordered.sort((a, b) => a.time - b.time);
    this.version++;
  }

  #partyOf({ process: name, processId, computer }: LogRecord): Party {
    const alike = this.#partiesByKey.get(processId) ?? [];
    for (const party of alike) if (party.name === name && party.computer === computer) return party;
    const party: Party = {
      index: this.parties.length,
      name,
      processId,
      computer,
      firstReceive: Infinity,
      firstWireReceive: Infinity,
      peers: new Map(),
      threads: new Map(),
    };
    this.parties.push(party);
    this.#partiesByKey.set(processId, [...alike, party]);
    return party;
  }

  /** WCF does not log which request a reply answers. Without addressing, its thread is the best evidence. */
  #completeFromThread(record: LogRecord, { threads }: Party): void {
    record.side ||= record.sent === record.reply ? "service" : "client";
    const key = `${record.side} ${record.thread}`;
    const request = threads.get(key) ?? threads.get(record.side);
    if (record.reply) record.address = request?.address ?? "";
    else threads.set(key, record).set(record.side, record);
    if (record.messageId || record.relatesTo) return;
    const same =
      record.reply ||
      (request?.action === record.action && request.upper === record.sent && request.upper !== record.upper);
    record.exchange = (same && request?.exchange) || `${++this.#exchanges}`;
  }

  #join(record: LogRecord, party: Party): void {
    if (record.side === "") this.#completeFromThread(record, party);
    const [key, unique] = identityOf(record);
    const slot = slotOf(record);
    const role = record.sent ? "sender" : "receiver";
    const previous = this.#latest.get(key);
    let hop: Hop | undefined;
    let retry = 0;
    for (let alike = previous, n = 0; alike && n < MAX_ALIKE && !hop; alike = alike.previous, n++) {
      if (!unique && Math.abs(record.time - alike.time) > MAX_SKEW_MS) break;
      // A process that sends what it has received is passing it on.
      if (record.sent && alike.receiver === party && alike.sender === undefined) continue;
      if ((alike.slots & slot) === 0 && (alike[role] ?? party) === party) hop = alike;
      else if (unique && alike[role] === party) {
        if (record.upper) continue;
        // The search ends here, so what was lost before a copy that has arrived stays lost.
        retry = alike.retry + 1;
        break;
      }
    }
    if (hop === undefined) {
      const { time } = record;
      const id = this.hops.length;
      hop = {
        id,
        time,
        best: record,
        records: [record],
        slots: 0,
        sender: undefined,
        receiver: undefined,
        retry,
        previous,
      };
      this.hops.push(hop);
      this.ordered.push(hop);
      this.#latest.set(key, hop);
    } else {
      hop.records = hop.records.concat(record);
      if (hop.best.upper && !record.upper) hop.best = record;
    }
    hop.slots |= slot;
    hop[role] = party;
    if (!record.sent) {
      party.firstReceive = Math.min(party.firstReceive, record.time);
      if (!record.upper) party.firstWireReceive = Math.min(party.firstWireReceive, record.time);
    }
    const { sender, receiver } = hop;
    if (!sender || !receiver) return;
    for (const { sent, address } of hop.records) {
      const { peers } = sent ? sender : receiver;
      if (peers.get(address) !== (sent ? receiver : sender)) peers.set(address, sent ? receiver : sender);
    }
  }
}
