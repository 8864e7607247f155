import { BaseXmlWriter, characterReference, type NamespaceScope, type XmlName } from "@indigojs/xml";
import type { Mask } from "./mask.ts";

// Controls steer a terminal, line breaks forge records, and bidirectional marks reorder what is read.
const HIDDEN = "\\p{Cc}\\u061c\\u200e\\u200f\\u2028-\\u202e\\u2066-\\u2069\\ufffe\\uffff";
const IN_TEXT = new RegExp(`[&<>${HIDDEN}]`, "gu");
const IN_ATTRIBUTE = new RegExp(`[&<>"${HIDDEN}]`, "gu");
const IN_LINE = new RegExp(`[${HIDDEN}]`, "gu");
// Most text is printable ASCII with no markup, and one quick test spares it the rest.
const NEEDS_CARE = /[^ !#-%'-;=?-~]/;
const MASKED = "***";

/** What a {@link LogWriter} throws when it has reached its size. */
export const FULL: unique symbol = Symbol("full");

/** Text for an attribute's value. */
export function escaped(text: string): string {
  return NEEDS_CARE.test(text) ? text.toWellFormed().replace(IN_ATTRIBUTE, characterReference) : text;
}

/** Text for an element's content. */
export function escapedText(text: string): string {
  return NEEDS_CARE.test(text) ? text.toWellFormed().replace(IN_TEXT, characterReference) : text;
}

/** Text for one line of a terminal. */
export function printable(text: string): string {
  return text.replace(IN_LINE, characterReference);
}

/** Writes XML on one line, with masks, and stops at a size. */
export class LogWriter extends BaseXmlWriter {
  readonly #mask: Mask;
  readonly #maxSize: number;
  #endTags: string[] = [];
  #out = "";
  #tagOpen = false;
  // The open elements from the masked one inward.
  #masked = 0;
  // In SOAP encoding a value may lie anywhere, under any name. These are the ids that have been referred to so far.
  #ids: { readonly hidden: Set<string>; readonly shown: Set<string> } | undefined;
  #elementsAtTop = 0;

  constructor(mask: Mask, maxSize: number) {
    super();
    this.#mask = mask;
    this.#maxSize = maxSize;
  }

  /** Continues from markup that another writer has written, within the elements that it left open. */
  resume(markup: string, scope: NamespaceScope, endTags: readonly string[]): void {
    this.#out = markup;
    this.#endTags = endTags.slice();
    this.scope = scope;
    this.depth = endTags.length;
  }

  /** A log shows the envelope alone. */
  override attach(): void {}

  protected writeStart(prefix: string, name: XmlName): void {
    if (this.#masked > 0) {
      this.#masked++;
      return;
    }
    const { open, close } = name.tags(prefix);
    this.#checkRoom(open.length + close.length);
    this.#content(open);
    this.#tagOpen = true;
    this.#endTags.push(close);
    if (this.#endTags.length === 2) this.#elementsAtTop = 0;
    else if (this.#endTags.length === 3) this.#elementsAtTop++;
    if (this.#mask(name)) this.#masked = 1;
  }

  protected writeDeclaration(prefix: string, namespace: string): void {
    this.#attribute(prefix === "" ? "xmlns" : `xmlns:${prefix}`, namespace);
  }

  protected writeAttribute(prefix: string, name: XmlName, value: string): void {
    this.#followReference(name.localName, value);
    // Of a masked element's attributes, only those that say what kind of thing it is are shown.
    const hidden = this.#masked > 0 ? !/(?:Type|^type|^nil|^mustUnderstand)$/.test(name.localName) : this.#mask(name);
    this.#attribute(prefix === "" ? name.localName : `${prefix}:${name.localName}`, hidden ? MASKED : value);
  }

  protected writeEnd(): void {
    if (this.#masked > 0) {
      if (--this.#masked > 0) return;
      this.#content(MASKED);
    }
    this.#close();
  }

  text(value: string): void {
    this.inStartTag = false;
    if (this.#masked > 0 || value === "") return;
    const room = Math.max(0, this.#maxSize - this.#out.length);
    this.#content(escapedText(value.slice(0, room)));
    if (value.length > room) throw FULL;
  }

  override bytes(value: Uint8Array): void {
    super.bytes(value.subarray(0, this.#maxSize));
  }

  note(text: string): void {
    this.#content(`<!-- ${text} -->`);
  }

  /** All that has been written, with its open elements closed. */
  finish(): string {
    while (this.#endTags.length > 0) this.#close();
    return this.#out;
  }

  #followReference(attribute: string, value: string): void {
    if (attribute === "href" || attribute === "ref") {
      this.#ids ??= { hidden: new Set(), shown: new Set() };
      this.#ids[this.#masked > 0 ? "hidden" : "shown"].add(value.replace(/^#/, ""));
    }
    if (attribute !== "id" || this.#masked > 0) return;
    // A value beside the body's first element that nothing has referred to yet may be that of a secret further on.
    const isUnclaimed =
      this.#endTags.length === 3 &&
      this.#elementsAtTop > 1 &&
      this.#endTags[1]?.endsWith("Body>") &&
      !this.#ids?.shown.has(value);
    if (isUnclaimed || this.#ids?.hidden.has(value)) this.#masked = 1;
  }

  #attribute(name: string, value: string): void {
    if (this.#masked > 1) return;
    this.#checkRoom(name.length + value.length);
    this.#out += ` ${name}="${escaped(value)}"`;
  }

  #checkRoom(size: number): void {
    if (this.#out.length + size > this.#maxSize) throw FULL;
  }

  #content(markup: string): void {
    this.#out += this.#tagOpen ? `>${markup}` : markup;
    this.#tagOpen = false;
  }

  #close(): void {
    const endTag = this.#endTags.pop();
    this.#out += this.#tagOpen ? "/>" : endTag;
    this.#tagOpen = false;
  }
}
