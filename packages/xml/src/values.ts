import { XmlError } from "./errors.ts";

/** Character data from a reader. Text XML produces only strings; binary XML preserves some types. */
export type XmlValue = string | number | boolean | bigint | Uint8Array;

/** A `Buffer` over the same memory. */
export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

/** The `xs:double` form of a number. */
export function formatDouble(value: number): string {
  if (value === 0) return Object.is(value, -0) ? "-0" : "0";
  if (value === Infinity) return "INF";
  return value === -Infinity ? "-INF" : `${value}`;
}

/** The number with the fewest digits that rounds to the same 32-bit float: 0.1 for 0.10000000149011612. */
export function shortestFloat(value: number): number {
  const float = Math.fround(value);
  if (float === 0 || !Number.isFinite(float)) return float;
  for (let digits = 1; digits <= 9; digits++) {
    const candidate = Number(float.toPrecision(digits));
    if (Math.fround(candidate) === float) return candidate;
  }
  return float;
}

/** Returns a value's text in text XML. */
export function valueToText(value: XmlValue): string {
  if (typeof value === "string") return value;
  if (typeof value === "number") return formatDouble(value);
  return typeof value === "object" ? asBuffer(value).toString("base64") : `${value}`;
}

// Node skips what is not base64, so the size of its result tells whether there was any. A search would take longer than
// the decoding. It does take the URL alphabet for digits, and the low byte of a wider character.
function decodeDigits(text: string): Uint8Array | undefined {
  const digits = text.length - (text.endsWith("==") ? 2 : text.endsWith("=") ? 1 : 0);
  if (digits % 4 === 1 || text.includes("-") || text.includes("_") || Buffer.byteLength(text) > text.length)
    return undefined;
  const bytes = new Uint8Array(Math.floor((digits * 3) / 4));
  return asBuffer(bytes).write(text, "base64") === bytes.length ? bytes : undefined;
}

/** Decodes base64. White space is skipped; any other stray character is an error, where `Buffer` would drop it. */
export function parseBase64(text: string): Uint8Array {
  const bytes = (text.includes("\n") ? undefined : decodeDigits(text)) ?? decodeDigits(text.replace(/[ \t\r\n]+/g, ""));
  if (bytes === undefined) throw new XmlError("The text is not valid base64.");
  return bytes;
}

/** Throws when text holds half a surrogate pair, which no encoding can carry. */
export function checkSurrogates(text: string): void {
  if (!text.isWellFormed()) {
    throw new XmlError("The text holds half of a surrogate pair, which XML cannot carry. Send such data as bytes.");
  }
}

/** Copies a string that will be kept. A slice of a message would keep the whole message in memory. */
export function detached(text: string): string {
  // V8 copies a slice of under 13 characters. Slicing a joined text flattens it into a new one first, which costs more.
  if (text.length < 13) return text;
  return text.length < 25 ? text.slice(0, 12) + text.slice(12) : ` ${text}`.slice(1);
}

/** Returns V8's interned copy of a string, which it compares by address with literals and other interned strings. */
export function interned(text: string): string {
  const holder = Object.create(null);
  holder[text] = 0;
  return Object.keys(holder)[0] as string;
}

/**
 * `text.charCodeAt(index)`, for loops. Where a call meets more than four of V8's representations of a string, as any
 * that gets users' text does, looking the method up on the string takes three times as long as the call.
 */
export function codeAt(text: string, index: number): number {
  return String.prototype.charCodeAt.call(text, index);
}
