import type { CallOptions } from "../channels/deadline.ts";
import { BaseCommunicationObject, type CommunicationObject, type Timeouts } from "../channels/life-cycle.ts";
import { type ChannelListener, isSessionShape, type Shape } from "../channels/shapes.ts";
import { toError } from "../errors.ts";
import { Connection, type ConnectionSettings, type Delivery } from "./connection.ts";
import type { ReplyTable } from "./reply-table.ts";

/** How a {@link MessageReceiver} behaves. */
export interface MessageReceiverOptions {
  /** The shape that the listener was built with. */
  readonly shape: Shape;
  readonly timeouts: Timeouts;
  /** Deliveries that one channel may have under way before reading from it stops. Default 1,024. */
  readonly maxConcurrent?: number | undefined;
  /** Requests in this table that are sent on a connection fail when it ends. */
  readonly replies?: ReplyTable | undefined;
  /** Takes each message, in the order of its channel. The delivery is under way until the result settles. */
  handle(delivery: Delivery): Promise<void> | void;
  /** Hears of what `handle` throws, and of channels that fail. It must not throw. */
  onError(error: Error): void;
}

/** Runs a listener of any shape, and hands the messages of all its channels to one function. */
export class MessageReceiver extends BaseCommunicationObject {
  readonly #listener: ChannelListener<CommunicationObject>;
  readonly #settings: ConnectionSettings;
  readonly #connections = new Set<Connection>();

  constructor(listener: ChannelListener<CommunicationObject>, options: MessageReceiverOptions) {
    super(`The listener at ${listener.uri.href}`, options.timeouts);
    this.#listener = listener;
    this.#settings = {
      ...options,
      replies: options.replies,
      maxConcurrent: options.maxConcurrent ?? 1024,
      idleTimeoutMs: isSessionShape(options.shape) ? options.timeouts.idleTimeoutMs : Infinity,
    };
  }

  /** The address. Once it is open, it has the real port in place of 0. */
  get uri(): URL {
    return this.#listener.uri;
  }

  protected override async onOpen(deadline: CallOptions): Promise<void> {
    await this.#listener.open(deadline);
    this.#acceptAll().catch((thrown) => this.fault(toError(thrown)));
  }

  protected override async onClose(deadline: CallOptions): Promise<void> {
    const connections = [...this.#connections].map((each) => each.close(deadline).then(() => each.settled()));
    await Promise.all([this.#listener.close(deadline), ...connections]);
  }

  protected override onEnd(error: Error | undefined): void {
    if (error === undefined) return;
    this.#listener.abort(error);
    for (const connection of this.#connections) connection.abort(error);
  }

  async #acceptAll(): Promise<void> {
    for await (const channel of this.#listener) {
      this.#serve(channel).catch((thrown) => this.#report(toError(thrown)));
    }
  }

  async #serve(channel: CommunicationObject): Promise<void> {
    await channel.open();
    if (this.state !== "opening" && this.state !== "opened") return channel.abort();
    const connection = new Connection(channel, true, this.#settings);
    this.#connections.add(connection);
    const error = await connection.settled();
    this.#connections.delete(connection);
    if (error) this.#report(error);
  }

  #report(error: Error): void {
    if (!this.hasEnded) this.#settings.onError(error);
  }
}
