import {
  BaseChannelListener,
  type BuildContext,
  ConfigurationError,
  decodeReceived,
  type InputChannel,
  LimitError,
  type Message,
  type MessageEncoder,
  ProtocolError,
  parseContentType,
  QueuedChannel,
  receiveContext,
  TimeoutError,
  toError,
} from "@indigojs/core";
import type { ChannelModel, ConfirmChannel } from "amqplib";
import { Acknowledgements } from "./acknowledgements.ts";
import { type QueueAddress, queueAddress } from "./address.ts";
import { countIn, Delivery, type Source } from "./delivery.ts";
import { HEADERS } from "./headers.ts";
import { Link } from "./link.ts";
import type { Settings } from "./settings.ts";
import { declareAddress, declareFailures } from "./topology.ts";

const DELIVERIES = "x-delivery-count";
const SUSPECT_AFTER = 3;

/** Consumes a queue. The prefetch bounds what waits here. */
class QueueReceiver extends QueuedChannel<Message> implements InputChannel {
  readonly link: Link;
  readonly #address: QueueAddress;
  readonly #context: BuildContext;
  readonly #settings: Settings;
  readonly #encoder: MessageEncoder;
  readonly #held = new Set<Delivery>();
  // A message that kills its host takes its neighbours down with it, and the broker counts against them all. So those
  // that keep coming back are handled one at a time, and only the first in line is ever blamed.
  #suspects: Delivery[] = [];
  #blamed = false;
  // These wait as the broker sent them, while the decoded ones that no one has received hold much memory.
  #undecoded: Delivery[] = [];
  #source: Source | undefined;
  #consumerTag: string | undefined;
  #stopping: Promise<void> | undefined;
  #onDrained: (() => void) | undefined;

  constructor(address: QueueAddress, context: BuildContext, settings: Settings) {
    super(`The channel from ${address.href}`, context.timeouts, settings.prefetch);
    this.backlog.bounded = true;
    this.#address = address;
    this.#context = context;
    this.#settings = settings;
    this.#encoder = context.createEncoder({ maxMessageSize: settings.maxMessageSize });
    this.link = new Link(address, context, settings, {
      attach: (connection, channel, drop) => this.#attach(connection, channel, drop),
      detach: () => this.#detach(),
    });
  }

