import {
  type AsyncQueue,
  type BuildContext,
  type CallOptions,
  CommunicationError,
  ConfigurationError,
  DEFAULT_MAX_MESSAGE_SIZE,
  type DuplexSessionLimits,
  decodeReceived,
  type EncodedMessage,
  LimitError,
  type Message,
  type MessageEncoder,
  memoryBudget,
  normalizePath,
  overBudget,
  ProtocolError,
  parseAddress,
  parseContentType,
  type Shape,
  withDeadline,
} from "@indigojs/core";

/** The options of `memoryTransport()`. */
export interface MemoryTransportOptions extends DuplexSessionLimits {
  /** The channel shapes to support. Default: all six. Restrict them to imitate another transport. */
  readonly shapes?: readonly Shape[] | undefined;
  /** The maximum size of a received message, in bytes. Default 32 MiB. */
  readonly maxMessageSize?: number | undefined;
}

/** What one side of the transport is built with. */
export interface Side {
  readonly shape: Shape;
  readonly context: BuildContext;
  readonly options: MemoryTransportOptions;
}

/** Messages pass as bytes, so that the two sides share no object and the encoder does its real work. */
export class Codec {
  readonly #encoder: MessageEncoder;
  readonly #maxSize: number;

  constructor({ context, options }: Side, session: boolean) {
    this.#maxSize = options.maxMessageSize ?? DEFAULT_MAX_MESSAGE_SIZE;
    this.#encoder = context.createEncoder({ session, maxMessageSize: this.#maxSize });
  }

  encode(message: Message): EncodedMessage {
    return this.#encoder.encode(message);
  }

  decode({ bytes, contentType }: EncodedMessage): Message {
    if (bytes.length > this.#maxSize)
      throw new LimitError(`The message's size of ${bytes.length} bytes`, "maxMessageSize", this.#maxSize);
    const parsed = parseContentType(contentType);
    if (!this.#encoder.accepts(parsed)) {
      throw new ProtocolError(
        `The receiver takes ${this.#encoder.contentType}, not ${contentType}. Use the same encoder on both sides.`,
      );
    }
    return decodeReceived(this.#encoder, bytes, parsed);
  }
}

/** Whatever has an address. */
export interface Station<End = unknown> {
  readonly shape: Shape;
  /** Returns the receiving end: a new one for a session, and the only one otherwise. */
  connect(): End;
}

const stations = new Map<string, Station>();
let lastPort = 0;

function keyOf(uri: URL): string {
  return `${uri.host.toLowerCase()}${normalizePath(uri.pathname)}`;
}

/** Gives a station an address, in which port 0 becomes an unused one. The result takes it away again. */
export function register(uri: URL, station: Station): () => void {
  if (uri.port === "0") {
    lastPort = (lastPort % 65_535) + 1;
    uri.port = `${lastPort}`;
  }
  const key = keyOf(uri);
  if (stations.has(key))
    throw new ConfigurationError(`Another listener has the address ${uri.href}. Give each its own path.`);
  stations.set(key, station);
  return () => stations.delete(key);
}

/** Reaches the station at an address. */
export function connect<End>(address: string, shape: Shape): End {
  const station = stations.get(keyOf(parseAddress(address, ["memory"])));
  if (!station)
    throw new CommunicationError("ENDPOINT_NOT_FOUND", `No endpoint in this process listens at ${address}.`);
  if (station.shape !== shape) throw new ProtocolError(`${address} has "${station.shape}" channels, not "${shape}".`);
  return station.connect() as End;
}

/** Queues an item at once, which keeps the order, and then waits until the queue has room for another. */
export async function deliver<T extends object>(
  queue: AsyncQueue<T>,
  item: () => T,
  { context, options }: Side,
  call: CallOptions | undefined,
): Promise<void> {
  const { maxPendingSends = 16_384 } = options;
  if (queue.isEnded) throw lost();
  if (queue.size >= maxPendingSends)
    throw new LimitError("The number of messages that wait for the peer to read", "maxPendingSends", maxPendingSends);
  if (queue.isFull && memoryBudget.used > memoryBudget.limit)
    throw overBudget("with the messages that wait for the peer to read");
  if (!queue.push(item()))
    await withDeadline(queue.space(), call, context.timeouts.sendTimeoutMs, "The send, to a peer that is not reading,");
}

export function lost(): CommunicationError {
  return new CommunicationError("CONNECTION_LOST", "The other side of the memory channel has gone.");
}
