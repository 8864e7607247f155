// Pairs each request with its reply, within one process and at one depth.
import { isProtocol } from "../read/records.ts";
import { groupBy, type Sighting } from "./model.ts";

const MAX_OPEN = 256;
/** Twice WCF's default timeout. When a request comes, those that are older than this are taken to have no reply. */
const MAX_WAIT_MS = 120_000;

function pair(request: Sighting, reply: Sighting): void {
  request.answered = true;
  // In a reliable session over HTTP, a response may carry an acknowledgement or the reply to another request.
  const [asked, answer] = [request.record, reply.record];
  if (isProtocol(asked.action) !== isProtocol(answer.action)) return;
  if (answer.relatesTo !== "" && answer.relatesTo !== asked.messageId && asked.messageId !== "") return;
  request.partner = reply;
  reply.partner = request;
}

/** Indigo gives a request and its reply the same `Exchange`. */
export function pairByExchange(sightings: readonly Sighting[]): void {
  const numbered = sightings.filter(({ record }) => record.exchange !== "");
  for (const own of groupBy(numbered, ({ endpoint }) => endpoint).values()) {
    const open = new Map<string, Sighting>();
    for (const sighting of own) {
      // Threads of one process, and processes that are given the same id, count apart.
      const key = sighting.record.writer + sighting.record.exchange;
      const request = open.get(key);
      if (!sighting.record.reply) open.set(key, sighting);
      else if (request && open.delete(key)) pair(request, sighting);
    }
  }
}

/** The requests of one endpoint that may still be waiting for a reply. */
class OpenRequests {
  #open: Sighting[] = [];
  /** How many of them have had a reply, though it is not known which. */
  #answered = 0;
  /** Those that shared a thread with another when a reply came on it. */
  readonly #inDoubt = new Set<Sighting>();

  add(request: Sighting): void {
    for (let oldest = this.#open[0]; oldest; oldest = this.#open[0]) {
      if (this.#open.length < MAX_OPEN && request.time - oldest.time < MAX_WAIT_MS) break;
      this.#open.shift();
      this.#answered = Math.max(0, this.#answered - 1);
    }
    this.#open.push(request);
  }

  remove(request: Sighting | undefined): void {
    this.#open = this.#open.filter((each) => each !== request);
    if (this.#answered < this.#open.length) return;
    this.#open = [];
    this.#answered = 0;
  }

  /** The request of a reply that has no `RelatesTo`. Each kind of evidence narrows the choice, if anything fits it. */
  takeFor({ record: reply }: Sighting): Sighting | undefined {
    const name = (reply.action || reply.element).replace(/Response$/, "");
    const isOnThread = ({ record }: Sighting): boolean => record.thread === reply.thread;
    const tests: ((request: Sighting) => boolean)[] = [
      ({ record }) => record.action === name || record.element === name,
      ({ record }) => reply.activity !== "" && record.activity === reply.activity,
      isOnThread,
    ];
    const candidates = tests.reduce((left, test) => (left.some(test) ? left.filter(test) : left), this.#open);
    const last = candidates.at(-1);
    const isOneOfThese = candidates.length === 1 || candidates.every(isOnThread);
    if (!isOneOfThese) this.#answered++;
    else if (candidates.length > 1) for (const each of candidates) this.#inDoubt.add(each);
    this.remove(isOneOfThese ? last : undefined);
    return last && candidates.length === 1 && !this.#inDoubt.has(last) ? last : undefined;
  }
}

/** WCF does not log which request a reply answers. Where that stays in doubt, the reply gets no request. */
export function pairInWcfLog(sightings: readonly Sighting[]): void {
  const keyOf = ({ endpoint: { party, side, depth } }: Sighting): string => `${party.index} ${side} ${depth}`;
  for (const own of groupBy(sightings, keyOf).values()) {
    const open = new OpenRequests();
    const byId = new Map<string, Sighting>();
    for (const sighting of own) {
      const { reply, relatesTo, messageId } = sighting.record;
      if (!reply) {
        if (messageId) byId.set(messageId, sighting);
        open.add(sighting);
        continue;
      }
      const request = relatesTo ? byId.get(relatesTo) : open.takeFor(sighting);
      if (relatesTo) open.remove(request);
      if (request && !request.partner) pair(request, sighting);
    }
  }
}
