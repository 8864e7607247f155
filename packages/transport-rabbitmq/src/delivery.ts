import { type Inbox, type ReceiveContext, toError } from "@indigojs/core";
import type { ConfirmChannel, ConsumeMessage } from "amqplib";
import type { Acknowledgements } from "./acknowledgements.ts";
import type { QueueAddress } from "./address.ts";
import { HEADERS } from "./headers.ts";
import { DeadLetterError, type Settings } from "./settings.ts";
import { deadLetterQueueOf, retryQueueOf } from "./topology.ts";

const MAX_REASON_LENGTH = 1000;

/** The connection on which a delivery came. */
export interface Source {
  readonly address: QueueAddress;
  readonly settings: Settings;
  readonly channel: ConfirmChannel;
  readonly acknowledgements: Acknowledgements;
  /** Whether the connection is gone, and with it every hold on a message. */
  lost: boolean;
  drop(cause: Error): void;
  report(error: Error): void;
  settled(delivery: Delivery): void;
}

/** A count in a header, which anyone may have written. */
export function countIn({ properties }: ConsumeMessage, header: string): number {
  const value: unknown = properties.headers?.[header];
  return typeof value === "number" && value > 0 ? Math.floor(value) : 0;
}

/** The hold on one message. To retry or dead-letter it is to publish a copy, and acknowledge it once that is confirmed. */
export class Delivery implements ReceiveContext {
  id: string | undefined;
  readonly raw: ConsumeMessage;
  readonly source: Source;
  #settled = false;

  constructor(raw: ConsumeMessage, source: Source) {
    this.raw = raw;
    this.source = source;
    this.id = raw.properties.messageId || undefined;
  }

  get queue(): string {
    return this.source.address.queue;
  }

  get attempt(): number {
    return countIn(this.raw, HEADERS.attempts) + 1;
  }

  get inbox(): Inbox | undefined {
    return this.source.settings.inbox;
  }

  complete(): void {
    if (this.#settled) return;
    this.#settled = true;
    this.#acknowledge();
  }

  abandon(reason: Error): void {
    const { settings, address } = this.source;
    const delayMs = settings.retryDelaysMs[this.attempt - 1];
    if (delayMs === undefined) this.reject(reason);
    else this.#move(retryQueueOf(address, delayMs), reason);
  }

  reject(reason: Error): void {
    const { settings, address, report } = this.source;
    const dead = deadLetterQueueOf(address, settings);
    this.#move(dead, reason, () => {
      const message = `The message ${this.id ?? "with no id"} was moved from ${this.queue} to ${dead} at attempt ${this.attempt}: ${reason.message}`;
      report(new DeadLetterError(message, { cause: reason }));
    });
  }

  #acknowledge(): void {
    if (!this.source.lost) this.source.acknowledgements.add(this.raw);
    this.source.settled(this);
  }

  #move(queue: string, reason: Error, moved?: () => void): void {
    if (this.#settled) return;
    this.#settled = true;
    const { source, raw } = this;
    // The broker would refuse another's user id, and route a copy to whatever CC names.
    const { expiration: _expiration, userId: _userId, headers: given, ...properties } = raw.properties;
    const headers = {
      ...Object.fromEntries(
        Object.entries(given ?? {}).filter(([name]) => !/^(?:x-(?:.*death|delivery-count)|B?CC$)/.test(name)),
      ),
      [HEADERS.attempts]: this.attempt,
      [HEADERS.queue]: this.queue,
      [HEADERS.reason]: `${reason.name}: ${reason.message}`.slice(0, MAX_REASON_LENGTH),
    };
    const confirmed = (error: unknown): void => {
      if (error) source.drop(new Error(`the queue ${queue} did not take a failed message: ${toError(error).message}`));
      else if (!source.lost) moved?.();
      this.#acknowledge();
    };
    const publish = (kept: object): unknown =>
      source.channel.publish(
        "",
        queue,
        raw.content,
        { ...properties, headers: kept, persistent: true, mandatory: true },
        confirmed,
      );
    try {
      try {
        publish(headers);
      } catch {
        // A sender's headers that cannot be written again must not keep the message at the head of its queue.
        publish(Object.fromEntries(Object.entries(headers).filter(([name]) => name.startsWith("indigo-"))));
      }
    } catch (thrown) {
      confirmed(thrown);
    }
  }
}
