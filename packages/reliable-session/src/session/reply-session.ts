import { BusyMap } from "@indigojs/core";
import type { Settings } from "../settings.ts";
import type { Packet } from "../wire/packet.ts";
import type { Clock } from "./clock.ts";
import type { Origin } from "./saved.ts";
import { type Outcome, type Outgoing, Session } from "./session.ts";

/** Answers one request of the channel below: with a packet, with nothing, or by dropping its connection. */
export type Respond = (response: Packet | undefined | "drop") => void;

/** The service's side of a session over request-reply. It keeps each reply until the client has acknowledged it. */
export class ReplySession extends Session {
  // Requests that the application has not answered, each with the latest copy that waits for the answer.
  readonly #open = new BusyMap<number, Respond | undefined>();
  // The number of the reply that is kept for each request.
  readonly #replies = new BusyMap<number, number>();
  // Requests that wait for the store alone.
  readonly #held = new Set<Respond>();
  #last: Respond | undefined;
  // The request that is being acted on, which is the way to tell the client of a fault.
  #present: Respond | undefined;

  constructor(settings: Settings, clock: Clock, origin: Origin) {
    super(settings, clock, origin);
    if (this.terms.outId !== undefined)
      for (const { number } of origin.boxes?.in ?? []) this.#open.set(number, undefined);
    for (const { number, answers } of origin.boxes?.out ?? []) this.#replies.set(answers, number);
  }

  /** How many requests the application has still to answer. */
  get unanswered(): number {
    return this.#open.size;
  }

  receive(packet: Packet, reply: Respond): void {
    let answered = false;
    const respond: Respond = (response) => {
      if (answered) return;
      answered = true;
      reply(response);
    };
    const { sequence, ack, control } = packet;
    const { inId, outId } = this.terms;
    this.heardAt = this.clock.now();
    this.#present = respond;
    if (ack && ack.id === outId && this.isSound(ack)) {
      const settled = this.source.acknowledge(ack.ranges, this.heardAt);
      for (const { item } of settled) this.#replies.delete(item.answers as number);
      this.forget(settled);
    }
    if (this.outcome) respond("drop");
    else if (sequence && sequence.id === inId) this.#request(packet, sequence.number, respond);
    else if ((control?.kind === "close" || control?.kind === "terminate") && control.id === inId) {
      this.#held.add(respond);
      this.peerEnds(control, packet.messageId, (response) => {
        this.#held.delete(respond);
        if (response === undefined || this.terms.version === "1.1") respond(response);
        // February 2005 answers with the end of the offered sequence.
        else respond(outId === undefined ? undefined : { ...response, control: { kind: "terminate", id: outId } });
      });
    } else {
      respond(packet.ackRequested === inId ? { ack: this.acknowledgement() } : undefined);
      if (control?.kind === "fault") this.peerFaults(control);
    }
    this.#present = undefined;
    this.step();
  }

  /** Answers a request: with a reply, or with its acknowledgement alone. */
  answer(number: number, reply: Outgoing | undefined): void {
    if (!this.#open.has(number)) return;
    if (reply) {
      this.#replies.set(number, this.source.next);
      this.enqueue({ ...reply, answers: number });
    }
    this.whenStored(() => {
      const respond = this.#open.get(number);
      this.#open.delete(number);
      respond?.(this.#response(number));
    });
    this.step();
  }

  override end(kind: Outcome["kind"], error?: Error): void {
    this.#answerAll("drop");
    super.end(kind, error);
  }

  protected pump(): void {
    if (!this.destination.complete || this.#open.size > 0) return;
    // With every request answered, the sequence of replies has ended too.
    if (this.phase !== "done") {
      this.phase = "done";
      this.journal?.edit();
    }
    const respond = this.#last;
    const id = this.terms.outId as string;
    this.#last = undefined;
    const sequence = { id, number: this.source.next, last: true };
    if (respond) this.#respondWhenStored(respond, () => ({ sequence, ack: this.acknowledgement() }));
  }

  protected farewell(packet: Packet): void {
    this.#answerAll(packet);
  }

  #respondWhenStored(respond: Respond, response: () => Packet): void {
    if (this.#held.size >= 2 * this.settings.maxTransferWindowSize) {
      respond(undefined);
      return;
    }
    this.#held.add(respond);
    this.whenStored(() => {
      this.#held.delete(respond);
      respond(response());
    });
  }

  #answerAll(response: Packet | "drop"): void {
    for (const respond of [this.#present, this.#last, ...this.#held, ...this.#open.values()]) respond?.(response);
  }

  #request(packet: Packet, number: number, respond: Respond): void {
    const twoWay = this.terms.outId !== undefined;
    const isNew = this.destination.judge(number) === "new";
    // A client that never acknowledges its replies must not make them pile up.
    if (isNew && this.#replies.size >= 2 * this.settings.maxTransferWindowSize) {
      respond(undefined);
      return;
    }
    const verdict = this.admit(packet);
    if (this.outcome) return;
    // WCF takes an acknowledgement that lacks the request's own number for a fault, so a refusal is empty.
    if (verdict === "full") respond(twoWay ? undefined : { ack: this.acknowledgement() });
    else if (twoWay && packet.payload === undefined && packet.sequence?.last) {
      this.#last?.(undefined);
      this.#last = respond;
    } else if (twoWay && (isNew ? packet.payload !== undefined : this.#open.has(number))) {
      this.#open.get(number)?.(undefined);
      this.#open.set(number, respond);
    } else if (this.destination.isSafe(number)) {
      respond(this.#response(number));
    } else {
      this.#respondWhenStored(respond, () => this.#response(number));
    }
  }

  #response(request: number): Packet {
    const entry = this.source.get(this.#replies.get(request) ?? 0);
    const sequence = entry && { id: this.terms.outId as string, number: entry.number, last: false };
    return { sequence, payload: entry?.item.message, ack: this.acknowledgement() };
  }
}
