import { type StoredDialogs, storedDialogs } from "../capabilities/dialog.ts";
import type { CallOptions } from "../channel/deadline.ts";
import type { CommunicationObject, CommunicationState } from "../channel/life-cycle.ts";
import { iterate } from "../channel/queue.ts";
import type {
  ChannelFactory,
  ChannelListener,
  DuplexSessionChannel,
  RequestChannel,
  RequestContext,
} from "../channel/shapes.ts";
import { EndpointAddress } from "../message/address.ts";
import type { Message } from "../message/message.ts";
import type { Key } from "../properties.ts";
import { markCopy } from "../same-copy.ts";
import { Children } from "./base.ts";

/** The base class for a wrapper that shares the life cycle of the layer below, and forwards its capabilities. */
export class Layered<Inner extends CommunicationObject> implements CommunicationObject {
  static {
    markCopy(Layered);
  }

  protected readonly inner: Inner;

  constructor(inner: Inner) {
    this.inner = inner;
  }

  get state(): CommunicationState {
    return this.inner.state;
  }

  get ended(): Promise<Error | undefined> {
    return this.inner.ended;
  }

  get<T>(key: Key<T>): T | undefined {
    return this.inner.get(key);
  }

  open(options?: CallOptions): Promise<void> {
    return this.inner.open(options);
  }

  close(options?: CallOptions): Promise<void> {
    return this.inner.close(options);
  }

  abort(reason?: Error): void {
    this.inner.abort(reason);
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }
}

type AnyChannel<Item> = Omit<DuplexSessionChannel & RequestChannel, "receive" | typeof Symbol.asyncIterator> & {
  receive(options?: CallOptions): Promise<Item | undefined>;
};

/**
 * A channel of any shape that forwards everything to the channel below. Override the members that your protocol
 * changes. Only the members of the actual shape are called.
 *
 * @typeParam Item What it receives: requests on a service's request-reply channel, and otherwise messages.
 * @example
 * ```ts
 * class Stamping extends LayeredChannel {
 *   override send(message: Message, options?: CallOptions) {
 *     message.headers.add(stamp());
 *     return super.send(message, options);
 *   }
 * }
 * ```
 */
export class LayeredChannel<Item extends Message | RequestContext = Message> extends Layered<AnyChannel<Item>> {
  constructor(inner: CommunicationObject) {
    super(inner as AnyChannel<Item>);
  }

  get sessionId(): string {
    return this.inner.sessionId;
  }

  get localAddress(): EndpointAddress | undefined {
    return this.inner.localAddress;
  }

  send(message: Message, options?: CallOptions): Promise<void> {
    return this.inner.send(message, options);
  }

  request(message: Message, options?: CallOptions): Promise<Message | undefined> {
    return this.inner.request(message, options);
  }

  receive(options?: CallOptions): Promise<Item | undefined> {
    return this.inner.receive(options);
  }

  doneSending(options?: CallOptions): Promise<void> {
    return this.inner.doneSending(options);
  }

  [Symbol.asyncIterator](): AsyncIterator<Item> {
    return iterate(() => this.receive());
  }
}

/** A received request that forwards everything to the one below. Override `reply` to see or change the answer. */
export class LayeredRequest implements RequestContext {
  readonly message: Message;
  protected readonly inner: RequestContext;

  /** @param message What the layers above receive in place of the request's own message. */
  constructor(inner: RequestContext, message: Message = inner.message) {
    this.inner = inner;
    this.message = message;
  }

  get signal(): AbortSignal {
    return this.inner.signal;
  }

  get gone(): boolean | undefined {
    return this.inner.gone;
  }

  reply(message?: Message, options?: CallOptions): Promise<void> {
    return this.inner.reply(message, options);
  }

  abort(reason?: Error): void {
    this.inner.abort(reason);
  }
}

/** A factory that wraps each channel of the factory below, including those that resume a stored dialog. */
export class LayeredFactory<Inner extends CommunicationObject, C extends CommunicationObject>
  extends Layered<ChannelFactory<Inner>>
  implements ChannelFactory<C>
{
  readonly #wrap: (inner: Inner, to: EndpointAddress | undefined) => C;
  readonly #channels = new Children<C>();

  /** @param wrap Its `to` is absent when a resumed dialog takes its address from the store. */
  constructor(inner: ChannelFactory<Inner>, wrap: (inner: Inner, to: EndpointAddress | undefined) => C) {
    super(inner);
    this.#wrap = wrap;
  }

  createChannel(to: EndpointAddress | string, via?: string): C {
    return this.#add(this.inner.createChannel(to, via), to);
  }

  override get<T>(key: Key<T>): T | undefined {
    const below = key === (storedDialogs as Key<unknown>) && this.inner.get(storedDialogs);
    if (!below) return super.get(key);
    const stored: StoredDialogs<C> = {
      listDialogs: () => below.listDialogs(),
      resumeChannel: (id, to, via) => this.#add(below.resumeChannel(id, to, via) as Inner, to),
    };
    return stored as T;
  }

  // A wrapper may still have messages to send, so it closes before the channel below it.
  override async close(options?: CallOptions): Promise<void> {
    try {
      await this.#channels.close(options);
    } finally {
      await super.close(options);
    }
  }

  override abort(reason?: Error): void {
    super.abort(reason);
    this.#channels.abort(reason);
  }

  #add(inner: Inner, to: EndpointAddress | string | undefined): C {
    return this.#channels.add(this.#wrap(inner, to === undefined ? undefined : EndpointAddress.from(to)));
  }
}

/** A listener that wraps each channel of the one below. */
export class LayeredListener<Inner extends CommunicationObject, C extends CommunicationObject>
  extends Layered<ChannelListener<Inner>>
  implements ChannelListener<C>
{
  readonly #wrap: (inner: Inner) => C;
  readonly #channels = new Children<C>();

  constructor(inner: ChannelListener<Inner>, wrap: (inner: Inner) => C) {
    super(inner);
    this.#wrap = wrap;
  }

  get uri(): URL {
    return this.inner.uri;
  }

  async accept(options?: CallOptions): Promise<C | undefined> {
    const channel = await this.inner.accept(options);
    return channel && this.#channels.add(this.#wrap(channel));
  }

  override abort(reason?: Error): void {
    super.abort(reason);
    this.#channels.abort(reason);
  }

  [Symbol.asyncIterator](): AsyncIterator<C> {
    return iterate(() => this.accept());
  }
}
