import { LimitError, toError, wasNotDelivered } from "@indigojs/core";
import type { Settings } from "../settings.ts";
import { pauseAfter } from "../window/backoff.ts";
import { covers } from "../window/ranges.ts";
import type { Entry } from "../window/source.ts";
import type { Packet, SequenceFault } from "../wire/packet.ts";
import type { Clock } from "./clock.ts";
import type { Origin, Terms } from "./saved.ts";
import { SendingSession } from "./sending-session.ts";
import type { Outgoing } from "./session.ts";

/** A way to the peer on which it speaks only in answer. */
type RequestLink = (packet: Packet) => Promise<Packet | undefined>;

// Each request in flight takes a connection.
const MAX_REQUESTS = 32;
// A request that came before its turn is seldom wanted sooner than the one ahead is answered.
const EARLY_FAILURES = 4;

/** The client's side of a session over request-reply. A request is sent again until its own response has come. */
export class RequestSession extends SendingSession {
  readonly #link: RequestLink;
  // Messages that need no reply and got an empty response. gSOAP says no more, so a later acknowledgement must do.
  readonly #accepted = new Set<Entry<Outgoing>>();
  // Messages that the service has turned away, and that have not been sent since.
  readonly #refused = new Set<Entry<Outgoing>>();
  // Whether the service is like WCF, which answers every request that it has taken with an acknowledgement.
  #answersAll = false;
  // Only the latest copy of a packet is sent again when it fails.
  readonly #latest: Partial<Record<"ending" | "probe", Packet>> = {};
  readonly #renew: (() => Promise<Terms>) | undefined;
  // Present from when the service has said that it does not know the sequence, until a new one has begun.
  #disowned: SequenceFault | undefined;
  #renewing = false;
  #renewed = false;
  #unanswered = 0;
  #failures = 0;
  #polls = 0;
  #pollPlanned = false;

  /** @param renew Begins new sequences, for a client that keeps no state in its session. */
  constructor(settings: Settings, clock: Clock, origin: Origin, link: RequestLink, renew?: () => Promise<Terms>) {
    const maxTransferWindowSize = Math.min(settings.maxTransferWindowSize, MAX_REQUESTS);
    super({ ...settings, maxTransferWindowSize }, clock, origin);
    this.#link = link;
    this.#renew = renew;
  }

  /** Goes on from where the store left it. */
  start(): void {
    this.sendEnding();
    this.step();
  }

  // Replies come only in answer to requests, so they end when those do.
  override get inputComplete(): boolean {
    return true;
  }

  override get complete(): boolean {
    return this.phase === "done";
  }

  protected get connected(): boolean {
    return this.#disowned === undefined;
  }

  protected get terminateIsAnswered(): boolean {
    return true;
  }

