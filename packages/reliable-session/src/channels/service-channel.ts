import {
  type CallOptions,
  EndpointAddress,
  type Message,
  type RequestContext,
  StateError,
  TimeoutError,
} from "@indigojs/core";
import { DialogError } from "@indigojs/core/dialogs";
import { Unit } from "../dialog/unit.ts";
import { realClock } from "../session/clock.ts";
import { type DuplexLink, DuplexSession } from "../session/duplex-session.ts";
import { ReplySession } from "../session/reply-session.ts";
import { begin, type Origin, type Terms } from "../session/saved.ts";
import type { Arrival } from "../window/destination.ts";
import type { CreateSequence, Packet } from "../wire/packet.ts";
import { type Facts, ReliableChannel } from "./channel.ts";
import type { Inbound, Route } from "./intake.ts";
import { GRACE_MS, type Stack } from "./stack.ts";

/** What a service's channel needs of its listener. */
export interface Owner {
  /** Where the store files this listener's dialogs. */
  readonly address: string;
  /** Says that the channel is over. Resolves when the listener has let go of what it kept for it. */
  forget(channel: ServiceChannel): Promise<void> | undefined;
}

/** The service's end of a dialog. Opening it answers the client's CreateSequence, and aborting it first refuses that. */
export class ServiceChannel extends ReliableChannel<Message | RequestContext> {
  readonly terms: Terms;
  readonly #owner: Owner;
  // The latest copy of the CreateSequence, until it has been answered.
  #asking: { readonly inbound: Inbound; readonly packet: Packet } | undefined;
  #route: { readonly route: Route; readonly leave: () => void } | undefined;
  #controller: AbortController | undefined;

  /** @param resumed The stored dialog that it goes on with, from this moment. */
  constructor(stack: Stack, terms: Terms, owner: Owner, resumed?: Origin) {
    super(`The reliable session ${terms.inId}`, stack);
    this.terms = terms;
    this.#owner = owner;
    if (resumed) this.#begin(resumed);
  }

  get facts(): Facts {
    return { id: this.terms.inId as string, resumed: this.begun?.resumed ?? false, identity: this.terms.identity };
  }

  get localAddress(): EndpointAddress | undefined {
    return this.stack.innerShape === "duplex" ? new EndpointAddress(this.terms.local as string) : undefined;
  }

  /** Whether it has no work and no connection, so that its store has all that it is. */
  get isAtRest(): boolean {
    const { begun: live } = this;
    if (live === undefined || this.state !== "opened" || live.session.outcome || live.session.complete) return false;
    const { session, inbox, outbox } = live;
    const isConnected = this.#route !== undefined && this.#route.route.address === undefined;
    const owesReplies = session instanceof ReplySession && session.unanswered > 0;
    return !isConnected && !owesReplies && inbox.drained && inbox.busy + outbox.promised === 0;
  }

  /** Leaves it in its store until its client is heard again. */
  putAway(): void {
    const { live } = this;
    // The store counts its inactivity from the last write.
    live.session.journal?.edit();
    live.leave(
      new DialogError(
        "DIALOG_SUSPENDED",
        `The dialog ${live.id} was idle, and has been left in its store until its client reconnects.`,
      ),
    );
  }

  /** Takes a copy of the CreateSequence that began it. */
  asked(inbound: Inbound, packet: Packet): void {
    this.#asking?.inbound.respond(undefined);
    this.#asking = { inbound, packet };
    if (this.begun) this.#answer();
    // The connection is to be kept while the application makes up its mind.
    else this.#use(inbound.route);
  }

