import {
  AddressGuard,
  type AddressPolicy,
  addressPolicy,
  BaseCommunicationObject,
  type Binding,
  type BuildOptions,
  type CallOptions,
  type CapturingEncoder,
  ConfigurationError,
  captureMessage,
  credentialsOptions,
  Deadline,
  type Delivery,
  defineOptions,
  EndpointAddress,
  hooksRule,
  inTurn,
  isBinding,
  type Message,
  MessageReceiver,
  MessageSender,
  type OptionsDefinition,
  option,
  type PeerConnection,
  Properties,
  ProtocolError,
  parseAddress,
  ReplyTable,
  type SendOptions,
  type Shape,
  safeReporter,
  shapeFor,
  throwIfAborted,
  unfinished,
} from "@indigojs/core";
import { checkNotQueued } from "@indigojs/core/queues";
import { BackChannels } from "./back-channels.ts";
import {
  addressed,
  type PortRequestChannel,
  type ReceiveChannel,
  type RequestChannelOptions,
  requestChannelOptions,
  type SendChannel,
  type SendChannelOptions,
  sendChannelOptions,
  withRetry,
} from "./channels.ts";
import { pathOf, setPath } from "./path.ts";
import { Pipeline, type StagePipeline } from "./pipeline.ts";
import { Receiving } from "./receiving.ts";

/** Adds stages to a port's pipelines, as `logging()` and `telemetry()` do. */
export interface PortExtension {
  /** Called once, when the port is created. If it returns a promise, opening the port waits for it. */
  extendPort(port: Port): unknown;
}

/** The options of {@link Port}. */
export interface PortOptions extends BuildOptions {
  /** The binding. Its encoder must have WS-Addressing. */
  readonly binding: Binding;
  /**
   * The port's address, at which it listens. Without it, the port is anonymous and receives only on connections that it
   * opens.
   */
  readonly identity?: string | URL | undefined;
  /** The address to listen on, if it differs from `identity`. */
  readonly listenAddress?: string | URL | undefined;
  /**
   * The channel shape to use, if the binding supports several. Default: duplex sessions, else request-reply, else
   * one-way.
   */
  readonly shape?: Exclude<Shape, "duplex"> | undefined;
  readonly extensions?: readonly PortExtension[] | undefined;
  /** Whether to act as an intermediary, and forward messages whose path includes this port. */
  readonly forward?: boolean | undefined;
  /** Which addresses from received messages the port can connect to. Default: only the sender's host. */
  readonly addressPolicy?: AddressPolicy | undefined;
  /** The maximum number of intermediaries in a received message's path. Default 16. */
  readonly maxHops?: number | undefined;
  /** The maximum number of destinations to keep a channel open to. Default 1,024. */
  readonly maxDestinations?: number | undefined;
  /** How many messages from one channel can be handled concurrently before the port stops reading. Default 1,024. */
  readonly maxConcurrentMessages?: number | undefined;
}

/** The context that is passed to each stage of the send pipeline. */
export interface SendContext extends CallOptions {
  /** The address of the next intermediary or the destination. The `path` stage sets it. */
  nextHop: string | undefined;
  /** The address to connect to, if it differs from `nextHop`. */
  via: string | undefined;
}

const SHAPES = ["duplex-session", "request-reply", "one-way", "request-reply-session", "one-way-session"] as const;
const REMEMBERED_REQUESTS = 4096;

/** The validation rules for {@link PortOptions}. */
export const portOptions: OptionsDefinition<PortOptions> = defineOptions({
  binding: option.any,
  identity: option.any,
  listenAddress: option.any,
  shape: option.any,
  extensions: option.listOf(hooksRule({ extendPort: option.hook })),
  forward: option.flag,
  addressPolicy: option.hook,
  maxHops: option.positive,
  maxDestinations: option.positive,
  maxConcurrentMessages: option.positive,
  credentials: credentialsOptions,
  parameters: option.any,
  onError: option.hook,
});

/**
 * Sends and receives raw messages, without a contract.
 *
 * @example
 * ```ts
 * const port = new Port({ identity: "net.tcp://127.0.0.1:0/echo", binding: netTcp({ security: "none" }) });
 * port.receiveChannel.handler = (message) =>
 *   port.sendChannel.send(message.createReply({ action: "urn:echo", body: message.body }));
 * await port.open();
 * ```
 */
