import { XOP_INCLUDE as INCLUDE } from "@indigojs/core/mime";
import { TextXmlWriter, XmlError, XmlName } from "@indigojs/xml";

const HREF = new XmlName("href");
// Below this, a part's headers cost more than base64 does. WCF draws the line here too.
const LEAST_PART = 768;

/** The content id of a part that {@link XopWriter} has made. The root is number 0. */
export function partId(number: number): string {
  return `${number}@indigojs`;
}

/** Writes XML, and sets aside the bytes that are worth a part. */
export class XopWriter extends TextXmlWriter {
  readonly parts: (Uint8Array | AsyncIterable<Uint8Array>)[] = [];
  // Only all of an element's content can go into a part, so bytes wait to see what follows them.
  #held: Uint8Array | undefined;

  override startElement(name: XmlName): void {
    if (name.localName === INCLUDE.localName && name.namespace === INCLUDE.namespace)
      throw new XmlError(
        "The message has an xop:Include of its own, which MTOM cannot carry. Give it the bytes instead.",
      );
    this.#release();
    super.startElement(name);
  }

  override endElement(): void {
    const held = this.#held;
    this.#held = undefined;
    if (held) this.#include(held);
    super.endElement();
  }

  override bytes(value: Uint8Array): void {
    this.#release();
    if (this.inStartTag && value.length >= LEAST_PART) this.#held = value;
    else super.bytes(value);
  }

  override stream(source: AsyncIterable<Uint8Array>): void {
    this.#include(source);
  }

  override text(value: string): void {
    if (value !== "") this.#release();
    super.text(value);
  }

  protected override plain(text: string): void {
    this.#release();
    super.plain(text);
  }

  #release(): void {
    const held = this.#held;
    this.#held = undefined;
    if (held) super.bytes(held);
  }

  #include(content: Uint8Array | AsyncIterable<Uint8Array>): void {
    super.startElement(INCLUDE);
    this.attribute(HREF, `cid:${partId(this.parts.push(content))}`);
    super.endElement();
  }
}