  /** Takes any other packet of its session. */
  deliver({ respond, route }: Inbound, packet: Packet): void {
    const session = this.begun?.session;
    if (session instanceof ReplySession) session.receive(packet, respond);
    else if (!(session instanceof DuplexSession)) respond(undefined);
    else if (route && this.#isBetter(route)) session.attach(this.#linkOver(route), packet);
    else session.receive(packet);
  }

  protected present({ number, item }: Arrival<Message>): Message | RequestContext {
    if (this.stack.shape !== "request-reply-session") return item;
    const { inbox, session } = this.live;
    const signal = (): AbortSignal => this.#signal;
    let answered = false;
    return {
      message: item,
      get signal() {
        return signal();
      },
      reply: async (reply) => {
        if (answered) throw new StateError("This request has been answered already.");
        if (session.outcome) throw session.endError();
        const outgoing = reply && this.stack.outgoing(reply);
        if (outgoing) session.hold(outgoing);
        const commit = (): void => {
          inbox.consume(item);
          (session as ReplySession).answer(number, outgoing);
        };
        const rollback = (): void => {
          session.memory.free(outgoing?.held);
          answered = false;
        };
        const unit = Unit.current;
        answered = true;
        if (unit?.session === session) unit.effects.push({ commit, rollback });
        else commit();
      },
      // Its caller would otherwise send it again for ever.
      abort: (cause) => {
        const error = new DialogError(
          "DIALOG_TERMINATED",
          `The service aborted request ${number} of the dialog ${session.id}.`,
          { cause },
        );
        if (!answered) session.terminate("The service aborted a request.", error);
      },
    };
  }

  protected override async onOpen(): Promise<void> {
    if (this.begun) return;
    const { store, inactivityTimeoutMs: lifetimeMs } = this.stack.settings;
    const saved = begin(this.terms);
    const record = {
      side: "service",
      id: this.facts.id,
      address: this.#owner.address,
      state: undefined,
      lifetimeMs,
    } as const;
    const lease = store && (await store.create({ ...record, protocol: JSON.stringify(saved) }));
    this.#begin({ saved, lease });
    if (this.hasEnded) await this.live.delete();
    else this.#answer();
  }

  protected override async onClose(deadline: CallOptions): Promise<void> {
    const { session } = this.live;
    if (this.stack.shape === "duplex-session") await this.doneSending(deadline);
    else await this.#awaitClient();
    if (session.outcome === undefined) {
      await session.until(() => session.complete);
      await this.finish();
    }
    await this.live.settled;
    await this.#owner.forget(this);
  }

  protected override onEnd(error: Error | undefined): void {
    super.onEnd(error);
    this.#controller?.abort(error);
    if (this.#asking) {
      const { inbound, packet } = this.#asking;
      // Only a refusal that was meant for the client is shown to it.
      const meant = error instanceof DialogError && error.code === "DIALOG_REFUSED";
      const reason = meant ? error.message : "The service did not accept the session.";
      inbound.respond({
        control: { kind: "fault", code: "CreateSequenceRefused", reason, receiver: !meant },
        relatesTo: packet.messageId,
      });
      this.#asking = undefined;
    }
    this.#route?.leave();
    void this.#owner.forget(this);
  }

  get #signal(): AbortSignal {
    this.#controller ??= new AbortController();
    if (this.hasEnded) this.#controller.abort();
    return this.#controller.signal;
  }

  #begin(origin: Origin): void {
    const { settings, overRequests } = this.stack;
    const session = overRequests
      ? new ReplySession(settings, realClock, origin)
      : new DuplexSession(settings, realClock, origin);
    this.begin(session, origin);
    session.step();
  }

  #answer(): void {
    const { session } = this.live;
    const { inId, outId, local } = this.terms;
    const asking = this.#asking;
    if (asking === undefined) return;
    const { inbound, packet } = asking;
    const { expires } = packet.control as CreateSequence;
    const accept = outId === undefined ? undefined : new EndpointAddress(local as string);
    const { ordered } = this.stack.settings;
    this.#asking = undefined;
    inbound.respond({
      control: { kind: "created", id: inId as string, accept, expires, ordered },
      relatesTo: packet.messageId,
    });
    if (session instanceof DuplexSession && inbound.route) {
      session.source.loseAll();
      session.begin(this.#linkOver(inbound.route));
    }
  }

  #isBetter(route: Route): boolean {
    const present = this.#route?.route;
    if (present === undefined) return true;
    return route.address === undefined ? route.serial > present.serial : route.address !== present.address;
  }

  #use(route: Route | undefined, onBroken?: (error: Error | undefined) => void): void {
    this.#route?.leave();
    if (route === undefined) return;
    const tell = (error: Error | undefined): void => {
      leave();
      onBroken?.(error);
    };
    const leave = (): void => {
      route.users.delete(tell);
      this.#route = undefined;
    };
    route.users.add(tell);
    this.#route = { route, leave };
  }

  #linkOver(route: Route): DuplexLink {
    const link = route.link(new EndpointAddress(this.terms.local as string));
    this.#use(route, (error) => (this.live.session as DuplexSession).detach(link, error));
    return link;
  }

  // Only the client can end such a session in good order. One that is not about to is told that the service has left.
  async #awaitClient(): Promise<void> {
    const { session } = this.live;
    const answered = (): boolean => !(session instanceof ReplySession) || session.unanswered === 0;
    await session.until(answered);
    try {
      await session.until(() => session.inputComplete, { timeoutMs: GRACE_MS });
    } catch (thrown) {
      if (!(thrown instanceof TimeoutError)) throw thrown;
      await session.until(answered);
      session.terminate("The service has closed the session.", undefined);
    }
  }
}
