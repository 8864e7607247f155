import { LimitError } from "@indigojs/xml";
import { isInProcess } from "../address-policy/hosts.ts";
import { type RemotePeer, remotePeer } from "../capabilities/remote-peer.ts";
import { type CallOptions, Deadline, throwIfAborted } from "../channel/deadline.ts";
import { BaseCommunicationObject, type CommunicationObject, type Timeouts } from "../channel/life-cycle.ts";
import { type ChannelFactory, isSessionShape, type Shape } from "../channel/shapes.ts";
import { applyAddress } from "../element/base.ts";
import { CommunicationError, ConfigurationError, reportAsLoss, TimeoutError } from "../errors.ts";
import { EndpointAddress, socketHost } from "../message/address.ts";
import { captureMessage } from "../message/capture.ts";
import { FaultError } from "../message/fault.ts";
import type { Message } from "../message/message.ts";
import { uniqueId } from "../message/unique-id.ts";
import { Connection } from "./connection.ts";
import { type Delivery, deliver } from "./incoming.ts";
import { ReconnectingChannel } from "./reconnecting-channel.ts";
import type { ReplyTable } from "./reply-table.ts";
import { Activity } from "./throttle.ts";

/** The options of {@link MessageSender}. */
export interface MessageSenderOptions {
  /** The shape that the factory was built with. */
  readonly shape: Shape;
  readonly timeouts: Timeouts;
  /** The maximum number of open channels. When another is needed, an idle one is closed. Default 1,024. */
  readonly maxDestinations?: number | undefined;
  /**
   * The maximum number of pending sends to one destination. A further send fails, and ends a session. Default 16,384.
   */
  readonly maxPendingSends?: number | undefined;
  /** How long an unused channel is kept. Default 2 min, or the binding's `idleTimeoutMs` if that is less. */
  readonly idleTimeoutMs?: number | undefined;
  /** Set to `false` if sessions hold state, so that a channel that has ended is not replaced. Default true. */
  readonly reconnects?: boolean | undefined;
  /**
   * The owner's pending requests, which `handle` matches replies against. Those sent on a connection fail when it ends.
   */
  readonly replies?: ReplyTable | undefined;
  /** Called with each message received on a duplex channel, except replies to {@link MessageSender.request}. */
  handle?(delivery: Delivery): Promise<void> | void;
  /** Called when a destination has finished sending. The session closes when it resolves, and faults if it rejects. */
  readonly onPeerDone?: (() => Promise<void> | void) | undefined;
  /** Called when an open channel closes or faults. */
  onChannelEnd?(error: Error | undefined): void;
  /** Called instead of `onError` when one-way messages to a destination may have been lost. Later sends wait for it. */
  onLoss?(error: Error, to: EndpointAddress): void;
  /** Called with errors that no pending call can report. It must not throw. */
  onError(error: Error): void;
}

/** The options of one send. */
export interface SendOptions extends CallOptions {
  /** The physical address to connect to, if it differs from the destination. */
  readonly via?: string | undefined;
}

interface Link {
  readonly channel: ReconnectingChannel<Connection>;
  readonly peer: RemotePeer | undefined;
  /** Resolves when the owner has been told of the end of its latest connection. */
  judged: Promise<void> | undefined;
  pending: number;
}

/** Whether an error proves that a message did not reach its service, so that it is safe to send it again. */
export function wasNotDelivered(error: unknown): boolean {
  return (
    error instanceof CommunicationError &&
    (error.code === "ENDPOINT_NOT_FOUND" || error.code === "CONNECTION_FAILED" || error.code === "SERVER_TOO_BUSY")
  );
}

/** Whether an error leaves it unknown if the service processed a message: a timeout, or a lost connection. */
export function isInDoubt(error: unknown): boolean {
  return error instanceof TimeoutError || (error instanceof CommunicationError && error.code === "CONNECTION_LOST");
}

/**
 * Sends messages to any address through a factory of any shape. It keeps one channel for each destination, opens it on
 * first use, and replaces it after a failure. If the factory is not open yet, the sender opens and closes it.
 */
