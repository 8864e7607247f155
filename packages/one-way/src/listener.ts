import {
  BaseChannelListener,
  type BuildContext,
  type CallOptions,
  type Delivery,
  type InputChannel,
  type Message,
  MessageReceiver,
  QueuedChannel,
  type Shape,
} from "@indigojs/core";
import { directAnswerer } from "@indigojs/core/security";
import { type OneWayOptions, PACKET_ROUTABLE } from "./settings.ts";

/** The one channel of a listener, into which the messages of all the channels below flow. */
class MergedChannel extends QueuedChannel<Message> {
  readonly receiver: MessageReceiver;

  constructor(carrier: Shape, uri: URL, context: BuildContext, options: OneWayOptions) {
    super(`The one-way channel at ${uri.href}`, context.timeouts, options.maxPendingMessages);
    const answerer = carrier === "one-way" ? undefined : context.parameters.get(directAnswerer);
    this.receiver = new MessageReceiver(context.buildInnerListener(carrier, uri), {
      shape: carrier,
      timeouts: context.timeouts,
      // Requests have no order to keep, and an answer that takes long must not hold up the others.
      maxConcurrent: answerer && carrier === "request-reply" ? 64 : 1,
      relays: true,
      handle: (delivery) => (answerer?.takes(delivery.message) ? answerer.answer(delivery) : this.#take(delivery)),
      onError: context.reportError,
    });
    void this.receiver.ended.then((error) => (error ? this.fault(error) : this.incoming.end()));
  }

  protected override onClose(deadline: CallOptions): Promise<void> {
    return this.receiver.close(deadline);
  }

  protected override onEnd(error: Error | undefined): void {
    super.onEnd(error);
    if (error) this.receiver.abort(error);
    else this.receiver.close().catch(() => undefined);
  }

  // A sender is told "accepted" only once its message is in the queue, which the consumer can read to its end.
  async #take({ message }: Delivery): Promise<void> {
    while (this.incoming.isFull && !this.incoming.isEnded) await this.incoming.space();
    if (this.incoming.isEnded) throw this.stateError();
    for (const header of message.headers.findAll(PACKET_ROUTABLE.localName, PACKET_ROUTABLE.namespace))
      header.understood = true;
    this.incoming.push(message);
  }
}

export class OneWayListener extends BaseChannelListener<InputChannel> {
  readonly #channel: MergedChannel;

  constructor(carrier: Shape, uri: URL, context: BuildContext, options: OneWayOptions) {
    super(`The listener at ${uri.href}`, context.timeouts);
    this.#channel = new MergedChannel(carrier, uri, context, options);
  }

  get uri(): URL {
    return this.#channel.receiver.uri;
  }

  protected override async onOpen(deadline: CallOptions): Promise<void> {
    await this.#channel.receiver.open(deadline);
    this.offer(this.#channel);
  }

  protected override onClose(deadline: CallOptions): Promise<void> {
    return this.#channel.receiver.close(deadline);
  }

  protected override onEnd(error: Error | undefined): void {
    super.onEnd(error);
    this.#channel.receiver.abort(error);
  }
}
