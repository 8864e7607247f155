// A protocol, as a third party would write it: a large message crosses a duplex session as a run of small ones.
import {
  BaseDuplexSession,
  type BodyType,
  type BuildContext,
  type CallOptions,
  type ConfigSections,
  checkPositive,
  DEFAULT_MAX_MESSAGE_SIZE,
  type DuplexSessionChannel,
  decodeReceived,
  type EndpointAddress,
  type Key,
  LayeredFactory,
  LayeredListener,
  LimitError,
  Message,
  MessageBody,
  type MessageEncoder,
  type ProtocolElement,
  ProtocolError,
  toError,
} from "@indigojs/core";
import { settlement } from "@indigojs/core/dialogs";
import { XmlName } from "@indigojs/xml";

export interface ChunkingOptions {
  /** The bytes of a message that go in one chunk. Default 16,384. */
  readonly size?: number | undefined;
  /** Of a message once it is put together. Default 32 MiB. */
  readonly maxMessageSize?: number | undefined;
}

const NAMESPACE = "urn:example:chunking";
const [MORE, LAST] = [`${NAMESPACE}/More`, `${NAMESPACE}/Last`];
const CHUNK = new XmlName("Chunk", NAMESPACE);
// Bounds what a peer can make this side keep with chunks of a byte or none.
const LEAST_COST = 256;

const chunk: BodyType<Uint8Array> = {
  write(writer, bytes) {
    writer.startElement(CHUNK);
    writer.bytes(bytes);
    writer.endElement();
  },
  read(reader) {
    if (!reader.isStart(CHUNK.localName, NAMESPACE)) throw new ProtocolError("A chunk's body holds no <Chunk>.");
    return reader.readBytes();
  },
};

interface Stack {
  readonly context: BuildContext;
  readonly encoder: MessageEncoder;
  readonly size: number;
  readonly maxMessageSize: number;
}

// The base class keeps the order of sends, holds them back, and runs the closing handshake.
class ChunkingChannel extends BaseDuplexSession {
  readonly #inner: DuplexSessionChannel;
  readonly #stack: Stack;

  constructor(inner: DuplexSessionChannel, stack: Stack, to?: EndpointAddress) {
    super("The chunking channel", stack.context.timeouts, to);
    this.#inner = inner;
    this.#stack = stack;
  }

  // What the layers below offer, such as a dialog, still reaches those above.
  override get<T>(key: Key<T>): T | undefined {
    return this.#inner.get(key);
  }

  override get sessionId(): string {
    return this.#inner.sessionId;
  }

  get localAddress(): EndpointAddress | undefined {
    return this.#inner.localAddress;
  }

  protected write(message: Message): boolean {
    // A message that cannot be encoded fails here, before any of it has gone.
    const { bytes } = this.#stack.encoder.encode(message);
    this.#sendChunks(bytes).then(
      () => this.writable(),
      (error) => this.fault(error),
    );
    return false;
  }

  protected writeEnd(): void {
    this.#inner.doneSending().catch((error) => this.fault(error));
  }

  protected override async onOpen(deadline: CallOptions): Promise<void> {
    await this.#inner.open(deadline);
    this.#receiveAll().catch((thrown) => this.fault(toError(thrown)));
  }

  protected override async onClose(deadline: CallOptions): Promise<void> {
    await super.onClose(deadline);
    await this.#inner.close(deadline);
  }

  protected override onEnd(error: Error | undefined): void {
    super.onEnd(error);
    this.#inner.abort(error);
  }

  async #sendChunks(bytes: Uint8Array): Promise<void> {
    const { encoder, size } = this.#stack;
    // A small message goes whole. It is a copy, since the caller is free to change its values by now.
    if (bytes.length <= size) return this.#inner.send(decodeReceived(encoder, bytes));
    for (let start = 0; start < bytes.length; start += size) {
      const body = MessageBody.of(chunk, bytes.subarray(start, start + size));
      await this.#inner.send(new Message({ action: start + size < bytes.length ? MORE : LAST, body }));
    }
  }

  async #receiveAll(): Promise<void> {
    const { encoder, maxMessageSize } = this.#stack;
    const parts: Uint8Array[] = [];
    let held = 0;
    for await (const received of this.#inner) {
      const { action } = received.headers;
      let message = received;
      if (action === MORE || action === LAST) {
        const part = received.body.read(chunk);
        parts.push(part);
        held += Math.max(part.length, LEAST_COST);
        if (held > maxMessageSize) throw new LimitError("A chunked message's size", "maxMessageSize", maxMessageSize);
        if (action === MORE) continue;
        message = decodeReceived(encoder, Buffer.concat(parts.splice(0)));
        // The layers below have noted who sent it.
        message.properties.assign(received.properties);
        held = 0;
      }
      if (!this.incoming.push(message)) await this.incoming.space();
    }
    if (parts.length > 0) throw new ProtocolError("The peer ended the session in the middle of a chunked message.");
    this.peerDone();
  }
}

export function chunking(options: ChunkingOptions = {}): ProtocolElement {
  checkPositive("chunking()", options, "size", "maxMessageSize");
  const { size = 16_384, maxMessageSize = DEFAULT_MAX_MESSAGE_SIZE } = options;
  const stackOf = (context: BuildContext): Stack => {
    const encoder = context.createEncoder({ fixedContentType: true, maxMessageSize });
    return { context, encoder, size, maxMessageSize };
  };
  return {
    kind: "protocol",
    name: "chunking",
    // Chunks have no numbers, so they need a channel that keeps their order and loses none.
    shapes: (inner) => inner.filter((shape) => shape === "duplex-session"),
    // A stored chunk is not the message that the application handles, so a durable dialog must lie above this.
    hides: [settlement],
    buildChannelFactory(_shape, context) {
      const stack = stackOf(context);
      const below = context.buildInnerFactory("duplex-session");
      return new LayeredFactory(below, (inner, to) => new ChunkingChannel(inner, stack, to));
    },
    buildChannelListener(_shape, uri, context) {
      const stack = stackOf(context);
      const below = context.buildInnerListener("duplex-session", uri);
      return new LayeredListener(below, (inner) => new ChunkingChannel(inner, stack));
    },
  };
}

export const sections: ConfigSections = {
  elements: {
    chunking: {
      shape: { size: 16_384, maxMessageSize: DEFAULT_MAX_MESSAGE_SIZE },
      read: (reader) => chunking({ size: reader.number("size"), maxMessageSize: reader.number("maxMessageSize") }),
    },
  },
};
