import { constants } from "node:buffer";
import { asBuffer } from "@indigojs/xml";

const EMPTY: Buffer = Buffer.alloc(0);
// A peer must send this share of what it has announced before there is room for all of it.
const STEP = 8;

/**
 * Concatenates a message's chunks as they arrive. An array of chunks would cost hundreds of bytes for each, however
 * small, and would keep them all in memory until the last one arrived.
 */
export class ByteCollector {
  readonly #expected: number;
  #buffer = EMPTY;
  #size = 0;

  /** @param expected The size that the sender has announced. It saves copying, and is no limit. */
  constructor(expected = 0) {
    this.#expected = Number.isSafeInteger(expected) ? expected : 0;
  }

  /** The number of bytes collected. */
  get size(): number {
    return this.#size;
  }

  /** The bytes collected so far. Later chunks do not modify the returned buffer. */
  get bytes(): Buffer {
    return this.#size === this.#buffer.length ? this.#buffer : this.#buffer.subarray(0, this.#size);
  }

  /** Appends a chunk. The first chunk is not copied until another arrives, so it must not be modified. */
  add(chunk: Uint8Array): void {
    const size = this.#size + chunk.length;
    if (this.#size === 0) this.#buffer = asBuffer(chunk);
    else {
      if (size > this.#buffer.length) this.#grow(size);
      this.#buffer.set(chunk, this.#size);
    }
    this.#size = size;
  }

  #grow(size: number): void {
    let room = size <= this.#expected ? this.#expected : 2 * size;
    while (room >= STEP * size) room = Math.ceil(room / STEP);
    const larger = Buffer.allocUnsafe(Math.max(size, Math.min(room, constants.MAX_LENGTH)));
    larger.set(this.bytes);
    this.#buffer = larger;
  }
}
