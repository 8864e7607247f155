import {
  type CallOptions,
  CommunicationError,
  type CommunicationObject,
  Deadline,
  type DuplexChannel,
  EndpointAddress,
  LimitError,
  type Message,
  ProtocolError,
  ReconnectingChannel,
  ReplyTable,
  type RequestChannel,
  toError,
} from "@indigojs/core";
import { secureSession } from "@indigojs/core/security";
import { realClock } from "../session/clock.ts";
import { type DuplexLink, DuplexSession } from "../session/duplex-session.ts";
import { RequestSession } from "../session/request-session.ts";
import type { Origin, Terms } from "../session/saved.ts";
import type { SendingSession } from "../session/sending-session.ts";
import { pauseAfter } from "../window/backoff.ts";
import type { Packet } from "../wire/packet.ts";
import { bindToContext } from "../wire/secured.ts";
import { GRACE_MS, relay, type Stack, watchSends } from "./stack.ts";

/** Keeps a client in touch with its service, by replacing the channel below whenever that breaks. */
export abstract class Dialer<C extends CommunicationObject = CommunicationObject> {
  protected readonly stack: Stack;
  protected channel: C | undefined;
  protected stopped = false;
  readonly #create: () => CommunicationObject;
  readonly #connection: ReconnectingChannel<C>;

  constructor(stack: Stack, create: () => CommunicationObject) {
    this.stack = stack;
    this.#create = create;
    this.#connection = new ReconnectingChannel({
      what: "Connecting to the service",
      timeoutMs: stack.context.timeouts.openTimeoutMs,
      isUsable: (channel) => channel.state === "opened",
      dial: (signal) => this.#open(signal),
    });
  }

  /** Sends a request of the protocol before there is a session, and gives its response. */
  abstract exchange(packet: Packet, options: CallOptions): Promise<Packet | undefined>;
  abstract createSession(origin: Origin, renew?: () => Promise<Terms>): SendingSession;
  /** Sets the session going. */
  abstract start(resumed: boolean): Promise<void> | void;

  get localAddress(): EndpointAddress | undefined {
    return undefined;
  }

  /** Returns an open channel. */
  connect(options?: CallOptions): Promise<C> {
    return this.#connection.use((channel) => channel, options);
  }

  /** Ends the channel below. If `graceful`, first waits up to `GRACE_MS` for pending sends. Never rejects. */
  async stop(graceful: boolean): Promise<void> {
    this.stopped = true;
    if (graceful) await this.channel?.close({ timeoutMs: GRACE_MS }).catch(() => undefined);
    this.channel?.abort();
  }

  protected onConnected(_channel: C): void {}

  protected write(packet: Packet, channel: C, replyTo?: EndpointAddress): Message {
    const message = this.stack.writer.write(packet, replyTo);
    const context = packet.control?.kind === "create" ? channel.get(secureSession)?.context : undefined;
    if (context) bindToContext(message, context, this.stack.settings.version);
    return message;
  }

  async #open(signal: AbortSignal): Promise<C> {
    if (this.stopped) throw new CommunicationError("CONNECTION_FAILED", "The session has ended.");
    // A service binds the sequence to the security context, so that must outlast the connection.
    const broken = this.channel?.get(secureSession);
    const channel = this.#create() as C;
    if (broken) channel.get(secureSession)?.inherit(broken);
    this.channel = channel;
    await channel.open({ signal });
    this.onConnected(channel);
    return channel;
  }
}

export class RequestDialer extends Dialer<RequestChannel> {
  #session: RequestSession | undefined;
  #reported: string | undefined;

  async exchange(packet: Packet, options?: CallOptions): Promise<Packet | undefined> {
    const channel = this.channel?.state === "opened" ? this.channel : await this.connect(options);
    const response = await channel.request(this.write(packet, channel), options);
    return response && this.stack.read(response);
  }

  createSession(origin: Origin, renew?: () => Promise<Terms>): SendingSession {
    const link = (packet: Packet): Promise<Packet | undefined> =>
      this.exchange(packet).catch((error) => this.#failed(error));
    this.#session = new RequestSession(this.stack.settings, realClock, origin, link, renew);
    return this.#session;
  }

  start(): void {
    this.#session?.start();
  }

  // A gateway's error may pass, so it is retried. But it may not, and then someone should hear of it.
  #failed(error: Error): never {
    if (isRefusal(error) && error.message !== this.#reported) {
      this.#reported = error.message;
      this.stack.context.reportError(error);
    }
    throw error;
  }
}

