// The ASN.1 library needs about 10 KB and 0.1 ms for each entry of a list of revocations, and real lists have tens of
// thousands. So the entries are lifted out unread, and the library gets the rest and, later, the one that matters.

const SEQUENCE = 0x30;
const TIMES = [0x17, 0x18];

/** A list of revocations, taken apart. */
export interface SplitList {
  /** What its signature covers. */
  readonly signed: Buffer;
  /** The list with no entries. */
  readonly rest: Buffer;
  /** Each entry, by the hex digits of its serial number. */
  readonly entries: ReadonlyMap<string, Buffer>;
}

export function splitList(der: Buffer): SplitList {
  const [signed = der, ...signature] = childrenOf(der);
  const fields = childrenOf(signed);
  const list = fields.find((field, index) => field[0] === SEQUENCE && TIMES.includes(fields[index - 1]?.[0] ?? 0));
  const entries = new Map<string, Buffer>();
  for (const entry of list ? childrenOf(list) : []) entries.set(contentOf(contentOf(entry)).toString("hex"), entry);
  return { signed, entries, rest: sequenceOf([sequenceOf(fields.filter((field) => field !== list)), ...signature]) };
}

/** The content of the first value in some bytes. */
function contentOf(der: Buffer): Buffer {
  const first = der.readUInt8(1);
  const start = 2 + Math.max(0, first - 0x80);
  const end = start + (first < 0x80 ? first : der.readUIntBE(2, start - 2));
  if (end > der.length) throw new RangeError("It is cut short.");
  return der.subarray(start, end);
}

function childrenOf(der: Buffer): Buffer[] {
  const children: Buffer[] = [];
  for (let left = contentOf(der); left.length > 0; ) {
    const content = contentOf(left);
    const length = content.byteOffset - left.byteOffset + content.length;
    children.push(left.subarray(0, length));
    left = left.subarray(length);
  }
  return children;
}

function sequenceOf(children: readonly Buffer[]): Buffer {
  const der = Buffer.concat([Buffer.of(SEQUENCE, 0x84, 0, 0, 0, 0), ...children]);
  der.writeUInt32BE(der.length - 6, 2);
  return der;
}
