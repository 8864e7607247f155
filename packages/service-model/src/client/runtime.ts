import type { OperationDescription, ServiceContract } from "@indigojs/contract";
import {
  BaseCommunicationObject,
  type Binding,
  type ByteStream,
  type CallOptions,
  type ChannelFactory,
  type CommunicationObject,
  dialogFactory,
  type EndpointAddress,
  StateError,
  wasDismissed,
  withDeadline,
} from "@indigojs/core";
import { Conversation, type ConversationOptions } from "../conversation.ts";
import type { CallTarget } from "../invoker.ts";
import { Activity } from "../throttle.ts";

/** What a client connects with. */
export interface Route {
  readonly contract: ServiceContract;
  readonly binding: Binding;
  readonly factory: ChannelFactory<CommunicationObject>;
  createFactory(): ChannelFactory<CommunicationObject>;
  readonly address: EndpointAddress;
  readonly via: string | undefined;
  readonly resume: string | undefined;
  readonly conversation: ConversationOptions;
}

interface Attempt {
  readonly conversation: Promise<Conversation>;
  readonly controller: AbortController;
}

/**
 * A client's connection. It is made on first use, and made again after it dies, unless the contract has a session or
 * callbacks: the service's state would then be gone, so the client ends with its session. It ends too with a dialog that
 * is durable or has lost messages, since to begin another would hide that.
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
  #conversation: Conversation | undefined;
  #attempt: Attempt | undefined;
  #waiting = 0;
  // Settles once the end of the last conversation has been acted on.
  #judged: Promise<void> | undefined;
  #undelivered: Error | undefined;
  #initiated: boolean;
  #terminated = false;

  constructor(route: Route) {
    super(`The client of ${route.contract.name}`, route.binding.timeouts);
    this.sendTimeoutMs = route.binding.timeouts.sendTimeoutMs;
    this.streamed = route.binding.streamed;
    this.#route = route;
    this.#factory = route.factory;
    this.#initiated = route.resume !== undefined;
    this.#stateful = route.contract.session === true || route.contract.callbacks.length > 0;
  }

  get current(): Conversation | undefined {
    return this.#conversation;
  }

  onDownload(stream: ByteStream): void {
    this.#downloads.add(stream);
    void stream.settled.then(() => this.#downloads.delete(stream));
  }

  /** Throws unless a new call may begin. */
  checkUsable(): void {
    if (this.hasEnded || this.state === "closing") throw this.stateError();
  }

  conversationFor(operation: OperationDescription, deadline: CallOptions): Conversation | Promise<Conversation> {
    if (this.#terminated)
      throw new StateError(`${operation.name} cannot be called: an earlier call has terminated the session.`);
    if (!this.#initiated && !operation.initiating)
      throw new StateError(`${operation.name} cannot be the first call of a session.`);
    this.#initiated = true;
    this.#terminated = operation.terminating;
    // While earlier calls still wait for the connection, this one waits behind them, to keep the order.
    const ready = this.#conversation?.usable && (this.#stateful || !this.#conversation.rested);
    if (this.#waiting === 0 && ready) return this.#conversation as Conversation;
    return this.connect(deadline);
  }

  /** Gives a conversation, making one if need be. Callers share an attempt, which lasts while any of them waits. */
  async connect(options: CallOptions | undefined): Promise<Conversation> {
    if (this.hasEnded) throw this.stateError();
    if (this.#attempt === undefined) {
      const controller = new AbortController();
      this.#attempt = { controller, conversation: this.#dial(controller.signal) };
    }
    const attempt = this.#attempt;
    this.#waiting++;
    try {
      return await withDeadline(
        attempt.conversation,
        options,
        this.timeouts.openTimeoutMs,
        `Connecting to ${this.#route.via ?? this.#route.address}`,
      );
    } catch (thrown) {
      if (this.#conversation === undefined) {
        this.#initiated = this.#route.resume !== undefined;
        this.#terminated = false;
      }
      throw thrown;
    } finally {
      if (--this.#waiting === 0) {
        this.#attempt = undefined;
        attempt.controller.abort();
      }
    }
  }

  protected override onOpen(deadline: CallOptions): Promise<void> {
    return this.#factory.open(deadline);
  }

  override async close(options?: CallOptions): Promise<void> {
    // A call that has been made is finished, even if the client is still opening for it.
    if (this.state === "opening") await this.open(options).catch(() => undefined);
    if (this.#conversation?.channel.state === "faulted") await this.#judged;
    const undelivered = this.#undelivered;
    this.#undelivered = undefined;
    await super.close(options);
    if (undelivered) throw undelivered;
  }

  protected override async onClose(deadline: CallOptions): Promise<void> {
    await this.calls.idle();
    // A stream that is being read is work under way. One that no one has begun would hold the client open for good.
    for (const stream of this.#downloads) if (!stream.begun) stream.cancel(this.stateError());
    await Promise.all(Array.from(this.#downloads, (stream) => stream.settled));
    await this.#conversation?.close(deadline);
    await this.#factory.close(deadline);
  }

  protected override onEnd(error: Error | undefined): void {
    for (const stream of this.#downloads) stream.cancel(error);
    this.#factory.abort(error);
  }

  async #dial(signal: AbortSignal): Promise<Conversation> {
    const { address, via, resume, conversation: options } = this.#route;
    if (this.state === "created" || this.state === "opening") await this.open();
    // A process that was blocked or frozen polls its sockets first.
    if (this.#conversation?.rested) await new Promise((resolve) => setImmediate(() => setImmediate(resolve)));
    if (this.#conversation?.usable) return this.#conversation;
    if (this.#conversation?.dialog) await this.#judged;
    if (this.hasEnded) throw this.stateError();
    if (this.#conversation && (this.#stateful || this.#conversation.durable)) {
      const cause = this.#conversation.channel.state === "opened" ? undefined : await this.#conversation.ended;
      throw new StateError(`${this.label} cannot be used, because its session has ended. Create a new one.`, { cause });
    }
    if (this.#conversation?.needsNewConnections) await this.#replaceFactory(this.#conversation);
    const factory = this.#factory;
    const channel =
      resume === undefined
        ? factory.createChannel(address, via)
        : dialogFactory(factory).resumeChannel(resume, address, via);
    await channel.open({ signal });
    const conversation = new Conversation(channel, options);
    this.#conversation = conversation;
    this.#judged = conversation.ended.then((error) => this.#sessionEnded(conversation, error));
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

  async #sessionEnded({ dialog, durable }: Conversation, error: Error | undefined): Promise<void> {
    const lost =
      dialog &&
      error &&
      (await dialog.acknowledged().then(
        () => false,
        () => true,
      ));
    if (this.state !== "opened" || !(this.#stateful || durable || lost)) return;
    if (lost && !wasDismissed(error)) this.#undelivered = error;
    if (error) this.fault(error);
    else this.close().catch(() => undefined);
  }
}