const STEADY_MS = 2000;
const MAX_REFUSALS = 3;
const RECONNECT_TIMEOUT_MS = 10_000;

export class DuplexDialer extends Dialer<DuplexChannel> {
  #session: DuplexSession | undefined;
  #link: DuplexLink | undefined;
  // Before there is a session: who waits for a response, and what has come behind that response.
  readonly #replies = new ReplyTable<Packet>();
  readonly #early: Packet[] = [];
  #failures = 0;
  #refusals = 0;

  override get localAddress(): EndpointAddress | undefined {
    return this.channel?.localAddress;
  }

  async exchange(packet: Packet, options: CallOptions): Promise<Packet> {
    const channel = await this.connect(options);
    const send = (): Promise<void> => channel.send(this.write(packet, channel, channel.localAddress), options);
    const what = "The wait for the service to begin the session";
    return this.#replies.wait(packet.messageId as string, send, Deadline.from(options, 0), what);
  }

  createSession(origin: Origin): SendingSession {
    this.#session = new DuplexSession(this.stack.settings, realClock, origin);
    return this.#session;
  }

  async start(resumed: boolean): Promise<void> {
    const session = this.#session as DuplexSession;
    if (this.#link && !resumed) session.begin(this.#link);
    else {
      session.detach(undefined, undefined);
      // A composite duplex opens without its peer, and its address is needed for the first call.
      const dialing = this.#redial();
      if (this.stack.innerShape === "duplex") await dialing;
    }
    for (const packet of this.#early.splice(0)) session.receive(packet);
  }

  protected override onConnected(channel: DuplexChannel): void {
    const { writer, innerShape } = this.stack;
    const replyTo = channel.localAddress ?? EndpointAddress.anonymous;
    const connected = innerShape === "duplex-session";
    const broken = (error: Error): void => channel.abort(error);
    const watch = watchSends(broken);
    this.#link = {
      send: (packet) => {
        // A channel that has just broken must keep its own error, which says why.
        if (channel.state !== "opened") return undefined;
        const sending = channel.send(writer.write(packet, replyTo));
        return connected ? void watch(sending) : sending;
      },
      reset: () => connected && broken(new CommunicationError("CONNECTION_LOST", "The service fell silent.")),
    };
    void this.#read(channel, this.#link);
  }

  async #read(channel: DuplexChannel, link: DuplexLink): Promise<void> {
    const since = performance.now();
    const before = this.#progress;
    let error: Error;
    try {
      await relay(channel, (message) => this.#take(this.stack.read(message)));
      error = new CommunicationError("CONNECTION_LOST", "The service closed the connection.");
      channel.close({ timeoutMs: GRACE_MS }).catch(() => undefined);
    } catch (thrown) {
      error = toError(thrown);
      channel.abort(error);
    }
    if (this.#link !== link) return;
    this.#link = undefined;
    this.#replies.fail(error);
    if (this.#progress !== before || performance.now() - since > STEADY_MS) this.#failures = this.#refusals = 0;
    this.#session?.detach(link, error);
    this.#failed(error);
  }

  get #progress(): number {
    const session = this.#session;
    return session ? session.source.next - session.source.size + session.destination.highest : 1;
  }

  #take(packet: Packet): void {
    const refusal = packet.relatesTo === undefined && packet.control?.kind.endsWith("fault");
    if (this.#session) this.#session.receive(packet);
    else if (this.#replies.accept(refusal ? this.#replies.ids.next().value : packet.relatesTo, packet)) return;
    else if (this.#early.length < this.stack.settings.maxTransferWindowSize) this.#early.push(packet);
  }

  #failed(error: Error): void {
    const session = this.#session;
    if (session === undefined || session.outcome || session.complete || this.stopped) return;
    session.lastError = error;
    // What is refused on every connection, such as a message that is too large, will not get through on the next.
    if ((isRefusal(error) || error instanceof LimitError) && ++this.#refusals >= MAX_REFUSALS) session.giveUp(error);
    else {
      const pause = pauseAfter(++this.#failures);
      if (pause === 0) void this.#redial();
      else realClock.after(pause, () => void this.#redial(), true);
    }
  }

  async #redial(): Promise<void> {
    try {
      await this.connect({ timeoutMs: Math.min(RECONNECT_TIMEOUT_MS, this.stack.context.timeouts.openTimeoutMs) });
      if (this.#link) this.#session?.attach(this.#link);
    } catch (thrown) {
      this.#failed(toError(thrown));
    }
  }
}

function isRefusal(error: Error): boolean {
  return error instanceof ProtocolError || (error instanceof CommunicationError && error.code === "ACCESS_DENIED");
}
