import { LimitError } from "@indigojs/xml";
import { isInProcess } from "../address-policy/hosts.ts";
import { applyAddress } from "../channels/base.ts";
import { type CallOptions, Deadline, throwIfAborted, withDeadline } from "../channels/deadline.ts";
import { BaseCommunicationObject, type CommunicationObject, type Timeouts } from "../channels/life-cycle.ts";
import type { ChannelFactory, RequestChannel, Shape } from "../channels/shapes.ts";
import { CommunicationError, ConfigurationError, TimeoutError } from "../errors.ts";
import { EndpointAddress, socketHost } from "../message/address.ts";
import { FaultError } from "../message/fault.ts";
import type { Message } from "../message/message.ts";
import { uniqueId } from "../message/unique-id.ts";
import { type RemotePeer, remotePeer } from "../properties.ts";
import { Connection, type ConnectionSettings, type Delivery } from "./connection.ts";
import { ReplyTable } from "./reply-table.ts";

/** How a {@link MessageSender} behaves. */
export interface MessageSenderOptions {
  /** The shape that the factory was built with. */
  readonly shape: Shape;
  readonly timeouts: Timeouts;
  /** Channels that it keeps open. For one more, an idle one is closed. Default 1,024. */
  readonly maxDestinations?: number | undefined;
  /** Sends that may be under way to one destination. Default 16,384. */
  readonly maxPendingSends?: number | undefined;
  /** How long an unused channel is kept. Default 2 min, or the binding's `idleTimeoutMs` if that is less. */
  readonly idleTimeoutMs?: number | undefined;
  /** Takes all that arrives on a duplex channel, and must then offer it to `replies` itself. */
  handle?(delivery: Delivery): Promise<void> | void;
  /** Hears that a channel which had opened has ended. */
  onChannelEnd?(error: Error | undefined): void;
  /** Hears of failures that no caller is waiting for. It must not throw. */
  onError(error: Error): void;
}

/** The options of one send. */
export interface SendOptions extends CallOptions {
  /** Where to connect, when that is not the destination. */
  readonly via?: string | undefined;
}

interface Link {
  readonly channel: CommunicationObject;
  readonly opening: Promise<Connection>;
  readonly peer: RemotePeer | undefined;
  connection: Connection | undefined;
  /** Sends that wait for the channel to open. */
  waiting: number;
  pending: number;
}

/** Whether an error proves that a message did not reach its service, so that it is safe to send it again. */
export function wasNotDelivered(error: unknown): boolean {
  return (
    error instanceof CommunicationError &&
    (error.code === "ENDPOINT_NOT_FOUND" || error.code === "CONNECTION_FAILED" || error.code === "SERVER_TOO_BUSY")
  );
}

/**
 * Sends to any address through a factory of any shape. It keeps a channel for each destination, opens it on first
 * use, and replaces it when it has died. A factory that is not open yet is opened and closed with the sender.
 */
export class MessageSender extends BaseCommunicationObject {
  /** The requests that wait on its duplex channels. */
  readonly replies: ReplyTable = new ReplyTable();
  readonly #factory: ChannelFactory<CommunicationObject>;
  readonly #ownsFactory: boolean;
  readonly #options: MessageSenderOptions;
  readonly #settings: Omit<ConnectionSettings, "handle">;
  readonly #current = new Map<string, Link>();
  // These include the links that have been replaced and are still closing.
  readonly #links = new Set<Link>();

