import {
  AcceptLoop,
  BaseChannelListener,
  type BuildContext,
  type CallOptions,
  type ChannelListener,
  CommunicationError,
  type CommunicationObject,
  type Delivery,
  type DuplexSessionChannel,
  type IndigoError,
  isSessionShape,
  LimitError,
  type Message,
  Properties,
  ReadLoop,
  type Received,
  type RequestContext,
  reportAsLoss,
  type Shape,
  startTimer,
  toError,
} from "@indigojs/core";
import { handOver } from "@indigojs/core/hosting";
import { receiveContext } from "@indigojs/core/queues";
import { directAnswerer } from "@indigojs/core/security";
import { Replicas } from "@indigojs/replicas";
import { refused } from "../errors.ts";
import type { Settings } from "../settings.ts";
import { checkTransport, innerShapeFor } from "../stack.ts";
import type { Negotiations } from "../trust/negotiation.ts";
import { type Link, PlainChannel, type ServiceChannel, SessionChannel, type SessionOwner } from "./channels.ts";
import type { Context } from "./contexts.ts";
import { denial, refusalOf } from "./faults.ts";
import { type Admitted, Recipient } from "./recipient.ts";

/** A channel below, and the channel above that is its alone. A connection has none until a caller has proved itself. */
interface Carrier extends Link {
  above?: ServiceChannel | undefined;
}

/** Messages of a shared channel that may be under check at once, as when passwords are looked up. */
const MAX_CHECKS = 256;
const MAX_PENDING = 4096;
const GRACE = { timeoutMs: 1000 };
const WORTH_REPORTING = /^(?:LIMIT_EXCEEDED|PROTOCOL_VIOLATION|XML_MALFORMED)$/;

/** Reads every channel below, answers what concerns security alone, and yields channels of admitted messages. */
export class SecurityListener extends BaseChannelListener<ServiceChannel> implements SessionOwner {
  readonly #settings: Settings;
  readonly #context: BuildContext;
  readonly #innerShape: Shape;
  readonly #inner: ChannelListener<CommunicationObject>;
  readonly #recipient: Recipient;
  readonly #carriers = new Set<Carrier>();
  readonly #sessions = new Map<Context, SessionChannel>();
  #sweeper: NodeJS.Timeout | undefined;
  #shutdown: Promise<unknown> | undefined;

  constructor(owner: string, shape: Shape, uri: URL, settings: Settings, context: BuildContext) {
    super(`The secured listener at ${uri.href}`, context.timeouts, MAX_PENDING);
    checkTransport(owner, settings, context, uri);
    this.#settings = settings;
    this.#context = context;
    this.#innerShape = innerShapeFor(shape, settings, context);
    const [others, parameters] = Replicas.of(context, uri);
    this.#recipient = new Recipient(owner, this.#innerShape, settings, context, () => this.uri, others);
    const { negotiations } = this.#recipient;
    const own = new Properties(parameters ?? context.parameters);
    if (negotiations) {
      own.set(directAnswerer, {
        takes: (message) => negotiations.takes(message) && (message.headers.replyTo?.isAnonymous ?? true),
        answer: (delivery) => this.#answerLeg(negotiations, delivery),
      });
    }
    this.#inner = context.buildInnerListener(this.#innerShape, uri, own);
  }

  get uri(): URL {
    return this.#inner.uri;
  }

