import type { Message } from "@indigojs/core";
import type { Arrival } from "../window/destination.ts";
import type { Entry } from "../window/source.ts";
import type { Packet, SequenceHeader } from "../wire/packet.ts";
import { SendingSession } from "./sending-session.ts";
import type { Outgoing } from "./session.ts";

/** A way to the peer on which either side may send at any time. */
export interface DuplexLink {
  /** Returns a promise only where one packet may fail while the link lives on. */
  send(packet: Packet): Promise<void> | undefined;
  /** Gives up a connection on which the peer has fallen silent. */
  reset?(): void;
}

// An acknowledgement costs about as much as a small message, so it does not ride on every one, unless the peer's
// window is as small as WCF's. After a lost connection, WCF's client floods the next with all that is unacknowledged.
const PIGGYBACK_EVERY = 64;
const SMALL_WINDOW = 128;
const SILENT_RETRIES = 3;

/** A session over a duplex session or a composite duplex, on either side. The link may be replaced at any time. */
export class DuplexSession extends SendingSession {
  #link: DuplexLink | undefined;
  // Messages that have become safe since the last acknowledgement, and the room that the peer still believes in.
  #unacknowledged = 0;
  #promised = Infinity;
  #ackDue = Infinity;
  #wanted = 0;
  #ackSoon = false;
  #scheduled = false;
  #silentRetries = 0;
  // On a new connection the client first asks what has arrived, so that the connection carries only what has not.
  #asking = false;

  get link(): DuplexLink | undefined {
    return this.#link;
  }

  /** Takes a new link, and at once sends again all that the old one may have lost. */
  attach(link: DuplexLink, first?: Packet): void {
    this.#link = link;
    this.#silentRetries = 0;
    if (this.outcome) return;
    this.source.loseAll();
    if (this.terms.inId !== undefined) this.#acknowledgeSoon();
    this.#asking = first === undefined;
    if (first) this.receive(first);
    else this.probe();
    if (this.outcome) return;
    this.sendEnding();
    if (this.phase === "done" && this.terms.outId && !this.terminateIsAnswered) {
      this.transmit({ control: { kind: "terminate", id: this.terms.outId } });
    }
    this.step();
  }

  detach(link: DuplexLink | undefined, error: Error | undefined): void {
    if (link !== this.#link) return;
    this.#link = undefined;
    this.lastError = error;
    // A client that cannot get back to its service runs out of retries, even with nothing to send.
    if (this.terms.local === undefined) this.probe();
    this.step();
  }

  /** Takes a link on which nothing has been lost. */
  begin(link: DuplexLink): void {
    this.#link = link;
    this.step();
  }

  receive(packet: Packet): void {
    if (this.outcome) return;
    const { sequence, ack, control } = packet;
    const { inId } = this.terms;
    this.heardAt = this.clock.now();
    this.#silentRetries = 0;
    this.#asking = false;
    if (ack) this.acknowledged(ack, true);
    if (this.outcome) return;
    const asked = inId !== undefined && packet.ackRequested === inId;
    if (sequence && sequence.id === inId) {
      if (this.pass(sequence, packet.payload)) this.#owe(asked);
      else this.#admit(packet, sequence, asked);
    } else if (asked) {
      // What is still on its way into the store is acknowledged as it gets there.
      this.#wanted = this.destination.highest;
      this.#acknowledgeSoon();
    }
    if (control) this.#control(packet, control);
    this.step();
  }

  override take(): Arrival<Message> | undefined {
    const arrival = super.take();
    const half = this.settings.maxTransferWindowSize / 2;
    // The peer is told of new room once its own count runs low.
    if (arrival && this.#promised < half && this.destination.remaining >= this.#promised + half / 2)
      this.#acknowledgeSoon();
    return arrival;
  }

  protected get connected(): boolean {
    return this.#link !== undefined;
  }

  protected override get flowing(): boolean {
    return this.connected && !this.#asking;
  }

  protected get terminateIsAnswered(): boolean {
    return this.terms.version === "1.1";
  }

  protected transmit(packet: Packet, entry?: Entry<Outgoing>): void {
    const owed =
      this.#ackSoon || this.#unacknowledged >= (entry && this.source.limit > SMALL_WINDOW ? PIGGYBACK_EVERY : 1);
    if (owed && this.#link) packet.ack ??= this.#takeAcknowledgement();
    const sending = this.#link?.send(packet);
    if (sending) this.#watch(sending, packet, entry);
  }

  protected farewell(packet: Packet): void {
    this.#link?.send(packet)?.catch(() => undefined);
  }

  protected override get due(): number {
    return Math.min(super.due, this.#ackDue);
  }

  protected override onTime(now: number): void {
    if (now >= this.#ackDue) this.#acknowledge();
    if (now >= this.retry.due) this.#asking = false;
    if (now >= this.retry.due && ++this.#silentRetries % SILENT_RETRIES === 0) this.#link?.reset?.();
    super.onTime(now);
  }

  #watch(sending: Promise<void>, packet: Packet, entry: Entry<Outgoing> | undefined): void {
    sending.catch((error: Error) => {
      this.lastError = error;
      if (entry) this.resend(packet, entry, entry.tries);
    });
  }

  #admit(packet: Packet, { number, last }: SequenceHeader, asked: boolean): void {
    const verdict = this.admit(packet, () => this.#owe(asked || last || number <= this.#wanted));
    if (verdict !== "new") this.#acknowledgeSoon();
  }

  #control(packet: Packet, control: NonNullable<Packet["control"]>): void {
    const { inId, outId } = this.terms;
    if (control.kind === "fault" || control.kind === "other-fault") this.peerFaults(control);
    else if (control.kind === "close" || control.kind === "terminate") {
      if (control.id === inId)
        this.peerEnds(
          control,
          packet.messageId,
          (response) => response && this.terminateIsAnswered && this.transmit(response),
        );
      else if (control.id === outId)
        this.peerFaults({ kind: "fault", code: "SequenceClosed", reason: "It takes no more messages." });
    } else this.answered(packet);
  }

  #owe(urgent: boolean): void {
    this.#promised--;
    if (++this.#unacknowledged >= this.settings.maxTransferWindowSize / 4 || urgent) this.#acknowledgeSoon();
    else if (this.#ackDue === Infinity) this.#ackDue = this.clock.now() + this.settings.acknowledgementIntervalMs;
  }

  // A reply that is made in this tick carries it along.
  #acknowledgeSoon(): void {
    if (this.#ackSoon && this.#scheduled) return;
    this.#ackSoon = this.#scheduled = true;
    this.clock.soon(() => {
      this.#scheduled = false;
      if (this.#ackSoon) this.#acknowledge();
    });
  }

  #acknowledge(): void {
    const ack = this.#takeAcknowledgement();
    if (this.outcome === undefined) this.transmit({ ack });
  }

  #takeAcknowledgement(): Packet["ack"] {
    this.#unacknowledged = 0;
    this.#ackSoon = false;
    this.#ackDue = Infinity;
    this.#promised = this.settings.flowControl ? this.destination.remaining : Infinity;
    return this.acknowledgement();
  }
}
