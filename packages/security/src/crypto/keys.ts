import { createHash, createHmac, timingSafeEqual } from "node:crypto";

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
  return createHash("sha1").update(data).digest();
}

/** Compares values whose length is no secret, in constant time. */
export function sameBytes(a: Uint8Array, b: Uint8Array): boolean {
  return a.length === b.length && timingSafeEqual(a, b);
}

/** Compares passwords in a time that shows neither their content nor which is longer. */
export function samePassword(a: string, b: string): boolean {
  const hash = (text: string): Buffer => createHash("sha256").update(text).digest();
  return timingSafeEqual(hash(a), hash(b));
}
