import { malformed } from "../context.ts";
import { childrenOf, type Der, ENUMERATED, FIELD, OCTETS, OID, readDer, SEQUENCE, writeDer } from "../der.ts";

/** Object identifiers, as the hexadecimal of their content. */
export const MECHANISMS = {
  spnego: "2b0601050502",
  ntlm: "2b06010401823702020a",
  kerberos: "2a864886f712010202",
  /** Windows lists Kerberos first by this identifier (MS-SPNG 3.1.5.2). */
  legacyKerberos: "2a864882f712010202",
} as const;

const STATES = ["completed", "incomplete", "rejected", "request-mic"] as const;
const INITIAL = 0x60;

/** RFC 4178's NegTokenInit. */
interface Offer {
  readonly mechanisms: readonly string[];
  /** The list of mechanisms as it was sent, which is what both sides sign. */
  readonly list: Buffer;
  /** For the first mechanism. */
  readonly token: Buffer | undefined;
}

/** RFC 4178's NegTokenResp. */
export interface Answer {
  readonly state?: (typeof STATES)[number] | undefined;
  readonly mechanism?: string | undefined;
  readonly token?: Buffer | undefined;
  readonly mic?: Buffer | undefined;
}

const oid = (hex: string): Buffer => writeDer(OID, Buffer.from(hex, "hex"));
const octets = (bytes: Buffer | undefined): Buffer | undefined => bytes && writeDer(OCTETS, bytes);

function writeFields(choice: number, ...fields: (Buffer | undefined)[]): Buffer {
  const present = fields.flatMap((field, index) => (field ? writeDer(FIELD + index, field) : []));
  return writeDer(FIELD + choice, writeDer(SEQUENCE, ...present));
}

function readFields(bytes: Buffer, choice: number): (index: number, tag: number) => Der | undefined {
  const fields = childrenOf(readDer(readDer(bytes, FIELD + choice).content, SEQUENCE));
  return (index, tag) => {
    const field = fields.find((each) => each.tag === FIELD + index);
    return field && readDer(field.content, tag);
  };
}

/** The mechanism that a first token names in its head (RFC 2743, section 3.1). */
export function mechanismOf(token: Buffer): string {
  return readDer(readDer(token, INITIAL).content, OID).content.toString("hex");
}

export function writeList(mechanisms: readonly string[]): Buffer {
  return writeDer(SEQUENCE, ...mechanisms.map(oid));
}

export function writeOffer(list: Buffer, token: Buffer | undefined): Buffer {
  return writeDer(INITIAL, oid(MECHANISMS.spnego), writeFields(0, list, undefined, octets(token)));
}

export function readOffer(bytes: Buffer): Offer {
  const { content } = readDer(bytes, INITIAL);
  const field = readFields(content.subarray(readDer(content, OID).whole.length), 0);
  const list = field(0, SEQUENCE);
  if (!list) throw malformed("SPNEGO offer");
  const mechanisms = childrenOf(list).map((each) => each.content.toString("hex"));
  return { mechanisms, list: list.whole, token: field(2, OCTETS)?.content };
}

export function writeAnswer({ state, mechanism, token, mic }: Answer): Buffer {
  const code = state && writeDer(ENUMERATED, Buffer.of(STATES.indexOf(state)));
  return writeFields(1, code, mechanism ? oid(mechanism) : undefined, octets(token), octets(mic));
}

export function readAnswer(bytes: Buffer): Answer {
  const field = readFields(bytes, 1);
  const code = field(0, ENUMERATED)?.content[0];
  const [token, mic] = [2, 3]
    .map((index) => field(index, OCTETS)?.content)
    .map((value) => (value?.length ? value : undefined));
  return {
    state: code === undefined ? undefined : (STATES[code] ?? "rejected"),
    mechanism: field(1, OID)?.content.toString("hex"),
    token,
    // Old versions of Windows repeat the token in the place of the signature.
    mic: mic && token?.equals(mic) ? undefined : mic,
  };
}
