import type { Socket } from "node:net";
import type { Duplex } from "node:stream";
import { type CallerIdentity, CommunicationError, type Inlet, type MessageEncoder, toError } from "@indigojs/core";
import type { UpgradedStream } from "@indigojs/core/security";
import { FramingDecoder } from "./decoder.ts";
import { encodeRecord, FAULT_PREFIX, type FramingFault, type FramingRecord } from "./records.ts";

/** Whoever owns a connection at present: a preamble, or a session. */
export interface ConnectionHandler {
  onRecord(record: FramingRecord): void;
  /** The bytes could not be decoded, or `onRecord` threw. No more records follow. */
  onBadInput(error: Error): void;
  /** The socket has gone, after every record that arrived has been handed over. */
  onGone(cause: Error | undefined): void;
  onDrain?(): void;
  /** On a service's session: what holds its envelopes back while the memory budget has no room for them. */
  readonly gate?: { readonly inlet: Inlet; readonly encoder: MessageEncoder } | undefined;
}

/** A carrier's stream, with what a socket has beside. */
type CarriedStream = Duplex &
  Partial<Pick<Socket, "connecting" | "ref" | "unref" | "resetAndDestroy" | "remoteAddress" | "remotePort">>;

/** The fault with which a service ends a session that has begun. */
export const SESSION_ABORTED: FramingFault = "ConnectionDispatchFailed";

const HIGH_WATER = 256 * 1024;
const LINGER_MS = 2000;

/** A socket that speaks in records. Writes are joined once per tick, and reading can be paused. */
export class Connection {
  readonly socket: CarriedStream;
  readonly decoder: FramingDecoder = new FramingDecoder();
  handler: ConnectionHandler | undefined;
  isUpgraded = false;
  /** Who the peer proved to be in an upgrade. */
  identity: CallerIdentity | undefined;
  // The socket, or what an upgrade has put on top of it.
  #stream: Duplex;
  #lent = false;
  #outgoing: Uint8Array[] = [];
  #outgoingSize = 0;
  #full = false;
  #paused = false;
  // It waits for memory: to read more of an envelope, or to hand over the one that is held.
  #starved = false;
  #held: FramingRecord | undefined;
  #error: Error | undefined;

  constructor(socket: CarriedStream) {
    this.socket = socket;
    this.#stream = socket;
    // The end of a peer's bytes is the end of the connection.
    socket.allowHalfOpen = false;
    this.#listen();
  }

