import {
  type QName,
  sameName,
  type XmlAttribute,
  XmlElement,
  XmlName,
  type XmlReader,
  type XmlWriter,
} from "@indigojs/xml";
import { defineOptions, option } from "../element/options.ts";
import { ProtocolError } from "../errors.ts";
import type { DirectHeader } from "./direct-header.ts";
import { Recorder, Recording } from "./recorder.ts";
import { ADDRESSING_NAMESPACES, type MessageVersion, SOAP_NAMESPACES, type SoapVersion } from "./version.ts";

function namesFor(soap: SoapVersion): { mustUnderstand: XmlName; actor: XmlName; relay: XmlName } {
  const name = (localName: string) => new XmlName(localName, SOAP_NAMESPACES[soap], "s");
  return {
    mustUnderstand: name("mustUnderstand"),
    actor: name(soap === "1.1" ? "actor" : "role"),
    relay: name("relay"),
  };
}

const ATTRIBUTES = { "1.1": namesFor("1.1"), "1.2": namesFor("1.2") };
const IS_PARAMETER = new XmlName("IsReferenceParameter", ADDRESSING_NAMESPACES["1.0"], "a");
const NEXT = { "1.1": "http://schemas.xmlsoap.org/soap/actor/next", "1.2": `${SOAP_NAMESPACES["1.2"]}/role/next` };
const OUR_ROLES = new Set(["", NEXT["1.1"], NEXT["1.2"], `${SOAP_NAMESPACES["1.2"]}/role/ultimateReceiver`]);

/** The SOAP attributes of a header. */
export interface HeaderOptions {
  readonly mustUnderstand?: boolean | undefined;
  /** The node that the header is for: `actor` in SOAP 1.1, `role` in 1.2. */
  readonly actor?: string | undefined;
  readonly relay?: boolean | undefined;
  readonly isReferenceParameter?: boolean | undefined;
}

const NO_OPTIONS: HeaderOptions = {};
const HEADER_OPTIONS = defineOptions<HeaderOptions>({
  mustUnderstand: option.flag,
  actor: option.any,
  relay: option.flag,
  isReferenceParameter: option.flag,
});

/** Writes a header's attributes and content. The start tag is already open. */
export type HeaderContent = (writer: XmlWriter, version: MessageVersion) => void;

/**
 * A SOAP header. Its SOAP attributes are stored separately from its content, so it can be sent in either SOAP version.
 *
 * @example
 * ```ts
 * message.headers.add(new MessageHeader(new XmlName("Tenant", "urn:shop"), "north", { mustUnderstand: true }));
 * ```
 */
export class MessageHeader implements QName {
  readonly localName: string;
  readonly namespace: string;
  readonly mustUnderstand: boolean;
  readonly actor: string | undefined;
  readonly relay: boolean;
  readonly isReferenceParameter: boolean;
  /** Whether a received header has been processed. The layer that processes it sets this. */
  understood = false;
  readonly #name: XmlName | undefined;
  readonly #content: XmlElement | HeaderContent | string;

  constructor(element: XmlElement, options?: HeaderOptions);
  constructor(name: XmlName, content: HeaderContent | string, options?: HeaderOptions);
  constructor(name: XmlName | XmlElement, second?: HeaderContent | string | HeaderOptions, third?: HeaderOptions) {
    const isElement = name instanceof XmlElement;
    const options = (isElement ? (second as HeaderOptions | undefined) : third) ?? NO_OPTIONS;
    if (options !== NO_OPTIONS) HEADER_OPTIONS.checkSpelling("A header", options);
    this.localName = name.localName;
    this.namespace = name.namespace;
    this.mustUnderstand = options.mustUnderstand ?? false;
    this.actor = options.actor;
    this.relay = options.relay ?? false;
    this.isReferenceParameter = options.isReferenceParameter ?? false;
    this.#name = isElement ? undefined : name;
    this.#content = isElement ? name : (second as HeaderContent | string);
  }

