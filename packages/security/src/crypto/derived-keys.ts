// A conversation signs all its messages with one derived key, which saves four HMACs on each side of each message.
// Each message is still encrypted with a key of its own: see SpoiledKeys.
import { deriveKey, publicRandom } from "./keys.ts";

/** A derived key, and the nonce that names it. */
export interface DerivedKey {
  readonly nonce: Uint8Array;
  readonly key: Uint8Array;
}

export function freshKey(secret: Uint8Array, length: number): DerivedKey {
  const nonce = publicRandom(16);
  return { nonce, key: deriveKey(secret, nonce, length) };
}

// Both end with the secret that they belong to.
const signing = new WeakMap<Uint8Array, DerivedKey>();
const received = new WeakMap<Uint8Array, { terms: string; key: Uint8Array }[]>();

/** Returns the key with which this side signs under a secret. */
export function signingKey(secret: Uint8Array, length: number): DerivedKey {
  const known = signing.get(secret);
  if (known?.key.length === length) return known;
  const { nonce, key } = freshKey(secret, length);
  // Copies, since a slice would keep its whole pool.
  const kept = { nonce: new Uint8Array(nonce), key: new Uint8Array(key) };
  signing.set(secret, kept);
  return kept;
}

/** As `deriveKey`, for a key that a peer names. The last two of each secret are kept. */
export function receivedKey(
  secret: Uint8Array,
  nonce: Buffer,
  length: number,
  offset: number,
  label: string | undefined,
): Uint8Array {
  const terms = `${length} ${offset} ${nonce.toString("base64")}${label === undefined ? "" : ` ${label}`}`;
  const [last, earlier] = received.get(secret) ?? [];
  if (last?.terms === terms) return last.key;
  const found =
    earlier?.terms === terms
      ? earlier
      : { terms, key: new Uint8Array(deriveKey(secret, nonce, length, offset, label)) };
  received.set(secret, last ? [found, last] : [found]);
  return found.key;
}
