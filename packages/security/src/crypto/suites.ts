import { XENC } from "../names.ts";

/** The hashes that signatures and digests can have, from the weakest. */
export const HASHES = ["sha1", "sha256", "sha384", "sha512"] as const;
export type Hash = (typeof HASHES)[number];

/** A block cipher in one mode. */
export interface Cipher {
  readonly uri: string;
  /** Node's name for it. */
  readonly name: string;
  readonly keyLength: number;
  readonly ivLength: number;
  readonly gcm: boolean;
}

/** The algorithms of a binding (WS-SecurityPolicy 1.2, section 6.1). Lengths are in bytes. */
export interface Suite {
  readonly name: string;
  /** As in WCF, a suite that digests with SHA-256 signs with it too. */
  readonly hash: Hash;
  readonly cipher: Cipher;
  readonly keyTransport: string;
  readonly signatureKeyLength: number;
}

export const RSA_OAEP: string = `${XENC}rsa-oaep-mgf1p`;
export const RSA_15: string = `${XENC}rsa-1_5`;

/** The suite of this name, if there is one. */
export function suiteNamed(name: string): Suite | undefined {
  const match = /^(?:Basic(128|192|256)(GCM)?|TripleDes)(Sha256)?(Rsa15)?$/.exec(name);
  if (!match) return undefined;
  const [, bits, gcm, sha256, rsa15] = match;
  const keyLength = Number(bits ?? 192) / 8;
  let cipher = { uri: `${XENC}tripledes-cbc`, name: "des-ede3-cbc", ivLength: 8 };
  if (gcm) cipher = { uri: `http://www.w3.org/2009/xmlenc11#aes${bits}-gcm`, name: `aes-${bits}-gcm`, ivLength: 12 };
  else if (bits) cipher = { uri: `${XENC}aes${bits}-cbc`, name: `aes-${bits}-cbc`, ivLength: 16 };
  return {
    name,
    hash: sha256 ? "sha256" : "sha1",
    cipher: { ...cipher, keyLength, gcm: gcm !== undefined },
    keyTransport: rsa15 ? RSA_15 : RSA_OAEP,
    signatureKeyLength: Math.min(keyLength, 24),
  };
}
