import {
  type CipherGCM,
  constants,
  createCipheriv,
  createDecipheriv,
  createHmac,
  type DecipherGCM,
  type KeyObject,
  privateDecrypt,
  publicEncrypt,
  randomBytes,
} from "node:crypto";
import { publicRandom } from "./keys.ts";
import { type Cipher, RSA_15, type Suite } from "./suites.ts";

const TAG_LENGTH = 16;

/** Encrypts as XML Encryption does: the IV, the ciphertext, and for GCM the tag. */
export function encrypt({ name, ivLength, gcm }: Cipher, key: Uint8Array, plain: Uint8Array): Buffer {
  const iv = publicRandom(ivLength);
  const cipher = createCipheriv(name, key, iv);
  const parts = [iv, cipher.update(plain), cipher.final()];
  if (gcm) parts.push((cipher as CipherGCM).getAuthTag());
  return Buffer.concat(parts);
}

/** Returns `undefined` for every kind of failure. */
export function decrypt({ name, ivLength, gcm }: Cipher, key: Uint8Array, data: Uint8Array): Buffer | undefined {
  if (data.length < ivLength + (gcm ? TAG_LENGTH : ivLength)) return undefined;
  try {
    const decipher = createDecipheriv(name, key, data.subarray(0, ivLength));
    if (gcm) {
      (decipher as DecipherGCM).setAuthTag(data.subarray(-TAG_LENGTH));
      return Buffer.concat([decipher.update(data.subarray(ivLength, -TAG_LENGTH)), decipher.final()]);
    }
    // The padding is arbitrary but for its last byte (XML Encryption 1.1, section 5.2.1), which OpenSSL would refuse.
    decipher.setAutoPadding(false);
    const padded = Buffer.concat([decipher.update(data.subarray(ivLength)), decipher.final()]);
    const padding = padded.at(-1) as number;
    return padding >= 1 && padding <= ivLength ? padded.subarray(0, -padding) : undefined;
  } catch {
    return undefined;
  }
}

export function wrapKey({ keyTransport }: Suite, publicKey: KeyObject, key: Uint8Array): Buffer {
  const padding = keyTransport === RSA_15 ? constants.RSA_PKCS1_PADDING : constants.RSA_PKCS1_OAEP_PADDING;
  return publicEncrypt({ key: publicKey, padding }, key);
}

const DECOY_SECRET = randomBytes(32);

/**
 * Decrypts a key that is long enough for the suite. For anything else it gives a key that no one knows, the same one each time, so
 * that the message fails later like any other: to tell bad padding from good would let a sender decrypt (RFC 3218).
 */
export function unwrapKey({ keyTransport, cipher }: Suite, privateKey: KeyObject, wrapped: Uint8Array): Buffer {
  const length = cipher.keyLength;
  const key = createHmac("sha256", DECOY_SECRET).update(wrapped).digest().subarray(0, length);
  const padding = keyTransport === RSA_15 ? constants.RSA_NO_PADDING : constants.RSA_PKCS1_OAEP_PADDING;
  let block: Buffer;
  try {
    block = privateDecrypt({ key: privateKey, padding }, wrapped);
  } catch {
    return key;
  }
  if (keyTransport !== RSA_15) return block.length >= length && block.length <= 64 ? block : key;
  // Node no longer removes this padding itself. No branch below depends on the block.
  const start = block.length - length;
  let wrong = (block[0] as number) | ((block[1] as number) ^ 2) | (block[start - 1] as number);
  for (let index = 2; index < start - 1; index++) wrong |= (((block[index] as number) - 1) >> 8) & 1;
  const good = ((wrong - 1) >> 8) & 0xff;
  for (let index = 0; index < length; index++)
    key[index] = ((block[start + index] as number) & good) | ((key[index] as number) & ~good);
  return key;
}
