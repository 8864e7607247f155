import type { MetadataError } from "@indigojs/metadata";
import { invalid } from "../model.ts";

/** Reads a part of an assembly's file. Whatever lies outside that part is damage. */
export class Bytes {
  at = 0;
  readonly buffer: Buffer;
  readonly document: string;

  constructor(buffer: Buffer, document: string) {
    this.buffer = buffer;
    this.document = document;
  }

  damaged(what: string): MetadataError {
    return invalid({ document: this.document }, `The assembly is damaged: ${what}. Copy or build it again.`);
  }

  /** Passes some bytes, and returns where they began. */
  skip(count: number): number {
    if (count < 0 || this.at + count > this.buffer.length) throw this.damaged("a structure reaches past its end");
    this.at += count;
    return this.at - count;
  }

  seek(position: number): this {
    this.at = position;
    return this;
  }

  slice(count: number): Bytes {
    const start = this.skip(count);
    return new Bytes(this.buffer.subarray(start, this.at), this.document);
  }

  /** An unsigned number of 1 to 4 bytes. */
  uint(size: number): number {
    return this.buffer.readUIntLE(this.skip(size), size);
  }

  /** ECMA-335, II.23.2. */
  compressed(): number {
    const first = this.uint(1);
    if (first < 0x80) return first;
    const more = first < 0xc0 ? 1 : 3;
    return (first & (more === 1 ? 0x3f : 0x1f)) * 256 ** more + this.buffer.readUIntBE(this.skip(more), more);
  }

  /** UTF-8 up to a zero byte. */
  terminated(maxLength: number): string {
    const length = this.buffer.subarray(this.at, this.at + maxLength + 1).indexOf(0);
    if (length < 0) throw this.damaged("a name has no end");
    return this.buffer.toString("utf8", this.skip(length + 1), this.at - 1);
  }
}
