import type { Duplex } from "node:stream";
import {
  BaseDuplexSession,
  type BuildContext,
  CommunicationError,
  type ContentType,
  DEFAULT_MAX_MESSAGE_SIZE,
  decodeReceived,
  type EndpointAddress,
  LimitError,
  type Message,
  type MessageEncoder,
  MessageStreams,
  type OutgoingBytes,
  type PreparedMessage,
  ProtocolError,
  startTimer,
  toError,
} from "@indigojs/core";
import { HIGH_WATER, NORMAL_CLOSURE, PIECE_COST, type WebSocketTransportOptions } from "./settings.ts";
import type { HalfClosingSocket } from "./socket.ts";
import { StreamedReceiver, sendStreamed } from "./streamed.ts";
import { WholeReceiver } from "./whole.ts";

const LINGER_MS = 2000;
const UNWANTED_MS = 1000;
const MESSAGE_TOO_BIG = 1009;
const BINARY = { binary: true };
const EXCESSES = new Map([
  ["WS_ERR_UNSUPPORTED_MESSAGE_LENGTH", "The message's size in bytes"],
  ["WS_ERR_TOO_MANY_BUFFERED_PARTS", `The message's size, at ${PIECE_COST} bytes for each piece that it came in,`],
]);

/** What a session is made of. */
export interface SessionParts {
  readonly peerName: string;
  /** On the client's side, the address that goes into each message. */
  readonly remote: EndpointAddress | undefined;
  readonly encoder: MessageEncoder;
  readonly decoder: MessageEncoder;
  /** The content type in the handshake. */
  readonly announced: string;
  /** The content type of what is received. */
  readonly contentType: ContentType | undefined;
  readonly context: BuildContext;
  readonly options: WebSocketTransportOptions;
}

/** What both sides of a session do once the handshake is over. Each SOAP message is one WebSocket message. */
export abstract class WebSocketSession extends BaseDuplexSession {
  protected readonly parts: SessionParts;
  protected readonly maxMessageSize: number;
  #socket: HalfClosingSocket | undefined;
  #stream: Duplex | undefined;
  #receiver: StreamedReceiver | undefined;
  #whole: WholeReceiver | undefined;
  #sending: OutgoingBytes | undefined;
  #corked = false;
  #sentClose = false;
  #refusing = false;
  #pingTimer: NodeJS.Timeout | undefined;

  constructor(parts: SessionParts) {
    super(`The session with ${parts.peerName}`, parts.context.timeouts, parts.remote, parts.options);
    this.parts = parts;
    this.maxMessageSize = parts.options.maxMessageSize ?? DEFAULT_MAX_MESSAGE_SIZE;
  }

  protected get isAttached(): boolean {
    return this.#socket !== undefined;
  }

