import { createHash } from "node:crypto";

// From the strongest.
const HASHES = new Map([
  ["sha-512-256", "sha512-256"],
  ["sha-256", "sha256"],
  ["md5", "md5"],
]);

/** What a Digest response is made from. Text that travels in headers has one character for each byte. */
interface DigestFields {
  readonly algorithm: string;
  readonly username: string;
  readonly realm: string;
  readonly nonce: string;
  readonly method: string;
  readonly uri: string;
  /** Absent for a server that knows only RFC 2069. */
  readonly counted?: { readonly nc: string; readonly cnonce: string } | undefined;
}

function plainName(algorithm: string): string {
  return algorithm.toLowerCase().replace(/-sess$/, "");
}

/** An algorithm's place among those that are known, from 0 for the strongest, or -1. */
export function rankOf(algorithm: string): number {
  return [...HASHES.keys()].indexOf(plainName(algorithm));
}

/** Text as a header holds it: a character for each byte of its UTF-8. */
export function headerBytes(text: string): string {
  return Buffer.from(text).toString("latin1");
}

/** RFC 7616, section 3.4.1. */
export function digestResponse(fields: DigestFields, password: string): string {
  const { algorithm, username, realm, nonce, method, uri, counted } = fields;
  const hash = (...parts: string[]): string =>
    createHash(HASHES.get(plainName(algorithm)) as string)
      .update(parts.join(":"), "latin1")
      .digest("hex");
  const secret = hash(username, realm, headerBytes(password));
  const key = /-sess$/i.test(algorithm) ? hash(secret, nonce, counted?.cnonce ?? "") : secret;
  return hash(key, nonce, ...(counted ? [counted.nc, counted.cnonce, "auth"] : []), hash(method, uri));
}
