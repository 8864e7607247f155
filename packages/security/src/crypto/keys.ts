import { createHmac, hash, randomBytes, timingSafeEqual } from "node:crypto";

/** P_SHA-1 of TLS 1.0 (RFC 2246, section 5), from which WS-Trust and WS-SecureConversation make their keys. */
export function pSha1(secret: Uint8Array, seed: Uint8Array, length: number, offset = 0): Buffer {
  const blocks: Buffer[] = [];
  let chain = seed;
  while (blocks.length * 20 < offset + length) {
    chain = createHmac("sha1", secret).update(chain).digest();
    blocks.push(createHmac("sha1", secret).update(chain).update(seed).digest());
  }
  return Buffer.concat(blocks).subarray(offset, offset + length);
}

/** A key that is derived from a token's (WS-SecureConversation 1.3, section 7). */
export function deriveKey(
  secret: Uint8Array,
  nonce: Uint8Array,
  length: number,
  offset = 0,
  label = "WS-SecureConversationWS-SecureConversation",
): Buffer {
  return pSha1(secret, Buffer.concat([Buffer.from(label), nonce]), length, offset);
}

export function sha1(data: Uint8Array): Buffer {
  return hash("sha1", data, "buffer");
}

/** Compares values whose length is no secret, in constant time. */
export function sameBytes(a: Uint8Array, b: Uint8Array): boolean {
  return a.length === b.length && timingSafeEqual(a, b);
}

/** Compares passwords in a time that shows neither their content nor which is longer. */
export function samePassword(a: string, b: string): boolean {
  return timingSafeEqual(hash("sha256", a, "buffer"), hash("sha256", b, "buffer"));
}

let pool = Buffer.alloc(0);

/** Returns random bytes for a nonce or an IV. A call into OpenSSL costs as much for 16 bytes as for 2,048. Keys are not taken from here. */
export function publicRandom(length: number): Buffer {
  if (pool.length < length) pool = randomBytes(2048);
  const bytes = pool.subarray(0, length);
  pool = pool.subarray(length);
  return bytes;
}
