import {
  type Binding,
  type BuildOptions,
  type CallOptions,
  type ChannelFactory,
  Children,
  type CommunicationObject,
  credentialsOptions,
  defineOptions,
  EndpointAddress,
  type EndpointIdentity,
  endpointIdentity,
  isSessionShape,
  type Message,
  MessageSender,
  type MessageSenderOptions,
  type OptionRule,
  option,
  parseAddress,
  type Shape,
  shapeFor,
  withoutEndpointFacts,
} from "@indigojs/core";
import { asksToReconnect } from "@indigojs/core/hosting";
import { checkAddressing, SHAPES } from "./shapes.ts";

/** A service that messages are forwarded to. */
export interface Destination extends Omit<BuildOptions, "onError"> {
  readonly address: string | URL | EndpointAddress;
  readonly binding: Binding;
  readonly identity?: EndpointIdentity | undefined;
  /** The address to connect to, if it differs from `address`. */
  readonly via?: string | undefined;
  /** The channel shape to use, if the binding supports several. Default: request-reply, else duplex sessions. */
  readonly shape?: Shape | undefined;
  /**
   * Sends the messages of all sessionless callers over one shared session, instead of opening a connection for each.
   * The service then sees them as one client, so it must not keep per-session state.
   */
  readonly shareSession?: boolean | undefined;
}

const DESTINATION = defineOptions<Destination>({
  address: option.any,
  binding: option.any,
  identity: endpointIdentity,
  via: option.any,
  shape: option.any,
  shareSession: option.flag,
  credentials: credentialsOptions,
  parameters: option.any,
});

/** The rule for a destination. An endpoint, of a host or from a WSDL, is one too, and says more than is needed. */
export const destinationOption: OptionRule = (destination, path, owner) =>
  DESTINATION(withoutEndpointFacts(destination, "behaviors"), path, owner);

/** The router's connection to one destination. */
export class Outlet {
  /** Whether its channels stand for one caller each. */
  readonly isStateful: boolean;
  readonly #destination: Destination;
  readonly #address: EndpointAddress;
  readonly #factory: ChannelFactory<CommunicationObject>;
  readonly #options: MessageSenderOptions;
  readonly #senders = new Children<MessageSender>();
  #shared: MessageSender | undefined;

  constructor(destination: Destination, onError: (error: Error) => void) {
    const { binding, via, credentials, parameters } = destination;
    this.#destination = destination;
    const given = EndpointAddress.from(destination.address);
    this.#address = new EndpointAddress(given.uri, { ...given, identity: destination.identity ?? given.identity });
    const owner = `The destination ${this.#address}`;
    const shape = shapeFor(owner, binding, SHAPES, destination.shape);
    checkAddressing(owner, binding, shape);
    parseAddress(via ?? this.#address.uri, binding.transport.schemes);
    this.isStateful = isSessionShape(shape) || shape === "duplex";
    this.#factory = binding.buildChannelFactory(shape, { credentials, parameters, onError });
    this.#options = { shape, timeouts: binding.timeouts, onError };
  }

  async open(options: CallOptions): Promise<void> {
    await this.#factory.open(options);
    if (!this.isStateful || this.#destination.shareSession) this.#shared = this.createSender();
  }

  async close(options: CallOptions): Promise<void> {
    // A session that fails to close is no failure of the router.
    await this.#senders.close(options).catch(this.#options.onError);
    await this.#factory.close(options);
  }

  abort(reason: Error | undefined): void {
    this.#senders.abort(reason);
    this.#factory.abort(reason);
  }

  /** A sender with channels of its own. */
  createSender(options?: Partial<MessageSenderOptions>): MessageSender {
    const sender = this.#senders.add(new MessageSender(this.#factory, { ...this.#options, ...options }));
    // On a factory that is open, this has happened by the time that it returns.
    void sender.open();
    return sender;
  }

  /** Sends a copy of a message, through `sender` if one is given, and returns the reply. */
  async forward(
    message: Message,
    twoWay: boolean,
    signal: AbortSignal | undefined,
    sender: MessageSender | undefined = this.#shared,
  ): Promise<Message | undefined> {
    const used = sender ?? this.createSender();
    const options = { signal, via: this.#destination.via };
    try {
      const reply = await used[twoWay ? "request" : "send"](message.clone(), this.#address, options);
      if (reply && used === this.#shared && this.isStateful && asksToReconnect(reply)) this.#replaceShared(used);
      // Only a session that has closed in good order proves that its one-way message arrived.
      if (sender === undefined && !twoWay) await used.close();
      return reply;
    } finally {
      if (sender === undefined) used.close().catch(this.#options.onError);
    }
  }

  #replaceShared(old: MessageSender): void {
    if (this.#factory.state !== "opened" || old.state !== "opened") return;
    this.#shared = this.createSender();
    old.close().catch(this.#options.onError);
  }
}
