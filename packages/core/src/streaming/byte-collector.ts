import { constants } from "node:buffer";
import { asBuffer } from "@indigojs/xml";

const EMPTY: Buffer = Buffer.alloc(0);
// A peer must send this share of what it has announced before there is room for all of it.
const STEP = 8;

/**
 * Joins the chunks of a message as they come. A list of them would take hundreds of bytes for each, however small, and
 * would keep them alive until the last has come.
 */
export class ByteCollector {
  readonly #expected: number;
  #buffer = EMPTY;
  #size = 0;

  /** @param expected The size that the sender has announced. It saves copying, and is no limit. */
  constructor(expected = 0) {
    this.#expected = Number.isSafeInteger(expected) ? expected : 0;
  }

  /** How many bytes it has. */
  get size(): number {
    return this.#size;
  }

  /** All that has come so far. Later chunks do not change it. */
  get bytes(): Buffer {
    return this.#size === this.#buffer.length ? this.#buffer : this.#buffer.subarray(0, this.#size);
  }

  /** The first bytes are not copied until more come, so they must stay unchanged. */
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
