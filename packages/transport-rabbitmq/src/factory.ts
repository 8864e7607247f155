import { randomUUID } from "node:crypto";
import {
  applyAddress,
  BaseChannelFactory,
  BaseCommunicationObject,
  type BuildContext,
  type CallOptions,
  CommunicationError,
  ConfigurationError,
  type EndpointAddress,
  LimitError,
  MemoryAccount,
  type Message,
  type MessageEncoder,
  type OutputChannel,
  parseAddress,
  TimeoutError,
  throwIfAborted,
  watchCall,
} from "@indigojs/core";
import type { ChannelModel, ConfirmChannel, Options } from "amqplib";
import { type QueueAddress, queueAddress } from "./address.ts";
import { HEADERS } from "./headers.ts";
import { inspectQueue } from "./inspection.ts";
import { Link } from "./link.ts";
import { queuedMessageId, type Settings } from "./settings.ts";
import { argumentsOf, declareAddress } from "./topology.ts";

// A message that makes the broker close the channel must not do so for ever.
const MAX_PUBLICATIONS = 5;
// A broker that has just restarted takes connections before its queues have leaders, and refuses messages meanwhile.
const RECOVERY_MS = 30_000;
const RETRY_MS = 200;
// Every broker takes this much.
const SURE_SIZE = 4096;

/** A message that the broker has not confirmed. */
interface Pending {
  readonly content: Buffer;
  readonly properties: Options.Publish;
  publications: number;
  settle(error?: Error): void;
}

class QueueSender extends BaseCommunicationObject implements OutputChannel {
  readonly #to: EndpointAddress;
  readonly #address: QueueAddress;
  readonly #settings: Settings;
  readonly #encoder: MessageEncoder;
  readonly #link: Link;
  readonly #pending = new Set<Pending>();
  readonly #what: string;
  readonly #account = new MemoryAccount();
  // The broker closes the channel of a message that is over its limit, which it does not announce. So one that is larger
  // than any before it goes on a channel of its own, and those behind it wait here.
  #behindTrial: Pending[] | undefined;
  #sureSize = SURE_SIZE;
  // Only a queue with a dead-letter exchange is told when a message expires. Any other would drop it.
  #expires = false;
  #connection: ChannelModel | undefined;
  #channel: ConfirmChannel | undefined;
  #connections = 0;
  #recoveredAt = 0;
  #onDrained: (() => void) | undefined;

