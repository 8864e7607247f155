// XML-binary Optimized Packaging: an element's bytes lie in a MIME part, and an xop:Include stands in their place.
import { unescape as unescapePercents } from "node:querystring";
import { type TextXmlOptions, TextXmlReader, XmlName, type XmlReader } from "@indigojs/xml";

export const XOP_INCLUDE: XmlName = new XmlName("Include", "http://www.w3.org/2004/08/xop/include", "xop");

/**
 * Returns the content ids that a `cid:` URL can refer to. There can be several, because some senders do not escape
 * them.
 */
export function contentIds(address: string): string[] {
  const id = address.trim().replace(/^cid:/i, "");
  return [unescapePercents(id), id];
}

/** If the reader is at an `xop:Include`, returns the content ids that it can refer to. */
export function includedIds(reader: XmlReader): string[] | undefined {
  if (!reader.isStart(XOP_INCLUDE.localName, XOP_INCLUDE.namespace)) return undefined;
  return contentIds(reader.attribute("href") ?? "");
}

/** Reads XML, and replaces each `xop:Include` with the bytes of its part. */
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
