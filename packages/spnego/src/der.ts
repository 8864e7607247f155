import { malformed } from "./context.ts";

/** A value in ASN.1's distinguished encoding, with a tag of one byte. */
export interface Der {
  readonly tag: number;
  readonly content: Buffer;
  /** With its tag and length. */
  readonly whole: Buffer;
}

export const OCTETS = 0x04;
export const OID = 0x06;
export const ENUMERATED = 0x0a;
export const SEQUENCE = 0x30;
/** The tag of the field `[0]`. The others follow it. */
export const FIELD = 0xa0;

export function writeDer(tag: number, ...parts: Uint8Array[]): Buffer {
  const size = parts.reduce((sum, part) => sum + part.length, 0);
  const digits: number[] = [];
  for (let rest = size; rest > 0; rest >>>= 8) digits.unshift(rest & 0xff);
  return Buffer.concat([Buffer.from(size < 0x80 ? [tag, size] : [tag, 0x80 | digits.length, ...digits]), ...parts]);
}

/** Reads the value at the start of some bytes, and checks its tag if one is given. */
export function readDer(bytes: Buffer, tag?: number): Der {
  const first = bytes[1] ?? 0x80;
  const digits = first < 0x80 ? 0 : first - 0x80;
  const start = 2 + digits;
  if (first === 0x80 || digits > 4 || start > bytes.length || (tag !== undefined && bytes[0] !== tag))
    throw malformed("security token");
  const end = start + (digits === 0 ? first : bytes.readUIntBE(2, digits));
  if (end > bytes.length) throw malformed("security token");
  return { tag: bytes[0] as number, content: bytes.subarray(start, end), whole: bytes.subarray(0, end) };
}

/** The values inside a constructed one. */
export function childrenOf({ content }: Der): Der[] {
  const children: Der[] = [];
  for (let offset = 0; offset < content.length; ) {
    const child = readDer(content.subarray(offset));
    children.push(child);
    offset += child.whole.length;
  }
  return children;
}
