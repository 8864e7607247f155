import {
  type AddressingProblem,
  AsyncQueue,
  addressingFault,
  BaseCommunicationObject,
  type CallerIdentity,
  type CallOptions,
  type ChannelListener,
  callerIdentity,
  EndpointAddress,
  iterate,
  LimitError,
  type Message,
  normalizePath,
  ProtocolError,
  toError,
  uniqueId,
} from "@indigojs/core";
import { dialogs, keptForDialogs } from "@indigojs/core/dialogs";
import { handOver } from "@indigojs/core/hosting";
import { securityContext } from "@indigojs/core/security";
import { Replicas } from "@indigojs/replicas";
import { detached } from "@indigojs/xml";
import { restore, type Terms } from "../session/saved.ts";
import { ACKNOWLEDGEMENT_INTERVAL_MS } from "../settings.ts";
import type { DialogStore } from "../store/store.ts";
import { type CreateSequence, type Packet, sequenceOf } from "../wire/packet.ts";
import { fitsContext } from "../wire/secured.ts";
import { type Inbound, Intake } from "./intake.ts";
import { type Owner, ServiceChannel } from "./service-channel.ts";
import { GRACE_MS, type Stack } from "./stack.ts";
import { keepSwept } from "./sweeping.ts";

/** With `"later"`, the dialog may exist, but cannot be had now. */
type Loaded = ServiceChannel | "later" | undefined;

/** How often to look in the store for dialogs that have lost their host. */
const SCAN_MS = 5000;
/** Messages that may wait for their dialogs to come from the store. More are ignored, and their senders try again. */
const MAX_LOADS = 1024;
const MAX_UNANSWERED = 1024;
const MAX_BOUND_AT_REST = 65_536;
/** How long a dialog at rest stays in memory when the application keeps nothing for it. */
const QUIET_MS = 10_000;
/** Dialogs at rest that a host takes up when it opens, unless it wants them all. The others wait for their clients. */
const EAGER = 256;
const LOADS_AT_ONCE = 8;

/** Sorts the packets from below into sessions, and yields a channel for each: new ones, and those in its store. */
export class ReliableListener extends BaseCommunicationObject implements ChannelListener<ServiceChannel>, Owner {
  readonly address: string;
  readonly #stack: Stack;
  readonly #intake: Intake;
  readonly #replicas: Replicas | undefined;
  // It is bounded by maxPendingSessions for new dialogs, and by maxSessions for stored ones.
  readonly #waiting = new AsyncQueue<ServiceChannel>(Infinity);
  // Each channel, with the names under which it is found: its sequences, or the MessageID of its CreateSequence.
  readonly #channels = new Map<ServiceChannel, string[]>();
  readonly #byName = new Map<string, ServiceChannel>();
  // The security context that each sequence is bound to.
  readonly #contexts = new WeakMap<ServiceChannel, string>();
  // The same for the latest dialogs that have been put away, by id.
  readonly #contextsAtRest = new Map<string, string>();
  readonly #loading = new Map<string, Promise<Loaded>>();
  // Dialogs that have just been suspended, or have failed to load. They are left alone for a moment.
  readonly #resting = new Set<string>();
  // Dialogs that have been put away, until the store has them.
  readonly #leaving = new Map<string, Promise<void>>();
  // In February 2005 nothing answers the last TerminateSequence of a duplex session. These are the latest, by dialog.
  readonly #unanswered = new Map<string, string>();
  #loads = 0;
  #scanTimer: NodeJS.Timeout | undefined;
  #stopSweeping: (() => void) | undefined;
  #shutdown: Promise<void> | undefined;

  constructor(uri: URL, stack: Stack) {
    super(`The reliable session listener at ${uri.href}`, stack.context.timeouts);
    // Hosts that share a store differ in name and port.
    this.address = `${uri.protocol}${normalizePath(uri.pathname) || "/"}`;
    this.#stack = stack;
    this.provide(dialogs, { durable: stack.settings.store !== undefined });
    // On a connection, a session stays with its process.
    const [others, parameters] = stack.overRequests
      ? Replicas.of(stack.context, uri)
      : [undefined, stack.context.parameters];
    this.#replicas = others;
    this.#intake = new Intake(stack, uri, parameters, (inbound) => this.#take(inbound));
  }

