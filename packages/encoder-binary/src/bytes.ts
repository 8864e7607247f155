import { isUtf8 } from "node:buffer";
import { asBuffer, XmlError } from "@indigojs/xml";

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
