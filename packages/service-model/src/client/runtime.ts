import type { OperationDescription, ServiceContract } from "@indigojs/contract";
import {
  Activity,
  BaseCommunicationObject,
  type Binding,
  type ByteStream,
  type CallOptions,
  type CapturingEncoder,
  type ChannelFactory,
  type CommunicationObject,
  type EndpointAddress,
  isSessionShape,
  ReconnectingChannel,
  StateError,
  toError,
} from "@indigojs/core";
import { storedDialogsOf } from "@indigojs/core/dialogs";
import { Conversation, type ConversationSettings } from "../conversation.ts";
import type { CallTarget } from "../invoker.ts";

/** What a client connects with. */
export interface Route {
  readonly contract: ServiceContract;
  readonly binding: Binding;
  readonly factory: ChannelFactory<CommunicationObject>;
  createFactory(): ChannelFactory<CommunicationObject>;
  readonly address: EndpointAddress;
  readonly via: string | undefined;
  readonly resume: string | undefined;
  readonly conversation: ConversationSettings;
}

/**
 * A client's connection. It is made on first use, and made again after it dies, unless the contract has a session or
 * callbacks: the service's state would then be gone, so the client ends with its session. It ends too with a dialog that
 * is durable or has lost one-way calls, since to begin another would hide that.
 */
export class ClientRuntime extends BaseCommunicationObject implements CallTarget {
  readonly sendTimeoutMs: number;
  readonly streamed: boolean;
  /** The calls that have been made and have not ended. */
  readonly calls: Activity = new Activity();
  readonly #route: Route;
  readonly #stateful: boolean;
  readonly #downloads = new Set<ByteStream>();
  #factory: ChannelFactory<CommunicationObject>;
  readonly #connection: ReconnectingChannel<Conversation>;
  #encoder: CapturingEncoder | undefined;
  // Settles once the end of the last conversation has been acted on.
  #judged: Promise<void> | undefined;
  readonly #judging = new Set<Promise<void>>();
  #undelivered: Error | undefined;
  #initiated: boolean;
  #terminated = false;
  #closing = false;

