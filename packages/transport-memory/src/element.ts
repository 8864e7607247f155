import {
  BaseChannelFactory,
  BaseChannelListener,
  type ChannelFactory,
  type ChannelListener,
  type ClientChannels,
  CommunicationError,
  defineOptions,
  type EndpointAddress,
  isSessionShape,
  option,
  parseAddress,
  type ServiceChannels,
  SHAPES,
  type Shape,
  type TransportElement,
} from "@indigojs/core";
import { MemoryChannel } from "./channels.ts";
import { MemoryDuplexSession } from "./duplex-session.ts";
import { type MemoryTransportOptions, register, type Side } from "./network.ts";

type End = MemoryChannel | MemoryDuplexSession;

function createEnd(side: Side, to?: EndpointAddress, via?: string): End {
  return side.shape === "duplex-session" ? new MemoryDuplexSession(side, to, via) : new MemoryChannel(side, to, via);
}

class MemoryFactory extends BaseChannelFactory<End> {
  readonly #side: Side;

  constructor(side: Side) {
    super("The memory channel factory", side.context.timeouts);
    this.#side = side;
  }

  protected onCreateChannel(to: EndpointAddress, via: string): End {
    return createEnd(this.#side, to, parseAddress(via, ["memory"]).href);
  }
}

class MemoryListener extends BaseChannelListener<End> {
  readonly uri: URL;
  readonly #side: Side;
  #only: End | undefined;
  #unregister: (() => void) | undefined;

  constructor(uri: URL, side: Side) {
    super(`The listener at ${uri.href}`, side.context.timeouts);
    this.uri = uri;
    this.#side = side;
  }

  protected override onOpen(): void {
    const { shape } = this.#side;
    this.#unregister = register(this.uri, { shape, connect: () => this.#only ?? this.#offerEnd() });
    if (!isSessionShape(shape)) this.#only = this.#offerEnd();
  }

  protected override onEnd(error: Error | undefined): void {
    super.onEnd(error);
    this.#unregister?.();
    this.#only?.incoming.end();
  }

  #offerEnd(): End {
    const end = createEnd(this.#side);
    if (this.offer(end)) return end;
    throw new CommunicationError("SERVER_TOO_BUSY", `Too many sessions wait to be accepted at ${this.uri.href}.`);
  }
}

const OPTIONS = defineOptions<MemoryTransportOptions>({
  shapes: option.any,
  maxMessageSize: option.positive,
  maxPendingSends: option.positive,
});

/**
 * Returns an in-process transport that supports all six channel shapes. Its addresses have the form
 * `memory://name/path`.
 *
 * @example
 * ```ts
 * customBinding(textEncoder(), memoryTransport());
 * ```
 */
export function memoryTransport(options: MemoryTransportOptions = {}): TransportElement {
  OPTIONS.check("memoryTransport()", options);
  return {
    kind: "transport",
    name: "memoryTransport",
    module: "@indigojs/transport-memory",
    options,
    schemes: ["memory"],
    shapes: () => options.shapes ?? SHAPES,
    buildChannelFactory: (shape, context) =>
      new MemoryFactory({ shape, context, options }) as ChannelFactory<ClientChannels[Shape]>,
    buildChannelListener: (shape, uri, context) =>
      new MemoryListener(uri, { shape, context, options }) as ChannelListener<ServiceChannels[Shape]>,
  };
}
