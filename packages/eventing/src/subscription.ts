import type { OperationDescription, ServiceContract } from "@indigojs/contract";
import {
  AddressGuard,
  type AddressPolicy,
  addressPolicy,
  BaseCommunicationObject,
  type Binding,
  type BuildOptions,
  type CallOptions,
  ConfigurationError,
  checkPositive,
  credentialsOptions,
  defineOptions,
  EndpointAddress,
  FaultError,
  Message,
  MessageReceiver,
  MessageSender,
  mustUnderstandFault,
  option,
  ProtocolError,
  parseAddress,
  reportAsLoss,
  returnAddressFor,
  type Shape,
  safeReporter,
  startTimer,
  toError,
} from "@indigojs/core";
import { sameName, type XmlElement, XmlName } from "@indigojs/xml";
import { SubscriptionEndedError } from "./errors.ts";
import { type EventHandlers, eventingShape, eventsOf } from "./events.ts";
import { formatExpiry, parseExpiry } from "./expiry.ts";
import { ACTION_DIALECTS, bodyElement, bodyOf, childAddress, childText, type Part, WSE } from "./protocol.ts";

/** The options of {@link subscribe}. `signal` and `timeoutMs` apply only to creating the subscription. */
export interface SubscribeOptions<C extends ServiceContract> extends BuildOptions, CallOptions {
  /** The address of the event source. */
  readonly address: string | URL | EndpointAddress;
  readonly binding: Binding;
  /**
   * The event handlers, which run one at a time, in order. The source is asked not to send events that have no handler.
   */
  readonly handlers: EventHandlers<C>;
  /**
   * Whether to send a filter that lists the handlers' actions. Some devices require one. Default: only if some events
   * have no handler.
   */
  readonly filter?: boolean | undefined;
  /** The lease to request. Default: the longest that the source grants. */
  readonly expiresMs?: number | undefined;
  /** Whether to renew the lease whenever half of it has elapsed. Default true. */
  readonly autoRenew?: boolean | undefined;
  /**
   * The address at which to receive events. A unique path is appended. Default: a free port that the source can reach.
   */
  readonly baseAddress?: string | undefined;
  /** Which subscription manager addresses the subscriber can call. Default: only the source's host. */
  readonly addressPolicy?: AddressPolicy | undefined;
}

/** A subscription to an event source. Disposing of it unsubscribes. */
export interface Subscription extends AsyncDisposable {
  /** When the lease expires, or `undefined` if it never does. */
  readonly expiresAt: Date | undefined;
  /**
   * Resolves when the subscription ends: with a `SubscriptionEndedError` or another error, unless it was unsubscribed.
   */
  readonly ended: Promise<Error | undefined>;
  /** Requests a new lease, and returns its expiry time. */
  renew(expiresMs?: number, options?: CallOptions): Promise<Date | undefined>;
  /** Asks the source for the lease's expiry time. */
  status(options?: CallOptions): Promise<Date | undefined>;
  /** Ends the subscription. Does nothing if it has already ended. */
  unsubscribe(options?: CallOptions): Promise<void>;
}

const OPTIONS = defineOptions<Partial<Record<keyof SubscribeOptions<ServiceContract>, unknown>>>({
  address: option.any,
  binding: option.any,
  handlers: option.any,
  filter: option.flag,
  expiresMs: option.positive,
  autoRenew: option.flag,
  baseAddress: option.any,
  addressPolicy: option.hook,
  credentials: credentialsOptions,
  parameters: option.any,
  onError: option.hook,
  signal: option.any,
  timeoutMs: option.any,
});

/**
 * Subscribes to a WS-Eventing source. Each event is a one-way operation of the contract.
 *
 * @example
 * ```ts
 * await using subscription = await subscribe(Prices, {
 *   address: "http://127.0.0.1:8080/prices",
 *   binding,
 *   handlers: { Changed: ({ symbol, price }) => console.log(symbol, price) },
 * });
 * ```
 */
export async function subscribe<C extends ServiceContract>(
  contract: C,
  options: NoInfer<SubscribeOptions<C>>,
): Promise<Subscription> {
  const subscription = new RemoteSubscription(contract, options as SubscribeOptions<ServiceContract>);
  await subscription.open(options);
  return subscription;
}

const DIALECT = new XmlName("Dialect");
const CANNOT_FILTER = ["FilteringNotSupported", "FilteringRequestedUnavailable"];
const SHORTEST_RENEWAL_MS = 20;

