// XML-binary Optimized Packaging: an element's bytes lie in a MIME part, and an xop:Include stands in their place.
import { unescape as unescapePercents } from "node:querystring";
import { type TextXmlOptions, TextXmlReader, TextXmlWriter, XmlError, XmlName, type XmlReader } from "@indigojs/xml";

const INCLUDE = new XmlName("Include", "http://www.w3.org/2004/08/xop/include", "xop");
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

/** The content ids that an `xop:Include` may mean, if the reader stands on one. Not every sender escapes them. */
export function includedIds(reader: XmlReader): string[] | undefined {
  if (!reader.isStart(INCLUDE.localName, INCLUDE.namespace)) return undefined;
  const id = (reader.attribute("href") ?? "").trim().replace(/^cid:/i, "");
  return [unescapePercents(id), id];
}

/** Reads XML, and gives a part's bytes in place of each `xop:Include`. */
export class XopReader extends TextXmlReader {
  readonly #resolve: (ids: readonly string[]) => Uint8Array;
  #included: Uint8Array | undefined;

  constructor(text: string, options: TextXmlOptions, resolve: (ids: readonly string[]) => Uint8Array) {
    super(text, options);
    this.#resolve = resolve;
  }

  protected override advance(): void {
    // The base class reads the root's start tag before this one has its fields.
    const ready = #included in this;
    if (ready && this.#included) {
      this.kind = "text";
      this.value = this.#included;
      this.#included = undefined;
      return;
    }
    super.advance();
    const ids = ready ? includedIds(this) : undefined;
    if (ids === undefined) return;
    const bytes = this.#resolve(ids);
    for (const { depth } = this; this.kind !== "end" || this.depth > depth; ) this.next();
    this.#included = bytes;
    this.next();
  }
}