  constructor(factory: ChannelFactory<CommunicationObject>, options: MessageSenderOptions) {
    super("The sender", options.timeouts);
    this.#factory = factory;
    this.#ownsFactory = factory.state === "created";
    this.#options = options;
    this.#settings = {
      ...options,
      idleTimeoutMs: options.idleTimeoutMs ?? Math.min(120_000, options.timeouts.idleTimeoutMs),
      maxConcurrent: 1024,
      replies: this.replies,
    };
  }

  /** Sends a message. On the request-reply shapes it gives whatever comes back. */
  send(message: Message, to: EndpointAddress, options?: SendOptions): Promise<Message | undefined> {
    return this.#use(to, options, async (connection, deadline, peer) => {
      applyAddress(message, to);
      if (!connection.shape.startsWith("request-reply")) return void (await connection.send(message, deadline));
      const channel = connection.channel as unknown as RequestChannel;
      const reply = await connection.track(channel.request(message, deadline));
      return reply && markSender(reply, peer);
    });
  }

  /** Gives a message a new `MessageID`, sends it, and gives the reply that comes back on the same channel. */
  async request(message: Message, to: EndpointAddress, options?: SendOptions): Promise<Message | undefined> {
    const { shape } = this.#options;
    if (shape.startsWith("one-way"))
      throw new ConfigurationError(`The binding for ${to.uri} is one-way, so no reply can come back. Use another.`);
    const id = uniqueId();
    Object.assign(message.headers, { messageId: id, replyTo: EndpointAddress.anonymous });
    const send = (): Promise<Message | undefined> => this.send(message, to, options);
    if (shape.startsWith("request-reply")) return send();
    return this.replies.wait(id, send, options, this.timeouts.sendTimeoutMs, `The request to ${to.uri}`);
  }

  protected override onOpen(deadline: CallOptions): Promise<void> | void {
    if (this.#ownsFactory) return this.#factory.open(deadline);
  }

  protected override async onClose(deadline: CallOptions): Promise<void> {
    const close = async (link: Link): Promise<Error | undefined> => {
      if (link.connection === undefined && link.waiting === 0) return void link.channel.abort();
      const connection = await link.opening.catch(() => undefined);
      // The sends that waited for the channel go first.
      while (connection && link.waiting > 0) await new Promise(setImmediate);
      await connection?.close(deadline);
      return connection?.ended;
    };
    const failure = (await Promise.all([...this.#links].map(close))).find((error) => error !== undefined);
    if (failure) throw failure;
    if (this.#ownsFactory) await this.#factory.close(deadline);
  }

  protected override onEnd(error: Error | undefined): void {
    this.replies.fail(error ?? this.stateError());
    for (const link of this.#links) link.channel.abort(error);
    if (this.#ownsFactory) this.#factory.abort(error);
  }

  async #use<T>(
    to: EndpointAddress,
    options: SendOptions | undefined,
    work: (connection: Connection, deadline: CallOptions, peer: RemotePeer | undefined) => Promise<T>,
  ): Promise<T> {
    this.checkOpen();
    throwIfAborted(options, "The send");
    const { maxPendingSends = 16_384 } = this.#options;
    const deadline = new Deadline(options, this.timeouts.sendTimeoutMs);
    const link = this.#linkTo(to, options?.via ?? to.uri);
    if (link.pending >= maxPendingSends)
      throw new LimitError(`The number of sends under way to ${to.uri}`, "maxPendingSends", maxPendingSends);
    link.pending++;
    try {
      // While earlier sends still wait for the channel, this one waits behind them, to keep the order.
      if (link.connection === undefined || link.waiting > 0) {
        link.waiting++;
        try {
          await withDeadline(link.opening, deadline, 0, `Connecting to ${to.uri}`);
        } finally {
          link.waiting--;
        }
      }
      return await work(link.connection as Connection, deadline, link.peer);
    } finally {
      link.pending--;
    }
  }

  #linkTo(to: EndpointAddress, via: string): Link {
    const key = via === to.uri ? via : `${to.uri} ${via}`;
    const known = this.#current.get(key);
    if (known && (known.connection?.usable ?? known.channel.state !== "faulted")) return known;
    this.#current.delete(key);
    this.#makeRoom();
    const channel = this.#factory.createChannel(to, via);
    const peer = peerAt(via);
    const opened = (): Connection => {
      const handle = (delivery: Delivery): Promise<void> | void => this.#handle(delivery, peer);
      link.connection = new Connection(channel, false, { ...this.#settings, handle });
      return link.connection;
    };
    const opening = channel.open().then(opened, (cause: Error) => {
      if (!(cause instanceof TimeoutError)) throw cause;
      throw new CommunicationError("CONNECTION_FAILED", `Could not connect to ${via}: ${cause.message}`, { cause });
    });
    const link: Link = { channel, opening, peer, connection: undefined, waiting: 0, pending: 0 };
    this.#current.set(key, link);
    this.#links.add(link);
    void this.#watch(key, link);
    return link;
  }

  async #watch(key: string, link: Link): Promise<void> {
    const connection = await link.opening.catch(() => undefined);
    const error = await connection?.ended;
    if (this.#current.get(key) === link) this.#current.delete(key);
    this.#links.delete(link);
    if (connection === undefined || this.state !== "opened") return;
    if (error) this.#options.onError(error);
    this.#options.onChannelEnd?.(error);
  }

  #makeRoom(): void {
    const { maxDestinations = 1024 } = this.#options;
    if (this.#current.size < maxDestinations) return;
    for (const [key, { connection, pending }] of this.#current) {
      if (pending > 0 || !connection?.isIdle) continue;
      this.#current.delete(key);
      void connection.close();
      return;
    }
    throw new LimitError("The number of destinations in use at once", "maxDestinations", maxDestinations);
  }

  #handle(delivery: Delivery, peer: RemotePeer | undefined): Promise<void> | void {
    const message = markSender(delivery.message, peer);
    const { expected } = delivery.connection as Connection;
    // Mono sends faults with no RelatesTo. With one request open, there is no doubt whose fault it is.
    if (message.fault && expected.size === 1) message.headers.relatesTo ??= expected.values().next().value;
    if (this.#options.handle) return this.#options.handle(delivery);
    if (!this.replies.accept(message) && message.fault) throw new FaultError(message.fault);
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
