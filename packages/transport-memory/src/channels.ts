import { randomUUID } from "node:crypto";
import {
  applyAddress,
  type CallOptions,
  ConfigurationError,
  Deadline,
  EndpointAddress,
  isSessionShape,
  LimitError,
  type Message,
  QueuedChannel,
  type RequestContext,
  reportAsLoss,
  StateError,
  throwIfAborted,
  uniqueId,
  withDeadline,
} from "@indigojs/core";
import { Codec, connect, deliver, lost, register, type Side } from "./network.ts";

/** One end of a channel of any shape but the duplex session. The factory and the listener show only what the shape has. */
export class MemoryChannel extends QueuedChannel<Message | RequestContext> {
  readonly sessionId: string = uniqueId();
  localAddress: EndpointAddress | undefined;
  readonly #side: Side;
  readonly #codec: Codec;
  readonly #to: EndpointAddress | undefined;
  readonly #via: string | undefined;
  // Requests that this end has sent or received, and that have no answer yet.
  readonly #exchanges = new Set<Exchange>();
  #peer: MemoryChannel | undefined;
  #unregister: (() => void) | undefined;

  /** The client's end has an address to send to. */
  constructor(side: Side, to?: EndpointAddress, via?: string) {
    super(via ? `The channel to ${via}` : "The service's channel in memory", side.context.timeouts);
    this.#side = side;
    this.#codec = new Codec(side, false);
    this.#to = to;
    this.#via = via;
  }

  async send(message: Message, options?: CallOptions): Promise<void> {
    const peer = this.#prepare(message, options);
    const encoded = this.#codec.encode(message);
    await deliver(peer.incoming, () => peer.#codec.decode(encoded), this.#side, options).catch((error: Error) =>
      this.#refused(error),
    );
  }

  async request(message: Message, options?: CallOptions): Promise<Message | undefined> {
    const peer = this.#prepare(message, options);
    const deadline = new Deadline(options, this.timeouts.sendTimeoutMs);
    const exchange = new Exchange(peer.#codec.decode(this.#codec.encode(message)), peer.#codec, this.#codec);
    this.#exchanges.add(exchange);
    peer.#exchanges.add(exchange);
    deliver(peer.incoming, () => exchange, this.#side, deadline)
      .catch((error: Error) => this.#refused(error))
      .catch((error: Error) => exchange.fail(error));
    try {
      return await withDeadline(exchange.answer, deadline, 0, `The request to ${this.#via}`, (error) =>
        exchange.fail(error),
      );
    } finally {
      this.#exchanges.delete(exchange);
      peer.#exchanges.delete(exchange);
    }
  }

  protected override onOpen(): void {
    const { shape } = this.#side;
    if (this.#via === undefined) return;
    if (isSessionShape(shape)) {
      this.#peer = connect<MemoryChannel>(this.#via, shape);
      this.#peer.#peer = this;
    } else if (shape === "duplex") {
      const uri = new URL(`memory://clients/${randomUUID()}`);
      this.#unregister = register(uri, { shape, connect: () => this });
      this.localAddress = new EndpointAddress(uri);
    }
  }

  protected override async onClose(): Promise<void> {
    this.incoming.end();
    for (const item of this.incoming.drain()) if (item instanceof Exchange) item.abort();
    await Promise.allSettled([...this.#exchanges].map((exchange) => exchange.answer));
  }

  protected override onEnd(error: Error | undefined): void {
    super.onEnd(error);
    this.#unregister?.();
    for (const exchange of this.#exchanges) exchange.fail(this.#via && error ? error : lost());
    if (error) this.#peer?.fault(lost());
    else if (this.#via) this.#peer?.incoming.end();
    else this.#peer?.close().catch(() => undefined);
  }

  // A session does not go on without a message that found no room.
  #refused(error: Error): never {
    if (error instanceof LimitError && error.option !== "maxMessageSize" && this.#peer) this.fault(reportAsLoss(error));
    throw error;
  }

  #prepare(message: Message, options: CallOptions | undefined): MemoryChannel {
    this.checkOpen();
    throwIfAborted(options, "The send");
    if (this.#to) applyAddress(message, this.#to);
    if (this.localAddress && (message.headers.replyTo?.isAnonymous ?? true))
      message.headers.replyTo = this.localAddress;
    const address = this.#via ?? message.headers.to;
    if (this.#peer) return this.#peer;
    if (address === undefined)
      throw new ConfigurationError("On a duplex channel with no session, a service's message needs a To.");
    return connect<MemoryChannel>(address, this.#side.shape);
  }
}

class Exchange implements RequestContext {
  readonly message: Message;
  readonly answer: Promise<Message | undefined>;
  readonly #serviceCodec: Codec;
  readonly #clientCodec: Codec;
  #resolve!: (reply: Message | undefined) => void;
  #reject!: (error: Error) => void;
  #state: "open" | "answered" | "failed" = "open";
  #controller: AbortController | undefined;

  constructor(message: Message, serviceCodec: Codec, clientCodec: Codec) {
    this.message = message;
    this.#serviceCodec = serviceCodec;
    this.#clientCodec = clientCodec;
    this.answer = new Promise((resolve, reject) => {
      this.#resolve = resolve;
      this.#reject = reject;
    });
  }

  get signal(): AbortSignal {
    this.#controller ??= new AbortController();
    if (this.#state === "failed") this.#controller.abort(lost());
    return this.#controller.signal;
  }

  get gone(): boolean {
    return this.#state === "failed";
  }

  async reply(message?: Message): Promise<void> {
    if (this.#state === "answered") throw new StateError("This request has been answered already.");
    if (this.#state === "failed") throw lost();
    const encoded = message && this.#serviceCodec.encode(message);
    this.#state = "answered";
    try {
      this.#resolve(encoded && this.#clientCodec.decode(encoded));
    } catch (thrown) {
      this.#reject(thrown as Error);
    }
  }

  abort(): void {
    this.fail(lost());
  }

  fail(error: Error): void {
    if (this.#state !== "open") return;
    this.#state = "failed";
    this.#reject(error);
    this.#controller?.abort(lost());
  }
}
