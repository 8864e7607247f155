import type { Socket } from "node:net";
import { toError } from "@indigojs/core";
import { FramingDecoder } from "./framing/decoder.ts";
import { encodeRecord, FAULT_PREFIX, type FramingFault, type FramingRecord } from "./framing/records.ts";

/** Whoever owns a connection at present: a preamble, or a session. */
export interface ConnectionHandler {
  onRecord(record: FramingRecord): void;
  /** The bytes could not be decoded, or `onRecord` threw. No more records follow. */
  onBadInput(error: Error): void;
  /** The socket has gone, after every record that arrived has been handed over. */
  onGone(cause: Error | undefined): void;
  onDrain?(): void;
}

const HIGH_WATER = 256 * 1024;
const LINGER_MS = 2000;

/** A socket that speaks in records. Writes are joined once per tick, and reading can be paused. */
export class Connection {
  readonly socket: Socket;
  readonly decoder: FramingDecoder = new FramingDecoder();
  handler: ConnectionHandler | undefined;
  #outgoing: Uint8Array[] = [];
  #outgoingSize = 0;
  #full = false;
  #paused = false;
  #error: Error | undefined;

  constructor(socket: Socket) {
    this.socket = socket;
    socket.on("data", (chunk: Buffer) => {
      if (this.handler === undefined) return;
      this.decoder.push(chunk);
      this.#pump();
    });
    socket.on("error", (error) => {
      this.#error ??= error;
    });
    socket.on("close", () => {
      this.#pump(true);
      this.handler?.onGone(this.#error);
    });
  }

  /** Gives false when the peer is not keeping up. The handler's `onDrain` says when to go on. */
  write(record: FramingRecord): boolean {
    if (this.#outgoing.length === 0) process.nextTick(() => this.#flush());
    for (const piece of encodeRecord(record)) {
      this.#outgoing.push(piece);
      this.#outgoingSize += piece.length;
    }
    this.#full ||= this.#outgoingSize + this.socket.writableLength >= HIGH_WATER;
    return !this.#full;
  }

  pause(): void {
    this.#paused = true;
    this.socket.pause();
  }

  resume(): void {
    if (!this.#paused) return;
    this.#paused = false;
    this.socket.resume();
    this.#pump();
  }

  /**
   * Sends what is queued, with a fault when one is given, and closes. Input is read and dropped meanwhile: to close
   * with unread bytes would reset the connection, and the peer might never see the last records.
   */
  end(fault?: FramingFault): void {
    const { socket } = this;
    this.handler = undefined;
    if (socket.destroyed) return;
    if (fault) this.write({ type: "fault", text: FAULT_PREFIX + fault });
    this.#flush();
    socket.resume().end();
    const sending = socket.writableLength > 0 && fault === undefined;
    const timer = setTimeout(() => socket.destroy(), sending ? 30 * LINGER_MS : LINGER_MS).unref();
    socket.once("close", () => clearTimeout(timer)).once("finish", () => socket.unref());
  }

  destroy(): void {
    this.handler = undefined;
    // What send() has taken in this tick is still owed to the peer.
    this.#flush();
    this.socket.destroy();
  }

  #pump(force = false): void {
    try {
      while (this.handler && (force || !this.#paused)) {
        const record = this.decoder.next();
        if (record === undefined) return;
        this.handler.onRecord(record);
      }
    } catch (thrown) {
      const { handler } = this;
      this.handler = undefined;
      handler?.onBadInput(toError(thrown));
    }
  }

  #flush(): void {
    const { socket } = this;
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
    if (!this.#full || this.socket.destroyed) return;
    this.#full = false;
    this.handler?.onDrain?.();
  }
}
