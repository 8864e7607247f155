import { type Dialog, dialogOf, wasDismissed } from "../capabilities/dialog.ts";
import { type CallOptions, Deadline, startTimer, withDeadline } from "../channel/deadline.ts";
import type { CommunicationObject, Timeouts } from "../channel/life-cycle.ts";
import {
  type DuplexSessionChannel,
  isSessionShape,
  type RequestChannel,
  type RequestContext,
  type Shape,
} from "../channel/shapes.ts";
import { CommunicationError, ProtocolError, reportAsLoss, StateError, TimeoutError, toError } from "../errors.ts";
import { FaultError } from "../message/fault.ts";
import type { Message } from "../message/message.ts";
import { Receipts, ranOutOfTime, Silence } from "./exchanges.ts";
import { Incoming } from "./incoming.ts";
import { ReadLoop, type Received } from "./read-loop.ts";
import { ReplyTable } from "./reply-table.ts";
import { Activity } from "./throttle.ts";

/** The channel on which a message was received. */
export interface PeerConnection {
  readonly shape: Shape;
  /** Resolves when the channel ends: with the error, or with `undefined` after a normal close. */
  readonly ended: Promise<Error | undefined>;
  /** Sends a message to the peer. Requires a duplex shape. */
  send(message: Message, options?: CallOptions): Promise<void>;
  /** Sends a message that has a `MessageID`, and returns the reply. Requires a duplex shape. */
  request(message: Message, options?: CallOptions): Promise<Message | undefined>;
  /** Waits for work in progress, then closes. It never rejects: `ended` has the outcome. */
  close(options?: CallOptions): Promise<void>;
  abort(reason?: Error): void;
}

/** The settings of a {@link Connection}. */
export interface ConnectionSettings {
  readonly shape: Shape;
  /** Whether the channel was accepted by a listener. */
  readonly accepted: boolean;
  readonly timeouts: Timeouts;
  /** How long the connection stays open while idle. */
  readonly idleTimeoutMs: number;
  /** The maximum number of received messages in progress. Reading pauses at this limit. */
  readonly maxConcurrent: number;
  /** The option that sets `maxConcurrent`, for errors. */
  readonly limitName?: string | undefined;
  /** Set it if `handle` only puts messages in a queue. */
  readonly relays?: boolean | undefined;
  /** The owner's pending requests, whose replies can arrive on any connection. `handle` receives those replies too. */
  readonly replies?: ReplyTable | undefined;
  /** Keeps the connection open after the peer has finished sending, until this side finishes too. */
  readonly halfClose?: boolean | undefined;
  /** Set it if another connection can replace this one. It is then dropped if it stops responding. */
  readonly replaceable?: boolean | undefined;
  /** Called with each message that is not a reply. It must not reject. */
  handle(incoming: Incoming): Promise<void> | void;
  /** Returns whether this side must finish handling a message before it stops sending. By default it must. */
  owes?(incoming: Incoming): boolean;
  /**
   * Called when the peer has finished sending and every message is handled. This side closes when it resolves, and
   * faults if it rejects.
   */
  onPeerDone?(connection: Connection): Promise<void> | void;
}

// An idle .NET client does not read, so it never answers the end of a session. It learns of it on its next call.
const GRACE_MS = 1000;

/** Manages an open channel of any shape, with its outgoing requests and incoming messages. */
export class Connection implements PeerConnection {
  readonly shape: Shape;
  /** The channel, typed as the widest shape. Only the members that `shape` supports are used. */
  readonly channel: DuplexSessionChannel;
  readonly hasSession: boolean;
  readonly isDuplex: boolean;
  readonly dialog: Dialog | undefined;
  readonly ended: Promise<Error | undefined>;
  /** Resolves when nothing more will be received. */
  readonly doneReceiving: Promise<void>;
  readonly #settings: ConnectionSettings;
  readonly #overRequests: boolean;
  readonly #reader: ReadLoop<Received> | undefined;
  readonly #outgoing = new Activity();
  readonly #owed = new Activity();
  readonly #receipts = new Receipts();
  readonly #silence = new Silence();
  #replies: ReplyTable | undefined;
  // The requests in the owner's table whose replies must come back on this connection.
  #expected: Set<string> | undefined;
  #finishing: Promise<void> | undefined;
  #closing: Promise<void> | undefined;
  #sentAll = false;
  #receivedAll = false;
  #dismissed = false;
  #retired = false;
  #lastActive = performance.now();
  #idleTimer: NodeJS.Timeout | undefined;
  #controller: AbortController | undefined;

