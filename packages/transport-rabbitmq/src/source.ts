import { type BuildContext, toError } from "@indigojs/core";
import type { ConfirmChannel, ConsumeMessage } from "amqplib";
import { Acknowledgements } from "./acknowledgements.ts";
import type { QueueAddress } from "./address.ts";
import { Delivery } from "./delivery.ts";
import { Mover } from "./mover.ts";
import type { Settings } from "./settings.ts";

// The broker takes a message back when it has been out for its consumer_timeout, though its operation still runs.
// RabbitMQ 3.12 and later let a consumer choose. A host that has died is noticed by its heartbeat.
const NO_TIMEOUT = { "x-consumer-timeout": { "!": "long", value: 10 * 365 * 86_400_000 } };
// Of the failed messages that wait for an alarm to end. At this much, they hold up the rest.
const MAX_PARKED_BYTES = 64 * 2 ** 20;

/** What a source needs of the channel that it feeds. */
export interface SourceOwner {
  readonly address: QueueAddress;
  readonly settings: Settings;
  readonly context: BuildContext;
  /** Fires when no more messages are wanted. */
  readonly stopping: AbortSignal;
  arrived(delivery: Delivery): unknown;
  /** Nothing more need be waited for, for this message. It may be told so twice. */
  settled(delivery: Delivery): void;
}

/** A consumer's connection, the one beside it on which it publishes, and the messages that they hold. */
export class Source {
  readonly address: QueueAddress;
  readonly settings: Settings;
  readonly stopping: AbortSignal;
  readonly report: (error: Error) => void;
  /** Ends both connections, and has others made. */
  readonly drop: (cause: Error) => void;
  /** Whether the connections are gone, and with them every hold on a message. */
  lost = false;
  readonly #owner: SourceOwner;
  readonly #channel: ConfirmChannel;
  readonly #acknowledgements: Acknowledgements;
  readonly #mover: Mover;
  // Messages whose copies the broker has not confirmed.
  readonly #moving = new Set<Delivery>();
  #consumerTag: string | undefined;

  constructor(owner: SourceOwner, channel: ConfirmChannel, drop: (cause: Error) => void) {
    this.address = owner.address;
    this.settings = owner.settings;
    this.stopping = owner.stopping;
    this.report = owner.context.reportError;
    this.drop = drop;
    this.#owner = owner;
    this.#channel = channel;
    this.#acknowledgements = new Acknowledgements(channel);
    this.#mover = new Mover(owner.address, owner.context, owner.settings, drop, () => this.#passOverMoving());
  }

  /** Whether an alarm holds up all that is published. */
  get isBlocked(): boolean {
    return this.#mover.link.isBlocked;
  }

  async open(): Promise<void> {
    await this.#mover.link.open(this.drop);
    await this.#channel.prefetch(this.settings.prefetch);
    await this.#consume();
  }

  /** Asks for no more messages. */
  async cancel(): Promise<void> {
    const tag = this.#consumerTag;
    this.#consumerTag = undefined;
    if (tag) await this.#channel.cancel(tag).catch(() => undefined);
  }

  async close(): Promise<void> {
    this.#acknowledgements.flush();
    await this.#mover.link.close();
  }

  destroy(): void {
    this.lost = true;
    this.#mover.link.destroy();
  }

  acknowledge(delivery: Delivery): void {
    if (!this.lost) this.#acknowledgements.add(delivery.raw);
    this.forget(delivery);
  }

  forget(delivery: Delivery): void {
    this.#owner.settled(delivery);
  }

  /** Resolves when a queue has a copy of the message. */
  async copy(delivery: Delivery, queue: string, headers: object): Promise<void> {
    const copied = this.#mover.copy(delivery.raw, queue, headers);
    this.#moving.add(delivery);
    if (this.isBlocked) queueMicrotask(() => this.#passOverMoving());
    await copied.finally(() => this.#moving.delete(delivery));
  }

  async #consume(): Promise<void> {
    const { queue } = this.address;
    const take = (raw: ConsumeMessage | null): void => {
      if (raw) this.#acknowledgements.expect(raw);
      if (raw === null) this.drop(new Error(`the queue ${queue} is gone`));
      else if (!this.lost) this.#owner.arrived(new Delivery(raw, this));
    };
    if (this.stopping.aborted) return;
    this.#consumerTag = (await this.#channel.consume(queue, take, { arguments: NO_TIMEOUT })).consumerTag;
    if (this.stopping.aborted) await this.cancel();
    else if (this.isBlocked) this.#passOverMoving();
  }

  /** Under an alarm, messages that wait to be copied would use up the prefetch. A new consumer has a new one. */
  #passOverMoving(): void {
    let [bytes, own] = [0, 0];
    for (const delivery of this.#moving) {
      bytes += delivery.raw.content.length + 1024;
      if (delivery.raw.fields.consumerTag === this.#consumerTag) own++;
      this.#owner.settled(delivery);
    }
    if (own === 0 || own < this.settings.prefetch / 2 || bytes > MAX_PARKED_BYTES) return;
    this.cancel()
      .then(() => this.#consume())
      .catch((thrown) => this.drop(toError(thrown)));
  }
}
