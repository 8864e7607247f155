import { type CallOptions, Deadline, startTimer, withDeadline } from "../channels/deadline.ts";
import type { CommunicationObject, Timeouts } from "../channels/life-cycle.ts";
import { inOwnContext } from "../channels/own-context.ts";
import { takeAll } from "../channels/queue.ts";
import type { DuplexSessionChannel, RequestContext, Shape } from "../channels/shapes.ts";
import { CommunicationError, TimeoutError, toError } from "../errors.ts";
import type { Message } from "../message/message.ts";
import type { ReplyTable } from "./reply-table.ts";

/** The channel that a message came in on. */
export interface PeerConnection {
  readonly shape: Shape;
  /** Resolves when it has ended, with the cause unless that was in good order. */
  readonly ended: Promise<Error | undefined>;
  /** Sends to the peer. Only the duplex shapes can. */
  send(message: Message, options?: CallOptions): Promise<void>;
  /** Finishes the work under way and closes. It never rejects: `ended` has the outcome. */
  close(options?: CallOptions): Promise<void>;
  abort(reason?: Error): void;
}

/** A received message, on a channel of any shape. */
export interface Delivery {
  readonly message: Message;
  readonly connection: PeerConnection;
  /** Present on the request-reply shapes. A request that its handler leaves unanswered is accepted with no reply. */
  readonly request: RequestContext | undefined;
  /** Answers on the request's context, or sends on a duplex channel. With no message, it says "accepted". */
  reply(message?: Message, options?: CallOptions): Promise<void>;
}

/** How a connection behaves. */
export interface ConnectionSettings {
  readonly shape: Shape;
  readonly timeouts: Timeouts;
  /** How long it stays open while nothing happens. */
  readonly idleTimeoutMs: number;
  /** Deliveries that may be under way. At this number, reading stops. */
  readonly maxConcurrent: number;
  readonly replies: ReplyTable | undefined;
  handle(delivery: Delivery): Promise<void> | void;
  onError(error: Error): void;
}

// An idle .NET client does not read, so it never answers the end of a session.
const SILENCE_MS = 1000;

/** An open channel of any shape: it reads and hands out what arrives, counts the work under way, and closes. */
export class Connection implements PeerConnection {
  readonly shape: Shape;
  readonly ended: Promise<Error | undefined>;
  /** The channel, as the widest shape. Only what `shape` has is used. */
  readonly channel: DuplexSessionChannel;
  /** The ids of the requests whose replies must come back on it. */
  readonly expected: Set<string> = new Set();
  readonly #settings: ConnectionSettings;
  readonly #accepted: boolean;
  readonly #reading: Promise<void>;
  #handling = 0;
  #work = 0;
  #lastActive = performance.now();
  #receivedAll = false;
  #dismissed = false;
  #closing: Promise<void> | undefined;
  #wakeReader: (() => void) | undefined;
  #wakeCloser: (() => void) | undefined;
  #idleTimer: NodeJS.Timeout | undefined;

  /** @param accepted Whether a listener yielded the channel. */
  constructor(channel: CommunicationObject, accepted: boolean, settings: ConnectionSettings) {
    this.shape = settings.shape;
    this.channel = channel as DuplexSessionChannel;
    this.#settings = settings;
    this.#accepted = accepted;
    this.ended = channel.ended.then((error) => {
      clearTimeout(this.#idleTimer);
      this.#wakeCloser?.();
      return this.#dismissed ? undefined : error;
    });
    this.#reading = accepted || this.shape.startsWith("duplex") ? inOwnContext(() => this.#read()) : Promise.resolve();
    this.#watchIdleness(settings.idleTimeoutMs);
  }

  /** Whether new work can go out on it. */
  get usable(): boolean {
    return this.channel.state === "opened" && this.#closing === undefined;
  }

  get isIdle(): boolean {
    return this.#work === 0;
  }

  send(message: Message, options?: CallOptions): Promise<void> {
    this.#expectReplyTo(message);
    return this.track(this.channel.send(message, options));
  }

  /** Keeps it open until some work has ended. */
  track<T>(work: Promise<T>): Promise<T> {
    this.#work++;
    const done = (): void => {
      this.#lastActive = performance.now();
      if (--this.#work === 0) this.#wakeCloser?.();
    };
    work.then(done, done);
    return work;
  }

  close(options?: CallOptions): Promise<void> {
    this.#closing ??= this.#close(new Deadline(options, this.#settings.timeouts.closeTimeoutMs)).catch((thrown) =>
      this.abort(toError(thrown)),
    );
    return this.#closing;
  }

  abort(reason?: Error): void {
    this.channel.abort(reason);
  }

  /** Resolves when it has ended, and all that came in on it has been handled. */
  async settled(): Promise<Error | undefined> {
    await this.#reading;
    while (this.#handling > 0) await this.#handlerEnd();
    return this.ended;
  }

  #expectReplyTo({ headers: { messageId, replyTo } }: Message): void {
    const reply = this.#settings.replies?.replyTo(messageId);
    if (reply === undefined || !this.shape.startsWith("duplex") || replyTo?.isAnonymous === false) return;
    const forget = (): boolean => this.expected.delete(messageId as string);
    this.expected.add(messageId as string);
    this.track(reply).then(forget, forget);
  }

  async #close(deadline: Deadline): Promise<void> {
    const { channel } = this;
    const drained = async (): Promise<void> => {
      while (this.#work > 0 && channel.state === "opened") {
        await new Promise<void>((resolve) => {
          this.#wakeCloser = resolve;
        });
      }
    };
    await withDeadline(drained(), deadline, 0, "The wait for the messages under way");
    if (this.#accepted && this.shape === "duplex-session" && channel.state === "opened") {
      await channel.doneSending(deadline);
      await this.#awaitPeerEnd(deadline);
    }
    await channel.close(deadline);
  }