  constructor(channel: CommunicationObject, settings: ConnectionSettings) {
    const { shape, accepted, replies } = settings;
    this.shape = shape;
    this.channel = channel as DuplexSessionChannel;
    this.hasSession = isSessionShape(shape);
    this.isDuplex = shape.startsWith("duplex");
    this.dialog = dialogOf(channel);
    this.#settings = settings;
    this.#overRequests = shape.startsWith("request-reply");
    this.ended = channel.ended.then((error) => this.#onEnded(error));
    if (accepted || this.isDuplex) {
      const reader: ReadLoop<Received> = new ReadLoop<Received>(this.channel, {
        maxConcurrent: settings.maxConcurrent,
        limitName: settings.limitName,
        relays: settings.relays,
        unordered: shape === "request-reply",
        intercept: this.isDuplex ? (item) => this.#takeReply(item as Message) : undefined,
        awaitsReply: () => this.#awaitsReply(),
        onPause: () => replies?.onNextWait.add(reader.wake),
        handle: (item) => this.#handle(item),
      });
      this.#reader = reader;
    }
    this.doneReceiving = this.#reader?.done.then((error) => this.#onReadAll(error)) ?? this.ended.then(() => undefined);
    // A durable dialog may rest for days, and has a limit of its own.
    if (!this.dialog?.durable) this.#watchIdleness(settings.idleTimeoutMs);
  }

  /** Whether the connection can send new messages. */
  get usable(): boolean {
    if (this.channel.state !== "opened" || this.#finishing || this.#retired) return false;
    return !this.#receivedAll || this.#settings.halfClose === true || this.#settings.onPeerDone !== undefined;
  }

  get hasEnded(): boolean {
    return this.channel.state === "closed" || this.channel.state === "faulted";
  }

  get isClosing(): boolean {
    return this.#closing !== undefined;
  }

  /** Whether the connection was dropped because it stopped responding. */
  get retired(): boolean {
    return this.#retired;
  }

  get receivedAll(): boolean {
    return this.#receivedAll;
  }

  get isIdle(): boolean {
    return this.#outgoing.count === 0 && !this.#reader?.underWay.count;
  }

  /**
   * Whether it has been idle for so long that the peer may have ended the session without this side having read that
   * yet.
   */
  get rested(): boolean {
    if (this.shape !== "duplex-session" || this.dialog || this.#outgoing.count > 0) return false;
    return performance.now() - this.#lastActive > GRACE_MS;
  }

  /** Whether one-way messages were sent in this session that the peer is not yet known to have received. */
  get hasUnconfirmed(): boolean {
    return this.#receipts.inDoubt > 0;
  }

  /** Aborted when the channel ends. */
  get signal(): AbortSignal {
    this.#controller ??= new AbortController();
    if (this.hasEnded) this.#controller.abort();
    return this.#controller.signal;
  }

  /** Sends a message without waiting for a reply. */
  send(message: Message, options?: CallOptions): Promise<void> {
    const awaited = this.#settings.replies && this.#expectReplyTo(message, options);
    const sending = this.channel.send(message, options);
    const number = this.hasSession && !awaited ? ++this.#receipts.sent : 0;
    this.#outgoing.begin();
    sending.then(() => {
      this.#receipts.accepted(number);
      this.#workEnded();
    }, this.#workEnded);
    return sending;
  }

  /** @param what The request, as the subject of a sentence. */
  request(message: Message, options?: CallOptions, what = "The request"): Promise<Message | undefined> {
    if (this.#overRequests) {
      const outcome = (this.channel as unknown as RequestChannel).request(message, options);
      this.holdFor(outcome);
      return outcome;
    }
    if (this.#receivedAll)
      return Promise.reject(new StateError(`${what} was not made: the peer is done sending, so no reply can come.`));
    const deadline = Deadline.from(options, this.#settings.timeouts.sendTimeoutMs);
    const send = (): Promise<void> => this.channel.send(message, deadline);
    this.#replies ??= new ReplyTable();
    return this.#watch(this.#replies.wait(message.headers.messageId as string, send, deadline, what), deadline);
  }

  /** Keeps the connection from idling out or closing until `work` settles. */
  holdFor(work: Promise<unknown>): void {
    this.#outgoing.begin();
    work.then(this.#workEnded, this.#workEnded);
  }

  /** Waits for work in progress, then tells the peer that this side has finished sending. */
  doneSending(options?: CallOptions): Promise<void> {
    this.#finishing ??= (async () => {
      const deadline = new Deadline(options, this.#settings.timeouts.closeTimeoutMs);
      await withDeadline(Promise.race([this.#drain(), this.ended]), deadline, 0, "The wait for the calls under way");
      this.#sentAll = true;
      if (this.shape !== "duplex-session" || this.channel.state !== "opened") return;
      await this.channel.doneSending(deadline);
      if (this.#receivedAll) await this.channel.close(deadline);
    })();
    return this.#finishing;
  }

  /** Like {@link close}, but rejects if the channel does not close normally. */
  finish(options?: CallOptions): Promise<void> {
    this.#closing ??= (async () => {
      const deadline = new Deadline(options, this.#settings.timeouts.closeTimeoutMs);
      try {
        await this.doneSending(deadline);
        if (this.#settings.accepted && this.shape === "duplex-session") await this.#awaitPeerEnd(deadline);
        await this.channel.close(deadline);
      } catch (thrown) {
        this.abort(toError(thrown));
        throw thrown;
      }
    })();
    return this.#closing;
  }

  close(options?: CallOptions): Promise<void> {
    return this.finish(options).catch(() => undefined);
  }

  abort(reason?: Error): void {
    this.channel.abort(reason);
  }

  /** Resolves when the channel has ended, and every message that came in on it has been handled. */
  async settled(): Promise<Error | undefined> {
    await this.#reader?.settled();
    return this.ended;
  }

  /** Resolves when the connection ends, with an error if accepted one-way messages may not have been delivered. */
  async loss(): Promise<Error | undefined> {
    const error = await this.ended;
    if (error === undefined || wasDismissed(error)) return undefined;
    if (this.dialog === undefined) return this.#receipts.lossBy(error);
    const failure = await this.dialog.acknowledged().catch(toError);
    return failure && (this.hasUnconfirmed || this.dialog.durable) ? reportAsLoss(error) : undefined;
  }

  readonly #workEnded = (): void => {
    // The clock matters only once nothing is under way.
    if (this.#outgoing.count === 1) this.#lastActive = performance.now();
    this.#outgoing.end();
  };

  /** Counts a wait for a reply as work, and learns from its outcome what the peer has and whether it is there. */
  #watch(outcome: Promise<Message>, deadline: Deadline): Promise<Message> {
    const { sent } = this.#receipts;
    const { epoch } = this.#silence;
    this.#outgoing.begin();
    this.#reader?.wake();
    outcome.then(
      (reply) => {
        // A fault may be the peer's refusal to go on.
        if (sent > 0 && !reply.fault) this.#receipts.confirmed(sent);
        this.#workEnded();
      },
      (error) => {
        this.#workEnded();
        if (ranOutOfTime(error) && this.#silence.timedOut(epoch, deadline.elapsedMs)) void this.#retire();
      },
    );
    return outcome;
  }

  async #retire(): Promise<void> {
    // A dialog replaces its own connections.
    if (!this.#settings.replaceable || this.shape !== "duplex-session" || this.dialog || this.#retired) return;
    this.#retired = true;
    await this.#outgoing.idle();
    const silent = new CommunicationError(
      "CONNECTION_LOST",
      "The connection was closed because the peer stopped responding.",
    );
    await withDeadline(this.close(), { timeoutMs: GRACE_MS }, 0, "").catch(() => this.abort(silent));
  }

  #expectReplyTo({ headers: { messageId, replyTo } }: Message, options: CallOptions | undefined): boolean {
    const reply = this.#settings.replies?.replyTo(messageId);
    if (reply === undefined) return false;
    if (!this.isDuplex || replyTo?.isAnonymous === false) return true;
    this.#expected ??= new Set();
    const forget = (): unknown => this.#expected?.delete(messageId as string);
    this.#expected.add(messageId as string);
    this.#watch(reply, Deadline.from(options, Infinity)).then(forget, forget);
    return true;
  }

  #awaitsReply(): "here" | "elsewhere" | undefined {
    if (this.#replies?.size || this.#expected?.size) return "here";
    return this.#settings.replies?.size && !this.#overRequests ? "elsewhere" : undefined;
  }

  #takeReply(message: Message): boolean {
    const { headers, fault } = message;
    const replies = this.#replies;
    this.#silence.heard();
    if (headers.relatesTo === undefined && fault && !this.#settings.accepted) {
      // Mono sends faults with no RelatesTo. With several requests open, no one can tell whose fault it is.
      const open = [...(replies?.ids ?? []), ...(this.#expected ?? [])];
      if (open.length === 1) headers.relatesTo = open[0];
      else if (replies?.size) {
        const cause = new FaultError(fault);
        const problem = `The peer sent a fault without saying which call it answers: ${cause.message}`;
        replies.fail(new ProtocolError(problem, { cause }));
        return true;
      }
    }
    return replies?.accept(headers.relatesTo, message) ?? false;
  }

  #handle(item: Received): Promise<void> | void {
    const settings = this.#settings;
    const request = this.#overRequests ? (item as RequestContext) : undefined;
    const late = this.#finishing !== undefined && (this.#sentAll || !this.#replies?.size);
    const incoming = new Incoming(request?.message ?? (item as Message), this, request, late);
    const owed = settings.owes?.(incoming) ?? true;
    if (owed) this.#owed.begin();
    const work = settings.handle(incoming);
    const ended = owed ? this.#owedEnded : this.#handled;
    if (work) work.then(ended, ended);
    else ended();
    return work;
  }

  readonly #handled = (): void => {
    if (this.#reader?.underWay.count === 1) this.#lastActive = performance.now();
  };

  readonly #owedEnded = (): void => {
    this.#handled();
    this.#owed.end();
  };

  async #drain(): Promise<void> {
    do await Promise.all([this.#reader?.started(), this.#owed.idle(), this.#outgoing.idle()]);
    while (this.#owed.count + this.#outgoing.count > 0);
  }

  async #awaitPeerEnd(deadline: Deadline): Promise<void> {
    while (!this.#receivedAll) {
      const before = this.#lastActive;
      const timeoutMs = Math.min(GRACE_MS, deadline.timeoutMs);
      await withDeadline(this.doneReceiving, { timeoutMs }, 0, "").catch(() => undefined);
      if (this.#receivedAll) return;
      if (deadline.timeoutMs === 0)
        throw new TimeoutError("The peer was still sending when the close timeout expired.");
      if (this.#lastActive === before && this.isIdle) {
        this.#dismissed = true;
        return this.abort();
      }
    }
  }

  #onReadAll(failure: Error | undefined): void {
    const { replies, halfClose, onPeerDone } = this.#settings;
    const error = failure ?? unanswered();
    this.#receivedAll = true;
    this.#replies?.fail(error);
    // The last replies to the owner's requests may still be on their way through its handler.
    if (this.#expected?.size) setImmediate(() => replies?.fail(error, this.#expected ?? []));
    if (failure) this.abort(failure);
    if (onPeerDone && !failure) void this.#askOwner(onPeerDone);
    else if (!halfClose || this.#finishing) void this.close();
  }

  async #askOwner(onPeerDone: (connection: Connection) => Promise<void> | void): Promise<void> {
    try {
      await this.#reader?.settled();
      await onPeerDone(this);
      await this.close();
    } catch (thrown) {
      this.abort(toError(thrown));
    }
  }

  #watchIdleness(delayMs: number): void {
    this.#idleTimer = startTimer(delayMs, () => {
      const { idleTimeoutMs } = this.#settings;
      const left = this.isIdle ? this.#lastActive + idleTimeoutMs - performance.now() : idleTimeoutMs;
      if (left > 0) this.#watchIdleness(left);
      else void this.close();
    })?.unref();
  }

  #onEnded(error: Error | undefined): Error | undefined {
    clearTimeout(this.#idleTimer);
    if (this.#reader) this.#settings.replies?.onNextWait.delete(this.#reader.wake);
    this.#controller?.abort(error);

    if (error === undefined) this.#receipts.confirmed(Infinity);
    return this.#dismissed ? undefined : error;
  }
}

function unanswered(): CommunicationError {
  return new CommunicationError(
    "CONNECTION_LOST",
    "The peer ended the session before it answered. The call may have been processed.",
  );
}
