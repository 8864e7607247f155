import { ProtocolError } from "@indigojs/core";

/** What a {@link FrameSplitter} finds. */
export interface FrameHandler {
  onMessageStart(): void;
  onData(bytes: Buffer): void;
  onMessageEnd(): void;
  /** A whole close, ping or pong frame, as it came. */
  onControl(frame: Buffer): void;
}

const EMPTY: Buffer = Buffer.alloc(0);
const MAX_HEADER = 14;
const MAX_CONTROL = 125;

/** Takes WebSocket frames (RFC 6455, 5.2), cut anywhere, and gives each message in pieces. `ws` would hold it whole. */
export class FrameSplitter {
  readonly #handler: FrameHandler;
  readonly #masked: boolean;
  readonly #mask = Buffer.alloc(4);
  #held = EMPTY;
  #left = 0;
  #phase = 0;
  #final = false;
  #inMessage = false;

  /** @param masked Whether the peer is the client, whose frames must be masked. */
  constructor(handler: FrameHandler, masked: boolean) {
    this.#handler = handler;
    this.#masked = masked;
  }

  /** It unmasks the chunk in place. */
  push(chunk: Buffer): void {
    let rest = this.#held.length > 0 ? Buffer.concat([this.#held, chunk]) : chunk;
    while (rest.length > 0) {
      const used = this.#left > 0 ? this.#payload(rest) : this.#header(rest.subarray(0, MAX_HEADER + MAX_CONTROL));
      if (used === 0) break;
      rest = rest.subarray(used);
    }
    this.#held = rest.length > 0 ? Buffer.from(rest) : EMPTY;
  }

  #header(bytes: Buffer): number {
    const [first = 0, second] = bytes;
    if (second === undefined) return 0;
    const opcode = first & 15;
    const short = second & 127;
    const start = 2 + (short === 126 ? 2 : short === 127 ? 8 : 0) + (this.#masked ? 4 : 0);
    if (first & 0x70) throw new ProtocolError("a frame has a reserved bit set");
    if (second > 127 !== this.#masked) throw new ProtocolError(`a frame must ${this.#masked ? "" : "not "}be masked`);
    if (opcode >= 8) {
      if (short > MAX_CONTROL) throw new ProtocolError("a control frame is too long");
      if (bytes.length < start + short) return 0;
      this.#handler.onControl(bytes.subarray(0, start + short));
      return start + short;
    }
    if (opcode > 2 || (opcode === 0) !== this.#inMessage)
      throw new ProtocolError(`the opcode ${opcode} is out of turn`);
    if (bytes.length < start) return 0;
    this.#left = short < 126 ? short : short === 126 ? bytes.readUInt16BE(2) : Number(bytes.readBigUInt64BE(2));
    if (!Number.isSafeInteger(this.#left)) throw new ProtocolError("a frame's length is out of range");
    if (this.#masked) bytes.copy(this.#mask, 0, start - 4, start);
    this.#phase = 0;
    this.#final = first > 127;
    this.#inMessage = true;
    if (opcode !== 0) this.#handler.onMessageStart();
    this.#endIfDone();
    return start;
  }

  #payload(chunk: Buffer): number {
    const bytes = chunk.subarray(0, Math.min(this.#left, chunk.length));
    if (this.#masked) this.#unmask(bytes);
    this.#left -= bytes.length;
    this.#handler.onData(bytes);
    this.#endIfDone();
    return bytes.length;
  }

  #unmask(bytes: Buffer): void {
    const key = (at: number): number => this.#mask[(this.#phase + at) & 3] as number;
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    const word = key(0) | (key(1) << 8) | (key(2) << 16) | (key(3) << 24);
    let at = 0;
    for (; at + 4 <= bytes.length; at += 4) view.setInt32(at, view.getInt32(at, true) ^ word, true);
    for (; at < bytes.length; at++) view.setUint8(at, view.getUint8(at) ^ key(at));
    this.#phase = (this.#phase + bytes.length) & 3;
  }

  #endIfDone(): void {
    if (this.#left > 0 || !this.#final) return;
    this.#inMessage = false;
    this.#handler.onMessageEnd();
  }
}
