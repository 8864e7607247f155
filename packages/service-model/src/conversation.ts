import {
  asksToReconnect,
  type CallOptions,
  CommunicationError,
  type CommunicationObject,
  Deadline,
  type Dialog,
  type DuplexSessionChannel,
  dialogOf,
  type EndpointAddress,
  FaultError,
  inOwnContext,
  isSessionShape,
  LimitError,
  type Message,
  type ReceiveContext,
  type RequestChannel,
  type RequestContext,
  receiveContext,
  type Shape,
  StateError,
  startTimer,
  TimeoutError,
  type Timeouts,
  takeAll,
  toError,
  withDeadline,
} from "@indigojs/core";
import { Correlator } from "./correlator.ts";
import { streamOf } from "./streaming.ts";
import { Activity } from "./throttle.ts";
import type { Session } from "./types.ts";

/** A received message, and the way to answer it. */
export type Incoming = Pick<RequestContext, "message" | "reply" | "signal">;

/** What takes the messages that are not replies. */
export interface Receiver {
  /** Whether the sender of this message waits for a reply. */
  expectsReply(message: Message): boolean;
  /** Handles a message. It never rejects. With `refuse`, it answers that the call was not made, and why. */
  receive(incoming: Incoming, conversation: Conversation, refuse?: string): Promise<void>;
  report(error: Error): void;
}

/** How a conversation behaves. */
export interface ConversationOptions {
  readonly shape: Shape;
  readonly side: "client" | "service";
  readonly timeouts: Timeouts;
  readonly receiver: Receiver;
  /** Received calls that may be under way. At this number, reading stops. */
  readonly maxCalls: number;
  /** Stays open after the peer is done sending, until this side is done too. */
  readonly halfClose: boolean;
  /** The client keeps no state in the session, so it closes it when a reply asks it to reconnect. */
  readonly replaceable?: boolean | undefined;
}

// An idle .NET client does not read, so it never answers the end of a session. It learns of it on its next call.
const PEER_END_GRACE_MS = 1000;
const RESTED_MS = 1000;
const DONE = Promise.resolve();

/** One open channel, with the calls that go out on it and those that come in. Clients and hosts both use it. */
export class Conversation {
  /** The channel, as the widest shape. Only what `shape` has is used. */
  readonly channel: DuplexSessionChannel;
  readonly hasSession: boolean;
  readonly dialog: Dialog | undefined;
  /** The dialog, when it is kept in a store. */
  readonly durable: Dialog | undefined;
  /** Its factory's pooled connections lead to a process that has asked its clients to leave. */
  needsNewConnections = false;
  readonly #options: ConversationOptions;
  readonly #duplex: boolean;
  readonly #oneWay: boolean;
  readonly #requestReply: boolean;
  readonly #correlator = new Correlator();
  readonly #outgoing = new Activity();
  readonly #incoming = new Activity();
  // The incoming calls that must finish before this side is done sending.
  readonly #owed = new Activity();
  readonly #reading: Promise<void>;
  #wakeReader: (() => void) | undefined;
  #finishing: Promise<void> | undefined;
  #closing: Promise<void> | undefined;
  #sentAll = false;
  #receivedAll = false;
  #dismissed = false;
  #lastActive = performance.now();
  #idleTimer: NodeJS.Timeout | undefined;
  #controller: AbortController | undefined;
  #session: Session | undefined;

  /** Resolves when the channel has ended, with the cause unless it did so in good order. */
  readonly ended: Promise<Error | undefined>;