export class Port extends BaseCommunicationObject {
  readonly binding: Binding;
  /** The options that the port passes to its binding's elements. */
  readonly buildOptions: BuildOptions;
  /** Sends each message to the address in its `To` header. */
  readonly sendChannel: SendChannel = { send: async (message, options) => this.#send(this.#capture(message), options) };
  readonly receiveChannel: ReceiveChannel = { handler: undefined };
  readonly #options: PortOptions;
  readonly #guard: AddressGuard;
  readonly #backChannels = new BackChannels();
  readonly #sending: Pipeline<SendContext>;
  readonly #receiving: Receiving;
  readonly #sender: MessageSender;
  readonly #replies = new ReplyTable();
  readonly #encoder: CapturingEncoder;
  readonly #receiver: MessageReceiver | undefined;
  readonly #responses: PeerConnection;
  readonly #handlingResponses = new Set<Promise<void>>();
  // The latest requests that timed out or were sent again. Their late replies are not for the handler.
  readonly #abandoned = new Set<string>();
  readonly #extended: Promise<undefined> | undefined;
  #address: EndpointAddress | undefined;

  constructor(options: PortOptions) {
    const { binding, identity, listenAddress = identity, credentials } = options;
    portOptions.check("A port", options);
    if (!isBinding(binding)) throw new ConfigurationError("A port needs a binding, such as netTcp().");
    super(identity === undefined ? "The anonymous port" : `The port ${identity}`, binding.timeouts);
    if (binding.messageVersion.addressing === "none")
      throw new ConfigurationError(`A port needs WS-Addressing. Give ${binding.encoder.name}() addressing: "1.0".`);
    if (options.forward && listenAddress === undefined)
      throw new ConfigurationError(
        "A port that forwards needs an address that messages can be routed through. Give it an identity.",
      );
    if (identity !== undefined) parseAddress(identity);
    const { timeouts } = binding;
    const shape = shapeFor("A port", binding, SHAPES, options.shape);
    const onError = safeReporter(options.onError);
    const parameters = new Properties(options.parameters);
    if (options.addressPolicy) parameters.set(addressPolicy, options.addressPolicy);
    this.binding = binding;
    this.buildOptions = { credentials, parameters, onError };
    this.#options = options;
    this.#encoder = binding.encoder.createEncoder();
    this.#guard = new AddressGuard(parameters.get(addressPolicy), binding.transport.schemes);
    this.#sending = this.#createSendPipeline();
    this.#receiving = new Receiving({
      guard: this.#guard,
      backChannels: this.#backChannels,
      channel: this.receiveChannel,
      forwards: options.forward ?? false,
      maxHops: options.maxHops ?? 16,
      sendTimeoutMs: timeouts.sendTimeoutMs,
      address: () => this.#address?.uri,
      correlate: (message) =>
        this.#replies.accept(message.headers.relatesTo, message) ||
        this.#abandoned.has(message.headers.relatesTo ?? ""),
      send: (message) => this.#send(message, undefined),
      report: onError,
    });
    const shared = {
      shape,
      timeouts,
      onError,
      replies: this.#replies,
      handle: (delivery: Delivery) => this.#receiving.receive(delivery),
    };
    this.#sender = new MessageSender(binding.buildChannelFactory(shape, this.buildOptions), {
      ...shared,
      maxDestinations: options.maxDestinations,
      idleTimeoutMs: timeouts.idleTimeoutMs,
    });
    if (listenAddress !== undefined) {
      checkNotQueued(binding, "A port");
      this.#receiver = new MessageReceiver(binding.buildChannelListener(shape, listenAddress, this.buildOptions), {
        ...shared,
        maxConcurrent: options.maxConcurrentMessages,
      });
    }
    const cannotSend = (): Promise<never> => Promise.reject(new ProtocolError("A reply cannot itself be replied to."));
    this.#responses = {
      shape,
      ended: this.ended,
      send: cannotSend,
      request: cannotSend,
      close: async () => {},
      abort() {},
    };
    this.#extended = inTurn(options.extensions ?? [], (extension) => unfinished(extension.extendPort(this)));
    // Its failure is that of open().
    this.#extended?.catch(() => undefined);
  }

  /** The port's address, or `undefined` if it is anonymous. After opening, port 0 is replaced by the actual port. */
  get identity(): string | undefined {
    const { identity } = this.#options;
    if (identity === undefined) return this.listenAddress;
    const url = new URL(identity);
    if (url.port === "0") url.port = this.#receiver?.uri.port ?? "0";
    return url.href;
  }

  get listenAddress(): string | undefined {
    return this.#receiver?.uri.href;
  }

  /** The pipeline for outgoing messages. Its built-in stages are `address`, `path` and `transmit`. */
  get sendPipeline(): StagePipeline<SendContext> {
    return this.#sending;
  }

  /**
   * The pipeline for incoming messages. Its built-in stages are `return-address`, `path`, `correlate` and `dispatch`.
   */
  get receivePipeline(): StagePipeline<Delivery> {
    return this.#receiving.pipeline;
  }

  /**
   * Returns a channel to one destination. It adds `To` and `MessageID`, and sets `From` and `ReplyTo` to the port's
   * address.
   */
  createSendChannel(destination: EndpointAddress | string | URL, options: SendChannelOptions = {}): SendChannel {
    sendChannelOptions.check("A send channel", options);
    const to = EndpointAddress.from(destination);
    return {
      send: async (message, call) =>
        this.#send(addressed(this.#capture(message), to, this.#address, options), {
          signal: call?.signal,
          timeoutMs: call?.timeoutMs,
          via: options.via,
        }),
    };
  }

  /** Returns a channel that sends requests to one destination, and matches replies by their `RelatesTo` header. */
  createRequestChannel(
    destination: EndpointAddress | string | URL,
    options: RequestChannelOptions = {},
  ): PortRequestChannel {
    requestChannelOptions.check("A request channel", options);
    const to = EndpointAddress.from(destination);
    return {
      request: async (original, call) => {
        const message = addressed(this.#capture(original), to, this.#address, options);
        message.headers.replyTo ??= EndpointAddress.anonymous;
        if (message.headers.replyTo.isAnonymous && this.#responses.shape.startsWith("one-way"))
          throw new ConfigurationError("On a one-way binding, a port needs an identity for replies to come back to.");
        return withRetry((each) => this.#request(message.clone(), each), options, call);
      },
    };
  }

  protected override async onOpen(deadline: CallOptions): Promise<void> {
    if (this.#extended) await this.#extended;
    this.#sending.seal();
    this.#receiving.pipeline.seal();
    await this.#sender.open(deadline);
    await this.#receiver?.open(deadline);
    void this.#receiver?.ended.then((error) => error && this.fault(error));
    const { identity, listenAddress } = this;
    if (identity === undefined) return;
    // A name that is no transport address, such as a URN, cannot be replied to.
    const reachable = this.binding.transport.schemes.includes(new URL(identity).protocol.slice(0, -1));
    this.#address = new EndpointAddress(reachable ? identity : (listenAddress as string));
  }

  protected override async onClose(deadline: CallOptions): Promise<void> {
    await this.#replies.settled();
    await this.#receiver?.close(deadline);
    await Promise.all(this.#handlingResponses);
    await this.#sender.close(deadline);
  }

  protected override onEnd(error: Error | undefined): void {
    this.#replies.fail(error ?? this.stateError());
    this.#receiver?.abort(error);
    this.#sender.abort(error);
  }

  // Stages may take their time, and a request may be sent again.
  #capture(message: Message): Message {
    return captureMessage(message, this.#encoder);
  }

  async #request(message: Message, options: SendOptions): Promise<Message> {
    const id = message.headers.messageId as string;
    const deadline = new Deadline(options, this.timeouts.sendTimeoutMs);
    const send = (): Promise<void> => this.#send(message, options);
    try {
      const what = `The request to ${message.headers.to}`;
      throwIfAborted(options, what);
      return await this.#replies.wait(id, send, deadline, what);
    } catch (thrown) {
      if (this.#abandoned.add(id).size > REMEMBERED_REQUESTS)
        this.#abandoned.delete(this.#abandoned.values().next().value as string);
      throw thrown;
    }
  }

  async #send(message: Message, options: SendOptions | undefined): Promise<void> {
    // The handlers that a close waits for may still send.
    if (this.state !== "closing") this.checkOpen();
    const { signal, timeoutMs, via } = options ?? {};
    return this.#sending.run(message, { signal, timeoutMs, via, nextHop: undefined });
  }

  #createSendPipeline(): Pipeline<SendContext> {
    return new Pipeline<SendContext>({
      address({ headers: { to } }, next) {
        if (to !== undefined) return to === EndpointAddress.none.uri ? undefined : next();
        throw new ConfigurationError(
          "The message has no To. Give it one, or use createSendChannel(). A reply has no To if its request had no return address.",
        );
      },
      path(message, next, context) {
        const path = pathOf(message);
        // In a reply it is a reference parameter, and from here on it is an ordinary header.
        if (path) setPath(message, path);
        context.nextHop = path?.forward[0] ?? message.headers.to;
        return next();
      },
      transmit: (message, next, context) => this.#transmit(message, context).then(() => next()),
    });
  }

  async #transmit(message: Message, context: SendContext): Promise<void> {
    const hop = context.nextHop as string;
    if (BackChannels.names(hop)) return this.#backChannels.send(hop, message, context);
    const { signal, timeoutMs, via = this.#guard.viaOf(hop) } = context;
    const { messageId, replyTo } = message.headers;
    const response = await this.#sender.send(message, new EndpointAddress(hop), { signal, timeoutMs, via });
    if (response) {
      // The transport pairs the two, also where the peer leaves RelatesTo out.
      response.headers.relatesTo ??= messageId;
      const delivery = { message: response, connection: this.#responses, request: undefined, reply: async () => {} };
      const handling = this.#receiving.receive(delivery).finally(() => this.#handlingResponses.delete(handling));
      this.#handlingResponses.add(handling);
    } else if (replyTo?.isAnonymous && this.#responses.shape.startsWith("request-reply")) {
      const error = new ProtocolError(`${hop} accepted the request, but sent no reply to it.`);
      if (messageId !== undefined) this.#replies.fail(error, [messageId]);
    }
  }
}