  /** Takes no more from the broker. What has come already is still handled. */
  stop(): Promise<void> {
    this.#stopping ??= (async () => {
      if (this.#consumerTag) await this.#source?.channel.cancel(this.#consumerTag).catch(() => undefined);
      // All but the one that is being handled go back with the connection.
      for (const waiting of [...this.#suspects.splice(1), ...this.#undecoded.splice(0)]) this.#held.delete(waiting);
      this.incoming.end();
    })();
    return this.#stopping;
  }

  protected override async onClose(): Promise<void> {
    await this.stop();
    // What no one has received goes back to the queue with the connection.
    for (const message of this.incoming.drain()) this.#held.delete(message.properties.get(receiveContext) as Delivery);
    if (this.#held.size > 0) {
      await new Promise<void>((resolve) => {
        this.#onDrained = resolve;
      });
    }
    this.#source?.acknowledgements.flush();
    await this.link.close();
  }

  protected override onEnd(error: Error | undefined): void {
    this.link.destroy();
    super.onEnd(error);
  }

  async #attach(connection: ChannelModel, channel: ConfirmChannel, drop: (cause: Error) => void): Promise<void> {
    const [address, settings] = [this.#address, this.#settings];
    await declareAddress(connection, address, settings);
    await declareFailures(connection, address, settings);
    await channel.prefetch(settings.prefetch);
    if (this.#stopping) return;
    const settled = (delivery: Delivery): void => this.#settled(delivery);
    const source: Source = {
      acknowledgements: new Acknowledgements(channel),
      address,
      settings,
      channel,
      drop,
      settled,
      report: this.#context.reportError,
      lost: false,
    };
    this.#source = source;
    // The next connection makes the queue again, and the message that was not acknowledged comes with it.
    channel.on("return", ({ fields }) => drop(new Error(`the queue ${fields.routingKey} is gone`)));
    const { consumerTag } = await channel.consume(address.queue, (raw) => {
      if (raw) source.acknowledgements.expect(raw);
      if (raw === null) drop(new Error(`the queue ${address.queue} is gone`));
      else if (!source.lost && !this.incoming.isEnded) this.#arrived(new Delivery(raw, source));
    });
    this.#consumerTag = consumerTag;
  }

  #detach(): void {
    if (this.#source) this.#source.lost = true;
    this.#source = undefined;
    this.#consumerTag = undefined;
    this.#suspects = [];
    this.#undecoded = [];
    this.#blamed = false;
    this.incoming.drain();
    this.#held.clear();
    this.#onDrained?.();
  }

  #arrived(delivery: Delivery): void {
    this.#held.add(delivery);
    const deliveries = countIn(delivery.raw, DELIVERIES);
    const { maxDeliveries } = this.#settings;
    if (deliveries < Math.min(SUSPECT_AFTER, maxDeliveries)) {
      this.#deliver(delivery);
      return;
    }
    const first = !this.#blamed;
    this.#blamed = true;
    // One that is being dead-lettered keeps its place in line, or the next killer would strike before it has gone.
    if (this.#suspects.push(delivery) > 1) return;
    if (first && deliveries >= maxDeliveries)
      delivery.reject(
        new LimitError(
          "The number of times that a host was lost while it held the message",
          "maxDeliveries",
          maxDeliveries,
        ),
      );
    else this.#deliver(delivery);
  }

  #settled(delivery: Delivery): void {
    this.#held.delete(delivery);
    if (this.#suspects[0] === delivery) {
      this.#suspects.shift();
      // The acknowledgement leaves first, in case the next one is the killer.
      const [next] = this.#suspects;
      if (next) setTimeout(() => this.#suspects[0] === next && this.#deliver(next), 5);
    }
    if (this.#held.size === 0) this.#onDrained?.();
  }

  #deliver(delivery: Delivery): void {
    if (this.incoming.isEnded) {
      this.#settled(delivery);
      return;
    }
    if (this.#undecoded.push(delivery) === 1) void this.#decodeAll(this.#undecoded);
  }

  async #decodeAll(line: Delivery[]): Promise<void> {
    while (line.length > 0 && line === this.#undecoded) {
      if (this.backlog.isFull && !this.incoming.isEnded) await this.incoming.space();
      else this.#queue(line.shift() as Delivery);
    }
  }

  #queue(delivery: Delivery): void {
    try {
      const message = this.#decode(delivery);
      delivery.id ??= message.headers.messageId;
      message.properties.set(receiveContext, delivery);
      this.incoming.push(message);
    } catch (thrown) {
      delivery.reject(toError(thrown));
    }
  }

  #decode({ raw }: Delivery): Message {
    const { maxMessageSize } = this.#settings;
    if (raw.content.length > maxMessageSize)
      throw new LimitError("The message's size in bytes", "maxMessageSize", maxMessageSize);
    const expires = countIn(raw, HEADERS.expires);
    if (expires > 0 && expires < Date.now())
      throw new TimeoutError("The message expired: its sender's timeToLiveMs has passed.");
    // CoreWCF sends no content type.
    const given: string | undefined = raw.properties.contentType;
    if (!given || given === this.#encoder.contentType) return decodeReceived(this.#encoder, raw.content);
    const contentType = parseContentType(given);
    if (this.#encoder.accepts(contentType)) return decodeReceived(this.#encoder, raw.content, contentType);
    throw new ProtocolError(
      `The message is ${given}, and this endpoint reads ${this.#encoder.contentType}. Give both sides the same encoder.`,
    );
  }
}

/** The service's side. It yields one channel, which outlasts its connections. */
export class QueueListener extends BaseChannelListener<InputChannel> {
  readonly uri: URL;
  readonly #receiver: QueueReceiver;

  constructor(uri: URL, context: BuildContext, settings: Settings) {
    const address = queueAddress(uri);
    super(`The listener at ${uri.href}`, context.timeouts);
    if (address.queue === "")
      throw new ConfigurationError(`The address ${uri.href} names no queue, which a service needs.`);
    this.uri = uri;
    this.#receiver = new QueueReceiver(address, context, settings);
  }

  protected override async onOpen(): Promise<void> {
    this.offer(this.#receiver);
    await this.#receiver.link.open();
  }

  protected override onClose(): Promise<void> {
    return this.#receiver.stop();
  }
}
