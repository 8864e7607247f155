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
import type { Place, Recorder } from "./entry.ts";

/** What the channels of one factory or listener report to. */
export interface Tap {
  readonly record: Recorder;
  readonly level: Place["level"];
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
  readonly #place: (exchange?: number) => Place;

  constructor(inner: CommunicationObject, { record, level }: Tap, side: Place["side"], address: string | undefined) {
    super(inner);
    this.#record = record;
    this.#place = (exchange) => ({ side, level, address, session: this.sessionId, exchange });
  }

  override send(message: Message, options?: CallOptions): Promise<void> {
    this.#record("Send", message, this.#place());
    return super.send(message, options);
  }

  override async request(message: Message, options?: CallOptions): Promise<Message | undefined> {
    const exchange = this.#place(++exchanges);
    this.#record("Send", message, exchange);
    const reply = await super.request(message, options);
    if (reply) this.#record("Receive", reply, exchange);
    return reply;
  }

  override async receive(options?: CallOptions): Promise<Message | RequestContext | undefined> {
    const item = await super.receive(options);
    if (item instanceof Message) this.#record("Receive", item, this.#place());
    if (item instanceof Message || item === undefined) return item;
    const exchange = this.#place(++exchanges);
    this.#record("Receive", item.message, exchange);
    return new TappedRequest(item, (reply) => this.#record("Send", reply, exchange));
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
