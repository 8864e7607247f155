import { checkSurrogates, codeAt } from "./values.ts";

// Up to this length, a loop over ASCII text beats a call into C++.
const SHORT_TEXT = 48;

// For a few bytes, a loop beats making a view.
function copyRange(from: Uint8Array, start: number, end: number, to: Uint8Array, at: number): void {
  if (end - start > 128) to.set(new Uint8Array(from.buffer, from.byteOffset + start, end - start), at);
  else for (let index = start, shift = at - start; index < end; index++) to[index + shift] = from[index] as number;
}

const MAX_SPARE_SIZE = 2 ** 18;
let spare: ByteSink | undefined;

function viewOf({ buffer, byteOffset, length }: Buffer): DataView {
  return new DataView(buffer, byteOffset, length);
}

/** A buffer that grows as it is written. */
export class ByteSink {
  buffer: Buffer;
  length = 0;
  #view: DataView | undefined;
  #released: Buffer | undefined;

  constructor(buffer: Buffer = Buffer.allocUnsafe(512)) {
    this.buffer = buffer;
  }

  /** Returns a sink that reuses the buffer of the last one released. Call {@link release} when you are done. */
  static borrow(): ByteSink {
    const sink = spare ?? new ByteSink();
    spare = undefined;
    return sink;
  }

  /** Returns the bytes written, and frees the buffer for reuse. You can still write to the sink afterwards. */
  release(): Buffer {
    // Bytes that have been returned belong to the caller, and must never be lent.
    if (this.buffer === this.#released) return this.written();
    const isSmall = this.buffer.length <= MAX_SPARE_SIZE;
    if (isSmall && (spare === undefined || spare.buffer.length < this.buffer.length)) {
      spare = new ByteSink(this.buffer);
      spare.#view = this.#view;
    }
    // It has no room left, so further writing moves to another buffer.
    this.buffer = this.#released = isSmall ? this.copy() : this.written();
    this.#view = undefined;
    return this.buffer;
  }

  /** A view of `buffer`, for writing several bytes at once. */
  get view(): DataView {
    this.#view ??= viewOf(this.buffer);
    return this.#view;
  }

  /** Reserves `count` bytes, and returns the offset of the first. `buffer` can change, so read it after the call. */
  reserve(count: number): number {
    const start = this.length;
    if (start + count > this.buffer.length) this.#grow(count);
    this.length += count;
    return start;
  }

  #grow(count: number): void {
    const larger = Buffer.allocUnsafe(Math.max(this.buffer.length * 2, this.length + count + 256));
    this.buffer.copy(larger, 0, 0, this.length);
    this.buffer = larger;
    this.#view = undefined;
  }

  byte(value: number): void {
    const at = this.reserve(1);
    this.buffer[at] = value;
  }

  /** Writes a little-endian integer of 1 to 4 bytes, signed or unsigned. */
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

  /** Writes text as UTF-8. `size` must come from {@link utf8Size}. */
  utf8(text: string, size: number): void {
    const at = this.reserve(size);
    this.buffer.write(text, at, size);
  }

  /** Writes short ASCII text with a one-byte length prefix. Returns `false` for any other text. */
  shortAscii(text: string): boolean {
    const { length } = text;
    if (length > SHORT_TEXT) return false;
    const at = this.reserve(length + 1);
    const { buffer } = this;
    let seen = 0;
    buffer[at] = length;
    for (let index = 0; index < length; index++) {
      const code = codeAt(text, index);
      seen |= code;
      buffer[at + 1 + index] = code;
    }
    if (seen > 0x7f) this.length = at;
    return seen <= 0x7f;
  }

  /** Writes a length-prefixed string. */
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

/** Returns the size of text in UTF-8. Throws if UTF-8 cannot encode it. */
export function utf8Size(text: string): number {
  const size = Buffer.byteLength(text);
  if (size !== text.length) checkSurrogates(text);
  return size;
}
