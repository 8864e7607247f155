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
  TimeoutError,
  toError,
} from "@indigojs/core";
import { receiveContext } from "@indigojs/core/queues";
import type { ChannelModel, ConfirmChannel } from "amqplib";
import { type QueueAddress, queueAddress } from "./address.ts";
import type { Delivery } from "./delivery.ts";
import { countIn, HEADERS } from "./headers.ts";
import { checkKeepsMessages, inspectQueue } from "./inspection.ts";
import { Link } from "./link.ts";
import { Orphans } from "./orphans.ts";
import type { Settings } from "./settings.ts";
import { Source, type SourceOwner } from "./source.ts";
import { argumentsOf, declareAddress, declareFailures } from "./topology.ts";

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
  readonly #orphans = new Orphans();
  // While some are being put back in their queue, the others wait, since one of them may kill the process.
  readonly #renewing = new Set<Delivery>();
  readonly #stopped = new AbortController();
  #isPatient = true;
  #source: Source | undefined;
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
      this.#stopped.abort();
      await this.#source?.cancel();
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
    await this.#source?.close();
    await this.link.close();
  }

  protected override onEnd(error: Error | undefined): void {
    this.#stopped.abort();
    this.link.destroy();
    super.onEnd(error);
  }

  async #attach(connection: ChannelModel, channel: ConfirmChannel, drop: (cause: Error) => void): Promise<void> {
    const [address, settings] = [this.#address, this.#settings];
    await declareAddress(connection, address, settings);
    await declareFailures(connection, address, settings);
    const facts = await inspectQueue(connection, address.queue, argumentsOf(address, settings));
    checkKeepsMessages(address.queue, facts);
    if (this.#stopping) return;
    const owner: SourceOwner = {
      address,
      settings,
      context: this.#context,
      stopping: this.#stopped.signal,
      arrived: (delivery) => this.incoming.isEnded || this.#arrived(delivery),
      settled: (delivery) => this.#settled(delivery),
    };
    this.#isPatient = facts.isPatient;
    this.#source = new Source(owner, channel, drop);
    await this.#source.open();
  }

  #detach(): void {
    this.#source?.destroy();
    this.#source = undefined;
    this.#renewing.clear();
    this.#suspects = [];
    this.#undecoded = [];
    this.#blamed = false;
    for (const message of this.incoming.drain()) this.#held.delete(message.properties.get(receiveContext) as Delivery);
    for (const delivery of this.#held) if (delivery.isHandedOver && !delivery.isSettled) this.#orphans.add(delivery);
    this.#held.clear();
    this.#onDrained?.();
  }

  #arrived(delivery: Delivery): void {
    this.#held.add(delivery);
    const outcome = this.#orphans.take(delivery);
    if (outcome) {
      delivery.isHandedOver = true;
      void outcome.then((verdict) => verdict(delivery));
    } else if (delivery.raw.fields.redelivered && !this.#isPatient && !delivery.source.isBlocked)
      void this.#renew(delivery);
    else this.#admit(delivery);
  }

  /** Another's queue may drop a message after some deliveries. A copy at its end begins with none, and has the count. */
  async #renew(delivery: Delivery): Promise<void> {
    const { source, queue, deliveries } = delivery;
    this.#renewing.add(delivery);
    const copied = await source.copy(delivery, queue, { [HEADERS.deliveries]: deliveries }).then(
      () => true,
      () => false,
    );
    if (source.lost) return;
    if (copied) {
      source.acknowledge(delivery);
      return;
    }
    // The queue is full.
    this.#held.add(delivery);
    this.#renewed(delivery);
    this.#admit(delivery);
  }

  #renewed(delivery: Delivery): void {
    // The acknowledgement leaves first.
    if (this.#renewing.delete(delivery) && this.#renewing.size === 0) setTimeout(() => this.#decodeAll(), 5);
  }

  #admit(delivery: Delivery): void {
    const { deliveries } = delivery;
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
          "The number of times that a host crashed or disconnected while processing the message",
          "maxDeliveries",
          maxDeliveries,
        ),
      );
    else this.#deliver(delivery);
  }

  #settled(delivery: Delivery): void {
    this.#held.delete(delivery);
    this.#renewed(delivery);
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
    if (this.#undecoded.push(delivery) === 1) void this.#decodeAll();
  }

  async #decodeAll(): Promise<void> {
    const line = this.#undecoded;
    while (line.length > 0 && line === this.#undecoded && this.#renewing.size === 0) {
      if (this.backlog.isFull && !this.incoming.isEnded) await this.incoming.space();
      else this.#queue(line.shift() as Delivery);
    }
  }

  #queue(delivery: Delivery): void {
    try {
      const message = this.#decode(delivery);
      delivery.id ??= message.headers.messageId;
      message.properties.set(receiveContext, delivery);
      delivery.isHandedOver = true;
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
