import { CommunicationError, uniqueId } from "@indigojs/core";
import { INACTIVITY_TIMEOUT_MS, type Settings } from "../settings.ts";
import { Backoff, pauseAfter } from "../window/backoff.ts";
import { covers } from "../window/ranges.ts";
import type { Entry } from "../window/source.ts";
import type { Acknowledgement, Packet } from "../wire/packet.ts";
import type { Clock } from "./clock.ts";
import type { Origin, Phase } from "./saved.ts";
import { type Outgoing, Session } from "./session.ts";

/** A session that can send when it likes, and so retransmits, asks for acknowledgements and closes its own sequence. */
export abstract class SendingSession extends Session {
  /** The latest failure below, which explains a later one of the session. */
  lastError: Error | undefined;
  protected readonly retry: Backoff;
  /** Whether an answer to AckRequested is awaited. */
  protected probing = false;
  // The phase whose message has been stored and may be sent.
  #announced: Phase | undefined;
  #controlId = uniqueId();
  // The message after which an acknowledgement is wanted at once.
  #hurried = 0;

  constructor(settings: Settings, clock: Clock, origin: Origin) {
    super(settings, clock, origin);
    this.retry = new Backoff(settings.retryIntervalMs, settings.maxRetryCount);
    this.#announced = this.phase;
  }

  /** Whether packets can go out now. */
  protected abstract get connected(): boolean;
  /** Sends a packet. `entry` is the message in it. */
  protected abstract transmit(packet: Packet, entry?: Entry<Outgoing>): void;
  /** Whether a TerminateSequence gets an answer. */
  protected abstract get terminateIsAnswered(): boolean;

  /** Whether the application's messages can go out now. */
  protected get flowing(): boolean {
    return this.connected;
  }

  /** Asks the peer what it has. */
  probe(): void {
    if (this.terms.outId === undefined || this.outcome) return;
    this.probing = true;
    if (this.connected) this.transmit({ ackRequested: this.terms.outId });
  }

  /** Asks for all that has been enqueued to be acknowledged without the usual delay. */
  hurry(): void {
    const last = this.source.next - 1;
    if (this.#hurried === last) return;
    this.#hurried = last;
    if (this.source.inFlight > 0) this.probe();
  }

  protected pump(): void {
    const { source } = this;
    const id = this.terms.outId as string;
    if (source.size > 0 && this.flowing) {
      const now = this.clock.now();
      for (let entry = source.take(now); entry; entry = source.take(now)) {
        const { number, tries, item } = entry;
        const urgent = tries > 1 || source.inFlight === source.limit || number === this.#hurried;
        this.transmit(
          { sequence: { id, number, last: false }, payload: item.message, ackRequested: urgent ? id : undefined },
          entry,
        );
      }
    }
    if (this.phase === "draining") this.#drain();
    if (source.size > 0 || this.probing || this.#ending) {
      if (this.retry.due === Infinity) this.retry.start(this.clock.now(), source.roundTripMs);
    } else this.retry.reset();
  }

  protected override get due(): number {
    return this.retry.due;
  }

  // As in WCF, the client keeps the session alive. It asks often enough for a service with WCF's default timeout.
  protected override get keepAliveDue(): number {
    if (this.terms.local !== undefined || this.probing) return Infinity;
    return this.heardAt + Math.min(this.settings.inactivityTimeoutMs, INACTIVITY_TIMEOUT_MS) * 0.4;
  }

  protected override onTime(now: number): void {
    if (now >= this.keepAliveDue) this.probe();
    if (now < this.retry.due) return;
    // A service that has stopped listening need not be waited for, unless this side can afford to wait.
    const absent = this.lastError instanceof CommunicationError && this.lastError.code === "ENDPOINT_NOT_FOUND";
    if (absent && this.journal === undefined && this.concludes()) return;
    if (!this.retry.expire(now)) {
      if (this.concludes()) return;
      const { lastError } = this;
      const why = `The peer did not answer in ${this.settings.maxRetryCount} retries (maxRetryCount).`;
      this.terminate(
        why,
        this.failure("RETRIES_EXHAUSTED", lastError ? `${why} ${lastError.message}` : why, lastError),
      );
    } else if (this.source.inFlight > 0) this.source.lose();
    else if (this.#ending) this.sendEnding();
    else this.probe();
  }

  /** Sends a packet again, soon, that is known not to have arrived. */
  protected resend(packet: Packet, entry: Entry<Outgoing> | undefined, failures: number): void {
    const tries = entry?.tries;
    const again = (): void => {
      if (this.outcome) return;
      if (entry) {
        if (entry.tries === tries) this.source.lose(entry);
      } else if (packet.control || packet.sequence) this.sendEnding();
      else if (packet.ackRequested && this.probing) this.probe();
      this.step();
    };
    const pause = pauseAfter(failures);
    if (pause === 0) this.clock.soon(again);
    else this.clock.after(pause, again, true);
  }

  /** Acts on an acknowledgement of the outgoing sequence. With `settles`, it also ends the messages that it covers. */
  protected acknowledged(ack: Acknowledgement, settles: boolean): void {
    if (ack.id !== this.terms.outId || !this.isSound(ack)) return;
    const { source } = this;
    this.probing = false;
    if (settles) this.settled(source.acknowledge(ack.ranges, this.clock.now()));
    if (ack.missing) for (const number of ack.missing) source.get(number) && source.lose(source.get(number));
    else source.grant(ack.ranges, this.settings.flowControl ? ack.bufferRemaining : undefined);
    // A peer that answers, and has no room, is slow and not gone.
    if (source.inFlight === 0 ? !this.#ending : source.limit === 0) this.retry.reset();
    if (this.phase === "closing" && this.terms.version === "2005/02" && covers(ack.ranges, source.next))
      this.advance("terminating");
  }

  protected settled(entries: readonly Entry<Outgoing>[]): void {
    if (entries.length === 0) return;
    this.lastError = undefined;
    this.retry.reset();
    this.forget(entries);
  }

  /** Acts on the responses to CloseSequence and TerminateSequence. */
  protected answered({ control }: Packet): void {
    if (control?.kind === "closed" && this.phase === "closing") this.advance("terminating");
    else if (control?.kind === "terminated" && this.phase === "terminating") this.advance("done");
  }

  protected advance(phase: Phase): void {
    this.phase = phase;
    this.#controlId = uniqueId();
    this.retry.reset();
    this.whenStored(() => {
      this.#announced = phase;
      this.sendEnding();
    });
  }

  /** Sends the message that the present phase of closing calls for. */
  protected sendEnding(): void {
    if (!this.#ending || this.#announced !== this.phase || !this.connected) return;
    const id = this.terms.outId as string;
    const { next } = this.source;
    const messageId = this.#controlId;
    if (this.phase === "closing") {
      if (this.terms.version === "1.1") this.transmit({ control: { kind: "close", id, last: next - 1 }, messageId });
      else this.transmit({ sequence: { id, number: next, last: true } });
    } else if (this.terminateIsAnswered) {
      const last = this.terms.version === "1.1" ? next - 1 : undefined;
      this.transmit({ control: { kind: "terminate", id, last }, messageId });
    } else {
      this.transmit({ control: { kind: "terminate", id } });
      this.advance("done");
    }
  }

  get #ending(): boolean {
    return this.phase === "closing" || this.phase === "terminating";
  }

  // The end is announced only when all is acknowledged. A peer that hears it may then forget the dialog at any time.
  #drain(): void {
    if (this.source.size === 0) this.advance("closing");
    else this.hurry();
  }
}