  get uri(): URL {
    return this.#intake.listener.uri;
  }

  async accept(options?: CallOptions): Promise<ServiceChannel | undefined> {
    if (this.state === "created") throw this.stateError();
    return this.#waiting.take(options);
  }

  [Symbol.asyncIterator](): AsyncIterator<ServiceChannel> {
    return iterate(() => this.accept());
  }

  forget(channel: ServiceChannel): Promise<void> | undefined {
    for (const name of this.#channels.get(channel) ?? []) this.#byName.delete(name);
    const session = channel.begun?.session;
    if (this.#channels.delete(channel) && session) {
      if (session.outcome?.kind === "suspended" && !this.#leaving.has(session.id)) this.#rest(session.id);
      else if (session.complete) this.#keepLastWord(session.terms);
    }
    return this.#shutDownIfDone();
  }

  override abort(reason?: Error): void {
    super.abort(reason);
    this.#abortAll(reason);
  }

  protected override async onOpen(deadline: CallOptions): Promise<void> {
    const { store } = this.#stack.settings;
    // No dialog has this id. Asking for it fails the listener now if this process cannot use the store.
    await store?.claim({ side: "service", id: "" });
    if (store) await this.#scan(store);
    if (this.hasEnded) return;
    const holds = (name: string): boolean => {
      const [, kind, id = ""] = /^(sequence|offer) (.*)$/s.exec(name) ?? [];
      return kind !== undefined && this.#named(id, kind === "sequence") !== undefined;
    };
    await this.#replicas?.join({ holds }, this.#intake.listener.ended);
    await this.#intake.open(deadline);
    void this.#intake.listener.ended.then((error) => error && !this.#shutdown && this.fault(error));
    if (store === undefined || this.hasEnded) return;
    this.#stopSweeping = keepSwept(this.#stack);
    this.#planScan(store);
  }

  protected override async onClose(): Promise<void> {
    const unaccepted = this.#waiting.drain();
    this.#waiting.end();
    for (const channel of unaccepted) channel.abort();
    await Promise.all([
      ...unaccepted.map((channel) => channel.begun?.settled),
      ...this.#loading.values(),
      ...this.#leaving.values(),
    ]);
    await this.#shutDownIfDone();
  }

  protected override onEnd(error: Error | undefined): void {
    clearTimeout(this.#scanTimer);
    this.#stopSweeping?.();
    this.#waiting.drain();
    this.#waiting.end(this.state === "faulted" ? error : undefined);
    if (error) this.#abortAll(error);
  }

  get #accepting(): boolean {
    return this.state === "opened" || this.state === "opening";
  }

  #abortAll(reason: Error | undefined): void {
    this.#shutdown ??= Promise.resolve();
    for (const channel of this.#channels.keys()) channel.abort(reason);
    this.#intake.abort(reason);
  }

  // The listener below serves the sessions that have been accepted, so it stays until the last of them has ended.
  #shutDownIfDone(): Promise<void> | undefined {
    if (!this.#accepting && this.#channels.size === 0) this.#shutdown ??= this.#intake.close();
    return this.#shutdown;
  }

  #take(inbound: Inbound): Promise<void> | undefined {
    let packet: Packet;
    try {
      packet = this.#stack.read(inbound.message);
    } catch (thrown) {
      return void this.#refuse(inbound, toError(thrown), "InvalidAddressingHeader");
    }
    if (packet.control?.kind === "create") return void this.#create(inbound, packet, packet.control);
    const { version } = this.#stack.settings;
    const id = sequenceOf(packet);
    if (id === undefined) {
      if (inbound.message.fault) return void inbound.respond(undefined);
      const problem = `This endpoint takes only reliable sessions of version ${version}. Use the same binding on both sides.`;
      return void this.#refuse(inbound, new ProtocolError(problem), "ActionNotSupported");
    }
    const away = this.#named(id, namesOwn(packet)) ? undefined : inbound.message.properties.get(handOver);
    if (away === undefined || away.isRelayed) return this.#takeHere(id, inbound, packet);
    return away.to(`${namesOwn(packet) ? "sequence" : "offer"} ${id}`).then((outcome) => {
      // A store knows by itself whether another host has the dialog.
      if (outcome === "nobody" || (outcome === "unknown" && this.#stack.settings.store))
        return this.#takeHere(id, inbound, packet);
      return inbound.respond("drop");
    });
  }

  /** A client chooses the id of the sequence that it offers, and so could choose that of another's session. */
  #named(id: string, isOwn: boolean): ServiceChannel | undefined {
    const channel = this.#byName.get(id);
    return isOwn && channel?.facts.id !== id ? undefined : channel;
  }

  #takeHere(id: string, inbound: Inbound, packet: Packet): Promise<void> | undefined {
    const { store } = this.#stack.settings;
    const channel = this.#named(id, namesOwn(packet));
    if (channel || store === undefined) return void this.#deliver(channel, id, inbound, packet);
    if (this.#loads >= MAX_LOADS) return void inbound.respond(undefined);
    this.#loads++;
    return this.#load(store, id, true).then((loaded) => {
      this.#loads--;
      // Dropping the connection lets a load balancer try the host that has the dialog.
      if (loaded === "later") inbound.respond("drop");
      else this.#deliver(loaded, id, inbound, packet);
    });
  }