  constructor(to: EndpointAddress, address: QueueAddress, context: BuildContext, settings: Settings) {
    super(`The channel to ${address.href}`, context.timeouts);
    this.#to = to;
    this.#address = address;
    this.#settings = settings;
    this.#what = `The send to ${address.href}`;
    this.#encoder = context.createEncoder({ maxMessageSize: settings.maxMessageSize });
    this.#link = new Link(
      address,
      context,
      settings,
      {
        attach: async (connection, channel) => {
          await declareAddress(connection, address, settings);
          if (settings.timeToLiveMs !== Infinity && address.queue !== "")
            this.#expires = await inspectQueue(connection, address.queue, argumentsOf(address, settings)).then(
              ({ hasDeadLetterExchange }) => hasDeadLetterExchange,
              () => false,
            );
          channel.on("return", ({ properties }) => this.#returned(properties.messageId));
          this.#connection = connection;
          this.#channel = channel;
          this.#sureSize = SURE_SIZE;
          this.#behindTrial = undefined;
          if (this.#connections++ > 0) this.#recoveredAt = performance.now() + RECOVERY_MS;

          // These may have been stored. They keep their ids, by which an inbox knows them.
          for (const pending of this.#pending) this.#publish(pending);
        },
        detach: () => {
          this.#channel = undefined;
        },
      },
      to.identity,
    );
  }

  send(message: Message, options?: CallOptions): Promise<void> {
    return new Promise((resolve, reject) => {
      this.checkOpen();
      throwIfAborted(options, this.#what);
      const { maxPendingSends, maxMessageSize, timeToLiveMs } = this.#settings;
      if (this.#pending.size >= maxPendingSends)
        throw new LimitError("The number of sends that wait for the broker", "maxPendingSends", maxPendingSends);
      const given = message.properties.get(queuedMessageId);
      if (given !== undefined && (typeof given !== "string" || given === "" || Buffer.byteLength(given) > 255))
        throw new ConfigurationError("A queuedMessageId must be a string of 1 to 255 bytes.");
      applyAddress(message, this.#to);
      const { bytes, contentType } = this.#encoder.encode(message);
      if (bytes.length > maxMessageSize)
        throw new LimitError("The message's size in bytes", "maxMessageSize", maxMessageSize);
      const properties: Options.Publish = {
        messageId: given ?? randomUUID(),
        contentType,
        persistent: true,
        mandatory: true,
      };
      if (timeToLiveMs !== Infinity) {
        if (this.#expires) properties.expiration = timeToLiveMs;
        properties.headers = { [HEADERS.expires]: Date.now() + timeToLiveMs };
      }
      this.#account.reserve("clientUnsent", bytes.length);
      const pending: Pending = {
        content: Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length),
        properties,
        publications: 0,
        settle: (error) => {
          if (!this.#pending.delete(pending)) return;
          stop();
          this.#account.add("clientUnsent", -bytes.length);
          if (error) reject(error);
          else resolve();
          if (this.#pending.size === 0) this.#onDrained?.();
        },
      };
      const stop = watchCall(options, this.timeouts.sendTimeoutMs, this.#what, (error) =>
        pending.settle(this.#explain(error)),
      );
      this.#pending.add(pending);
      this.#publish(pending);
    });
  }

  protected override onOpen(): Promise<void> {
    return this.#link.open();
  }

  protected override async onClose(): Promise<void> {
    if (this.#pending.size > 0) {
      await new Promise<void>((resolve) => {
        this.#onDrained = resolve;
      });
    }
    await this.#link.close();
  }

  protected override onEnd(error: Error | undefined): void {
    for (const pending of this.#pending) pending.settle(error);
    this.#link.destroy();
  }

  #publish(pending: Pending): void {
    const channel = this.#channel;
    if (channel === undefined) return;
    if (this.#behindTrial) {
      this.#behindTrial.push(pending);
      return;
    }
    if (++pending.publications > MAX_PUBLICATIONS) {
      const message = `${this.#what} was given up, and may have been stored. ${this.#link.trouble}`;
      pending.settle(new CommunicationError("CONNECTION_LOST", message));
      return;
    }
    if (pending.content.length <= this.#sureSize) this.#offer(pending, channel);
    else void this.#tryAlone(pending, channel);
  }

  async #tryAlone(pending: Pending, main: ConfirmChannel): Promise<void> {
    const behind: Pending[] = [];
    this.#behindTrial = behind;
    try {
      const trial = await (this.#connection as ChannelModel).createConfirmChannel();
      trial.on("return", ({ properties }) => this.#returned(properties.messageId));
      trial.on("error", (cause: Error) => pending.settle(this.#refusal(pending, cause)));
      if (await new Promise((resolve) => this.#offer(pending, main, trial, resolve)))
        this.#sureSize = pending.content.length;
      await trial.close();
    } catch {
      // The broker has closed the channel, or the connection is gone and the message goes out on the next one.
    }
    if (this.#behindTrial !== behind) return;
    this.#behindTrial = undefined;
    for (const each of behind) if (this.#pending.has(each)) this.#publish(each);
  }

  #refusal({ content }: Pending, cause: Error): Error {
    const limit = /larger than (?:configured )?max size (\d+)/.exec(cause.message)?.[1];
    if (limit === undefined)
      return new CommunicationError(
        "CONNECTION_FAILED",
        `The broker refused a message for ${this.#address.href}: ${cause.message}`,
        { cause },
      );
    const error = new LimitError(`The message's size of ${content.length} bytes`, "max_message_size", Number(limit), {
      cause,
    });
    error.message += " It is in the broker's configuration.";
    return error;
  }

  /** @param answered Called with whether the broker has read the message. */
  #offer(pending: Pending, channel: ConfirmChannel, on = channel, answered?: (read: boolean) => void): void {
    if (channel !== this.#channel || !this.#pending.has(pending)) {
      answered?.(false);
      return;
    }
    const { exchange, routingKey, href } = this.#address;
    try {
      on.publish(exchange, routingKey, pending.content, pending.properties, (error: Error | null) => {
        answered?.(!error || /nack/.test(error.message));
        if (!error) return pending.settle();
        if (!/nack/.test(error.message)) return;
        // An earlier copy may be stored, so the caller must not be told to send it again, under a new id.
        if (pending.publications > 1 || performance.now() < this.#recoveredAt)
          return void setTimeout(() => this.#offer(pending, channel), RETRY_MS);
        const message = `The broker did not take a message for ${href}. The queue is full or has no quorum. Try again later.`;
        pending.settle(new CommunicationError("SERVER_TOO_BUSY", message, { cause: error }));
      });
    } catch {
      // The connection is closing. The message goes out on the next one.
      answered?.(false);
    }
  }

  // The broker confirms a message that no queue took, but gives it back first.
  #returned(id: string): void {
    const message = `No queue takes messages for ${this.#address.href}. Check the address, and that its queue exists and is bound.`;
    for (const pending of this.#pending) {
      if (pending.properties.messageId === id) {
        pending.settle(new CommunicationError("ENDPOINT_NOT_FOUND", message));
        return;
      }
    }
  }

  #explain(error: Error): Error {
    if (!(error instanceof TimeoutError)) return error;
    const message = `${error.message} The message may still have been stored. ${this.#link.trouble ?? ""}`;
    return new TimeoutError(message.trim(), { cause: error });
  }
}

/** The client's side. Each channel has a connection of its own. */
export class QueueFactory extends BaseChannelFactory<OutputChannel> {
  readonly #context: BuildContext;
  readonly #settings: Settings;

  constructor(context: BuildContext, settings: Settings) {
    super("The RabbitMQ channel factory", context.timeouts);
    this.#context = context;
    this.#settings = settings;
  }

  protected override onCreateChannel(to: EndpointAddress, via: string): OutputChannel {
    return new QueueSender(to, queueAddress(parseAddress(via, this.#context.schemes)), this.#context, this.#settings);
  }
}
