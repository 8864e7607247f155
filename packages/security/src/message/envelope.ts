// A received envelope as one tree. Signatures are checked on this tree, and the message that goes up is read from it.

import { DirectHeader, type Message, MessageHeader, NO_LIMITS, readEnvelope, SOAP_NAMESPACES } from "@indigojs/core";
import { XML_NAMESPACE, XmlElement, type XmlLimits, XmlName, type XmlReader } from "@indigojs/xml";
import { quoted, refused } from "../errors.ts";
import { DSIG, SAML_1, SAML_2, WSSE, WSU, XENC } from "../names.ts";
import type { StartTag } from "../xml/unparsed.ts";
import { expectSecurityNames } from "../xml/vocabulary.ts";
import { DecryptedBody } from "./decrypted-body.ts";

/** The id by which a signature or a key names a part. */
export function idOf(element: StartTag): string | undefined {
  return (
    element.attribute("Id", WSU) ??
    element.attribute("id", XML_NAMESPACE) ??
    element.attribute(element.namespace === SAML_1 ? "AssertionID" : element.namespace === SAML_2 ? "ID" : "Id")
  );
}

// The encoder passes over a Security header. It is read here, from the envelope as it came.
new DirectHeader(new XmlName("Security", WSSE), (reader) => reader.skip());

const HAS_PLAIN_IDS = new Set([DSIG, XENC, SAML_1, SAML_2]);
const MAX_SECURITY_ELEMENTS = 64;

/**
 * Only the body, a header, or an element of the Security header can be named by an id. A signed element that has been
 * moved anywhere else is not found, and one that is put in its place has no signature.
 */
export class Envelope {
  /** The headers other than {@link security}. */
  readonly headers: XmlElement[];
  readonly header: XmlElement | undefined;
  readonly security: XmlElement | undefined;
  /** Absent when the transport protects the body and no signature can name it, since it is then left unparsed. */
  body: XmlElement | undefined;
  readonly #message: Message;
  readonly #treeCost: number;
  readonly #parts = new Map<string, XmlElement>();
  readonly #ids = new Set<string>();

  constructor(message: Message, needsBody: boolean) {
    expectSecurityNames();
    const soap = SOAP_NAMESPACES[message.version.soap];
    const reader = message.source?.();
    if (reader === undefined) throw refused("the stack below did not keep the envelope as it came");
    this.#message = message;
    reader.next();
    reader.moveToElement();
    this.header = reader.isStart("Header", soap) ? XmlElement.read(reader) : undefined;
    reader.moveToElement();
    if (needsBody || reader.attributes.some(({ localName }) => /^id$/i.test(localName))) this.body = readLast(reader);
    this.#treeCost = reader.valueCost;
    const all = this.header?.elements() ?? [];
    const [security, second] = all.filter((header) => header.is("Security", WSSE) && this.flagsOf(header).isForUs);
    if (second) throw refused("it has two Security headers");
    this.security = security;
    this.headers = all.filter((header) => header !== security);
    const tokens = security?.elements() ?? [];
    if (tokens.length > MAX_SECURITY_ELEMENTS)
      throw refused(`its Security header has more than ${MAX_SECURITY_ELEMENTS} elements`);
    for (const part of [...this.headers, ...tokens, ...(this.body ? [this.body] : [])]) this.register(part);
  }

  /** A header's SOAP attributes, as the rest of the stack reads them. */
  flagsOf({ localName, namespace, attributes }: XmlElement): MessageHeader {
    const tag = new XmlElement(localName, namespace, { prefix: "h", attributes });
    return MessageHeader.read(tag.reader(), this.#message.version.soap);
  }

  /** The part that a reference such as `#_1` names. */
  find(uri: string): XmlElement {
    const found = uri.startsWith("#") ? this.#parts.get(uri.slice(1)) : undefined;
    if (found) return found;
    throw refused(`it refers to ${quoted(uri)}, which is not its body, a header or a part of its Security header`);
  }

  /** Takes in a part, which may just have been decrypted. */
  register(part: XmlElement): void {
    const id = idOf(part);
    if (id !== undefined) this.#parts.set(this.#claim(id), part);
    this.#registerContent(part);
  }

  /** Puts decrypted content in the place of the body's `<EncryptedData>`, and returns the new body. */
  openBody(data: XmlElement, plain: Buffer, limits: XmlLimits): DecryptedBody {
    const body = new DecryptedBody(this.body as XmlElement, data, plain, limits, (tag) => this.#claimInner(tag));
    const id = idOf(body);
    if (id !== undefined) this.#parts.set(id, body);
    this.body = body;
    return body;
  }

  #registerContent(parent: XmlElement): void {
    for (const child of parent.children) {
      if (typeof child === "string") continue;
      if (child.attributes.length > 0) this.#claimInner(child);
      this.#registerContent(child);
    }
  }

  /** Takes note of an id inside a part. The application's own `Id` attributes are data, and may repeat. */
  #claimInner(tag: StartTag): void {
    const id = HAS_PLAIN_IDS.has(tag.namespace) ? idOf(tag) : tag.attribute("Id", WSU);
    if (id !== undefined) this.#claim(id);
  }

  /** The message that these headers and the body make. Nothing else of what was received is in it. */
  toMessage(headers: readonly XmlElement[], unsigned: readonly XmlElement[]): Message {
    const received = this.#message;
    const { version } = received;
    const soap = SOAP_NAMESPACES[version.soap];
    const { body } = this;
    const header = new XmlElement("Header", soap, { children: headers });
    const envelopeWith = (last: XmlElement): XmlReader =>
      new XmlElement("Envelope", soap, { children: [header, last] }).reader(NO_LIMITS);
    const message = readEnvelope(() => envelopeWith(body as XmlElement), version, NO_LIMITS);
    let size = received.size;
    if (body instanceof DecryptedBody) {
      message.body = readEnvelope(() => body.openEnvelope(), version).body;
      message.source = () => {
        const { prefix, attributes, scope } = body;
        const children = XmlElement.read(body.openEnvelope()).element()?.children;
        return envelopeWith(new XmlElement("Body", soap, { prefix, attributes, scope, children }));
      };
      size += body.content.length;
    }
    if (version.addressing === "none") message.headers.action = received.headers.action;
    // The checks were chosen by the action that could be seen.
    if (message.headers.action !== received.headers.action) throw refused("its action is hidden");
    for (const header of unsigned)
      message.headers.unsigned.add(MessageHeader.read(header.reader(NO_LIMITS), version.soap));
    message.properties.assign(received.properties);
    message.size = size + this.#treeCost / 2;
    return message;
  }

  #claim(id: string): string {
    if (this.#ids.size === this.#ids.add(id).size) throw refused(`it has the id ${quoted(id)} twice`);
    return id;
  }
}

function readLast(reader: XmlReader): XmlElement {
  const body = XmlElement.read(reader);
  if (reader.moveToElement()) throw refused("something follows its body");
  reader.next();
  return body;
}
