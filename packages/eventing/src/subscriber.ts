import { setTimeout as sleep } from "node:timers/promises";
import {
  type CallOptions,
  type EndpointAddress,
  FaultError,
  LimitError,
  Message,
  type MessageSender,
  startTimer,
  toError,
  wasNotDelivered,
} from "@indigojs/core";
import { XML_NAMESPACE, XmlName } from "@indigojs/xml";
import type { Expiry } from "./expiry.ts";
import { bodyOf, WSE } from "./protocol.ts";
import type { SharedEvent } from "./shared-event.ts";

/** An address of a subscriber's that the policy has allowed. */
export interface Target {
  readonly address: EndpointAddress;
  readonly via: string;
}

/** What a source knows of one subscription. */
interface SubscriberSettings {
  readonly manager: EndpointAddress;
  readonly notifyTo: Target;
  readonly endTo: Target | undefined;
  readonly actions: ReadonlySet<string>;
  readonly sender: MessageSender;
  readonly maxPendingEvents: number;
  readonly deliveryAttempts: number;
  /** Called once, when it gets no more events: with the cause, when delivery has failed. */
  onEnd(error?: Error): void;
}

const LANG = new XmlName("lang", XML_NAMESPACE, "xml");
const FIRST_PAUSE_MS = 200;

/** One subscription at its source: a lease, and a queue of its own, so that it holds up no other. */
export class Subscriber {
  /** The bytes of the events that wait. */
  backlog = 0;
  readonly #settings: SubscriberSettings;
  readonly #stopped = new AbortController();
  #queue: SharedEvent[] = [];
  #delivering: Promise<void> | undefined;
  #lease: { readonly end: number; readonly form: Expiry["form"] } = { end: Infinity, form: "duration" };
  #timer: NodeJS.Timeout | undefined;

  constructor(settings: SubscriberSettings) {
    this.#settings = settings;
  }

  get address(): EndpointAddress {
    return this.#settings.notifyTo.address;
  }

  get expiry(): Expiry {
    return { ms: this.#lease.end - performance.now(), form: this.#lease.form };
  }

  lease({ ms, form }: Expiry): void {
    this.#lease = { end: performance.now() + ms, form };
    this.#watchLease();
  }

  /** Queues an event, if it is wanted and there is room. */
  offer(event: SharedEvent): boolean {
    const { actions, maxPendingEvents, notifyTo } = this.#settings;
    if (!actions.has(event.message.headers.action as string)) return false;
    if (this.#queue.length >= maxPendingEvents) {
      this.stop(
        new LimitError(`The number of events that wait for ${notifyTo.address}`, "maxPendingEvents", maxPendingEvents),
      );
      return false;
    }
    event.hold();
    this.backlog += event.message.size;
    this.#queue.push(event);
    this.#delivering ??= this.#deliverAll();
    return true;
  }

  /** Resolves when no event waits. */
  async flushed(): Promise<void> {
    await this.#delivering;
  }

  /** Drops the queued events, and accepts no more. Returns `false` if it had already stopped. */
  stop(error?: Error): boolean {
    if (this.#stopped.signal.aborted) return false;
    this.#stopped.abort();
    for (const event of this.#queue.splice(0)) this.#release(event);
    clearTimeout(this.#timer);
    this.#settings.onEnd(error);
    return true;
  }

  /** Tells the subscriber of the end, if it has asked to be told and can be reached. */
  async sendEnd(status: string, reason: string, options: CallOptions): Promise<void> {
    const { endTo, manager, sender } = this.#settings;
    if (endTo === undefined) return;
    const body = bodyOf([
      "SubscriptionEnd",
      [
        ["SubscriptionManager", manager],
        ["Status", `${WSE}/${status}`],
        ["Reason", reason, [LANG, "en-US"]],
      ],
    ]);
    const message = new Message({ action: `${WSE}/SubscriptionEnd`, body });
    await sender.send(message, endTo.address, { ...options, via: endTo.via }).catch(() => undefined);
  }

  // In steps, because a lease can be longer than a timer.
  #watchLease(): void {
    clearTimeout(this.#timer);
    const onTime = (): unknown => (this.expiry.ms > 0 ? this.#watchLease() : this.stop());
    this.#timer = startTimer(Math.min(this.expiry.ms, 2 ** 30), onTime)?.unref();
  }

  #release(event: SharedEvent): void {
    this.backlog -= event.message.size;
    event.release();
  }

  async #deliverAll(): Promise<void> {
    try {
      for (let event = this.#queue.shift(); event; event = this.#queue.shift()) {
        this.#release(event);
        await this.#deliver(event.message);
      }
    } catch (thrown) {
      this.stop(toError(thrown));
    }
    this.#delivering = undefined;
  }

  // An event that may have arrived is not sent again. The subscription ends, so that the gap does not go unnoticed.
  async #deliver(event: Message): Promise<void> {
    const { sender, notifyTo, deliveryAttempts } = this.#settings;
    const { signal } = this.#stopped;
    for (let attempt = 1; ; attempt++) {
      try {
        const answer = await sender.send(event.clone(), notifyTo.address, { via: notifyTo.via, signal });
        if (answer?.fault) throw new FaultError(answer.fault);
        return;
      } catch (thrown) {
        if (attempt >= deliveryAttempts || !wasNotDelivered(thrown)) throw thrown;
        await sleep(Math.min(FIRST_PAUSE_MS * 2 ** (attempt - 1), 30_000), undefined, { signal });
      }
    }
  }
}