export class MessageSender extends BaseCommunicationObject {
  readonly #factory: ChannelFactory<CommunicationObject>;
  readonly #ownsFactory: boolean;
  readonly #options: MessageSenderOptions;
  readonly #links = new Map<string, Link>();
  // These include the connections that have been replaced and are still closing.
  readonly #connections = new Set<Connection>();
  readonly #sends = new Activity();

  constructor(factory: ChannelFactory<CommunicationObject>, options: MessageSenderOptions) {
    super("The sender", options.timeouts);
    this.#factory = factory;
    this.#ownsFactory = factory.state === "created";
    this.#options = options;
  }

  /** Sends a message. With a request-reply shape, it returns the reply, if any. */
  send(message: Message, to: EndpointAddress, options?: SendOptions): Promise<Message | undefined> {
    return this.#transmit(message, to, options, this.#options.shape.startsWith("request-reply"));
  }

  /** Gives a message a new `MessageID`, sends it, and returns the reply that comes back on the same channel. */
  async request(message: Message, to: EndpointAddress, options?: SendOptions): Promise<Message | undefined> {
    if (this.#options.shape.startsWith("one-way"))
      throw new ConfigurationError(`The binding for ${to.uri} is one-way, so no reply can come back. Use another.`);
    Object.assign(message.headers, { messageId: uniqueId(), replyTo: EndpointAddress.anonymous });
    return this.#transmit(message, to, options, true);
  }

  protected override onOpen(deadline: CallOptions): Promise<void> | void {
    if (this.#ownsFactory) return this.#factory.open(deadline);
  }

  protected override async onClose(deadline: CallOptions): Promise<void> {
    await this.#sends.idle();
    const close = (connection: Connection): Promise<Error | undefined> =>
      connection
        .close(deadline)
        .then(async () => (await connection.loss()) ?? (connection.retired ? undefined : connection.ended));
    const failure = (await Promise.all([...this.#connections].map(close))).find((error) => error !== undefined);
    if (failure) throw failure;
    if (this.#ownsFactory) await this.#factory.close(deadline);
  }

  protected override onEnd(error: Error | undefined): void {
    for (const { channel } of this.#links.values()) channel.abort(error ?? this.stateError());
    for (const connection of this.#connections) connection.abort(error);
    if (this.#ownsFactory) this.#factory.abort(error);
  }

  async #transmit(
    message: Message,
    to: EndpointAddress,
    options: SendOptions | undefined,
    answered: boolean,
  ): Promise<Message | undefined> {
    this.checkOpen();
    throwIfAborted(options, "The send");
    const deadline = new Deadline(options, this.timeouts.sendTimeoutMs);
    const via = options?.via ?? to.uri;
    const key = via === to.uri ? via : `${to.uri} ${via}`;
    const link = this.#links.get(key) ?? this.#addLink(key, to, via);
    this.#checkRoom(link, to);
    applyAddress(message, to);
    const { ready } = link.channel;
    const sent = ready ? message : captureMessage(message);
    const go = (connection: Connection, gaveUp = false): Promise<Message | undefined> => {
      const call = gaveUp ? undefined : deadline;
      return answered
        ? connection.request(sent, call, `The request to ${to.uri}`)
        : (connection.send(sent, call) as Promise<undefined>);
    };
    link.pending++;
    this.#sends.begin();
    try {
      const reply = await (ready ? go(ready) : link.channel.use(go, deadline, sent.size));
      return reply ? markSender(reply, link.peer) : undefined;
    } finally {
      link.pending--;
      this.#forgetIfUnused(key, link);
      this.#sends.end();
    }
  }

  #checkRoom({ pending, channel }: Link, to: EndpointAddress): void {
    const { maxPendingSends = 16_384, shape } = this.#options;
    if (pending < maxPendingSends) return;
    const error = new LimitError(`The number of sends under way to ${to.uri}`, "maxPendingSends", maxPendingSends);
    if (isSessionShape(shape)) {
      channel.abort(reportAsLoss(error));
      channel.current?.abort(error);
    }
    throw error;
  }

  #addLink(key: string, to: EndpointAddress, via: string): Link {
    this.#makeRoom();
    const channel = new ReconnectingChannel<Connection>({
      what: `Connecting to ${to.uri}`,
      timeoutMs: Infinity,
      ordered: isSessionShape(this.#options.shape),
      isUsable: (connection) => connection.usable,
      dial: (signal) => this.#dial(key, link, to, via, signal),
    });
    const link: Link = { channel, peer: peerAt(via), judged: undefined, pending: 0 };
    this.#links.set(key, link);
    return link;
  }

  async #dial(key: string, link: Link, to: EndpointAddress, via: string, signal: AbortSignal): Promise<Connection> {
    const { shape, timeouts, idleTimeoutMs, replies, reconnects = true, onPeerDone, onError } = this.#options;
    const last = link.channel.current;
    if (last && !reconnects) throw new CommunicationError("CONNECTION_LOST", `The session with ${via} has ended.`);
    // What follows must not overtake messages that may still arrive, nor go before their loss is known.
    if (last?.hasUnconfirmed) await link.judged;
    signal.throwIfAborted();
    const channel = this.#factory.createChannel(to, via);
    await channel.open({ signal }).catch((cause: Error) => {
      if (!(cause instanceof TimeoutError)) throw cause;
      throw new CommunicationError("CONNECTION_FAILED", `Could not connect to ${via}: ${cause.message}`, { cause });
    });
    if (this.hasEnded) channel.abort();
    const handle = (delivery: Delivery): Promise<void> | void => this.#handle(delivery, link.peer);
    const connection = new Connection(channel, {
      ...{ shape, timeouts, replies, accepted: false, maxConcurrent: 1024, replaceable: reconnects },
      ...(onPeerDone && { onPeerDone }),
      idleTimeoutMs: idleTimeoutMs ?? Math.min(120_000, timeouts.idleTimeoutMs),
      handle: (incoming) => deliver(incoming, handle, onError),
    });
    this.#connections.add(connection);
    link.judged = this.#judge(connection, to).then(() => this.#forgetIfUnused(key, link));
    return connection;
  }

  async #judge(connection: Connection, to: EndpointAddress): Promise<void> {
    const loss = await connection.loss();
    const error = loss ?? (await connection.ended);
    this.#connections.delete(connection);
    if (this.hasEnded) return;
    const { onLoss, onError, onChannelEnd } = this.#options;
    if (loss) void (onLoss ? onLoss(loss, to) : onError(loss));
    if (this.state !== "opened") return;
    if (error && !loss) onError(error);
    onChannelEnd?.(error);
  }

  #forgetIfUnused(key: string, link: Link): void {
    const { current } = link.channel;
    if (link.pending > 0 || (current && (this.#connections.has(current) || this.#options.reconnects === false))) return;
    if (this.#links.get(key) === link) this.#links.delete(key);
  }

  #makeRoom(): void {
    const { maxDestinations = 1024 } = this.#options;
    if (this.#links.size < maxDestinations) return;
    for (const [key, { channel, pending }] of this.#links) {
      if (pending > 0 || channel.current?.isIdle === false) continue;
      this.#links.delete(key);
      void channel.current?.close();
      return;
    }
    throw new LimitError("The number of destinations in use at once", "maxDestinations", maxDestinations);
  }

  #handle(delivery: Delivery, peer: RemotePeer | undefined): Promise<void> | void {
    const { fault, headers } = markSender(delivery.message, peer);
    if (this.#options.handle) return this.#options.handle(delivery);
    // One that is related is the late reply to a request that has timed out.
    if (fault && headers.relatesTo === undefined) throw new FaultError(fault);
  }
}

function peerAt(via: string): RemotePeer | undefined {
  const url = URL.canParse(via) ? new URL(via) : undefined;
  return url && !isInProcess(url) ? { address: socketHost(url), port: Number(url.port) } : undefined;
}

// What comes back on a channel was sent by the host that was called, and an address policy needs to know that.
function markSender(message: Message, peer: RemotePeer | undefined): Message {
  if (peer && message.properties.get(remotePeer) === undefined) message.properties.set(remotePeer, peer);
  return message;
}
