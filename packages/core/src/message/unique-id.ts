import { randomFillSync } from "node:crypto";

const random = new Uint8Array(16 * 256);
let used = random.length;
const codes = Array.from("urn:uuid:00000000-0000-0000-0000-000000000000", (char) => char.charCodeAt(0));
const PLACES = [9, 11, 13, 15, 18, 20, 23, 25, 28, 30, 33, 35, 37, 39, 41, 43];
const DIGITS = Buffer.from("0123456789abcdef");

/** Returns a random UUID as a URN, the form that WCF uses for message and session ids. */
export function uniqueId(): string {
  // randomUUID() gives a string in twenty pieces, and joining them costs a twentieth of a small call.
  if (used === random.length) {
    randomFillSync(random);
    used = 0;
  }
  for (let index = 0; index < 16; index++) {
    const byte = random[used++] as number;
    const place = PLACES[index] as number;
    // RFC 9562 fixes the version's digit and two bits of the variant's.
    codes[place] = DIGITS[index === 6 ? 4 : index === 8 ? 8 | (byte >> 6) : byte >> 4] as number;
    codes[place + 1] = DIGITS[byte & 15] as number;
  }
  return String.fromCharCode(...codes);
}
