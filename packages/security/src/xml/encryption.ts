import type { KeyObject } from "node:crypto";
import { LimitError, TextXmlReader, TextXmlWriter, XmlElement, type XmlLimits, XmlName } from "@indigojs/xml";
import { decrypt, encrypt, unwrapKey, wrapKey } from "../crypto/cipher.ts";
import { RSA_OAEP, type Suite } from "../crypto/suites.ts";
import { quoted, refused, tampered } from "../errors.ts";
import { DSIG, dsig, XENC, xenc } from "../names.ts";
import { base64, bytesOf, only } from "./read.ts";

const UTF_8 = new TextDecoder("utf-8", { fatal: true });

export function cipherData(bytes: Uint8Array): XmlElement {
  return xenc("CipherData", {}, xenc("CipherValue", {}, base64(bytes)));
}

export function cipherValueOf(encrypted: XmlElement): Buffer {
  return bytesOf(only(only(encrypted, "CipherData"), "CipherValue"));
}

function checkMethod(encrypted: XmlElement, wanted: string): void {
  const algorithm = only(encrypted, "EncryptionMethod").attribute("Algorithm");
  if (algorithm === wanted) return;
  throw refused(
    `its ${encrypted.localName} uses ${quoted(algorithm)}, and the binding has ${wanted}. Use the same algorithmSuite on both sides`,
  );
}

/** What an `<EncryptedData>` is made with. */
export interface Encryption {
  readonly suite: Suite;
  readonly key: Uint8Array;
  /** Names the key. An `<EncryptedKey>` that lists the data itself needs no naming. */
  readonly keyInfo: XmlElement | undefined;
}

/** Encrypts an element, or only what it holds. */
export function encryptedData(
  element: XmlElement,
  type: "Element" | "Content",
  id: string | undefined,
  { suite: { cipher }, key, keyInfo }: Encryption,
): XmlElement {
  // Each element declares all that is in scope, so the text can be parsed anywhere.
  const writer = new TextXmlWriter();
  for (const node of type === "Element" ? [element] : element.children) {
    if (typeof node === "string") writer.text(node);
    else node.write(writer);
  }
  return xenc(
    "EncryptedData",
    { Id: id, Type: XENC + type },
    xenc("EncryptionMethod", { Algorithm: cipher.uri }),
    keyInfo && dsig("KeyInfo", {}, keyInfo),
    cipherData(encrypt(cipher, key, writer.toString())),
  );
}

const HOLDER = new XmlName("holder", "urn:indigo:decrypted", "indigo.decrypted");

/** Decrypts an `<EncryptedData>` to an element that holds its nodes. They see the prefixes that its parent sees. */
export function decryptData(
  data: XmlElement,
  parent: XmlElement,
  { cipher }: Suite,
  key: Uint8Array,
  limits: XmlLimits,
): XmlElement {
  checkMethod(data, cipher.uri);
  const plain = decrypt(cipher, key, cipherValueOf(data));
  if (plain === undefined) throw tampered();
  try {
    const writer = new TextXmlWriter();
    writer.startElement(HOLDER);
    for (const { prefix, namespace } of parent.scope.since()) writer.declare(prefix, namespace);
    const text = UTF_8.decode(plain).replace(/^<\?xml [^>]*>/, "");
    const reader = new TextXmlReader(`${writer}>${text}${HOLDER.tags("indigo.decrypted").close}`, limits);
    const holder = XmlElement.read(reader);
    if (reader.kind === "eof") return holder;
  } catch (thrown) {
    // A parser's own error would quote the plain text.
    if (thrown instanceof LimitError) throw thrown;
  }
  throw tampered();
}

/** Encrypts a key for the holder of a certificate. */
export function encryptedKey(
  suite: Suite,
  key: Uint8Array,
  publicKey: KeyObject,
  keyInfo: XmlElement,
  id?: string,
): XmlElement {
  const digest = suite.keyTransport === RSA_OAEP && dsig("DigestMethod", { Algorithm: `${DSIG}sha1` });
  return xenc(
    "EncryptedKey",
    { Id: id },
    xenc("EncryptionMethod", { Algorithm: suite.keyTransport }, digest),
    dsig("KeyInfo", {}, keyInfo),
    cipherData(wrapKey(suite, publicKey, key)),
  );
}

/** The key in an `<EncryptedKey>`. One that cannot be decrypted gives a key that fits nothing. */
export function decryptKey(element: XmlElement, suite: Suite, privateKey: KeyObject): Buffer {
  checkMethod(element, suite.keyTransport);
  return unwrapKey(suite, privateKey, cipherValueOf(element));
}
