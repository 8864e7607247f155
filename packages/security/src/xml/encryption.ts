import type { KeyObject } from "node:crypto";
import {
  LimitError,
  TextXmlReader,
  TextXmlWriter,
  XmlElement,
  type XmlLimits,
  XmlName,
  type XmlNode,
} from "@indigojs/xml";
import { decrypt, encrypt, unwrapKey, wrapKey } from "../crypto/cipher.ts";
import { RSA_OAEP, type Suite } from "../crypto/suites.ts";
import { quoted, refused, SecurityError, tampered } from "../errors.ts";
import { DSIG, dsig, XENC, xenc } from "../names.ts";
import { base64, bytesOf, only } from "./read.ts";
import { enclosed, UnparsedElement } from "./unparsed.ts";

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

function plainTextOf(element: XmlElement, type: "Element" | "Content"): Buffer {
  if (element instanceof UnparsedElement) return element.content;
  return textOf(type === "Element" ? [element] : element.children);
}

/** Returns nodes as text XML. Each element declares all that is in scope, so the text can be parsed anywhere. */
export function textOf(nodes: readonly XmlNode[]): Buffer {
  const writer = new TextXmlWriter();
  for (const node of nodes) {
    if (typeof node === "string") writer.text(node);
    else node.write(writer);
  }
  return writer.toBytes();
}

/** Encrypts an element, or only what it holds. */
export function encryptedData(
  element: XmlElement,
  type: "Element" | "Content",
  id: string | undefined,
  { suite: { cipher }, key, keyInfo }: Encryption,
): XmlElement {
  return xenc(
    "EncryptedData",
    { Id: id, Type: XENC + type },
    xenc("EncryptionMethod", { Algorithm: cipher.uri }),
    keyInfo && dsig("KeyInfo", {}, keyInfo),
    cipherData(encrypt(cipher, key, plainTextOf(element, type))),
  );
}

/** Returns the XML in an `<EncryptedData>`, without any byte-order mark or declaration. */
export function decryptData(data: XmlElement, { cipher }: Suite, key: Uint8Array): Buffer {
  checkMethod(data, cipher.uri);
  const plain = decrypt(cipher, key, cipherValueOf(data));
  if (plain === undefined) throw tampered();
  return plain.subarray(/^(?:\xef\xbb\xbf)?(?:<\?xml [^>]*>)?/.exec(plain.toString("latin1", 0, 200))?.[0].length);
}

/** Runs a parser on decrypted XML. Its own error would quote the plain text. */
export function parsingDecrypted<T>(parse: () => T): T {
  try {
    return parse();
  } catch (thrown) {
    throw thrown instanceof LimitError || thrown instanceof SecurityError ? thrown : tampered();
  }
}

/** Returns the one element in decrypted XML. It sees the prefixes that its parent sees. */
export function decryptedElement(plain: Buffer, parent: XmlElement, limits: XmlLimits): XmlElement {
  return parsingDecrypted(() => {
    // Any other name would add a prefix to the scope, and so to the inclusive canonical form.
    const holder = XmlName.of(parent.localName, parent.namespace, parent.prefix);
    const reader = new TextXmlReader(enclosed(plain, [holder], parent.scope), limits, "utf-8");
    const [element, second] = XmlElement.read(reader).elements();
    if (reader.kind !== "eof" || !element || second) throw tampered();
    return element;
  });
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
