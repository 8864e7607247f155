import { malformed } from "../context.ts";
import { unicode } from "./keys.ts";

/** MS-NLMP 2.2.2.5. */
export const FLAGS = {
  unicode: 0x1,
  requestTarget: 0x4,
  sign: 0x10,
  seal: 0x20,
  ntlm: 0x200,
  alwaysSign: 0x8000,
  targetIsServer: 0x20000,
  extendedSecurity: 0x80000,
  identify: 0x100000,
  targetInfo: 0x800000,
  version: 0x2000000,
  bits128: 0x20000000,
  keyExchange: 0x40000000,
} as const;

/** MS-NLMP 2.2.2.1. */
export const PAIRS = {
  computer: 1,
  domain: 2,
  dnsComputer: 3,
  dnsDomain: 4,
  flags: 6,
  timestamp: 7,
  target: 9,
  channelBindings: 10,
} as const;

/** In the pair `flags`: the AUTHENTICATE message is signed. */
export const HAS_MIC = 0x2;
export const MIC_OFFSET = 72;
/** Where the pairs begin in the blob of an NTLMv2 response. */
export const BLOB_HEAD = 28;

const SIGNATURE = Buffer.from("NTLMSSP\0");
// No product's version, and revision 15 of the protocol.
const VERSION = Buffer.of(0, 0, 0, 0, 0, 0, 0, 15);

/** A CHALLENGE message. */
export interface Challenge {
  readonly flags: number;
  readonly nonce: Buffer;
  readonly pairs: Map<number, Buffer>;
}

/** An AUTHENTICATE message. */
interface Authenticate {
  readonly flags: number;
  readonly lmResponse: Buffer;
  readonly ntResponse: Buffer;
  readonly domain: string;
  readonly username: string;
  readonly encryptedKey: Buffer;
}

/** Returns whether a token starts with the NTLM signature. */
export function isNtlm(token: Buffer): boolean {
  return token.subarray(0, 8).equals(SIGNATURE);
}

export function uint32(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32LE(value >>> 0);
  return bytes;
}

/** The present time as a FILETIME. */
export function fileTime(): Buffer {
  const bytes = Buffer.alloc(8);
  bytes.writeBigUInt64LE((BigInt(Date.now()) + 11_644_473_600_000n) * 10_000n);
  return bytes;
}

// A part in an array goes into the payload, and leaves its length and offset in the head.
function write(type: number, ...parts: (Buffer | [Buffer])[]): Buffer {
  let offset = parts.reduce((size, part) => size + (Array.isArray(part) ? 8 : part.length), 12);
  const head = parts.map((part) => {
    if (!Array.isArray(part)) return part;
    const { length } = part[0];
    if (length > 0xffff) throw malformed("NTLM message");
    offset += length;
    return Buffer.concat([uint32(length * 0x10001), uint32(offset - length)]);
  });
  return Buffer.concat([
    SIGNATURE,
    uint32(type),
    ...head,
    ...parts.flatMap((part) => (Array.isArray(part) ? part : [])),
  ]);
}

function check(message: Buffer, type: number, size: number): void {
  if (message.length < size || !isNtlm(message) || message.readUInt32LE(8) !== type) throw malformed("NTLM message");
}

function field(message: Buffer, at: number): Buffer {
  const [length, offset] = [message.readUInt16LE(at), message.readUInt32LE(at + 4)];
  if (length > 0 && offset + length > message.length) throw malformed("NTLM message");
  return message.subarray(offset, offset + length);
}

const NOTHING: [Buffer] = [Buffer.alloc(0)];

export function writePairs(pairs: ReadonlyMap<number, Buffer>): Buffer {
  return Buffer.concat([
    ...[...pairs].flatMap(([id, value]) => [uint32(id + value.length * 0x10000), value]),
    uint32(0),
  ]);
}

export function readPairs(bytes: Buffer): Map<number, Buffer> {
  const pairs = new Map<number, Buffer>();
  for (let offset = 0; offset + 4 <= bytes.length; ) {
    const [id, end] = [bytes.readUInt16LE(offset), offset + 4 + bytes.readUInt16LE(offset + 2)];
    if (id === 0) break;
    const size = id === PAIRS.flags ? 4 : id === PAIRS.timestamp ? 8 : end - offset - 4;
    if (end > bytes.length || end - offset - 4 !== size || pairs.has(id)) throw malformed("NTLM message");
    pairs.set(id, bytes.subarray(offset + 4, end));
    offset = end;
  }
  return pairs;
}

export function writeNegotiate(flags: number): Buffer {
  return write(1, uint32(flags), NOTHING, NOTHING, VERSION);
}

/** Returns the flags of a NEGOTIATE message. */
export function readNegotiate(message: Buffer): number {
  check(message, 1, 16);
  return message.readInt32LE(12);
}

export function writeChallenge({ flags, nonce, pairs }: Challenge): Buffer {
  const name = pairs.get(PAIRS.computer) as Buffer;
  const version = flags & FLAGS.version ? VERSION : Buffer.alloc(8);
  return write(2, [name], uint32(flags), nonce, Buffer.alloc(8), [writePairs(pairs)], version);
}

export function readChallenge(message: Buffer): Challenge {
  check(message, 2, 48);
  return { flags: message.readInt32LE(20), nonce: message.subarray(24, 32), pairs: readPairs(field(message, 40)) };
}

/** Leaves zeros in the place of the MIC. */
export function writeAuthenticate({
  flags,
  lmResponse,
  ntResponse,
  domain,
  username,
  encryptedKey,
}: Authenticate): Buffer {
  const names: [Buffer][] = [[unicode(domain)], [unicode(username)], NOTHING];
  return write(3, [lmResponse], [ntResponse], ...names, [encryptedKey], uint32(flags), VERSION, Buffer.alloc(16));
}

export function readAuthenticate(message: Buffer): Authenticate & { readonly workstation: string } {
  check(message, 3, 64);
  const flags = message.readInt32LE(60);
  const text = (at: number): string => field(message, at).toString(flags & FLAGS.unicode ? "utf16le" : "latin1");
  return {
    flags,
    lmResponse: field(message, 12),
    ntResponse: field(message, 20),
    domain: text(28),
    username: text(36),
    workstation: text(44),
    encryptedKey: field(message, 52),
  };
}
