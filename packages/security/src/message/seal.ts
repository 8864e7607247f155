// Makes the Security header of a message that is sent, and signs and encrypts its parts.

import { KeyObject } from "node:crypto";
import {
  ADDRESSING_NAMESPACES,
  type Fault,
  Message,
  MessageBody,
  MessageHeader,
  type MessageVersion,
  NO_LIMITS,
  ProtocolError,
  SOAP_NAMESPACES,
  writeEnvelope,
} from "@indigojs/core";
import { copyNode, NamespaceScope, TextXmlWriter, XmlElement, XmlName, type XmlWriter } from "@indigojs/xml";
import { freshKey, signingKey } from "../crypto/derived-keys.ts";
import { publicRandom } from "../crypto/keys.ts";
import { SEQUENCE_NAMESPACES, WSSE, WSSE_11, WSU, wsse11, wsuId, xenc } from "../names.ts";
import type { ProtectionLevel } from "../options.ts";
import type { Settings } from "../settings.ts";
import { type Encryption, encryptedData, textOf } from "../xml/encryption.ts";
import { base64 } from "../xml/read.ts";
import { createSignature, type SignedPart } from "../xml/signature.ts";
import { UnparsedElement } from "../xml/unparsed.ts";
import { idOf } from "./envelope.ts";
import { type Side, timestamp } from "./freshness.ts";
import { localReference, type NamedKey } from "./tokens.ts";

/** What one message is secured with. */
export interface Seal {
  readonly settings: Settings;
  readonly side: Side;
  readonly level: ProtectionLevel;
  /** Signs the message. There is none when the transport protects it. */
  readonly signer?: NamedKey | undefined;
  /** Returns the key to encrypt with, when that is not the signer's. */
  readonly encrypter?: (() => NamedKey<Uint8Array>) | undefined;
  /** A token with no key, which the signature covers and which is always hidden. */
  readonly bearer?: XmlElement | undefined;
  /** Each signs the signature, or under a transport's protection the timestamp. */
  readonly endorsers?: readonly NamedKey[] | undefined;
  /** The request's signatures, for a reply to repeat. */
  readonly confirms?: { readonly values: readonly Buffer[]; readonly hidden: boolean } | undefined;
}

/** A message that is ready to go, and the values of its signatures. */
export interface Sealed {
  readonly message: Message;
  readonly signatures: readonly Buffer[];
}

const ID = new XmlName("Id", WSU, "u");
const SECURITY_SCOPE = NamespaceScope.root.bind("u", WSU);
const BODY_SCOPES = {
  "1.1": NamespaceScope.root.bind("s", SOAP_NAMESPACES["1.1"]),
  "1.2": NamespaceScope.root.bind("s", SOAP_NAMESPACES["1.2"]),
};
// Stands in for <Body> while its content is written. No content would use its prefix.
const HOLDER = new XmlName("Body", "urn:indigo:body", "indigo.body");
const HOLDER_END = "</indigo.body:Body>".length;
const CLOSE = 0x3e;

class SealedBody extends MessageBody {
  readonly #element: XmlElement;
  readonly #fault: Fault | undefined;

  constructor(element: XmlElement, fault: Fault | undefined) {
    super();
    this.#element = element;
    this.#fault = fault;
  }

  // HTTP takes its status from it.
  override get fault(): Fault | undefined {
    return this.#fault;
  }

  override get isCaptured(): boolean {
    return true;
  }

  override get size(): number {
    const element = this.#element;
    return element instanceof UnparsedElement ? element.content.length : element.text.length;
  }