  async release(channel: SessionChannel, cancelled: boolean): Promise<void> {
    if (this.#sessions.get(channel.context) === channel) {
      this.#sessions.delete(channel.context);
      channel.context.lastUsed = performance.now();
      const { contexts, sharing } = this.#recipient;
      // One that has idled here, or whose host is closing, may go on in another process.
      if (cancelled && (channel.isCancelled || this.state === "opened") && contexts.get(channel.context.id))
        sharing?.end(channel.context).catch(this.#context.reportError);
      if (cancelled) contexts.delete(channel.context);
    }
    await this.#shutDownIfDone();
  }

  override abort(reason?: Error): void {
    super.abort(reason);
    this.#abortBelow(reason);
  }

  protected override async onOpen(deadline: CallOptions): Promise<void> {
    const { sharing, negotiations } = this.#recipient;
    if (negotiations || this.#settings.conversation)
      await sharing?.join(negotiations, () => this.state === "opened", this.#inner.ended);
    await this.#inner.open(deadline);
    void this.#inner.ended.then((error) => error && !this.#shutdown && this.fault(error));
    const serve = (channel: CommunicationObject): Promise<void> =>
      this.#serve({ channel: channel as DuplexSessionChannel, shape: this.#innerShape });
    // A failure shows in the inner listener's `ended`.
    new AcceptLoop(this.#inner, { serve, onError: this.#context.reportError }).start(() => undefined);
    const period = Math.min(this.timeouts.idleTimeoutMs / 4, 30_000);
    if (!this.hasEnded) this.#sweeper = setInterval(() => this.#sweep(), period).unref();
  }

  protected override async onClose(deadline: CallOptions): Promise<void> {
    for (const { channel, above } of this.#carriers) if (isSessionShape(this.#innerShape) && !above) channel.abort();
    await this.#shutDownIfDone(deadline);
  }

  protected override onEnd(error: Error | undefined): void {
    clearInterval(this.#sweeper);
    this.#recipient.negotiations?.clear();
    if (error) this.#shutdown ??= Promise.resolve();
    super.onEnd(error);
    if (error) this.#abortBelow(error);
  }

  #abortBelow(reason: Error | undefined): void {
    this.#shutdown ??= Promise.resolve();
    this.#inner.abort(reason);
    for (const { channel } of this.#carriers) channel.abort(reason);
  }

  // A shared channel below serves the sessions that have been accepted, so it stays until the last of them has ended.
  #shutDownIfDone(deadline?: CallOptions): Promise<unknown> | undefined {
    const shared = this.#settings.conversation !== undefined && !isSessionShape(this.#innerShape);
    if (this.state === "opened" || this.state === "opening" || (shared && this.#sessions.size > 0)) return undefined;
    const channels = [...this.#carriers].map(({ channel }) => channel);
    this.#shutdown ??= shared
      ? Promise.allSettled([this.#inner, ...channels].map((each) => each.close(GRACE)))
      : this.#inner.close(deadline).catch((thrown) => this.#context.reportError(toError(thrown)));
    return this.#shutdown;
  }

  #sweep(): void {
    const { contexts, sharing } = this.#recipient;
    const before = performance.now() - this.timeouts.idleTimeoutMs;
    contexts.sweep();
    for (const context of contexts.sessions) {
      const channel = this.#sessions.get(context);
      const end = (): void => {
        contexts.delete(context);
        channel?.linkEnded(undefined);
      };
      if (context.lastUsed <= before && !channel?.ownsLink && !channel?.unanswered) end();
      else sharing?.refresh(context).then((lives) => lives || end(), this.#context.reportError);
    }
  }

  /** It never rejects. */
  async #serve(carrier: Carrier): Promise<void> {
    const { channel, shape } = carrier;
    const connected = isSessionShape(shape);

    const vacancy = startTimer(
      connected ? this.timeouts.idleTimeoutMs : Infinity,
      () => carrier.above ?? channel.abort(),
    );
    let error: Error | undefined;

    this.#carriers.add(carrier);
    vacancy?.unref();
    try {
      await channel.open();
      if (!connected && !this.#settings.conversation) this.#yield(carrier, new PlainChannel(carrier, this.timeouts));
      // A connection's messages are taken in order.
      const maxConcurrent = connected ? 1 : MAX_CHECKS;
      const handle = (item: Received): Promise<void> => this.#take(carrier, item);
      error = await new ReadLoop<Received>(channel, { maxConcurrent, relays: true, handle }).settled();
    } catch (thrown) {
      error = toError(thrown);
    }
    clearTimeout(vacancy);
    if (carrier.above) carrier.above.linkEnded(error);
    else if (!connected) for (const session of this.#sessions.values()) session.linkEnded(error);
    else {
      if (WORTH_REPORTING.test((error as LimitError | undefined)?.code ?? ""))
        this.#context.reportError(reportAsLoss(error as Error));
      await channel.close(GRACE).catch(() => undefined);
    }
    const cause = await channel.ended;
    this.#carriers.delete(carrier);
    if (cause) carrier.above?.linkEnded(cause);
  }

  /** It never rejects. */
  async #take(carrier: Carrier, item: Message | RequestContext, isSought = false): Promise<void> {
    const { channel, shape } = carrier;
    const request = shape.startsWith("request-reply") ? (item as RequestContext) : undefined;
    const received = request?.message ?? (item as Message);
    let reply: Message;
    let error: Error | undefined;
    try {
      const { sharing } = this.#recipient;
      const missing = sharing?.missingFor(received) ?? [];
      if (missing.length > 0) {
        // Another process may take long to answer, and must not hold up the checks here.
        if (request && !isSought) return void this.#take(carrier, item, true);
        if (await sharing?.gather(received, missing)) return;
      }
      const outcome = await this.#recipient.receive(received);
      if (!("reply" in outcome)) return await this.#channelFor(carrier, outcome).deliver(outcome, request);
      ({ reply } = outcome);
    } catch (thrown) {
      error = toError(thrown);
      const relay = received.properties.get(handOver);
      // The message is not at fault, and another process may take it.
      if (relay && (this.state !== "opened" || /^(?:STORE_|SERVER_TOO_BUSY)/.test((error as IndigoError).code))) {
        if (this.state === "opened") this.#context.reportError(error);
        return relay.turnAway();
      }
      this.#context.reportError(request ? denial(error) : reportAsLoss(denial(error)));
      received.properties.get(receiveContext)?.reject(error);
      reply = refusalOf(received, error, this.#settings.names);
      if (shape === "duplex") reply.headers.to = received.headers.replyTo?.uri;
    }
    if (request) await request.reply(reply).catch(() => request.abort());
    // To answer a fault could go on for ever.
    else if (shape.startsWith("duplex") && !received.fault) await channel.send(reply).catch(() => undefined);
    if (!error || !isSessionShape(shape)) return;
    // A session with a gap in it cannot go on. The fault gets a moment to reach the client, and the rest is not read.
    const drain = async (): Promise<void> => {
      while (await channel.receive());
    };
    await Promise.allSettled([channel.close(GRACE), drain()]);
    carrier.above?.abort(new CommunicationError("CONNECTION_LOST", "The session ended, since a message was refused."));
  }

  /** Answers a leg of a negotiation that a layer below would have made one-way. */
  async #answerLeg(negotiations: Negotiations, { message, reply }: Delivery): Promise<void> {
    const { sharing } = this.#recipient;
    let answer: Message;
    try {
      const missing = sharing?.missingFor(message) ?? [];
      if (missing.length > 0 && (await sharing?.gather(message, missing))) return;
      answer = await negotiations.answer(message);
    } catch (thrown) {
      this.#context.reportError(denial(toError(thrown)));
      answer = refusalOf(message, toError(thrown), this.#settings.names);
    }
    await reply(answer);
  }

  #channelFor(carrier: Carrier, { context }: Admitted): ServiceChannel {
    const { above } = carrier;
    if (context === undefined) return above ?? this.#yield(carrier, new PlainChannel(carrier, this.timeouts));
    const known = this.#sessions.get(context);
    if (above && above !== known) throw refused("its connection belongs to another security context");
    if (known?.link === carrier) return known;
    if (known?.incoming.isEnded) throw refused("its security context has been cancelled", { code: "CONNECTION_LOST" });
    const session = new SessionChannel(carrier, context, this.#settings, this.timeouts, this);
    this.#yield(session.ownsLink ? carrier : undefined, session);
    this.#sessions.set(context, session);
    known?.abort(new CommunicationError("CONNECTION_LOST", "The client has moved to another connection."));
    return session;
  }

  #yield<C extends ServiceChannel>(carrier: Carrier | undefined, channel: C): C {
    if (!this.offer(channel)) {
      if (this.state !== "opened") throw refused("the service is closing", { code: "CONNECTION_LOST" });
      throw new LimitError(
        "The number of secured sessions that wait to be accepted",
        "maxConcurrentSessions",
        MAX_PENDING,
      );
    }
    if (carrier) carrier.above = channel;
    return channel;
  }
}
