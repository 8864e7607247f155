import { ByteCollector, LimitError, ProtocolError } from "@indigojs/core";
import { type FramingFault, type FramingRecord, RECORD_TYPES } from "./records.ts";

/** Bytes that break the framing. `fault` is what a listener answers with. */
export class FramingError extends ProtocolError {
  readonly fault: FramingFault;

  constructor(fault: FramingFault, message: string) {
    super(message);
    this.fault = fault;
  }
}

const EMPTY: Buffer = Buffer.alloc(0);
const MAX_TEXT = { via: 2048, extensibleEncoding: 256, fault: 256, upgradeRequest: 256 };

/** Takes bytes, cut anywhere, and gives records. It does no I/O. */
export class FramingDecoder {
  /** The largest envelope that it takes. At 0, as in a preamble, it takes none. */
  maxMessageSize = 0;
  /** Whether it takes an unsized envelope. */
  unsized = false;
  // Within an unsized envelope: the bytes that are left of the present chunk.
  #chunkLeft: number | undefined;
  #buffer = EMPTY;
  #offset = 0;
  #later: Buffer[] = [];
  // While a record is short of bytes, this has all that are available.
  #partial: ByteCollector | undefined;
  #available = 0;
  #needed = 1;

  /** The bytes that it holds. */
  get available(): number {
    return this.#available;
  }

  /** The bytes that the next record needs, as far as that is known. */
  get needed(): number {
    return this.#needed;
  }

  push(chunk: Buffer): void {
    if (this.#available === 0) this.#buffer = chunk;
    else if (this.#available < this.#needed) this.#complete(chunk);
    else this.#later.push(chunk);
    this.#available += chunk.length;
  }

  /** Gives up the bytes that it holds, for another protocol that takes over the stream. */
  takeRest(): Buffer {
    this.#available = 0;
    return this.#takeAll();
  }

  /** The next record, or `undefined` when more bytes are needed. */
  next(): FramingRecord | undefined {
    while (this.#available >= this.#needed) {
      if (this.#buffer.length - this.#offset < this.#needed) this.#buffer = this.#takeAll();
      const record = this.#parse();
      if (record) return record;
    }
    return undefined;
  }

  #takeAll(): Buffer {
    const first = this.#partial?.bytes ?? this.#buffer.subarray(this.#offset);
    this.#partial = undefined;
    this.#buffer = EMPTY;
    this.#offset = 0;
    return this.#later.length === 0 ? first : Buffer.concat([first, ...this.#later.splice(0)]);
  }

  #complete(chunk: Buffer): void {
    const partial = this.#partial ?? new ByteCollector(this.#needed);
    if (partial.size === 0) partial.add(this.#takeAll());
    const missing = this.#needed - partial.size;
    partial.add(chunk.length > missing ? chunk.subarray(0, missing) : chunk);
    this.#partial = chunk.length < missing ? partial : undefined;
    if (chunk.length >= missing) this.#buffer = partial.bytes;
    if (chunk.length > missing) this.#later.push(chunk.subarray(missing));
  }

  #parse(): FramingRecord | undefined {
    const buffer = this.#buffer;
    const start = this.#offset;
    if (this.#chunkLeft === 0) return this.#parseSized("data");
    if (this.#chunkLeft !== undefined) {
      const payload = buffer.subarray(start, start + this.#chunkLeft);
      this.#chunkLeft -= payload.length;
      this.#take(payload.length);
      return { type: "data", payload };
    }
    const type = RECORD_TYPES[buffer[start] as number];
    if (type === "unsizedEnvelope" && this.unsized) {
      this.#take(1);
      this.#chunkLeft = 0;
      return { type };
    }
    switch (type) {
      case "version":
        return this.#take(3)
          ? { type, major: buffer[start + 1] as number, minor: buffer[start + 2] as number }
          : undefined;
      case "mode":
        return this.#take(2) ? { type, mode: buffer[start + 1] as number } : undefined;
      case "knownEncoding":
        return this.#take(2) ? { type, encoding: buffer[start + 1] as number } : undefined;
      case "end":
      case "upgradeResponse":
      case "preambleAck":
      case "preambleEnd":
        this.#take(1);
        return { type };
      case "unsizedEnvelope":
      case undefined:
        throw new FramingError(
          "InvalidRecordSequence",
          `The peer does not speak net.tcp: it sent the byte 0x${buffer[start]?.toString(16)} where a record should begin.`,
        );
      default:
        return this.#parseSized(type);
    }
  }

  #parseSized(type: "data" | "envelope" | keyof typeof MAX_TEXT): FramingRecord | undefined {
    const buffer = this.#buffer;
    const start = this.#offset;
    let size = 0;
    const first = type === "data" ? 0 : 1;
    let head = first;
    for (let more = true; more; head++) {
      const byte = buffer[start + head];
      if (byte === undefined) {
        this.#needed = head + 1;
        return undefined;
      }
      if (head === first + 4 && byte > 7)
        throw new FramingError("InvalidRecordSequence", "A record's size does not fit 31 bits.");
      size |= (byte & 0x7f) << (7 * (head - first));
      more = byte > 0x7f;
    }
    if (type === "data") {
      this.#take(head);
      this.#chunkLeft = size === 0 ? undefined : size;
      return size === 0 ? { type: "dataEnd" } : undefined;
    }
    this.#checkSize(type, size);
    if (!this.#take(head + size)) return undefined;
    const payload = buffer.subarray(start + head, start + head + size);
    return type === "envelope" ? { type, payload } : { type, text: payload.toString() };
  }

  #checkSize(type: "envelope" | keyof typeof MAX_TEXT, size: number): void {
    if (type !== "envelope") {
      const fault = type === "via" ? "ViaTooLong" : "ContentTypeTooLong";
      if (size > MAX_TEXT[type])
        throw new FramingError(fault, `The ${type} record has ${size} bytes; ${MAX_TEXT[type]} are allowed.`);
    } else if (this.maxMessageSize === 0) {
      throw new FramingError("InvalidRecordSequence", "A message came before the session had begun.");
    } else if (size > this.maxMessageSize) {
      throw new LimitError(`The message's size of ${size} bytes`, "maxMessageSize", this.maxMessageSize);
    }
  }

  #take(size: number): boolean {
    const whole = this.#buffer.length - this.#offset >= size;
    this.#needed = whole ? 1 : size;
    if (!whole) return false;
    this.#offset += size;
    this.#available -= size;
    if (this.#offset === this.#buffer.length) {
      this.#buffer = this.#later.shift() ?? EMPTY;
      this.#offset = 0;
    }
    return true;
  }
}