  /** Takes over a socket whose handshake has succeeded. */
  protected attach(socket: HalfClosingSocket, stream: Duplex): void {
    this.#socket = socket;
    this.#stream = stream;
    socket.onPeerClose = (status, reason) => this.#onPeerClose(status, reason);
    if (!this.parts.options.streamed) {
      this.#whole = new WholeReceiver(socket, stream, {
        isService: this.parts.remote === undefined,
        decoder: this.parts.decoder,
        take: (bytes) => this.#onMessage(bytes),
        space: () => this.#space(),
        fault: (error) => this.fault(error),
      });
    }
    socket.on("ping", (data) => socket.bufferedAmount < HIGH_WATER && socket.pong(data));
    socket.on("error", (error) => this.#onBadFrame(error));
    socket.on("close", () => {
      this.#receiver?.end(this.lost());
      this.#inTurn(() => (this.#sentClose && this.incoming.isEnded) || this.fault(this.lost()));
    });
    if (this.parts.options.streamed) this.#receiver = this.#createReceiver(socket, stream);
    this.#schedulePing();
  }

  /** Sees each message before it is queued. */
  protected received(message: Message): Message {
    return message;
  }

  protected unreadable(error: Error): void {
    this.fault(error);
  }

  protected lost(how = ""): CommunicationError {
    const message = `The connection with ${this.parts.peerName} ended before the session did${how}.`;
    return new CommunicationError("CONNECTION_LOST", message);
  }

  protected write(message: Message): boolean | Promise<void> {
    this.#checkSocket();
    return this.prepare(message).write();
  }

  protected override prepare(message: Message): PreparedMessage {
    const { context, encoder, options } = this.parts;
    if (!message.body.isStreamed) {
      const { bytes } = encoder.encode(message);
      return { size: bytes.length, write: () => this.#writeBytes(bytes) };
    }
    const streams = new MessageStreams(context, encoder, options);
    const outgoing = streams.encode(message);
    return { size: 0, write: () => this.#writeStream(streams, outgoing) };
  }

  protected override get unsent(): number {
    return this.#socket?.bufferedAmount ?? 0;
  }

  #checkSocket(): HalfClosingSocket {
    const socket = this.#socket as HalfClosingSocket;
    if (socket.readyState !== socket.OPEN) throw this.lost();
    return socket;
  }

  #writeBytes(bytes: Uint8Array): boolean {
    const socket = this.#checkSocket();
    const full = socket.bufferedAmount + bytes.length >= HIGH_WATER;
    this.#corkForThisTick();
    socket.send(bytes, BINARY, full ? (error) => error || this.writable() : undefined);
    return !full;
  }

  #writeStream(streams: MessageStreams, outgoing: OutgoingBytes): Promise<void> {
    this.#sending = outgoing;
    return sendStreamed(this.#checkSocket(), streams, outgoing, () => this.lost()).catch((cause: Error) => {
      this.fault(
        new CommunicationError("CONNECTION_LOST", `${this.label} was ended, because a stream broke off.`, { cause }),
      );
      throw cause;
    });
  }

  protected writeEnd(): void {
    this.#sentClose = true;
    this.#socket?.sendClose();
  }

  protected override onEnd(error: Error | undefined): void {
    super.onEnd(error);
    clearTimeout(this.#pingTimer);
    this.#whole?.close();
    this.#receiver?.end(error ?? this.lost());
    this.#sending?.cancel(error ?? this.lost());
    const socket = this.#socket;
    if (socket === undefined || socket.readyState === socket.CLOSED) return;
    // What send() has taken in this tick is still owed to the peer.
    this.#uncork();
    if (error && !this.#refusing) {
      socket.terminate();
      return;
    }
    // To close with unread bytes would reset the connection, and the peer might never see the last frames.
    const sending = error === undefined && socket.bufferedAmount > 0;
    const timer = setTimeout(() => socket.terminate(), sending ? 30 * LINGER_MS : LINGER_MS).unref();
    socket.once("close", () => clearTimeout(timer)).resume();
  }

  #onMessage(bytes: Buffer): void {
    if (this.hasEnded) return;
    try {
      this.incoming.push(this.received(decodeReceived(this.parts.decoder, bytes, this.parts.contentType)));
    } catch (thrown) {
      this.unreadable(toError(thrown));
    }
  }

  #createReceiver(socket: HalfClosingSocket, stream: Duplex): StreamedReceiver {
    const { context, decoder, options, contentType, remote } = this.parts;
    return new StreamedReceiver(socket, stream, new MessageStreams(context, decoder, options), {
      isService: remote === undefined,
      contentType,
      // WCF's client reads no reply before it has sent all of its request.
      lingerMs: remote === undefined ? this.timeouts.sendTimeoutMs : UNWANTED_MS,
      deliver: (decoded) =>
        decoded.then(
          (message) => void this.incoming.push(this.received(message)),
          (error: Error) => {
            this.#refusing ||= error instanceof LimitError && error.option === "maxMessageSize";
            if (this.#refusing) socket.sendClose(MESSAGE_TOO_BIG);
            this.unreadable(error);
          },
        ),
      space: () => this.#space(),
      onBadFrame: (cause) => this.#onBadFrame(cause),
      fault: (error) => this.fault(error),
    });
  }

  #space(): Promise<void> | undefined {
    return this.incoming.isFull && !this.incoming.isEnded ? this.incoming.space() : undefined;
  }

  /** Runs something behind the messages that have come. */
  #inTurn(run: () => unknown): void {
    (this.#receiver ?? this.#whole)?.after(run);
  }

  #onPeerClose(status: number, reason: string): void {
    if (status === NORMAL_CLOSURE) {
      this.#receiver?.end(this.lost());
      this.#inTurn(() => this.peerDone());
      return;
    }
    const { peerName } = this.parts;
    this.#refusing = true;
    const error =
      status === MESSAGE_TOO_BIG
        ? new ProtocolError(
            `${peerName} refused a message as too large. Raise its maxMessageSize (in WCF, MaxReceivedMessageSize).`,
          )
        : this.lost(`, with the status ${status}${reason && ` ${JSON.stringify(reason)}`}`);
    // When the status is this side's own refusal, the error that explains it comes next.
    queueMicrotask(() => this.fault(error));
  }

  #onBadFrame(cause: Error): void {
    const excess = EXCESSES.get((cause as NodeJS.ErrnoException).code ?? "");
    this.fault(
      excess
        ? new LimitError(excess, "maxMessageSize", this.maxMessageSize)
        : new ProtocolError(`${this.parts.peerName} broke the WebSocket protocol: ${cause.message}`, { cause }),
    );
  }

  // Joining the writes of one tick saves a system call for each small message.
  #corkForThisTick(): void {
    if (this.#corked) return;
    this.#corked = true;
    this.#stream?.cork();
    process.nextTick(() => this.#uncork());
  }

  #uncork(): void {
    if (this.#corked) this.#stream?.uncork();
    this.#corked = false;
  }

  #schedulePing(): void {
    this.#pingTimer = startTimer(this.parts.options.pingIntervalMs ?? Infinity, () => {
      const socket = this.#socket as HalfClosingSocket;
      if (socket.readyState === socket.OPEN && socket.bufferedAmount === 0) socket.ping();
      this.#schedulePing();
    })?.unref();
  }
}
