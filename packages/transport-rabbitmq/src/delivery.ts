import { createHash } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { toError } from "@indigojs/core";
import type { Inbox, ReceiveContext } from "@indigojs/core/queues";
import type { ConsumeMessage } from "amqplib";
import { countIn, HEADERS } from "./headers.ts";
import { DeadLetterError } from "./settings.ts";
import type { Source } from "./source.ts";
import { deadLetterQueueOf, retryQueueOf } from "./topology.ts";

const MAX_REASON_LENGTH = 1000;

/** How a delivery was settled, as what does the same to another. */
export type Verdict = (delivery: Delivery) => void;

/** The hold on one message. To retry or dead-letter it is to publish a copy, and acknowledge it once that is confirmed. */
export class Delivery implements ReceiveContext {
  id: string | undefined;
  readonly raw: ConsumeMessage;
  readonly source: Source;
  /** Whether the application has been given it. */
  isHandedOver = false;
  /** Called with how it is settled, when that can no longer reach the broker. */
  onVerdict: ((verdict: Verdict) => void) | undefined;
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

  get isSettled(): boolean {
    return this.#settled;
  }

  /** How often it has been delivered before, with no verdict. A classic queue tells only that it has been. */
  get deliveries(): number {
    const { raw } = this;
    return (
      countIn(raw, HEADERS.deliveries) + Math.max(countIn(raw, "x-delivery-count"), Number(raw.fields.redelivered))
    );
  }

  /** The same for every delivery of this attempt at the message. */
  get fingerprint(): string {
    return createHash("sha256")
      .update(`${this.attempt} ${this.raw.properties.messageId} `)
      .update(this.raw.content)
      .digest("base64");
  }

  complete(): void {
    if (this.#decide((other) => other.complete())) this.source.acknowledge(this);
  }

  abandon(reason: Error): void {
    const { settings, address } = this.source;
    const delayMs = settings.retryDelaysMs[this.attempt - 1];
    if (delayMs === undefined) this.reject(reason);
    else if (this.#decide((other) => other.abandon(reason))) void this.#move(retryQueueOf(address, delayMs), reason);
  }

  reject(reason: Error): void {
    if (!this.#decide((other) => other.reject(reason))) return;
    const { settings, address, report } = this.source;
    const dead = deadLetterQueueOf(address, settings);
    const message = `The message ${this.id ?? "with no id"} was moved from ${this.queue} to ${dead} at attempt ${this.attempt}: ${reason.message}`;
    void this.#move(dead, reason, () => report(new DeadLetterError(message, { cause: reason })));
  }

  async pause(delayMs: number): Promise<boolean> {
    const { stopping } = this.source;
    await sleep(delayMs, undefined, { signal: stopping }).catch(() => undefined);
    if (stopping.aborted) this.release();
    return !stopping.aborted;
  }

  /** Leaves it in its queue. It comes again once the connection has ended. */
  release(): void {
    if (this.#decide((other) => other.release())) this.source.forget(this);
  }

  /** Whether the verdict is the first, and can still reach the broker. */
  #decide(verdict: Verdict): boolean {
    if (this.#settled) return false;
    this.#settled = true;
    this.onVerdict?.(verdict);
    return !this.source.lost;
  }

  async #move(queue: string, reason: Error, moved?: () => void): Promise<void> {
    const { source } = this;
    try {
      await source.copy(this, queue, {
        [HEADERS.attempts]: this.attempt,
        [HEADERS.deliveries]: undefined,
        [HEADERS.queue]: this.queue,
        [HEADERS.reason]: `${reason.name}: ${reason.message}`.slice(0, MAX_REASON_LENGTH),
      });
      if (!source.lost) moved?.();
    } catch (thrown) {
      source.drop(new Error(`the queue ${queue} did not take a failed message: ${toError(thrown).message}`));
    }
    source.acknowledge(this);
  }
}
