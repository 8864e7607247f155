import type { CallOptions } from "../channel/deadline.ts";
import { BaseCommunicationObject, type CommunicationObject, type Timeouts } from "../channel/life-cycle.ts";
import { type ChannelListener, isSessionShape, type Shape } from "../channel/shapes.ts";
import { AcceptLoop } from "./accept-loop.ts";
import { Connection, type ConnectionSettings, type PeerConnection } from "./connection.ts";
import { type Delivery, deliver } from "./incoming.ts";
import type { ReplyTable } from "./reply-table.ts";

/** The options of {@link MessageReceiver}. */
export interface MessageReceiverOptions {
  /** The shape that the listener was built with. */
  readonly shape: Shape;
  readonly timeouts: Timeouts;
  /** The number of deliveries that one channel can have in progress before reading from it pauses. Default 1,024. */
  readonly maxConcurrent?: number | undefined;
  /** Set it if `handle` only puts messages in a queue, so that they do not wait for memory twice. */
  readonly relays?: boolean | undefined;
  /**
   * The owner's pending requests, which `handle` matches replies against. Those sent on a connection fail when it ends.
   */
  readonly replies?: ReplyTable | undefined;
  /** Called with each message, in its channel's order. The delivery is in progress until the result settles. */
  handle(delivery: Delivery): Promise<void> | void;
  /**
   * Called when a peer has finished sending and every message is handled. The session closes when it resolves, and
   * faults if it rejects.
   */
  readonly onPeerDone?: ((connection: PeerConnection) => Promise<void> | void) | undefined;
  /** Called when `handle` throws or a channel fails. It must not throw. */
  onError(error: Error): void;
}

/** Runs a listener of any shape, and passes the messages from all its channels to one function. */
export class MessageReceiver extends BaseCommunicationObject {
  readonly #loop: AcceptLoop<CommunicationObject>;
  readonly #settings: ConnectionSettings;
  readonly #onError: (error: Error) => void;
  readonly #connections = new Set<Connection>();

  constructor(listener: ChannelListener<CommunicationObject>, options: MessageReceiverOptions) {
    super(`The listener at ${listener.uri.href}`, options.timeouts);
    this.#onError = (error) => this.hasEnded || options.onError(error);
    this.#loop = new AcceptLoop(listener, { serve: (channel) => this.#serve(channel), onError: this.#onError });
    this.#settings = {
      ...options,
      accepted: true,
      maxConcurrent: options.maxConcurrent ?? 1024,
      limitName: "maxConcurrentMessages",
      idleTimeoutMs: isSessionShape(options.shape) ? options.timeouts.idleTimeoutMs : Infinity,
      handle: (incoming) => deliver(incoming, options.handle, options.onError),
    };
  }

  /** The listen address. Once the receiver is open, port 0 is replaced by the actual port. */
  get uri(): URL {
    return this.#loop.listener.uri;
  }

  protected override async onOpen(deadline: CallOptions): Promise<void> {
    await this.#loop.listener.open(deadline);
    this.#loop.start((error) => this.fault(error));
  }

  protected override async onClose(deadline: CallOptions): Promise<void> {
    const connections = [...this.#connections].map((each) => each.close(deadline).then(() => each.settled()));
    await Promise.all([this.#loop.listener.close(deadline), ...connections]);
  }

  protected override onEnd(error: Error | undefined): void {
    if (error) this.#loop.abort(error);
  }

  async #serve(channel: CommunicationObject): Promise<void> {
    await channel.open();
    if (this.state !== "opening" && this.state !== "opened") return channel.abort();
    const connection = new Connection(channel, this.#settings);
    this.#connections.add(connection);
    const error = await connection.settled();
    this.#connections.delete(connection);
    if (error) this.#onError(error);
  }
}