  #deliver(channel: ServiceChannel | undefined, id: string, inbound: Inbound, packet: Packet): void {
    const { message, respond } = inbound;
    const kind = packet.control?.kind;
    if (channel && this.#isFromOwner(channel, message)) {
      if (channel.begun?.session.outcome) respond("drop");
      else channel.deliver(inbound, packet);
    } else if (packet.ackRequested && this.#unanswered.has(id)) {
      const control = { kind: "terminate", id: this.#unanswered.get(id) as string } as const;
      this.#unanswered.delete(id);
      // WCF's client can deadlock when this comes before its own send has returned.
      setTimeout(() => respond({ control }), ACKNOWLEDGEMENT_INTERVAL_MS).unref();
    } else if (packet.sequence || packet.ackRequested || kind === "close" || kind === "terminate") {
      const reason = "The service has no such sequence. It has ended, or the service was restarted with no store.";
      respond({ control: { kind: "fault", code: "UnknownSequence", id, reason }, relatesTo: packet.messageId });
    } else respond(undefined);
  }

  #isFromOwner(channel: ServiceChannel, { properties }: Message): boolean {
    const bound = this.#contexts.get(channel);
    if (bound !== undefined && bound !== properties.get(securityContext)?.id) return false;
    return isOwner(properties.get(callerIdentity), channel.terms);
  }

  #refuse({ message, respond }: Inbound, error: Error, problem: AddressingProblem): void {
    const { fault } = addressingFault(message.version, problem, error.message);
    const required = problem === "ActionNotSupported" && this.#stack.settings.version === "1.1";
    const control: Packet["control"] = required
      ? { kind: "fault", code: "WSRMRequired", reason: error.message }
      : { kind: "other-fault", fault };
    respond({ control, relatesTo: message.headers.messageId });
    if (problem !== "EndpointUnavailable") this.#stack.context.reportError(error);
  }

  #create(inbound: Inbound, packet: Packet, create: CreateSequence): void {
    const { shape, settings, context } = this.#stack;
    const { headers, properties } = inbound.message;
    const caller = properties.get(callerIdentity);
    // A store keeps plain data.
    const identity =
      caller && settings.store ? { name: caller.name, kind: caller.kind, claims: caller.claims } : caller;
    const refuse = (error: Error): void => {
      const busy = error instanceof LimitError;
      const control = {
        kind: "fault",
        code: "CreateSequenceRefused",
        reason: error.message,
        busy,
        receiver: busy,
      } as const;
      inbound.respond({ control, relatesTo: packet.messageId });
      context.reportError(error);
    };
    const problem = this.#problemWith(create, inbound);
    const outId = shape === "one-way-session" ? undefined : create.offer;
    const name = outId ?? `create ${packet.messageId}`;
    const known = this.#byName.get(name);
    if (problem) {
      refuse(new ProtocolError(problem));
    } else if (known) {
      if (known.terms.outId === outId && this.#isFromOwner(known, inbound.message)) known.asked(inbound, packet);
      else refuse(new ProtocolError("The offered sequence is in use."));
    } else if (!this.#accepting) {
      this.#refuse(inbound, new Error("The service is closing."), "EndpointUnavailable");
    } else if (!this.#makeRoom()) {
      refuse(new LimitError("The number of reliable sessions", "maxSessions", settings.maxSessions));
    } else if (this.#waiting.size >= settings.maxPendingSessions) {
      refuse(
        new LimitError(
          "The number of sessions that wait to be accepted",
          "maxPendingSessions",
          settings.maxPendingSessions,
        ),
      );
    } else {
      // WCF's client insists on hearing its own spelling of the address.
      const terms: Terms = {
        version: settings.version,
        shape,
        inId: uniqueId(),
        outId,
        local: headers.to ?? this.uri.href,
        identity,
        issuer: caller?.certificate?.issuer,
      };
      const channel = new ServiceChannel(this.#stack, terms, this);
      const bound = properties.get(securityContext);
      // No context outlives a process. A stored dialog does, so it is bound to its caller, unless that has no name.
      if (bound && !(settings.store && identity)) this.#contexts.set(channel, bound.id);
      channel.asked(inbound, packet);
      this.#offer(channel, name);
    }
  }

  #problemWith({ offer, acksTo }: CreateSequence, { message, route }: Inbound): string | undefined {
    const { shape, settings, innerShape } = this.#stack;
    const { messageId, replyTo, to } = message.headers;
    if (!fitsContext(message, settings.version))
      return "CreateSequence names a security token other than the one that it is secured with.";
    const [unknown] = message.headers.notUnderstood();
    if (unknown)
      return `The header ${unknown.localName} is marked mustUnderstand, but the receiver does not understand it.`;
    if (messageId === undefined) return "CreateSequence needs a MessageID.";
    if (messageId.length + (to?.length ?? 0) > 4096)
      return "The MessageID and To of a CreateSequence may have 4096 characters in all.";
    if (offer === undefined && shape !== "one-way-session")
      return "This endpoint sends replies, so CreateSequence must offer a sequence for them. Use the same contract on both sides.";
    if (offer !== undefined && shape === "one-way-session" && settings.version === "2005/02")
      return "This endpoint takes messages one way only, so CreateSequence must make no offer. Use the same contract on both sides.";
    // Acknowledgements go the way that replies go, which the stack below has checked.
    const back = innerShape === "duplex" ? route?.address : (replyTo ?? EndpointAddress.anonymous).uri;
    return acksTo.uri === back ? undefined : "AcksTo must be the same address as ReplyTo.";
  }

  #offer(channel: ServiceChannel, alias: string | undefined): void {
    const names = alias === undefined ? [channel.facts.id] : [channel.facts.id, alias];
    this.#channels.set(channel, names);
    for (const name of names) this.#byName.set(name, channel);
    this.#waiting.push(channel);
  }

  #keepLastWord({ version, inId, outId }: Terms): void {
    if (version !== "2005/02" || this.#stack.overRequests || inId === undefined || outId === undefined) return;
    const unanswered = this.#unanswered.set(inId, detached(outId));
    if (unanswered.size > MAX_UNANSWERED) unanswered.delete(unanswered.keys().next().value as string);
  }

  #rest(id: string): void {
    this.#resting.add(id);
    setTimeout(() => this.#resting.delete(id), GRACE_MS).unref();
  }

  /** Takes a dialog from the store. It never rejects. */
  #load(store: DialogStore, id: string, recall: boolean): Promise<Loaded> {
    const loading =
      this.#loading.get(id) ??
      this.#claim(store, id, recall)
        .catch((thrown): Loaded => {
          this.#rest(id);
          this.#stack.context.reportError(toError(thrown));
          return "later";
        })
        .finally(() => this.#loading.delete(id));
    this.#loading.set(id, loading);
    return loading;
  }

  async #claim(store: DialogStore, id: string, recall: boolean): Promise<Loaded> {
    const { context } = this.#stack;
    if (this.#leaving.has(id)) await this.#leaving.get(id);
    if (!this.#accepting || this.#resting.has(id)) return "later";
    const claimed = await store.claim({ side: "service", id }, { address: this.address, recall });
    if (claimed === undefined || claimed === "in-use") return claimed && "later";
    let channel: ServiceChannel | undefined;
    try {
      if (!this.#accepting || !this.#makeRoom()) return "later";
      const origin = restore(claimed, context.messageVersion);
      const { terms } = origin.saved;
      this.#stack.checkTerms(id, terms);
      channel = new ServiceChannel(this.#stack, terms, this, origin);
      const bound = this.#contextsAtRest.get(id);
      if (bound !== undefined && this.#contextsAtRest.delete(id)) this.#contexts.set(channel, bound);
      this.#offer(channel, terms.outId);
      return channel;
    } finally {
      if (channel === undefined) await claimed.lease.release();
    }
  }

  /** Takes up the dialogs that have work to do, and as many at rest as the application wants. */
  async #scan(store: DialogStore): Promise<void> {
    const { maxSessions } = this.#stack.settings;
    const free = { side: "service", address: this.address, inUse: false } as const;
    const waiting = await store.list({ ...free, waiting: true, latest: maxSessions });
    for (const { id, incoming } of waiting)
      if (incoming > 0 && !this.#byName.has(id)) await this.#load(store, id, false);
    const wanted = this.#kept === "contact" ? maxSessions : this.state === "opening" ? Math.min(EAGER, maxSessions) : 0;
    const latest = wanted - this.#channels.size;
    const resting = latest > 0 ? (await store.list({ ...free, latest })).slice(-latest) : [];
    while (resting.length > 0 && this.#channels.size < wanted) {
      const some = resting.splice(0, Math.min(LOADS_AT_ONCE, wanted - this.#channels.size));
      await Promise.all(some.map(({ id }) => this.#byName.has(id) || this.#load(store, id, false)));
    }
  }

  get #kept(): "nothing" | "state" | "contact" {
    return this.#stack.context.parameters.get(keptForDialogs) ?? "contact";
  }

  /** Whether there is room for another dialog, if need be after putting away the stored one that has been quiet longest. */
  #makeRoom(): boolean {
    const { maxSessions, store } = this.#stack.settings;
    if (this.#channels.size < maxSessions) return true;
    let quietest: ServiceChannel | undefined;
    for (const channel of store ? this.#channels.keys() : [])
      if (channel.isAtRest && channel.live.session.quietMs > (quietest?.live.session.quietMs ?? -1)) quietest = channel;
    if (quietest) this.#putAway(quietest);
    return quietest !== undefined;
  }

  #putAway(channel: ServiceChannel): void {
    const { id } = channel.facts;
    const [bound, atRest] = [this.#contexts.get(channel), this.#contextsAtRest];
    if (bound !== undefined && atRest.set(id, bound).size > MAX_BOUND_AT_REST)
      atRest.delete(atRest.keys().next().value as string);
    this.#leaving.set(
      id,
      channel.live.settled.then(() => void this.#leaving.delete(id)),
    );
    channel.putAway();
  }

  #planScan(store: DialogStore): void {
    this.#scanTimer = setTimeout(async () => {
      for (const channel of this.#kept === "nothing" ? this.#channels.keys() : [])
        if (channel.isAtRest && channel.live.session.quietMs > QUIET_MS) this.#putAway(channel);
      if (this.#accepting) await this.#scan(store).catch(this.#stack.context.reportError);
      if (this.#accepting) this.#planScan(store);
    }, SCAN_MS).unref();
  }
}

/** Whether a packet names the sequence whose id the service chose. */
function namesOwn({ sequence, ackRequested }: Packet): boolean {
  return sequence !== undefined || ackRequested !== undefined;
}

/** Two authorities can give one name to different people, so a certificate's issuer counts too. */
function isOwner(caller: CallerIdentity | undefined, { identity, issuer }: Terms): boolean {
  if (issuer !== undefined && issuer !== caller?.certificate?.issuer) return false;
  return caller?.name === identity?.name && caller?.kind === identity?.kind;
}
