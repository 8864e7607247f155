import { isUtf8 } from "node:buffer";
import { asBuffer, checkSurrogates, XmlError } from "@indigojs/xml";

// Up to this length, a loop over ASCII text beats a call into C++.
const SHORT_TEXT = 48;
const CODES = Array.from({ length: SHORT_TEXT + 1 }, (_, length) => Array.from({ length }, () => 0));

/** Reads a buffer from front to back, and never past its end. */
export class ByteSource {
  readonly buffer: Buffer;
  position = 0;

  constructor(bytes: Uint8Array) {
    this.buffer = asBuffer(bytes);
  }

  get remaining(): number {
    return this.buffer.length - this.position;
  }

  error(problem: string): XmlError {
    return new XmlError(`The binary XML is not well formed at byte ${this.position}: ${problem}.`);
  }

  /** Moves over some bytes, and gives the offset of the first. */
  take(count: number): number {
    if (count < 0 || count > this.remaining) throw this.error("it ends in the middle of a record");
    this.position += count;
    return this.position - count;
  }

  byte(): number {
    return this.buffer[this.take(1)] as number;
  }

  /** A MultiByteInt31: seven bits to a byte, the lowest first. */
  int31(): number {
    const first = this.buffer[this.position] ?? 0x80;
    if (first >= 0x80) return this.#longInt31();
    this.position++;
    return first;
  }

  #longInt31(): number {
    let value = 0;
    for (let shift = 0; shift <= 28; shift += 7) {
      const byte = this.byte();
      if (shift === 28 && byte > 7) break;
      value |= (byte & 0x7f) << shift;
      if (byte < 0x80) return value;
    }
    throw this.error("a length does not fit 31 bits");
  }

  slice(count: number): Buffer {
    const start = this.take(count);
    return this.buffer.subarray(start, start + count);
  }

  utf8(count: number): string {
    const start = this.take(count);
    const codes = CODES[count];
    if (codes !== undefined) {
      const { buffer } = this;
      let seen = 0;
      for (let index = 0; index < count; index++) seen |= codes[index] = buffer[start + index] as number;
      if (seen < 0x80) return String.fromCharCode.apply(null, codes);
    }
    const text = this.buffer.toString("utf8", start, start + count);
    if (text.includes("\ufffd") && !isUtf8(this.buffer.subarray(start, start + count)))
      throw this.error("text is not valid UTF-8");
    return text;
  }

  /** A string behind its length. */
  string(): string {
    return this.utf8(this.int31());
  }
}

// For a few bytes, a loop beats making a view.
function copyRange(from: Uint8Array, start: number, end: number, to: Uint8Array, at: number): void {
  if (end - start > 128) to.set(new Uint8Array(from.buffer, from.byteOffset + start, end - start), at);
  else for (let index = start, shift = at - start; index < end; index++) to[index + shift] = from[index] as number;
}

const MAX_SPARE_SIZE = 2 ** 18;
let spare: Buffer | undefined;

/** A buffer that grows as it is written. */
export class ByteSink {
  buffer: Buffer;
  length = 0;

  constructor(buffer: Buffer = Buffer.allocUnsafe(512)) {
    this.buffer = buffer;
  }

  /** A sink that begins with the room which the last one has grown. End it with {@link release}. */
  static borrow(): ByteSink {
    const sink = new ByteSink(spare);
    spare = undefined;
    return sink;
  }

  /** Gives the bytes that were written, and the room to the next borrower. */
  release(): Buffer {
    if (this.buffer.length > MAX_SPARE_SIZE) return this.written();
    spare = this.buffer;
    this.buffer = this.copy();
    return this.buffer;
  }

  /** Makes room for some bytes, and gives the offset of the first. Read `buffer` after the call. */
  reserve(count: number): number {
    const start = this.length;
    if (start + count > this.buffer.length) {
      const larger = Buffer.allocUnsafe(Math.max(this.buffer.length * 2, start + count + 256));
      this.buffer.copy(larger, 0, 0, start);
      this.buffer = larger;
    }
    this.length += count;
    return start;
  }

  byte(value: number): void {
    const at = this.reserve(1);
    this.buffer[at] = value;
  }

  /** A little-endian integer of 1 to 4 bytes, signed or not. */
  integer(value: number, size: number): void {
    const at = this.reserve(size);
    for (let index = 0; index < size; index++) this.buffer[at + index] = value >> (8 * index);
  }

  int64(value: bigint): void {
    const at = this.reserve(8);
    this.buffer.writeBigUInt64LE(BigInt.asUintN(64, value), at);
  }

  float(value: number): void {
    const at = this.reserve(4);
    this.buffer.writeFloatLE(value, at);
  }

  double(value: number): void {
    const at = this.reserve(8);
    this.buffer.writeDoubleLE(value, at);
  }

  int31(value: number): void {
    let rest = value;
    for (; rest > 0x7f; rest >>>= 7) this.byte((rest & 0x7f) | 0x80);
    this.byte(rest);
  }

  bytes(bytes: Uint8Array): void {
    const at = this.reserve(bytes.length);
    this.buffer.set(bytes, at);
  }

  range(bytes: Uint8Array, start: number, end: number): void {
    const at = this.reserve(end - start);
    copyRange(bytes, start, end, this.buffer, at);
  }

  /** Text whose size {@link utf8Size} has given. */
  utf8(text: string, size: number): void {
    const at = this.reserve(size);
    this.buffer.write(text, at, size);
  }

  /** Writes text behind its length in one byte, if it is short and ASCII. */
  shortAscii(text: string): boolean {
    const { length } = text;
    if (length > SHORT_TEXT) return false;
    const at = this.reserve(length + 1);
    const { buffer } = this;
    let seen = 0;
    buffer[at] = length;
    for (let index = 0; index < length; index++) {
      const code = text.charCodeAt(index);
      seen |= code;
      buffer[at + 1 + index] = code;
    }
    if (seen > 0x7f) this.length = at;
    return seen <= 0x7f;
  }

  /** A string behind its length. */
  string(text: string): void {
    if (this.shortAscii(text)) return;
    const size = utf8Size(text);
    this.int31(size);
    this.utf8(text, size);
  }

  copy(): Buffer {
    const copy = Buffer.allocUnsafe(this.length);
    copyRange(this.buffer, 0, this.length, copy, 0);
    return copy;
  }

  written(): Buffer {
    return this.buffer.subarray(0, this.length);
  }
}

/** The size of text in UTF-8. Text that UTF-8 cannot carry is an error. */
export function utf8Size(text: string): number {
  const size = Buffer.byteLength(text);
  if (size !== text.length) checkSurrogates(text);
  return size;
}
