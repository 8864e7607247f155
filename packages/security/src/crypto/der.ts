/** One value of ASN.1's distinguished encoding. */
interface Der {
  readonly tag: number;
  readonly content: Buffer;
  /** With its tag and length. */
  readonly whole: Buffer;
}

/** The values that lie side by side in some bytes, as far as they are well formed. */
export function derValues(bytes: Buffer | undefined): Der[] {
  const values: Der[] = [];
  for (let at = 0; bytes && at + 2 <= bytes.length; ) {
    const first = bytes[at + 1] as number;
    const size = first < 0x80 ? 0 : first - 0x80;
    const start = at + 2 + size;
    if (first === 0x80 || size > 4 || start > bytes.length) break;
    const end = start + (size === 0 ? first : bytes.readUIntBE(at + 2, size));
    if (end > bytes.length) break;
    values.push({ tag: bytes[at] as number, content: bytes.subarray(start, end), whole: bytes.subarray(at, end) });
    at = end;
  }
  return values;
}

/** Goes down through nested values by their positions. A negative one counts from the end. */
export function derAt(bytes: Buffer | undefined, ...path: number[]): Der | undefined {
  let found: Der | undefined;
  for (const [depth, index] of path.entries()) found = derValues(depth === 0 ? bytes : found?.content).at(index);
  return found;
}