  write(writer: XmlWriter): void {
    // Those who only look at a body have no <Body> open to take the id.
    const id = this.#element.attribute("Id", WSU);
    if (id !== undefined && writer.depth === 2) writer.attribute(ID, id);
    if (!(this.#element instanceof UnparsedElement)) {
      writeEncrypted(writer, this.#element.element() as XmlElement);
      return;
    }
    const reader = this.#element.openEnvelope();
    reader.next();
    for (reader.next(); reader.kind !== "end"; ) copyNode(reader, writer);
  }
}

/** Writes ciphertext as bytes, which MTOM and binary XML carry as they are. */
function writeEncrypted(writer: XmlWriter, element: XmlElement): void {
  element.writeStart(writer);
  if (element.localName === "CipherValue") writer.bytes(Buffer.from(element.text, "base64"));
  else for (const node of element.children) typeof node === "string" ? writer.text(node) : writeEncrypted(writer, node);
  writer.endElement();
}

function withId(element: XmlElement, id: string): XmlElement {
  if (element.attribute("Id", WSU) !== undefined) return element;
  let { scope } = element;
  let prefix = scope.prefixOf(WSU, false);
  if (prefix === undefined) {
    prefix = "u";
    while (scope.lookup(prefix) !== undefined) prefix += "u";
    scope = scope.bind(prefix, WSU);
  }
  const attributes = [...element.attributes, wsuId(id, prefix)];
  const { localName, namespace, children } = element;
  const tagged = new XmlElement(localName, namespace, { children, prefix: element.prefix, scope, attributes });
  return element instanceof UnparsedElement ? new UnparsedElement(tagged, element.content, NO_LIMITS) : tagged;
}

function part(element: XmlElement): SignedPart {
  return { uri: `#${idOf(element)}`, element };
}

/** One message while it is secured. The header's elements go in WCF's order, each ahead of what refers to it. */
class Sealer {
  readonly signatures: Buffer[] = [];
  readonly #seal: Seal;
  readonly #settings: Settings;
  readonly #version: MessageVersion;
  readonly #encrypted: string[] = [];
  // A token from elsewhere may have an id such as _1.
  readonly #stem = `_${publicRandom(4).toString("hex")}-`;
  #ids = 0;

  constructor(seal: Seal, version: MessageVersion) {
    this.#seal = seal;
    this.#settings = seal.settings;
    this.#version = version;
  }

  /** Returns the header's elements for a message that the transport protects. It changes `headers`. */
  overTransport(stamp: XmlElement | undefined, headers: XmlElement[]): XmlElement[] {
    const { bearer, endorsers = [] } = this.#seal;
    const tokens = bearer ? [bearer] : [];
    const to = headers.findIndex((header) => header.is("To", ADDRESSING_NAMESPACES[this.#version.addressing]));
    const signatures = endorsers.map((endorser) => {
      const parts = [part(stamp as XmlElement)];
      // Anyone can check an RSA signature, so without To one service could show it to another.
      if (endorser.key instanceof KeyObject && to >= 0) {
        headers[to] = withId(headers[to] as XmlElement, this.#id());
        parts.push(part(headers[to]));
      }
      return this.#sign(parts, this.#signingKey(endorser, tokens));
    });
    return [...tokens, ...signatures];
  }

  /** Returns the header's elements for a message that is signed. It changes `parts`, whose last is the body. */
  protect(stamp: XmlElement | undefined, parts: XmlElement[]): XmlElement[] {
    const { level, bearer, endorsers = [], confirms } = this.#seal;
    const signFirst = this.#settings.protectionOrder === "sign-before-encrypt";
    const hidesBody = level === "encrypt-and-sign";
    const keys: XmlElement[] = [];
    const signer = this.#signingKey(this.#seal.signer as NamedKey, keys);
    // As in WCF, a signature is hidden whenever something that it covers is, and is confirmed the way that it came.
    const hidesAny = hidesBody || bearer !== undefined || confirms?.hidden === true;
    const encryption = hidesAny ? this.#encryption(keys, signFirst) : undefined;
    const hide = (element: XmlElement): XmlElement => this.#encrypt(element, "Element", encryption as Encryption);
    const hideSignature = hidesAny && this.#settings.encryptSignature ? hide : (element: XmlElement) => element;
    const tokens: XmlElement[] = [];
    const endorsing = endorsers.map((endorser) => this.#signingKey(endorser, tokens));
    let confirmations = (confirms?.values ?? []).map((value) =>
      wsse11("SignatureConfirmation", { id: wsuId(this.#id()), Value: base64(value) }),
    );
    let carried = bearer ? [idOf(bearer) === undefined ? withId(bearer, this.#id()) : bearer] : [];
    const encryptParts = (): void => {
      carried = carried.map(hide);
      if (confirms?.hidden) confirmations = confirmations.map(hide);
      if (hidesBody)
        parts.splice(0, parts.length, ...parts.map((each) => this.#hidePart(each, encryption as Encryption)));
    };

    const signedParts = level === "none" ? parts.length - 1 : parts.length;
    for (let index = 0; index < signedParts; index++) parts[index] = withId(parts[index] as XmlElement, this.#id());
    if (!signFirst) encryptParts();
    const covered = [...parts.slice(0, signedParts), ...(stamp ? [stamp] : []), ...carried, ...confirmations];
    const primary = this.#sign(covered.map(part), signer);
    const signatures = [primary, ...endorsing.map((endorser) => this.#sign([part(primary)], endorser))];
    if (signFirst) encryptParts();
    const rest = [...carried, ...tokens, ...confirmations, ...signatures.map(hideSignature)];

    if (encryption === undefined) return [...keys, ...rest];
    const list = xenc("ReferenceList", {}, ...this.#encrypted.map((id) => xenc("DataReference", { URI: `#${id}` })));
    if (encryption.keyInfo) return signFirst ? [...keys, list, ...rest] : [...keys, ...rest, list];
    keys.at(-1)?.children.push(list);
    return [...keys, ...rest];
  }

  #id(): string {
    return this.#stem + this.#ids++;
  }

  #sign(parts: readonly SignedPart[], { key, reference }: NamedKey): XmlElement {
    const { element, value } = createSignature(parts, this.#settings.suite.hash, key, reference, this.#id());
    this.signatures.push(value);
    return element;
  }

  #signingKey(named: NamedKey, tokens: XmlElement[]): NamedKey {
    if (named.token) tokens.push(named.token);
    if (named.key instanceof KeyObject) return named;
    return this.#derive(named as NamedKey<Uint8Array>, this.#settings.suite.signatureKeyLength, tokens, signingKey);
  }

  #encryption(keys: XmlElement[], signFirst: boolean): Encryption {
    const { suite } = this.#settings;
    const own = this.#seal.encrypter?.();
    if (own?.token) keys.push(own.token);
    const named = own ?? (this.#seal.signer as NamedKey<Uint8Array>);
    const { key, reference } = this.#derive(named, suite.cipher.keyLength, keys, freshKey);
    return { suite, key, keyInfo: own && signFirst ? undefined : reference };
  }

  #derive(
    named: NamedKey<Uint8Array>,
    length: number,
    tokens: XmlElement[],
    derive: typeof freshKey,
  ): NamedKey<Uint8Array> {
    const { derivedKeys, names } = this.#settings;
    if (!(named.derived ?? derivedKeys)) return named;
    const { c, conversation } = names;
    const id = this.#id();
    const { nonce, key } = derive(named.key, length);
    const terms = [c("Offset", {}, "0"), c("Length", {}, `${length}`), c("Nonce", {}, base64(nonce))];
    tokens.push(c("DerivedKeyToken", { id: wsuId(id) }, named.reference, ...terms));
    // The type is optional, and Mono refuses it.
    const type = names.version === "1.3" ? `${conversation}/dk` : undefined;
    return { key, reference: localReference(id, type) };
  }

  #encrypt(element: XmlElement, type: "Element" | "Content", encryption: Encryption): XmlElement {
    const id = this.#id();
    this.#encrypted.push(id);
    return encryptedData(element, type, id, encryption);
  }

  #hidePart(element: XmlElement, encryption: Encryption): XmlElement {
    const { localName, namespace, prefix, scope, attributes } = element;
    const soap = SOAP_NAMESPACES[this.#version.soap];
    if (element.is("Body", soap)) {
      const children = [this.#encrypt(element, "Content", encryption)];
      return new XmlElement(localName, namespace, { prefix, scope, attributes, children });
    }
    const wsa = ADDRESSING_NAMESPACES[this.#version.addressing];
    const forOthers = attributes.some(
      (each) => each.localName === "IsReferenceParameter" || /^(actor|role)$/.test(each.localName),
    );
    if (!this.#settings.encryptHeaders || forOthers || namespace === wsa || SEQUENCE_NAMESPACES.includes(namespace))
      return element;
    const id = this.#id();
    this.#encrypted.push(id);
    // It has the SOAP attributes of the Security header, and not those of what it hides (WS-Security 1.1, 9.4.1).
    const mustUnderstand = { localName: "mustUnderstand", namespace: soap, prefix: "s", value: "1" };
    return new XmlElement("EncryptedHeader", WSSE_11, {
      prefix: "k",
      attributes: [wsuId(id), mustUnderstand],
      children: [encryptedData(element, "Element", undefined, encryption)],
    });
  }
}

/** Returns what a body writes, as text that needs no declarations from around it. */
function contentOf(body: MessageBody, version: MessageVersion): Buffer {
  const writer = new TextXmlWriter();
  writer.startElement(HOLDER);
  const start = writer.size;
  body.write(writer, version);
  writer.endElement();
  const bytes = writer.toBytes();
  if (bytes[start - 1] === CLOSE) return bytes.subarray(start, -HOLDER_END);
  // It is empty, or has added to the start tag.
  const { attributes, children } = XmlElement.parse(bytes, NO_LIMITS);
  if (attributes.length > 0) throw new ProtocolError("Message security cannot send an attribute of <Body>.");
  return textOf(children);
}

function treesOf(message: Message, version: MessageVersion, withBody: boolean): XmlElement[] {
  const shell = new Message({ version });
  shell.headers = message.headers;
  // A Security header that came with a message from another hop says nothing of this one.
  if (message.headers.size > 0) {
    shell.headers = message.headers.clone();
    shell.headers.remove("Security", WSSE);
  }
  const [envelope] = XmlElement.build((writer) => writeEnvelope(writer, shell, version));
  const headers = envelope?.element("Header")?.elements() ?? [];
  if (!withBody) return headers;
  const body = new XmlElement("Body", SOAP_NAMESPACES[version.soap], { prefix: "s", scope: BODY_SCOPES[version.soap] });
  return [...headers, new UnparsedElement(body, contentOf(message.body, version), NO_LIMITS)];
}

/** Secures a message. The message itself is left as it is, so it can be secured again. */
export function sealMessage(message: Message, version: MessageVersion, seal: Seal): Sealed {
  const { settings, signer } = seal;
  const sealer = new Sealer(seal, version);
  const parts = treesOf(message, version, signer !== undefined);
  const stamp = settings.timestamp ? timestamp(settings, seal.side) : undefined;
  const children = signer ? sealer.protect(stamp, parts) : sealer.overTransport(stamp, parts);
  if (stamp) children.splice(settings.layout === "lax-timestamp-last" ? children.length : 0, 0, stamp);

  const sealed = new Message({
    version,
    body: signer ? new SealedBody(parts.pop() as XmlElement, message.fault) : message.body,
  });
  const { action, to, messageId, relatesTo, replyTo, faultTo, from } = message.headers;
  Object.assign(sealed.headers, { action, to, messageId, relatesTo, replyTo, faultTo, from, sealed: true });
  sealed.properties.assign(message.properties);
  for (const header of parts) sealed.headers.add(header);
  if (children.length > 0) {
    const security = new XmlElement("Security", WSSE, { prefix: "o", scope: SECURITY_SCOPE, children });
    sealed.headers.add(new MessageHeader(security, { mustUnderstand: true }));
  }
  return { message: sealed, signatures: sealer.signatures };
}
