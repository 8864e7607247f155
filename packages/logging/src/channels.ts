import {
  type CallOptions,
  type ChannelFactory,
  type ChannelListener,
  type CommunicationObject,
  LayeredChannel,
  LayeredFactory,
  LayeredListener,
  LayeredRequest,
  Message,
  type RequestContext,
} from "@indigojs/core";
import type { Direction, Place, Recorder } from "./entry.ts";

/** What the channels of one factory or listener report to. */
export interface Tap {
  readonly record: Recorder;
  readonly height: Pick<Place, "level" | "layer">;
  opened(what: string): void;
}

let exchanges = 0;

class TappedRequest extends LayeredRequest {
  readonly #onReply: (reply: Message) => void;

  constructor(inner: RequestContext, onReply: (reply: Message) => void) {
    super(inner);
    this.#onReply = onReply;
  }

  override reply(reply?: Message, options?: CallOptions): Promise<void> {
    if (reply) this.#onReply(reply);
    return super.reply(reply, options);
  }
}

class TappedChannel extends LayeredChannel<Message | RequestContext> {
  readonly #record: Recorder;
  #place: Place;

  constructor(inner: CommunicationObject, { record, height }: Tap, side: Place["side"], address: string | undefined) {
    super(inner);
    this.#record = record;
    this.#place = { side, address, ...height };
  }

  override send(message: Message, options?: CallOptions): Promise<void> {
    this.#log("Send", message);
    return super.send(message, options);
  }

  override async request(message: Message, options?: CallOptions): Promise<Message | undefined> {
    const exchange = ++exchanges;
    this.#log("Send", message, exchange);
    const reply = await super.request(message, options);
    if (reply) this.#log("Receive", reply, exchange);
    return reply;
  }

  override receive(options?: CallOptions): Promise<Message | RequestContext | undefined> {
    return super.receive(options).then(this.#received);
  }

  readonly #received = (item: Message | RequestContext | undefined): Message | RequestContext | undefined => {
    if (item instanceof Message) this.#log("Receive", item);
    if (item instanceof Message || item === undefined) return item;
    const exchange = ++exchanges;
    this.#log("Receive", item.message, exchange);
    return new TappedRequest(item, (reply) => this.#log("Send", reply, exchange));
  };

  #log(direction: Direction, message: Message, exchange?: number): void {
    const session = this.sessionId;
    if (session !== this.#place.session) this.#place = { ...this.#place, session };
    this.#record(direction, message, this.#place, exchange);
  }
}

export class TappedFactory extends LayeredFactory<CommunicationObject, TappedChannel> {
  readonly #tap: Tap;

  constructor(inner: ChannelFactory<CommunicationObject>, tap: Tap) {
    super(inner, (channel, to) => new TappedChannel(channel, tap, "client", to?.uri));
    this.#tap = tap;
  }

  override async open(options?: CallOptions): Promise<void> {
    const first = this.state === "created";
    await super.open(options);
    if (first) this.#tap.opened("A client");
  }
}

export class TappedListener extends LayeredListener<CommunicationObject, TappedChannel> {
  readonly #tap: Tap;

  constructor(inner: ChannelListener<CommunicationObject>, tap: Tap) {
    super(inner, (channel) => new TappedChannel(channel, tap, "service", inner.uri.href));
    this.#tap = tap;
  }

  override async open(options?: CallOptions): Promise<void> {
    const first = this.state === "created";
    await super.open(options);
    if (first) this.#tap.opened(`The listener at ${this.uri.href}`);
  }
}
