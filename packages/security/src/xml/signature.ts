// XML Signature, as far as WS-Security uses it: references by id, canonicalisation, RSA and HMAC.
import { createHmac, KeyObject, sign, verify } from "node:crypto";
import type { XmlElement } from "@indigojs/xml";
import { isUsableKey } from "../crypto/certificates.ts";
import { sameBytes } from "../crypto/keys.ts";
import { HASHES, type Hash } from "../crypto/suites.ts";
import { quoted, refused } from "../errors.ts";
import { DSIG, dsig, maker, XENC } from "../names.ts";
import { type CanonicalOptions, canonicalize, digestOf, EXCLUSIVE, INCLUSIVE } from "./canonical.ts";
import { base64, bytesOf, only, optional } from "./read.ts";

const MORE = "http://www.w3.org/2001/04/xmldsig-more#";
const ENVELOPED = `${DSIG}enveloped-signature`;
const DIGESTS = { sha1: `${DSIG}sha1`, sha256: `${XENC}sha256`, sha384: `${MORE}sha384`, sha512: `${XENC}sha512` };
const MAX_PREFIXES = 256;
const exclusive = maker("ec", EXCLUSIVE);

/** An RSA key, or a shared secret. */
type SignatureKey = KeyObject | Uint8Array;

export function methodOf(rsa: boolean, hash: Hash): string {
  return `${hash === "sha1" ? DSIG : MORE}${rsa ? "rsa" : "hmac"}-${hash}`;
}

/** Something to sign. */
export interface SignedPart {
  /** `#` and its id, or nothing for the whole document. */
  readonly uri: string;
  readonly element: XmlElement;
  /** Whether the signature will be put inside it. */
  readonly enveloped?: boolean;
  readonly prefixes?: readonly string[];
}

/** Makes a `<Signature>`, and gives it with its value. */
export function createSignature(
  parts: readonly SignedPart[],
  hash: Hash,
  key: SignatureKey,
  keyInfo: XmlElement,
  id?: string,
): { readonly element: XmlElement; readonly value: Buffer } {
  const rsa = key instanceof KeyObject;
  const references = parts.map(({ uri, element, enveloped, prefixes }) => {
    const list = prefixes?.map((prefix) => prefix || "#default").join(" ");
    return dsig(
      "Reference",
      { URI: uri },
      dsig(
        "Transforms",
        {},
        enveloped && dsig("Transform", { Algorithm: ENVELOPED }),
        dsig("Transform", { Algorithm: EXCLUSIVE }, !!list && exclusive("InclusiveNamespaces", { PrefixList: list })),
      ),
      dsig("DigestMethod", { Algorithm: DIGESTS[hash] }),
      dsig("DigestValue", {}, base64(digestOf(element, hash, { prefixes }))),
    );
  });
  const signedInfo = dsig(
    "SignedInfo",
    {},
    dsig("CanonicalizationMethod", { Algorithm: EXCLUSIVE }),
    dsig("SignatureMethod", { Algorithm: methodOf(rsa, hash) }),
    ...references,
  );
  const text = canonicalize(signedInfo);
  const value = rsa ? sign(hash, Buffer.from(text), key) : createHmac(hash, key).update(text).digest();
  const content = [signedInfo, dsig("SignatureValue", {}, base64(value)), dsig("KeyInfo", {}, keyInfo)];
  return { element: dsig("Signature", { Id: id }, ...content), value };
}

/** One `<Reference>` of a received signature. */
interface Reference {
  readonly uri: string;
  readonly enveloped: boolean;
  readonly form: CanonicalOptions;
  readonly hash: Hash;
  readonly digest: Buffer;
}

function formOf(method: XmlElement | undefined): CanonicalOptions {
  const algorithm = method?.attribute("Algorithm");
  if (algorithm === INCLUSIVE) return { inclusive: true };
  if (!method || algorithm !== EXCLUSIVE)
    throw refused(`a signature uses ${quoted(algorithm)}, and only exclusive or inclusive canonicalisation is allowed`);
  const list = optional(method, "InclusiveNamespaces", EXCLUSIVE)?.attribute("PrefixList")?.match(/\S+/g) ?? [];
  if (list.length > MAX_PREFIXES) throw refused(`a signature lists more than ${MAX_PREFIXES} prefixes`);
  return { prefixes: list.map((prefix) => (prefix === "#default" ? "" : prefix)) };
}

function hashOf(method: XmlElement, least: Hash, uriOf: (hash: Hash) => string): Hash {
  const algorithm = method.attribute("Algorithm");
  const hash = HASHES.slice(HASHES.indexOf(least)).find((each) => uriOf(each) === algorithm);
  if (hash) return hash;
  throw refused(
    `its ${method.localName} is ${quoted(algorithm)}, and ${uriOf(least)} or better is needed. Use the same algorithmSuite on both sides`,
  );
}

/** A received `<Signature>`, with no algorithm weaker than `least`. Nothing in it is to be believed until it is checked. */
export class Signature {
  readonly element: XmlElement;
  readonly value: Buffer;
  readonly references: readonly Reference[];
  readonly #signedInfo: XmlElement;
  readonly #least: Hash;

  constructor(element: XmlElement, least: Hash) {
    this.element = element;
    this.value = bytesOf(only(element, "SignatureValue"));
    this.#signedInfo = only(element, "SignedInfo");
    this.#least = least;
    this.references = this.#signedInfo.elements("Reference", DSIG).map((reference) => {
      const transforms = optional(reference, "Transforms", DSIG)?.elements() ?? [];
      const enveloped = transforms[0]?.attribute("Algorithm") === ENVELOPED;
      if (transforms.length > (enveloped ? 2 : 1)) throw refused("a signature has transforms that are not allowed");
      const last = transforms[enveloped ? 1 : 0];
      return {
        uri: reference.attribute("URI") ?? "(none)",
        enveloped,
        // XML Signature, 4.4.3.2: with no transform that gives bytes, the inclusive form is meant.
        form: last ? formOf(last) : { inclusive: true },
        hash: hashOf(only(reference, "DigestMethod"), least, (hash) => DIGESTS[hash]),
        digest: bytesOf(only(reference, "DigestValue")),
      };
    });
    if (this.references.length === 0) throw refused("a signature covers nothing");
  }

  /** Whether this key made it. The key, and not the message, decides between RSA and HMAC. */
  isBy(key: SignatureKey): boolean {
    const rsa = key instanceof KeyObject;
    const method = only(this.#signedInfo, "SignatureMethod");
    const hash = hashOf(method, this.#least, (each) => methodOf(rsa, each));
    if (method.element()) throw refused("its signature asks for a truncated HMAC");
    const text = canonicalize(this.#signedInfo, formOf(only(this.#signedInfo, "CanonicalizationMethod")));
    if (rsa) return isUsableKey(key) && verify(hash, Buffer.from(text), key, this.value);
    return sameBytes(createHmac(hash, key).update(text).digest(), this.value);
  }

  /** Whether one of its references is the digest of this element. */
  matches({ enveloped, form, hash, digest }: Reference, target: XmlElement): boolean {
    return sameBytes(digestOf(target, hash, { ...form, without: enveloped ? this.element : undefined }), digest);
  }
}