  /** Reads a header. The reader must be at its start tag. */
  static read(reader: XmlReader, soap: SoapVersion): MessageHeader {
    const element = XmlElement.read(reader);
    if (element.attributes.length === 0) return new MessageHeader(element);
    const names = ATTRIBUTES[soap];
    return new MessageHeader(element, {
      mustUnderstand: takeFlag(element, names.mustUnderstand),
      actor: takeAttribute(element, names.actor),
      relay: takeFlag(element, names.relay),
      isReferenceParameter: takeFlag(element, IS_PARAMETER),
    });
  }

  /** Returns the value that a {@link DirectHeader} parsed, or `undefined` if the fast path was not used. */
  valueAs<T>(_definition: DirectHeader<T>): T | undefined {
    return undefined;
  }

  /** Whether the header is addressed to the ultimate receiver, rather than to another role. */
  get isForUs(): boolean {
    return isOurRole(this.actor);
  }

  /** The header as a tree, without its SOAP attributes. */
  get element(): XmlElement {
    if (this.#content instanceof XmlElement) return this.#content;
    const version: MessageVersion = { soap: "1.2", addressing: "1.0" };
    return XmlElement.build((writer) => this.#write(writer, version, false))[0] as XmlElement;
  }

  write(writer: XmlWriter, version: MessageVersion): void {
    this.#write(writer, version, true);
  }

  /** @internal A copy that no longer depends on the caller's values, with about how many bytes it holds. */
  captured(version: MessageVersion | undefined): [header: MessageHeader, size: number] {
    const content = this.#content;
    let copy: MessageHeader;
    let size: number;
    if (this.#name && typeof content === "function") {
      const recording = new Recording(this.#name, content, version);
      copy = new MessageHeader(this.#name, (writer, asked) => recording.replay(writer, asked), this);
      size = recording.size;
    } else {
      const recorder = new Recorder();
      this.element.write(recorder);
      copy = typeof content === "string" ? this : new MessageHeader(this.element.clone(), this);
      size = recorder.size;
    }
    copy.understood = this.understood;
    return [copy, size];
  }

  #write(writer: XmlWriter, version: MessageVersion, withAttributes: boolean): void {
    const content = this.#content;
    if (content instanceof XmlElement) content.writeStart(writer);
    else writer.startElement(this.#name as XmlName);
    if (withAttributes) this.#writeAttributes(writer, version);
    if (content instanceof XmlElement) content.writeChildren(writer);
    else if (typeof content === "string") writer.text(content);
    else content(writer, version);
    writer.endElement();
  }

  #writeAttributes(writer: XmlWriter, { soap, addressing }: MessageVersion): void {
    const names = ATTRIBUTES[soap];
    const { actor } = this;
    if (this.mustUnderstand) writer.attribute(names.mustUnderstand, "1");
    if (actor) writer.attribute(names.actor, actor === NEXT["1.1"] || actor === NEXT["1.2"] ? NEXT[soap] : actor);
    if (this.relay && soap === "1.2") writer.attribute(names.relay, "1");
    if (this.isReferenceParameter && addressing === "1.0") writer.attribute(IS_PARAMETER, "true");
  }
}

function takeAttribute({ attributes }: XmlElement, name: XmlName): string | undefined {
  for (let index = 0; index < attributes.length; index++) {
    const attribute = attributes[index] as XmlAttribute;
    if (!sameName(attribute, name)) continue;
    attributes.copyWithin(index, index + 1).pop();
    return attribute.value.trim();
  }
  return undefined;
}

function takeFlag(element: XmlElement, name: XmlName): boolean {
  const value = takeAttribute(element, name);
  if (value === undefined || value === "0" || value === "false") return false;
  if (value === "1" || value === "true") return true;
  throw new ProtocolError(
    `The header <${element.localName}> has ${name.localName}="${value}", which is not a boolean.`,
  );
}

/** Whether a header with this actor is meant for the final receiver. */
export function isOurRole(actor: string | undefined): boolean {
  return actor === undefined || OUR_ROLES.has(actor);
}
