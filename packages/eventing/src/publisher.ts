import type { OperationDescription, ServiceContract } from "@indigojs/contract";
import {
  AddressGuard,
  type AddressPolicy,
  addressingFault,
  addressPolicy,
  BaseCommunicationObject,
  type Binding,
  type BuildOptions,
  type CallOptions,
  CommunicationError,
  ConfigurationError,
  captureMessage,
  credentialsOptions,
  type Delivery,
  defineOptions,
  EndpointAddress,
  FaultError,
  LimitError,
  MemoryAccount,
  Message,
  MessageReceiver,
  MessageSender,
  mustUnderstandFault,
  option,
  ProtocolError,
  reportAsLoss,
  safeReporter,
  toError,
  uniqueId,
  withDeadline,
} from "@indigojs/core";
import { XmlElement, XmlError } from "@indigojs/xml";
import { type EventName, type EventValue, eventingShape, eventsOf } from "./events.ts";
import { type Expiry, formatExpiry } from "./expiry.ts";
import { bodyOf, eventingFault, identifierNamespace, type Part, WSE } from "./protocol.ts";
import { readSubscribe, requestBody, requestedExpiry } from "./requests.ts";
import { SharedEvent } from "./shared-event.ts";
import { Subscriber, type Target } from "./subscriber.ts";

/** The options of {@link EventPublisher}. */
export interface EventPublisherOptions extends BuildOptions {
  /** The address at which clients create and manage subscriptions. Port 0 selects a free port. */
  readonly address: string | URL;
  /** The binding for both subscriptions and events. Its encoder must have WS-Addressing. */
  readonly binding: Binding;
  /** Which addresses events can be sent to. Default: only the subscriber's own host. */
  readonly addressPolicy?: AddressPolicy | undefined;
  /** The longest lease (subscription lifetime) to grant. Default 1 h. */
  readonly maxExpiresMs?: number | undefined;
  /** The maximum number of subscriptions. Default 10,000. */
  readonly maxSubscriptions?: number | undefined;
  /** The maximum number of events queued for one subscriber. Exceeding it ends the subscription. Default 10,000. */
  readonly maxPendingEvents?: number | undefined;
  /** The number of attempts to deliver an event before the subscription is ended. Default 5. */
  readonly deliveryAttempts?: number | undefined;
}

const FAREWELL_MS = 5000;

const OPTIONS = defineOptions<EventPublisherOptions>({
  address: option.any,
  binding: option.any,
  addressPolicy: option.hook,
  maxExpiresMs: option.positive,
  maxSubscriptions: option.positive,
  maxPendingEvents: option.positive,
  deliveryAttempts: option.positive,
  credentials: credentialsOptions,
  parameters: option.any,
  onError: option.hook,
});

/**
 * Publishes events to subscribers with WS-Eventing. Each event is a one-way operation of a contract. The publisher is
 * both the event source and the subscription manager.
 *
 * @example
 * ```ts
 * const prices = new EventPublisher(Prices, { address: "http://127.0.0.1:8080/prices", binding });
 * await prices.open();
 * prices.publish("Changed", { symbol: "TEA", price: 4.2 });
 * ```
 */
export class EventPublisher<C extends ServiceContract> extends BaseCommunicationObject {
  readonly #events: ReadonlyMap<string, OperationDescription>;
  readonly #options: EventPublisherOptions;
  readonly #report: (error: Error) => void;
  readonly #guard: AddressGuard;
  readonly #sender: MessageSender;
  readonly #receiver: MessageReceiver;
  readonly #subscribers = new Map<string, Subscriber>();
  readonly #maxSubscriptions: number;
  readonly #account = new MemoryAccount();

