// A transport, as a third party would write it: each message is one UDP datagram, which may be lost.
import { createSocket, type RemoteInfo, type Socket } from "node:dgram";
import { once } from "node:events";
import { isIPv6 } from "node:net";
import {
  applyAddress,
  BaseChannelFactory,
  BaseChannelListener,
  BaseCommunicationObject,
  type BuildContext,
  type CallOptions,
  CommunicationError,
  type ConfigSections,
  ConfigurationError,
  checkPositive,
  connectError,
  decodeReceived,
  type EndpointAddress,
  LimitError,
  type Message,
  type MessageEncoder,
  type OutputChannel,
  parseAddress,
  QueuedChannel,
  remotePeer,
  socketHost,
  type TransportElement,
  throwIfAborted,
  toError,
} from "@indigojs/core";

export interface UdpTransportOptions {
  /** Default, and at most, 65,507 bytes. */
  readonly maxMessageSize?: number | undefined;
}

const SCHEMES = ["soap.udp"];
const LARGEST_DATAGRAM = 65_507;
const MAX_WAITING = 1024;

interface Stack {
  readonly context: BuildContext;
  readonly encoder: MessageEncoder;
  readonly maxMessageSize: number;
}

const socketFor = (url: URL): Socket => createSocket(isIPv6(socketHost(url)) ? "udp6" : "udp4");
const tooLarge = (limit: number): Error => new LimitError("The datagram's size in bytes", "maxMessageSize", limit);

class UdpChannel extends BaseCommunicationObject implements OutputChannel {
  readonly #to: EndpointAddress;
  readonly #via: URL;
  readonly #stack: Stack;
  #socket: Socket | undefined;

  constructor(to: EndpointAddress, via: URL, stack: Stack) {
    super(`The channel to ${via.href}`, stack.context.timeouts);
    if (via.port === "") throw new ConfigurationError(`The address ${via.href} needs a port.`);
    this.#to = to;
    this.#via = via;
    this.#stack = stack;
  }

  async send(message: Message, options?: CallOptions): Promise<void> {
    this.checkOpen();
    throwIfAborted(options, "The send");
    applyAddress(message, this.#to);
    const { bytes } = this.#stack.encoder.encode(message);
    if (bytes.length > this.#stack.maxMessageSize) throw tooLarge(this.#stack.maxMessageSize);
    const error = await new Promise<Error | null>((resolve) => this.#socket?.send(bytes, resolve));
    if (error) throw connectError(this.#via.href, error);
  }

  protected override async onOpen(): Promise<void> {
    // A later error is the network's word that an earlier datagram was lost, which UDP allows.
    this.#socket = socketFor(this.#via).on("error", () => undefined);
    this.#socket.connect(Number(this.#via.port), socketHost(this.#via));
    await once(this.#socket, "connect").catch((error) => Promise.reject(connectError(this.#via.href, error)));
  }

  protected override onEnd(): void {
    this.#socket?.close();
  }
}

class UdpFactory extends BaseChannelFactory<OutputChannel> {
  readonly #stack: Stack;

  constructor(stack: Stack) {
    super("The UDP channel factory", stack.context.timeouts);
    this.#stack = stack;
  }

  protected onCreateChannel(to: EndpointAddress, via: string): OutputChannel {
    return new UdpChannel(to, parseAddress(via, SCHEMES), this.#stack);
  }
}

class UdpListener extends BaseChannelListener<QueuedChannel<Message>> {
  readonly uri: URL;
  readonly #stack: Stack;
  readonly #channel: QueuedChannel<Message>;
  #socket: Socket | undefined;

  constructor(uri: URL, stack: Stack) {
    super(`The listener at ${uri.href}`, stack.context.timeouts);
    this.uri = new URL(uri);
    this.#stack = stack;
    this.#channel = new QueuedChannel(`The channel at ${uri.href}`, stack.context.timeouts, MAX_WAITING);
  }

  protected override async onOpen(): Promise<void> {
    this.#socket = socketFor(this.uri).on("message", (bytes, sender) => this.#receive(bytes, sender));
    await once(this.#socket.bind(Number(this.uri.port), socketHost(this.uri)), "listening").catch((cause) => {
      throw new CommunicationError("LISTEN_FAILED", `Cannot listen at ${this.uri.href}: ${cause.message}`, { cause });
    });
    this.#socket.on("error", (error) => this.fault(error));
    this.uri.port = `${this.#socket.address().port}`;
    // With no sessions, a listener has one channel for all senders.
    this.offer(this.#channel);
  }

  protected override onEnd(error: Error | undefined): void {
    super.onEnd(error);
    this.#socket?.close();
    this.#channel.incoming.end();
  }

  #receive(bytes: Buffer, { address, port }: RemoteInfo): void {
    const { context, encoder, maxMessageSize } = this.#stack;
    // UDP has no backpressure, so a datagram is dropped when the queue is full.
    if (this.#channel.incoming.isFull) return;
    try {
      if (bytes.length > maxMessageSize) throw tooLarge(maxMessageSize);
      const message = decodeReceived(encoder, bytes);
      // The address policy needs to know who sent the message.
      message.properties.set(remotePeer, { address, port });
      this.#channel.incoming.push(message);
    } catch (thrown) {
      context.reportError(toError(thrown));
    }
  }
}

export function udpTransport(options: UdpTransportOptions = {}): TransportElement {
  checkPositive("udpTransport()", options, "maxMessageSize");
  const stackOf = (context: BuildContext): Stack => ({
    context,
    // A datagram has no place for a content type.
    encoder: context.createEncoder({ fixedContentType: true }),
    maxMessageSize: Math.min(options.maxMessageSize ?? Infinity, LARGEST_DATAGRAM),
  });
  return {
    kind: "transport",
    name: "udpTransport",
    schemes: SCHEMES,
    shapes: () => ["one-way"],
    buildChannelFactory: (_shape, context) => new UdpFactory(stackOf(context)),
    buildChannelListener: (_shape, uri, context) => new UdpListener(uri, stackOf(context)),
  };
}

export const sections: ConfigSections = {
  elements: {
    udpTransport: {
      defaultEncoder: "textMessageEncoding",
      shape: { maxReceivedMessageSize: LARGEST_DATAGRAM },
      read: (reader) => udpTransport({ maxMessageSize: reader.number("maxReceivedMessageSize") }),
    },
  },
};
