import { type Message, MessageBody, type MessageVersion, StreamedBody, writeEnvelope } from "@indigojs/core";
import { BaseXmlWriter, IndigoError, type XmlName } from "@indigojs/xml";
import type { Mask } from "./mask.ts";

const ENTITIES: Readonly<Record<string, string>> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };
// Controls steer a terminal, line breaks forge records, and bidirectional marks reorder what is read.
const HIDDEN = "\\p{Cc}\\u061c\\u200e\\u200f\\u2028-\\u202e\\u2066-\\u2069\\ufffe\\uffff";
const IN_TEXT = new RegExp(`[&<>${HIDDEN}]`, "gu");
const IN_ATTRIBUTE = new RegExp(`[&<>"${HIDDEN}]`, "gu");
const IN_LINE = new RegExp(`[${HIDDEN}]`, "gu");
const MASKED = "***";
const FULL = Symbol("full");

const reference = (char: string): string => ENTITIES[char] ?? `&#x${char.charCodeAt(0).toString(16).toUpperCase()};`;

/** Text for an attribute's value. */
export function escaped(text: string): string {
  return text.toWellFormed().replace(IN_ATTRIBUTE, reference);
}

/** Text for one line of a terminal. */
export function printable(text: string): string {
  return text.replace(IN_LINE, reference);
}

/** Writes XML on one line, with masks, and stops at a size. */
class LogWriter extends BaseXmlWriter {
  readonly #mask: Mask;
  readonly #maxSize: number;
  readonly #endTags: string[] = [];
  #out = "";
  #tagOpen = false;
  // The open elements from the masked one inward.
  #masked = 0;
  // In SOAP encoding a value may lie anywhere, under any name. These are the ids that have been referred to so far.
  readonly #hiddenIds = new Set<string>();
  readonly #shownIds = new Set<string>();
  #elementsAtTop = 0;

  constructor(mask: Mask, maxSize: number) {
    super();
    this.#mask = mask;
    this.#maxSize = maxSize;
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
    this.#content(value.slice(0, room).toWellFormed().replace(IN_TEXT, reference));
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
    if (attribute === "href" || attribute === "ref")
      (this.#masked > 0 ? this.#hiddenIds : this.#shownIds).add(value.replace(/^#/, ""));
    if (attribute !== "id" || this.#masked > 0) return;
    // A value beside the body's first element that nothing has referred to yet may be that of a secret further on.
    const isUnclaimed =
      this.#endTags.length === 3 &&
      this.#elementsAtTop > 1 &&
      this.#endTags[1]?.endsWith("Body>") &&
      !this.#shownIds.has(value);
    if (isUnclaimed || this.#hiddenIds.has(value)) this.#masked = 1;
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

/** What shapes a message's XML in the log. */
export interface RenderSettings {
  readonly mask: Mask;
  readonly maxMessageSize: number;
  readonly body: boolean;
}

/** A message as well-formed XML on one line. A comment stands for whatever is left out. */
export function renderMessage(message: Message, version: MessageVersion, settings: RenderSettings): string {
  const writer = new LogWriter(settings.mask, settings.maxMessageSize);
  let shown = message;
  const { body } = message;
  if (body.isStreamed || !(settings.body || body.isEmpty || message.fault)) {
    shown = message.clone();
    shown.body = MessageBody.from(() => {
      // Only an encoder can write the head of one that is being sent.
      if (settings.body && body instanceof StreamedBody && body.path) body.head.write(writer, version);
      writer.note(body.isStreamed ? "a stream" : "not logged");
    });
  }
  try {
    writeEnvelope(writer, shown, version);
  } catch (thrown) {
    // The error's own message may quote a value that is to be masked.
    const code = thrown instanceof IndigoError ? ` (${thrown.code})` : "";
    writer.note(
      thrown === FULL
        ? `cut at ${settings.maxMessageSize} characters (maxMessageSize)`
        : `the rest cannot be shown as XML${code}`,
    );
  }
  return writer.finish();
}