  constructor(contract: C, options: EventPublisherOptions) {
    OPTIONS.check("An event publisher", options);
    const { binding, credentials, parameters, maxSubscriptions = 10_000 } = options;
    const shape = eventingShape(binding);
    const { timeouts } = binding;
    super(`The event source of ${contract.name}`, timeouts);
    const onError = safeReporter(options.onError);
    const build = { credentials, parameters, onError };
    this.#events = eventsOf(contract);
    this.#options = options;
    this.#report = onError;
    this.#maxSubscriptions = maxSubscriptions;
    // Each subscription keeps its own verdicts, so the guard need remember none.
    this.#guard = new AddressGuard(
      options.addressPolicy ?? parameters?.get(addressPolicy),
      binding.transport.schemes,
      1,
    );
    this.#sender = new MessageSender(binding.buildChannelFactory(shape, build), {
      shape,
      timeouts,
      onError,
      maxDestinations: 2 * maxSubscriptions,
      onLoss: (error, to) => this.#lost(error, to),
    });
    this.#receiver = new MessageReceiver(binding.buildChannelListener(shape, options.address, build), {
      shape,
      timeouts,
      onError,
      handle: (delivery) => this.#handle(delivery),
    });
  }

  /** The listening address. After opening, port 0 is replaced by the actual port. */
  get address(): string {
    return this.#receiver.uri.href;
  }

  get subscriptionCount(): number {
    return this.#subscribers.size;
  }

  /**
   * Queues an event for each matching subscriber, and returns the number of those subscribers. It does not wait for
   * delivery.
   */
  publish<K extends EventName<C>>(name: K, event: EventValue<C, K, "in">): number {
    this.checkOpen();
    const operation = this.#events.get(name);
    if (operation === undefined)
      throw new ConfigurationError(
        `There is no event ${name}. The events are: ${[...this.#events.keys()].join(", ")}.`,
      );
    // Captured now, so that a wrong value fails here, and a later change to the value reaches no subscriber.
    const { headers, body, size } = captureMessage(operation.request.toMessage(event));
    const shared = this.#share(Object.assign(new Message({ action: operation.action, headers, body }), { size }));
    let count = 0;
    for (const subscriber of this.#subscribers.values()) if (subscriber.offer(shared)) count++;
    shared.release();
    return count;
  }

  /** Ends every subscription, and notifies each subscriber with the status `SourceCancelling`. */
  async cancelAll(reason = "The source has cancelled the subscription."): Promise<void> {
    await Promise.all([...this.#subscribers.values()].map((each) => this.#dismiss(each, "SourceCancelling", reason)));
  }

  protected override async onOpen(deadline: CallOptions): Promise<void> {
    await this.#sender.open(deadline);
    await this.#receiver.open(deadline);
    void this.#receiver.ended.then((error) => error && this.fault(error));
  }

  /** Delivers queued events for up to half of the timeout. A subscriber that needs longer gets `DeliveryFailure`. */
  protected override async onClose(deadline: CallOptions): Promise<void> {
    const share = (part: number): number => (deadline.timeoutMs as number) * part;
    const finish = async (subscriber: Subscriber): Promise<void> => {
      const flushing = withDeadline(subscriber.flushed(), { timeoutMs: share(1 / 2) }, 0, "Delivering the last events");
      const late = await flushing.then(() => undefined, toError);
      if (late) this.#report(reportAsLoss(late));
      const status = late ? "DeliveryFailure" : "SourceShuttingDown";
      await this.#dismiss(subscriber, status, "The source is closing.", Math.min(FAREWELL_MS, share(1 / 3)));
    };
    await Promise.all([...this.#subscribers.values()].map(finish));
    const closing = this.#sender.close({ timeoutMs: Math.min(FAREWELL_MS, share(1 / 2)) }).catch(this.#report);
    await Promise.all([this.#receiver.close(deadline), closing]);
  }

  protected override onEnd(error: Error | undefined): void {
    for (const subscriber of this.#subscribers.values()) subscriber.stop();
    this.#receiver.abort(error);
    this.#sender.abort(error);
  }

  /** Makes room for an event, by ending the subscriptions that are furthest behind. */
  #share(message: Message): SharedEvent {
    for (;;) {
      try {
        return new SharedEvent(message, this.#account);
      } catch (thrown) {
        const [slowest] = [...this.#subscribers.values()].sort((a, b) => b.backlog - a.backlog);
        if (!slowest?.backlog) throw thrown;
        slowest.stop(toError(thrown));
      }
    }
  }

  // The events that follow would hide the gap.
  #lost(error: Error, to: EndpointAddress): void {
    for (const subscriber of this.#subscribers.values()) if (subscriber.address.uri === to.uri) subscriber.stop(error);
  }

  async #dismiss(subscriber: Subscriber, status: string, reason: string, timeoutMs = FAREWELL_MS): Promise<void> {
    if (subscriber.stop()) await subscriber.sendEnd(status, reason, { timeoutMs });
  }

  async #handle(delivery: Delivery): Promise<void> {
    const { message } = delivery;
    let reply: Message;
    try {
      const part = await this.#serve(message);
      reply = message.createReply({ action: `${message.headers.action}Response`, body: part && bodyOf(part) });
    } catch (thrown) {
      this.#report(toError(thrown));
      reply = message.createFault(faultFor(toError(thrown), message));
    }
    await delivery.reply(reply);
  }

  #serve(message: Message): Promise<Part> | Part | undefined {
    const { headers, version } = message;
    const identifier = headers.find("Identifier", identifierNamespace(version));
    const unknown = headers.notUnderstood().filter((header) => header !== identifier);
    if (unknown.length > 0) throw mustUnderstandFault(version, unknown);
    const verb = ["Subscribe", "Renew", "GetStatus", "Unsubscribe"].find((name) => headers.action === `${WSE}/${name}`);
    if (verb === undefined) {
      const reason = `This is a WS-Eventing source, which has no action "${headers.action ?? ""}".`;
      throw addressingFault(version, "ActionNotSupported", reason);
    }
    if (verb === "Subscribe") return this.#subscribe(message);
    const body = requestBody(message, verb);
    const subscriber = this.#subscribers.get(identifier?.element.text.trim() ?? "");
    if (subscriber === undefined) {
      const reason = "There is no such subscription. It may have ended: subscribe again.";
      throw verb === "Renew"
        ? eventingFault(message, "UnableToRenew", reason)
        : addressingFault(version, "DestinationUnreachable", reason);
    }
    if (verb === "Unsubscribe") return void subscriber.stop();
    const expiry = verb === "Renew" ? this.#grant(subscriber, requestedExpiry(message, body)) : subscriber.expiry;
    return [`${verb}Response`, [["Expires", formatExpiry(expiry, Date.now())]]];
  }

  async #subscribe(message: Message): Promise<Part> {
    const offered = [...this.#events.values()].map(({ action }) => action);
    const request = readSubscribe(message, offered);
    const target = async (address: EndpointAddress, source: string): Promise<Target> => ({
      address,
      via: await this.#guard.check(address.uri, source, message),
    });
    const notifyTo = await target(request.notifyTo, "NotifyTo");
    const endTo = request.endTo && (await target(request.endTo, "EndTo"));
    this.checkOpen();
    if (this.#subscribers.size >= this.#maxSubscriptions)
      throw new LimitError("The number of subscriptions", "maxSubscriptions", this.#maxSubscriptions);
    const id = uniqueId();
    // The request's To is an address by which this subscriber reaches the source, also through a proxy.
    const manager = new EndpointAddress(message.headers.to ?? this.address, {
      referenceParameters: [new XmlElement("Identifier", identifierNamespace(message.version), { children: [id] })],
    });
    const { maxPendingEvents = 10_000, deliveryAttempts = 5 } = this.#options;
    const subscriber: Subscriber = new Subscriber({
      ...{ manager, notifyTo, endTo, maxPendingEvents, deliveryAttempts },
      actions: request.actions,
      sender: this.#sender,
      onEnd: (error) => {
        this.#subscribers.delete(id);
        if (error === undefined) return;
        this.#report(reportAsLoss(error));
        void subscriber.sendEnd("DeliveryFailure", error.message, { timeoutMs: this.timeouts.sendTimeoutMs });
      },
    });
    this.#subscribers.set(id, subscriber);
    const expires = formatExpiry(this.#grant(subscriber, request.expiry), Date.now());
    return [
      "SubscribeResponse",
      [
        ["SubscriptionManager", manager],
        // The schema demands it here, so a lease without end is shown as a thousand years.
        ["Expires", expires ?? "P1000Y"],
      ],
    ];
  }

  #grant(subscriber: Subscriber, { ms, form }: Expiry): Expiry {
    const granted = { ms: Math.min(ms, this.#options.maxExpiresMs ?? 3_600_000), form };
    subscriber.lease(granted);
    return granted;
  }
}

function faultFor(error: Error, message: Message): FaultError {
  if (error instanceof FaultError) return error;
  if (error instanceof XmlError || error instanceof ProtocolError)
    return eventingFault(message, "InvalidMessage", error.message);
  const known = error instanceof CommunicationError || error instanceof LimitError;
  const reason = known ? error.message : "The source cannot take the request. The cause was reported to its onError.";
  return eventingFault(message, "EventSourceUnableToProcess", reason);
}
