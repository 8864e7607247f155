import type { CallOptions } from "../channel/deadline.ts";
import { BaseCommunicationObject, type CommunicationObject, type Timeouts } from "../channel/life-cycle.ts";
import { AsyncQueue, iterate } from "../channel/queue.ts";
import type { ChannelFactory, ChannelListener } from "../channel/shapes.ts";
import { EndpointAddress } from "../message/address.ts";
import type { Message } from "../message/message.ts";
import { Backlog } from "../runtime/backlog.ts";

/** A set of objects that end with their owner. Each is removed when it ends. */
export class Children<C extends CommunicationObject = CommunicationObject> implements Iterable<C> {
  readonly #members = new Set<C>();

  get size(): number {
    return this.#members.size;
  }

  add<Child extends C>(child: Child): Child {
    this.#members.add(child);
    void child.ended.then(() => this.#members.delete(child));
    return child;
  }

  /** Closes them all, and then throws the first failure. */
  async close(options?: CallOptions): Promise<void> {
    const results = await Promise.allSettled([...this.#members].map((child) => child.close(options)));
    for (const result of results) if (result.status === "rejected") throw result.reason;
  }

  abort(reason?: Error): void {
    for (const child of this.#members) child.abort(reason);
  }

  [Symbol.iterator](): Iterator<C> {
    return this.#members.values();
  }
}

/** A factory that keeps track of its channels. An override of `onClose` or `onEnd` must call the base method. */
export abstract class BaseChannelFactory<C extends CommunicationObject>
  extends BaseCommunicationObject
  implements ChannelFactory<C>
{
  readonly #channels = new Children<C>();

  protected abstract onCreateChannel(to: EndpointAddress, via: string): C;

  createChannel(to: EndpointAddress | string, via?: string): C {
    this.checkOpen();
    const address = EndpointAddress.from(to);
    return this.#channels.add(this.onCreateChannel(address, via ?? address.uri));
  }

  protected override onClose(deadline: CallOptions): Promise<void> {
    return this.#channels.close(deadline);
  }

  protected override onEnd(error: Error | undefined): void {
    this.#channels.abort(error);
  }
}

/** A listener that queues the channels passed to `offer`. An override of `onEnd` must call the base method. */
export abstract class BaseChannelListener<C extends CommunicationObject>
  extends BaseCommunicationObject
  implements ChannelListener<C>
{
  abstract readonly uri: URL;
  readonly #waiting: AsyncQueue<C>;
  readonly #channels = new Children<C>();

  /** @param maxPending How many channels may wait to be accepted. */
  constructor(label: string, timeouts: Timeouts, maxPending = 1024) {
    super(label, timeouts);
    this.#waiting = new AsyncQueue(maxPending);
  }

  /** Whether {@link offer} would accept a channel now. */
  protected get canOffer(): boolean {
    return !this.#waiting.isFull && (this.state === "opening" || this.state === "opened");
  }

  /** Queues a channel for the consumer. Returns `false` if the queue is full or the listener has stopped. */
  protected offer(channel: C): boolean {
    if (!this.canOffer) return false;
    this.#waiting.push(this.#channels.add(channel));
    return true;
  }

  async accept(options?: CallOptions): Promise<C | undefined> {
    if (this.state === "created") throw this.stateError();
    return this.#waiting.take(options);
  }

  [Symbol.asyncIterator](): AsyncIterator<C> {
    return iterate(() => this.accept());
  }

  override abort(reason?: Error): void {
    super.abort(reason);
    // After a close, the sessions that it had yielded are still there.
    this.#channels.abort(reason);
  }

  protected override onEnd(error: Error | undefined): void {
    for (const channel of this.#waiting.drain()) channel.abort(error);
    this.#waiting.end(this.state === "faulted" ? error : undefined);
    if (error) this.#channels.abort(error);
  }
}

/** A channel whose received items wait in a bounded queue. An override of `onEnd` must call the base method. */
export class QueuedChannel<T extends object> extends BaseCommunicationObject implements AsyncIterable<T> {
  /** The queue of received items. Push each item that arrives, and end the queue after the last. */
  readonly incoming: AsyncQueue<T>;

  protected readonly backlog: Backlog = new Backlog();

  constructor(label: string, timeouts: Timeouts, capacity = 64) {
    super(label, timeouts);
    this.incoming = new AsyncQueue<T>(capacity, this.backlog);
  }

  /**
   * Synchronously takes a channel's next item, if one is ready. Returns `undefined` if the channel overrides `receive`.
   */
  static receiveNow<T extends object>(channel: { receive(): Promise<T | undefined> }): T | undefined {
    if (channel.receive !== QueuedChannel.prototype.receive) return undefined;
    const queued = channel as QueuedChannel<T>;
    return queued.state === "created" ? undefined : queued.incoming.takeNow();
  }

  receive(options?: CallOptions): Promise<T | undefined> {
    return this.state === "created" ? Promise.reject(this.stateError()) : this.incoming.take(options);
  }

  [Symbol.asyncIterator](): AsyncIterator<T> {
    return iterate(() => this.receive());
  }

  protected override onEnd(error: Error | undefined): void {
    this.incoming.end(error);
    this.backlog.end(this.incoming);
  }
}

/** Addresses a message to a channel's remote address, unless it has a `To` already. */
export function applyAddress(message: Message, address: EndpointAddress): void {
  if (message.headers.to === undefined) message.headers.addressTo(address);
}