  constructor(channel: CommunicationObject, options: ConversationOptions) {
    this.channel = channel as DuplexSessionChannel;
    this.hasSession = isSessionShape(options.shape);
    this.dialog = dialogOf(channel);
    this.durable = this.dialog?.durable ? this.dialog : undefined;
    this.#options = options;
    this.#duplex = options.shape.startsWith("duplex");
    this.#oneWay = options.shape.startsWith("one-way");
    this.#requestReply = options.shape.startsWith("request-reply");
    this.ended = channel.ended.then((error) => this.#onEnded(error));
    const reads = this.#duplex || options.side === "service";
    this.#reading = reads ? inOwnContext(() => this.#read()) : this.ended.then(() => undefined);
    // A durable dialog may rest for days, and has a limit of its own.
    if (options.side === "service" && this.hasSession && !this.durable)
      this.#watchIdleness(options.timeouts.idleTimeoutMs);
  }

  /** Whether a new call can go out on it. */
  get usable(): boolean {
    return (
      this.channel.state === "opened" &&
      this.#finishing === undefined &&
      (this.#options.halfClose || !this.#receivedAll)
    );
  }

  /** Whether it has been quiet for so long that the peer's end of the session may lie unread. */
  get rested(): boolean {
    if (this.#options.shape !== "duplex-session" || this.dialog || this.#outgoing.count > 0) return false;
    return performance.now() - this.#lastActive > RESTED_MS;
  }

  /** Where replies must be sent, when that is not back over the connection. */
  get localAddress(): EndpointAddress | undefined {
    return this.#duplex ? this.channel.localAddress : undefined;
  }

  /** Fires when the channel has ended. */
  get signal(): AbortSignal {
    this.#controller ??= new AbortController();
    if (this.channel.state === "closed" || this.channel.state === "faulted") this.#controller.abort();
    return this.#controller.signal;
  }

  /** The application's view of it, when its shape has sessions. */
  get session(): Session | undefined {
    if (!this.hasSession) return undefined;
    const quietly = (work: Promise<void>): void => void work.catch((error) => this.abort(toError(error)));
    this.#session ??= {
      id: this.channel.sessionId,
      dialog: this.dialog,
      doneReceiving: this.#reading,
      ended: this.ended,
      doneSending: () => quietly(this.doneSending()),
      close: () => quietly(this.close()),
      abort: (reason) => this.abort(reason),
    };
    return this.#session;
  }

  /** The hold that a queue has on a received message, if it came from one. */
  queued(message: Message): ReceiveContext | undefined {
    return this.#oneWay ? message.properties.get(receiveContext) : undefined;
  }

  /** Sends a message, and gives the reply, if the shape has one or `twoWay` asks for one. */
  call(message: Message, twoWay: boolean, deadline: Deadline, what: string): Promise<Message | undefined> {
    if (twoWay && this.#receivedAll && !this.#requestReply)
      throw new StateError(`${what} was not made: the peer is done sending, so no reply can come.`);
    let outcome: Promise<unknown>;
    if (this.#requestReply) outcome = (this.channel as unknown as RequestChannel).request(message, deadline);
    else if (twoWay) outcome = this.#correlator.request(this.channel, message, deadline, what);
    else outcome = this.channel.send(message, deadline);
    this.#outgoing.begin();
    if (this.#requestReply && this.hasSession && this.#options.replaceable && !this.durable)
      outcome.then(
        (reply) => this.#heedReconnect(reply as Message | undefined),
        () => undefined,
      );
    outcome.then(this.#callEnded, this.#callEnded);
    this.#wakeReader?.();
    return outcome as Promise<Message | undefined>;
  }

  #heedReconnect(reply: Message | undefined): void {
    if (reply === undefined || !asksToReconnect(reply)) return;
    this.needsNewConnections = true;
    this.close().catch(() => undefined);
  }

  readonly #callEnded = (): void => {
    // The clock matters only once nothing is under way.
    if (this.#outgoing.count === 1) this.#lastActive = performance.now();
    this.#outgoing.end();
  };

  /** Waits for the calls under way, and then tells the peer that no more will be sent. */
  doneSending(options?: CallOptions): Promise<void> {
    this.#finishing ??= (async () => {
      const deadline = new Deadline(options, this.#options.timeouts.closeTimeoutMs);
      await withDeadline(Promise.race([this.#drain(), this.ended]), deadline, 0, "The wait for the calls under way");
      this.#sentAll = true;
      if (this.#options.shape !== "duplex-session" || this.channel.state !== "opened") return;
      await this.channel.doneSending(deadline);
      if (this.#receivedAll) await this.channel.close(deadline);
    })();
    return this.#finishing;
  }

  /** Finishes the calls under way and closes the channel. */
  close(options?: CallOptions): Promise<void> {
    this.#closing ??= (async () => {
      const deadline = new Deadline(options, this.#options.timeouts.closeTimeoutMs);
      try {
        await this.doneSending(deadline);
        if (this.#options.side === "service" && this.#options.shape === "duplex-session")
          await this.#awaitPeerEnd(deadline);
        await this.channel.close(deadline);
      } catch (thrown) {
        this.abort(toError(thrown));
        throw thrown;
      }
    })();
    return this.#closing;
  }

  /** Closes for a host that is stopping. A durable dialog is left in its store, unless it is just about to end. */
  async stop(options: CallOptions): Promise<void> {
    if (this.durable === undefined) return this.close(options);
    if (this.#closing) await withDeadline(this.ended, { timeoutMs: PEER_END_GRACE_MS }, 0, "").catch(() => undefined);
    await this.durable.suspend();
  }

  abort(reason?: Error): void {
    this.channel.abort(reason);
  }

  /** Tells the error hook of a failure that no caller may be waiting for. */
  report(error: Error): void {
    this.#options.receiver.report(error);
  }

  /** Resolves when the channel has ended, and every message that came in on it has been handled. */
  async settled(): Promise<Error | undefined> {
    await this.#reading;
    await this.#incoming.idle();
    return this.ended;
  }

  async #drain(): Promise<void> {
    while (this.#owed.count + this.#outgoing.count > 0) await Promise.all([this.#owed.idle(), this.#outgoing.idle()]);
  }

  async #awaitPeerEnd(deadline: Deadline): Promise<void> {
    while (!this.#receivedAll) {
      const before = this.#lastActive;
      await withDeadline(this.#reading, { timeoutMs: Math.min(PEER_END_GRACE_MS, deadline.timeoutMs) }, 0, "").catch(
        () => undefined,
      );
      if (this.#receivedAll) return;
      if (deadline.timeoutMs === 0)
        throw new TimeoutError("The client went on sending until the time to close had run out.");
      if (this.#lastActive === before && this.#incoming.count === 0) {
        this.#dismissed = true;
        this.abort();
        return;
      }
    }
  }

  async #read(): Promise<void> {
    try {
      await takeAll(
        () => this.#receive(),
        (item) => this.#take(item),
      );
      this.#correlator.fail(peerFinished());
    } catch (thrown) {
      this.#correlator.fail(toError(thrown));
      this.abort(toError(thrown));
    }
    this.#receivedAll = true;
    // A failure to close ends the channel with that error, which is how the owner learns of it.
    if (!this.#options.halfClose || this.#finishing) this.close().catch(() => undefined);
  }

  #receive(): Promise<Message | undefined> {
    // A reply that one of these calls is waiting for may lie behind further requests, so then reading goes on.
    if (this.#incoming.count < this.#options.maxCalls || this.#correlator.size > 0) return this.channel.receive();
    return this.#pauseReader().then(() => this.#receive());
  }

  #take(item: Message): void {
    if (this.#requestReply) this.#handle(item as unknown as RequestContext);
    else if (!this.#correlator.accept(item)) this.#handleMessage(item);
    else if (this.#options.replaceable && !this.durable && asksToReconnect(item)) this.close().catch(() => undefined);
  }

  #pauseReader(): Promise<void> {
    return new Promise((resolve) => {
      this.#wakeReader = () => {
        this.#wakeReader = undefined;
        resolve();
      };
    });
  }

  #handleMessage(message: Message): void {
    const { receiver } = this.#options;
    const related = message.headers.relatesTo !== undefined;
    if (!message.fault && !(related && this.#duplex)) {
      this.#handle(new DuplexIncoming(message, this, this.#duplex));
      return;
    }
    this.#lastActive = performance.now();
    if (message.fault) this.queued(message)?.reject(new FaultError(message.fault));
    // One that is related is the late reply to a call that has timed out. Its stream would block those behind it.
    streamOf(message)?.cancel();
    if (message.fault && !related) receiver.report(new FaultError(message.fault));
  }

  #handle(incoming: Incoming): void {
    const { receiver, maxCalls, side } = this.#options;
    if (this.#incoming.count >= maxCalls * 16) {
      throw new LimitError(
        "The number of calls under way in one session, while it waits for a reply,",
        "maxCallsPerSession",
        maxCalls,
      );
    }
    const twoWay = receiver.expectsReply(incoming.message);
    // A call that arrives while closing is taken only if one of this side's calls may depend on it.
    const late = this.#finishing !== undefined && (this.#sentAll || this.#correlator.size === 0);
    // A one-way callback may itself be waiting for the client to close.
    const owed = !late && (twoWay || side === "service");
    this.#incoming.begin();
    if (owed) this.#owed.begin();
    void receiver.receive(incoming, this, late && twoWay ? "The session is closing" : undefined).then(() => {
      if (this.#incoming.count === 1) this.#lastActive = performance.now();
      if (owed) this.#owed.end();
      this.#incoming.end();
      this.#wakeReader?.();
    });
  }

  #watchIdleness(delayMs: number): void {
    this.#idleTimer = startTimer(delayMs, () => {
      const { idleTimeoutMs } = this.#options.timeouts;
      const busy = this.#incoming.count + this.#outgoing.count > 0;
      const left = busy ? idleTimeoutMs : this.#lastActive + idleTimeoutMs - performance.now();
      if (left > 0) this.#watchIdleness(left);
      else this.close().catch(() => undefined);
    })?.unref();
  }

  #onEnded(error: Error | undefined): Error | undefined {
    clearTimeout(this.#idleTimer);
    this.#controller?.abort(error);
    return this.#dismissed ? undefined : error;
  }
}

class DuplexIncoming implements Incoming {
  readonly message: Message;
  readonly #conversation: Conversation;
  readonly #canReply: boolean;

  constructor(message: Message, conversation: Conversation, canReply: boolean) {
    this.message = message;
    this.#conversation = conversation;
    this.#canReply = canReply;
  }

  get signal(): AbortSignal {
    return this.#conversation.signal;
  }

  reply(reply?: Message): Promise<void> {
    // With nothing to relate it to, the peer could take a fault for the answer to another call.
    const wanted = reply && this.#canReply && this.message.headers.messageId !== undefined;
    return wanted ? this.#conversation.channel.send(reply) : DONE;
  }
}

function peerFinished(): CommunicationError {
  return new CommunicationError(
    "CONNECTION_LOST",
    "The peer ended the session before it answered. The call may have been processed.",
  );
}