  constructor(route: Route) {
    super(`The client of ${route.contract.name}`, route.binding.timeouts);
    this.sendTimeoutMs = route.binding.timeouts.sendTimeoutMs;
    this.streamed = route.binding.streamed;
    this.#route = route;
    this.#factory = route.factory;
    this.#initiated = route.resume !== undefined;
    this.#stateful = !route.conversation.replaceable;
    this.#connection = new ReconnectingChannel({
      what: `Connecting to ${route.via ?? route.address}`,
      timeoutMs: this.timeouts.openTimeoutMs,
      ordered: isSessionShape(route.conversation.shape),
      isUsable: (conversation) => conversation.usable && (this.#stateful || !conversation.rested),
      dial: (signal) => this.#dial(signal),
    });
  }

  get encoder(): CapturingEncoder {
    this.#encoder ??= this.#route.binding.encoder.createEncoder();
    return this.#encoder;
  }

  get current(): Conversation | undefined {
    return this.#connection.current;
  }

  onDownload(stream: ByteStream): void {
    this.#downloads.add(stream);
    void stream.settled.then(() => this.#downloads.delete(stream));
  }

  /** Throws unless a new call may begin. */
  checkUsable(): void {
    if (this.hasEnded || this.state === "closing") throw this.stateError();
  }

  conversationFor(operation: OperationDescription): Conversation | undefined {
    if (this.#terminated)
      throw new StateError(`${operation.name} cannot be called: an earlier call has terminated the session.`);
    if (!this.#initiated && !operation.initiating)
      throw new StateError(`${operation.name} cannot be the first call of a session.`);
    this.#initiated = true;
    this.#terminated = operation.terminating;
    return this.#connection.ready;
  }

  async whenConnected<T>(
    send: (conversation: Conversation, gaveUp: boolean) => Promise<T>,
    options?: CallOptions,
    size = 0,
  ): Promise<T> {
    if (this.hasEnded) throw this.stateError();
    try {
      return await this.#connection.use(send, options, size);
    } catch (thrown) {
      if (this.current === undefined) {
        this.#initiated = this.#route.resume !== undefined;
        this.#terminated = false;
      }
      throw thrown;
    }
  }

  protected override onOpen(deadline: CallOptions): Promise<void> {
    return this.#factory.open(deadline);
  }

  override async close(options?: CallOptions): Promise<void> {
    // A call that has been made is finished, even if the client is still opening for it.
    if (this.state === "opening") await this.open(options).catch(() => undefined);
    if (this.current?.hasEnded) await this.#judged;
    this.#closing ||= !this.hasEnded;
    const failure = await super.close(options).catch(toError);
    if (this.current?.hasEnded) await this.#judged;
    const error = this.#undelivered ?? failure;
    this.#undelivered = undefined;
    if (error) throw error;
  }

  protected override async onClose(deadline: CallOptions): Promise<void> {
    await this.calls.idle();
    // A stream that is being read is work under way. One that no one has begun would hold the client open for good.
    for (const stream of this.#downloads) if (!stream.begun) stream.cancel(this.stateError());
    await Promise.all(Array.from(this.#downloads, (stream) => stream.settled));
    if (!this.current?.retired) await this.current?.finish(deadline);
    // The failure of a connection that has been given up matters only if it has lost calls.
    await Promise.all(this.#judging);
    await this.#factory.close(deadline);
  }

  protected override onEnd(error: Error | undefined): void {
    for (const stream of this.#downloads) stream.cancel(error);
    this.#factory.abort(error);
    this.#connection.abort(error ?? this.stateError());
  }

  async #dial(signal: AbortSignal): Promise<Conversation> {
    const { address, via, resume, conversation: options } = this.#route;
    if (this.state === "created" || this.state === "opening") await this.open();
    const last = this.current;
    // A process that was blocked or frozen polls its sockets first.
    if (last?.rested) await new Promise((resolve) => setImmediate(() => setImmediate(resolve)));
    if (last?.usable) return last;
    // A new call must not overtake one-way calls that may still arrive, nor go before their loss is known.
    if (last?.dialog || (last?.hasUnconfirmed && !this.#stateful)) await this.#judged;
    if (this.hasEnded) throw this.stateError();
    if (last && (this.#stateful || last.durable)) {
      const cause = last.channel.state === "opened" ? undefined : await last.ended;
      throw new StateError(`${this.label} cannot be used, because its session has ended. Create a new one.`, { cause });
    }
    if (last?.needsNewConnections) await this.#replaceFactory(last);
    const factory = this.#factory;
    const channel =
      resume === undefined
        ? factory.createChannel(address, via)
        : storedDialogsOf(factory).resumeChannel(resume, address, via);
    await channel.open({ signal });
    const conversation = new Conversation(channel, options);

    const judged = conversation.ended.then((error) => this.#sessionEnded(conversation, error));
    this.#judged = judged;
    this.#judging.add(judged);
    void judged.then(() => this.#judging.delete(judged));
    return conversation;
  }

  /** The old session must end over the old connections, and the new one must not begin on them. */
  async #replaceFactory(last: Conversation): Promise<void> {
    await last.ended;
    if (this.hasEnded) throw this.stateError();
    if (last.needsNewConnections) {
      last.needsNewConnections = false;
      this.#factory.abort();
      this.#factory = this.#route.createFactory();
    }
    await this.#factory.open();
  }

  async #sessionEnded(conversation: Conversation, error: Error | undefined): Promise<void> {
    const { dialog, durable } = conversation;
    // Whoever aborts the client knows what that means for its calls.
    const loss = this.hasEnded && !this.#closing ? undefined : await conversation.loss();
    if (loss) {
      this.#undelivered ??= loss;
      conversation.report(loss);
    }
    if (this.state !== "opened" || !(this.#stateful || durable || (loss && dialog))) return;
    if (error) this.fault(error);
    else super.close().catch(() => undefined);
  }
}