  protected transmit(packet: Packet, entry?: Entry<Outgoing>): void {
    const { inId } = this.terms;
    const ranges = this.destination.ranges;
    const final = packet.control !== undefined;
    if (inId !== undefined && (final || ranges.length > 0)) packet.ack = { id: inId, ranges, final };
    if (entry) {
      this.#accepted.delete(entry);
      this.#refused.delete(entry);
    }
    const tries = entry?.tries;
    const kind = packet.control || packet.sequence ? "ending" : "probe";
    if (entry === undefined) this.#latest[kind] = packet;
    const current = (): boolean => (entry ? entry.tries === tries : this.#latest[kind] === packet);
    this.#unanswered++;
    this.#link(packet).then(
      (response) => {
        const control = response?.control;
        this.#unanswered--;
        if (this.outcome) return;
        if (control?.kind === "fault" && control.code === "UnknownSequence" && this.#mayRenew) {
          this.#disowned = control;
          if (entry) entry.refusals++;
        } else this.#onResponse(packet, entry, response, current());
        this.step();
      },
      (error: Error) => {
        this.#unanswered--;
        if (entry && wasNotDelivered(error)) entry.refusals++;
        if (this.#disowned) return this.step();
        if (this.outcome || !current()) return;
        this.lastError = error;
        // The budget may have room for the next try.
        if (error instanceof LimitError && error.option !== "memoryBudget.limit") this.giveUp(error);
        else this.resend(packet, entry, tries ?? ++this.#failures);
      },
    );
  }

  protected override pump(): void {
    super.pump();
    if (this.#disowned && this.#unanswered === 0 && !this.#renewing) void this.#beginAnew(this.#disowned);
  }

  // A service that forgets a sequence before it has answered anything on it will forget the next too.
  get #mayRenew(): boolean {
    const { source } = this;
    return this.#renew !== undefined && source.size > 0 && (source.next > source.size + 1 || !this.#renewed);
  }

  /** Moves the messages to new sequences, if no copy of any can have reached the service that had the old ones. */
  async #beginAnew(fault: SequenceFault): Promise<void> {
    if (this.source.entries.some(({ tries, refusals }) => refusals < tries)) return this.peerFaults(fault);
    this.#renewing = this.#renewed = true;
    try {
      const terms = await (this.#renew as () => Promise<Terms>)();
      if (this.outcome) return;
      this.#accepted.clear();
      this.#refused.clear();
      this.retry.reset();
      this.probing = this.#renewing = false;
      this.#disowned = undefined;
      this.restart(terms);
    } catch (thrown) {
      this.end("failed", this.failure("DIALOG_TERMINATED", `The peer ended it: ${fault.reason}`, toError(thrown)));
    }
  }

  protected farewell(packet: Packet): void {
    this.#link(packet).catch(() => undefined);
  }

  #onResponse(sent: Packet, entry: Entry<Outgoing> | undefined, response: Packet | undefined, current: boolean): void {
    const { source } = this;
    const { ack, control, sequence } = response ?? {};
    const open = entry !== undefined && source.get(entry.number) === entry;
    const covered = entry !== undefined && ack !== undefined && covers(ack.ranges, entry.number);
    this.heardAt = this.clock.now();
    this.#failures = 0;
    if (control?.kind === "other-fault" && control.fault.hasSubcode("EndpointUnavailable")) return;
    if (control?.kind === "fault" || (control?.kind === "other-fault" && !covered)) {
      this.peerFaults(control);
      return;
    }
    if (sequence && sequence.id === this.terms.inId) {
      const verdict = this.destination.judge(sequence.number);
      if (verdict === "far") return void this.admit({ sequence });
      if (verdict !== "duplicate") this.#noteReply(sequence.number);
    }
    if (open && (sequence || covered)) this.#answer(entry, response);
    else if (open && response === undefined) {
      // A service that lets go of an earlier copy has the request, and is at work on it.
      if (!current) this.retry.reset();
      else if (this.#answersAll) this.#turnedAway(sent, entry);
      else if (entry.item.message.headers.messageId === undefined) this.#accepted.add(entry);
    }
    if (ack) {
      this.#answersAll ||= ack.bufferRemaining !== undefined;
      if (this.#answersAll) this.#accepted.clear();
      for (const each of this.#accepted) if (covers(ack.ranges, each.number)) this.#answer(each, undefined);
      this.acknowledged(ack, this.terms.inId === undefined);
    } else if (!entry) this.probing = false;
    if (sent.control?.kind === "terminate" && this.phase === "terminating") this.advance("done");
    // WCF answers LastMessage in kind, and gSOAP with nothing.
    else if (this.phase === "closing" && (sequence?.last || (sent.sequence?.last && current && !ack)))
      this.advance("terminating");
    else if (response) this.answered(response);
    this.#planPoll(entry !== undefined);
  }

  // WCF turns away a request that has overtaken another, and any request while it keeps a window of replies. The
  // next copy acknowledges more of those.
  #turnedAway(sent: Packet, entry: Entry<Outgoing>): void {
    const early = this.source.get(entry.number - 1) !== undefined;
    this.#refused.add(entry);
    this.resend(sent, entry, entry.tries + (early ? EARLY_FAILURES : 0));
  }

  #noteReply(number: number): void {
    const { destination } = this;
    destination.add(number, undefined);
    this.whenStored(() => destination.confirm(number));
  }

  #answer(entry: Entry<Outgoing>, response: Packet | undefined): void {
    this.#accepted.delete(entry);
    if (this.source.get(entry.number) !== entry) return;
    this.source.settle(entry, this.clock.now());
    this.settled([entry]);
    this.#refused.delete(entry);
    const next = this.source.get(entry.number + 1);
    if (next && this.#refused.has(next)) this.source.lose(next);
    entry.item.onReply?.(response?.payload);
  }

  // The service cannot speak first, so it is asked when it had no room, or took a message without a word.
  #planPoll(moved: boolean): void {
    const { source } = this;
    if (moved) this.#polls = 0;
    const stuck = (): boolean =>
      source.size > 0 && source.inFlight === this.#accepted.size && (source.limit === 0 || source.inFlight > 0);
    if (this.#pollPlanned || !stuck()) return;
    this.#pollPlanned = true;
    const poll = (): void => {
      this.#pollPlanned = false;
      if (stuck()) this.probe();
    };
    this.clock.after(pauseAfter(++this.#polls), poll, true);
  }
}