  async #awaitPeerEnd(deadline: Deadline): Promise<void> {
    for (let seen = -1; !this.#receivedAll; ) {
      if (deadline.timeoutMs === 0) throw new TimeoutError("The peer went on sending until the time to close ran out.");
      if (seen === this.#lastActive && this.#handling === 0) {
        this.#dismissed = true;
        return this.abort();
      }
      seen = this.#lastActive;
      const timeoutMs = Math.min(SILENCE_MS, deadline.timeoutMs);
      await withDeadline(this.#reading, { timeoutMs }, 0, "").catch(() => undefined);
    }
  }

  async #read(): Promise<void> {
    let failure: Error | undefined;
    try {
      await takeAll(
        () => this.#receive(),
        (item) => void this.track(this.#handle(item)),
      );
    } catch (thrown) {
      failure = toError(thrown);
      this.abort(failure);
    }
    this.#receivedAll = true;
    // The last replies may still be on their way through the handler.
    if (this.expected.size > 0)
      setImmediate(() => this.#settings.replies?.fail(failure ?? unanswered(), this.expected));
    void this.close();
  }

  #receive(): Promise<Message | RequestContext | undefined> {
    if (this.#handling < this.#settings.maxConcurrent) return this.channel.receive();
    return this.#handlerEnd().then(() => this.#receive());
  }

  #handlerEnd(): Promise<void> {
    const earlier = this.#wakeReader;
    return new Promise((resolve) => {
      this.#wakeReader = () => {
        this.#wakeReader = undefined;
        earlier?.();
        resolve();
      };
    });
  }

  async #handle(item: Message | RequestContext): Promise<void> {
    const request = "reply" in item ? item : undefined;
    let answered = false;
    const reply = async (message?: Message, options?: CallOptions): Promise<void> => {
      if (request === undefined)
        return message && this.shape.startsWith("duplex") ? this.send(message, options) : undefined;
      if (answered && message === undefined) return;
      const earlier = answered;
      answered = true;
      await request.reply(message, options).catch((thrown) => {
        answered = earlier;
        throw thrown;
      });
    };
    this.#handling++;
    try {
      await this.#settings.handle({ message: request?.message ?? (item as Message), connection: this, request, reply });
      if (request) await reply();
    } catch (thrown) {
      if (!answered) request?.abort(toError(thrown));
      this.#settings.onError(toError(thrown));
    }
    this.#handling--;
    this.#wakeReader?.();
  }

  #watchIdleness(delayMs: number): void {
    this.#idleTimer = startTimer(delayMs, () => {
      const { idleTimeoutMs } = this.#settings;
      const left = this.#work > 0 ? idleTimeoutMs : this.#lastActive + idleTimeoutMs - performance.now();
      if (left > 0) this.#watchIdleness(left);
      else void this.close();
    })?.unref();
  }
}

function unanswered(): CommunicationError {
  return new CommunicationError(
    "CONNECTION_LOST",
    "The peer ended the session before it answered. The request may have been processed.",
  );
}