class RemoteSubscription extends BaseCommunicationObject implements Subscription {
  readonly #options: SubscribeOptions<ServiceContract>;
  readonly #build: BuildOptions & { onError(error: Error): void };
  readonly #shape: Shape;
  readonly #source: EndpointAddress;
  // By their actions.
  readonly #wanted: ReadonlyMap<string, OperationDescription>;
  readonly #filter: string | undefined;
  readonly #sender: MessageSender;
  #receiver: MessageReceiver | undefined;
  #manager: { readonly address: EndpointAddress; readonly via?: string };
  #leaseEnd = Infinity;
  #timer: NodeJS.Timeout | undefined;
  #renewalFailure: Error | undefined;

  constructor(contract: ServiceContract, options: SubscribeOptions<ServiceContract>) {
    OPTIONS.check("subscribe()", options);
    const { binding, credentials, parameters, handlers = {} } = options;
    const shape = eventingShape(binding);
    super(`The subscription to ${options.address}`, binding.timeouts);
    const events = eventsOf(contract);
    const wanted = [...events.values()].filter(({ key }) => typeof handlers[key] === "function");
    const stray = Object.keys(handlers).find((key) => typeof handlers[key] === "function" && !events.has(key));
    if (wanted.length === 0 || stray)
      throw new ConfigurationError(`The handlers must be for some of the events ${[...events.keys()].join(", ")}.`);
    const onError = safeReporter(options.onError);
    this.#options = options;
    this.#build = { credentials, parameters, onError };
    this.#shape = shape;
    this.#source = EndpointAddress.from(options.address);
    this.#manager = { address: this.#source };
    this.#wanted = new Map(wanted.map((operation) => [operation.action, operation]));
    this.#filter = (options.filter ?? wanted.length < events.size) ? [...this.#wanted.keys()].join(" ") : undefined;
    const factory = binding.buildChannelFactory(shape, this.#build);
    this.#sender = new MessageSender(factory, { shape, timeouts: binding.timeouts, onError });
  }

  get expiresAt(): Date | undefined {
    const date = new Date(Date.now() + this.#leaseEnd - performance.now());
    return Number.isNaN(date.getTime()) ? undefined : date;
  }

  async renew(expiresMs = this.#options.expiresMs, options?: CallOptions): Promise<Date | undefined> {
    this.checkOpen();
    checkPositive("renew()", { expiresMs }, "expiresMs");
    await this.#ask("Renew", [expires(expiresMs)], options);
    return this.expiresAt;
  }

  async status(options?: CallOptions): Promise<Date | undefined> {
    this.checkOpen();
    await this.#ask("GetStatus", [], options);
    return this.expiresAt;
  }

  unsubscribe(options?: CallOptions): Promise<void> {
    return this.close(options);
  }

  protected override async onOpen(deadline: CallOptions): Promise<void> {
    const { binding, baseAddress, expiresMs, parameters } = this.#options;
    const { schemes } = binding.transport;
    const source = parseAddress(this.#source.uri, schemes);
    const local = await returnAddressFor(source, baseAddress && parseAddress(baseAddress, schemes));
    if (this.hasEnded) return;
    this.#receiver = new MessageReceiver(binding.buildChannelListener(this.#shape, local, this.#build), {
      shape: this.#shape,
      timeouts: this.timeouts,
      maxConcurrent: 1,
      handle: ({ message }) =>
        this.#take(message).catch((thrown) => this.#build.onError(reportAsLoss(toError(thrown)))),
      onError: this.#build.onError,
    });
    await Promise.all([this.#receiver.open(deadline), this.#sender.open(deadline)]);
    const own = new EndpointAddress(this.#receiver.uri);
    // Each edition of the Devices Profile goes with one version of addressing.
    const dialect = ACTION_DIALECTS[binding.messageVersion.addressing === "2004/08" ? 0 : 1];
    const filter: Part = ["Filter", this.#filter, [DIALECT, dialect]];
    const parts: Part[] = [["EndTo", own], ["Delivery", [["NotifyTo", own]]], expires(expiresMs)];
    const [reply, body] = await this.#ask("Subscribe", [...parts, filter], deadline).catch((thrown) => {
      // The events that have no handler are then dropped here.
      if (thrown instanceof FaultError && CANNOT_FILTER.some((code) => thrown.fault.hasSubcode(code, WSE)))
        return this.#ask("Subscribe", parts, deadline);
      throw thrown;
    });
    const address = childAddress(body, "SubscriptionManager");
    if (address === undefined) throw new ProtocolError(`${source.href} named no SubscriptionManager in its answer.`);
    const guard = new AddressGuard(this.#options.addressPolicy ?? parameters?.get(addressPolicy), schemes);
    const isSource = address.isAnonymous || address.uri === this.#source.uri;
    this.#manager = isSource
      ? { address: new EndpointAddress(this.#source.uri, { ...address, identity: this.#source.identity }) }
      : { address, via: await guard.check(address.uri, "SubscriptionManager", reply) };
  }

  protected override async onClose(deadline: CallOptions): Promise<void> {
    clearTimeout(this.#timer);
    await this.#ask("Unsubscribe", [], deadline).catch((thrown) => {
      // The source no longer knows it, which is what was wanted.
      if (!(thrown instanceof FaultError && thrown.fault.hasSubcode("DestinationUnreachable"))) throw thrown;
    });
    await this.#sender.close(deadline);
  }

  // These are not waited for, so that a handler can unsubscribe, and a SubscriptionEnd can still be answered.
  protected override onEnd(error: Error | undefined): void {
    clearTimeout(this.#timer);
    this.#receiver?.close().catch(() => undefined);
    if (error instanceof SubscriptionEndedError && this.#renewalFailure === undefined)
      this.#sender.close().catch(() => undefined);
    else this.#sender.abort(error);
  }

  async #ask(
    verb: string,
    parts: Part[],
    options: CallOptions | undefined,
  ): Promise<[Message, XmlElement | undefined]> {
    const { address, via } = this.#manager;
    const request = new Message({ action: `${WSE}/${verb}`, body: bodyOf([verb, parts]) });
    const call = { signal: options?.signal, timeoutMs: options?.timeoutMs, via };
    const reply = (await this.#sender.request(request, address, call)) ?? new Message();
    if (reply.fault) throw new FaultError(reply.fault);
    if (verb === "Unsubscribe") return [reply, undefined];
    const body = bodyElement(reply, `${verb}Response`);
    const text = childText(body, "Expires");
    const ms = text === undefined ? Infinity : parseExpiry(text, Date.now())?.ms;
    if (body === undefined || ms === undefined)
      throw new ProtocolError(`${address} did not answer ${verb} with a valid ${verb}Response.`);
    this.#leaseEnd = performance.now() + ms;
    this.#renewalFailure = undefined;
    this.#watchLease();
    return [reply, body];
  }

  #watchLease(): void {
    clearTimeout(this.#timer);
    if (this.hasEnded || this.state === "closing") return;
    const leftMs = this.#leaseEnd - performance.now();
    const renews = (this.#options.autoRenew ?? true) && leftMs > 2 * SHORTEST_RENEWAL_MS;
    // In steps, because a lease can be longer than a timer.
    this.#timer = startTimer(Math.min(renews ? leftMs / 2 : leftMs, 2 ** 30), () => {
      if (renews) void this.#renewInTime(leftMs / 2);
      else if (performance.now() < this.#leaseEnd) this.#watchLease();
      else this.#end("Expired", "its lease ran out");
    });
  }

  async #renewInTime(leftMs: number): Promise<void> {
    try {
      await this.renew(undefined, { timeoutMs: Math.min(leftMs, this.timeouts.sendTimeoutMs) });
    } catch (thrown) {
      this.#renewalFailure = toError(thrown);
      if (this.state !== "closing" && thrown instanceof FaultError && thrown.fault.hasSubcode("UnableToRenew"))
        this.#end("Expired", "the source would not renew it");
      else this.#watchLease();
    }
  }

  #end(status: string, why: string): void {
    const cause = this.#renewalFailure;
    this.fault(new SubscriptionEndedError(status, `${this.label} has ended (${status}): ${why}`, cause && { cause }));
  }

  async #take(message: Message): Promise<void> {
    const { action = "" } = message.headers;
    if (this.hasEnded || this.state === "closing") return;
    if (action === `${WSE}/SubscriptionEnd`) {
      const body = bodyElement(message, "SubscriptionEnd");
      const status = childText(body, "Status")?.replace(`${WSE}/`, "") ?? "SourceCancelling";
      return this.#end(status, childText(body, "Reason") ?? "the source gave no reason");
    }
    const operation = this.#wanted.get(action);
    if (operation === undefined) return;
    const { request: format, key } = operation;
    const unknown = message.headers
      .notUnderstood()
      .filter((h) => !format.headerNames.some((name) => sameName(name, h)));
    if (unknown.length > 0 && format.kind !== "untyped") throw mustUnderstandFault(message.version, unknown);
    await this.#options.handlers[key]?.(format.fromMessage(message), message);
  }
}

function expires(ms: number | undefined): Part {
  return ["Expires", formatExpiry({ ms: ms ?? Infinity, form: "duration" }, Date.now())];
}
