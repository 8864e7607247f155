import type { XmlElement, XmlName, XmlReader, XmlWriter } from "@indigojs/xml";
import { MessageHeader } from "./header.ts";
import { type MessageVersion, SOAP_NAMESPACES, type SoapVersion } from "./version.ts";

const known: DirectHeader<unknown>[] = [];

/**
 * A fast path for a header that is on every message of a protocol. It is parsed directly from the encoder's reader,
 * without an XML tree. Define it once, at module level, and get its value with `MessageHeader.valueAs`.
 */
export class DirectHeader<T> {
  readonly name: XmlName;
  /** Reads the header from its start tag to past its end tag. Return `undefined` to fall back to the XML tree. */
  readonly read: (reader: XmlReader) => T | undefined;

  constructor(name: XmlName, read: (reader: XmlReader) => T | undefined) {
    this.name = name;
    this.read = read;
    known.push(this);
  }
}

const MUST_UNDERSTAND = { mustUnderstand: true };

/** A received header that was read with no tree. Whoever asks for one has it read again. */
class DirectlyReadHeader extends MessageHeader {
  readonly #definition: DirectHeader<unknown>;
  readonly #value: unknown;
  readonly #soap: SoapVersion;
  readonly #index: number;
  #whole: MessageHeader | (() => XmlReader);

  constructor(
    definition: DirectHeader<unknown>,
    reader: XmlReader,
    soap: SoapVersion,
    open: () => XmlReader,
    index: number,
  ) {
    super(definition.name, "", reader.attributes.length > 0 ? MUST_UNDERSTAND : undefined);
    this.#definition = definition;
    this.#value = definition.read(reader);
    this.#soap = soap;
    this.#index = index;
    this.#whole = open;
  }

  override valueAs<T>(definition: DirectHeader<T>): T | undefined {
    return definition === this.#definition ? (this.#value as T | undefined) : undefined;
  }

  override get element(): XmlElement {
    return this.#reread().element;
  }

  override write(writer: XmlWriter, version: MessageVersion): void {
    this.#reread().write(writer, version);
  }

  override captured(): [header: MessageHeader, size: number] {
    return [this, 0];
  }

  #reread(): MessageHeader {
    if (typeof this.#whole === "function")
      this.#whole = MessageHeader.read(seekHeader(this.#whole(), this.#index), this.#soap);
    return this.#whole;
  }
}

/**
 * Reads the header on whose start tag the reader stands, if it is a {@link DirectHeader} with no other attribute than
 * `mustUnderstand="1"`.
 *
 * @param open Returns a new reader over the envelope, of which this is header number `index`.
 */
export function readDirectly(
  reader: XmlReader,
  soap: SoapVersion,
  open: () => XmlReader,
  index: number,
): MessageHeader | undefined {
  const { attributes } = reader;
  if (
    attributes.length > 1 ||
    (attributes.length > 0 && reader.attribute("mustUnderstand", SOAP_NAMESPACES[soap]) !== "1")
  )
    return undefined;
  for (const definition of known) {
    if (reader.isStart(definition.name.localName, definition.name.namespace))
      return new DirectlyReadHeader(definition, reader, soap, open, index);
  }
  return undefined;
}

function seekHeader(reader: XmlReader, index: number): XmlReader {
  for (let level = 0; level < 2; level++) {
    reader.next();
    reader.moveToElement();
  }
  for (let passed = 0; passed < index; passed++) {
    reader.skip();
    reader.moveToElement();
  }
  return reader;
}
