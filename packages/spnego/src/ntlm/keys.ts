import { createHash, createHmac, timingSafeEqual } from "node:crypto";
import { md4 } from "./md4.ts";

export function unicode(text: string): Buffer {
  return Buffer.from(text, "utf16le");
}

export function hmacMd5(key: Uint8Array, ...parts: Uint8Array[]): Buffer {
  const hmac = createHmac("md5", key);
  for (const part of parts) hmac.update(part);
  return hmac.digest();
}

/** Compares in constant time. */
export function same(a: Uint8Array, b: Uint8Array): boolean {
  return a.length === b.length && timingSafeEqual(a, b);
}

/** NTOWFv2 (MS-NLMP 3.3.2). */
export function responseKey(username: string, domain: string, password: string): Buffer {
  // Windows maps each UTF-16 unit to one other, so that ß stays as it is.
  const upper = username.split("").map((unit) => (unit.toUpperCase().length === 1 ? unit.toUpperCase() : unit));
  return hmacMd5(md4(unicode(password)), unicode(upper.join("") + domain));
}

/** The value of MsvAvChannelBindings: the MD5 of a GSS channel bindings structure that has no addresses. */
export function bindingHash(applicationData: Buffer): Buffer {
  const head = Buffer.alloc(20);
  head.writeUInt32LE(applicationData.length, 16);
  return createHash("md5").update(head).update(applicationData).digest();
}