  /** Lends the socket to a handshake, and goes on over the stream that it gives. The handler hears nothing meanwhile. */
  async upgrade(handshake: (socket: Duplex) => Promise<UpgradedStream>): Promise<UpgradedStream> {
    const { socket } = this;
    this.#flush();
    this.#lent = true;
    socket.off("data", this.#onData).off("close", this.#onClose).pause();
    const early = this.decoder.takeRest();
    if (early.length > 0) socket.unshift(early);
    const upgraded = await handshake(socket);
    if (upgraded.stream.destroyed)
      throw new CommunicationError("CONNECTION_FAILED", "The connection closed at the end of its security handshake.");
    this.#lent = false;
    this.isUpgraded = true;
    this.#stream = upgraded.stream;
    this.identity = upgraded.identity;
    this.#listen();
    return upgraded;
  }

  /** Returns false when the peer is not keeping up. The handler's `onDrain` says when to go on. */
  write(record: FramingRecord): boolean {
    if (this.#outgoing.length === 0) process.nextTick(() => this.#flush());
    for (const piece of encodeRecord(record)) {
      this.#outgoing.push(piece);
      this.#outgoingSize += piece.length;
    }
    this.#full ||= this.#outgoingSize + this.#stream.writableLength >= HIGH_WATER;
    return !this.#full;
  }

  /** The bytes that it has taken and the socket has not yet sent. */
  get unsent(): number {
    return this.#outgoingSize + this.#stream.writableLength;
  }

  pause(): void {
    // The stream itself is paused only if more comes meanwhile, which is seldom.
    this.#paused = true;
  }

  resume(): void {
    if (!this.#paused) return;
    this.#paused = false;
    this.#goOn();
  }

  // What it holds goes first. To read on meanwhile would take in a chunk for each record that it hands over.
  #goOn(): void {
    this.#pump();
    if (!this.#paused && !this.#starved && !this.#lent && this.#stream.isPaused()) this.#stream.resume();
  }

  #starve(inlet: Inlet): void {
    this.#starved = true;
    this.#stream.pause();
    inlet.whenOpen(() => {
      this.#starved = false;
      this.#goOn();
    });
  }

  /**
   * Sends what is queued, with a fault when one is given, and closes. Input is read and dropped meanwhile: to close
   * with unread bytes would reset the connection, and the peer might never see the last records.
   */
  end(fault?: FramingFault): void {
    const stream = this.#stream;
    this.handler = undefined;
    if (stream.destroyed) return;
    if (fault && !this.#lent) this.write({ type: "fault", text: FAULT_PREFIX + fault });
    this.#flush();
    // A handshake may have taken over the socket's reading.
    if (!this.#lent) stream.resume();
    stream.end();
    const sending = stream.writableLength > 0 && fault === undefined;
    const timer = setTimeout(() => stream.destroy(), sending ? 30 * LINGER_MS : LINGER_MS).unref();
    stream.once("close", () => clearTimeout(timer)).once("finish", () => this.socket.unref?.());
  }

  destroy(): void {
    this.handler = undefined;
    // What send() has taken in this tick is still owed to the peer.
    this.#flush();
    this.#stream.destroy();
  }

  /** Closes at once, in a way that the peer cannot take for Mono's answer to its end record, which is a bare close. */
  abort(): void {
    this.write({ type: "fault", text: FAULT_PREFIX + SESSION_ABORTED });
    this.#flush();
    if (this.socket.writableLength > 0 && !this.socket.destroyed) this.#reset();
    this.destroy();
  }

  // Only a TCP socket can be reset.
  #reset(): void {
    if (this.socket.remotePort !== undefined) this.socket.resetAndDestroy?.();
  }

  #listen(): void {
    this.#stream.on("data", this.#onData).on("close", this.#onClose).resume();
    this.#stream.on("error", (error) => {
      this.#error ??= error;
    });
  }

  readonly #onData = (chunk: Buffer): void => {
    if (this.handler === undefined) return;
    this.decoder.push(chunk);
    if (this.#paused || this.#starved) this.#stream.pause();
    else this.#pump();
  };

  readonly #onClose = (): void => {
    this.#pump(true);
    this.handler?.onGone(this.#error);
  };

  #pump(force = false): void {
    try {
      while (this.handler && (force || !(this.#paused || this.#starved))) {
        const { decoder } = this;
        const { gate } = this.handler;
        const record = this.#held ?? decoder.next();
        this.#held = undefined;
        if (record === undefined) {
          const partial = gate && decoder.available > 0;
          if (partial && !gate.inlet.admits(decoder.available, decoder.needed)) this.#starve(gate.inlet);
          return;
        }
        if (gate && record.type === "envelope" && !gate.inlet.admitsWhole(record.payload, gate.encoder)) {
          this.#held = record;
          this.#starve(gate.inlet);
          return;
        }
        gate?.inlet.done();
        this.handler.onRecord(record);
      }
    } catch (thrown) {
      const { handler } = this;
      this.handler = undefined;
      handler?.onBadInput(toError(thrown));
    }
  }

  #flush(): void {
    const socket = this.#stream;
    const pieces = this.#outgoing;
    const size = this.#outgoingSize;
    this.#outgoing = [];
    this.#outgoingSize = 0;
    if (size === 0 || !socket.writable) return;
    const written = this.#full ? () => this.#drained() : undefined;
    if (size / pieces.length < 8192) {
      socket.write(Buffer.concat(pieces, size), written);
      return;
    }
    socket.cork();
    for (const [index, piece] of pieces.entries())
      socket.write(piece, index === pieces.length - 1 ? written : undefined);
    socket.uncork();
  }

  #drained(): void {
    if (!this.#full || this.#stream.destroyed) return;
    this.#full = false;
    this.handler?.onDrain?.();
  }
}
