import { ByteSink } from "./byte-sink.ts";
import { Escaper, writeName, writePlain } from "./markup.ts";
import type { TextTags, XmlName } from "./names.ts";
import { pack } from "./vocabulary.ts";
import { BaseXmlWriter, type XmlAttachment } from "./writer.ts";

// XML 1.0 forbids control characters. WCF writes and reads them as character references, and so does Indigo.
// biome-ignore-start lint/suspicious/noControlCharactersInRegex: they are what must be escaped
const IN_TEXT = new Escaper(/[&<>\x00-\x08\x0b-\x1f\ufffe\uffff]/g);
const IN_ATTRIBUTE = new Escaper(/[&<>"\x00-\x1f\ufffe\uffff]/g);
// biome-ignore-end lint/suspicious/noControlCharactersInRegex: they are what must be escaped
const XMLNS = pack("xmlns");
const [SPACE, QUOTE, COLON, OPEN, CLOSE] = [0x20, 0x22, 0x3a, 0x3c, 0x3e];
const [OPEN_SLASH, EQUALS_QUOTE, SLASH_CLOSE] = [0x2f3c, 0x223d, 0x3e2f];

/** Writes text XML, with no declaration and no added white space. */
export class TextXmlWriter extends BaseXmlWriter {
  readonly #sink = ByteSink.borrow();
  readonly #open: TextTags[] = [];
  readonly #attachments: XmlAttachment[] | undefined;

  /** @param attachments Collects the attachments. Without it, the writer refuses them. */
  constructor(attachments?: XmlAttachment[]) {
    super();
    this.#attachments = attachments;
  }

  override attach(attachment: XmlAttachment): void {
    if (this.#attachments) this.#attachments.push(attachment);
    else super.attach(attachment);
  }

  protected writeStart(prefix: string, name: XmlName): void {
    const tags = name.tags(prefix) as TextTags;
    // Most start tags have no attribute. One that has takes its ">" back.
    writeName(this.#sink, OPEN, tags, CLOSE);
    this.#open.push(tags);
  }

  protected writeDeclaration(prefix: string, namespace: string): void {
    this.#reopen();
    if (prefix === "") writeName(this.#sink, SPACE, XMLNS, EQUALS_QUOTE);
    else {
      writeName(this.#sink, SPACE, XMLNS, COLON);
      IN_ATTRIBUTE.write(this.#sink, prefix);
      this.#sink.integer(EQUALS_QUOTE, 2);
    }
    this.#value(namespace);
  }

  protected writeAttribute(prefix: string, name: XmlName, value: string): void {
    this.#reopen();
    writeName(this.#sink, SPACE, name.tags(prefix) as TextTags, EQUALS_QUOTE);
    this.#value(value);
  }

  protected writeEnd(): void {
    const tags = this.#open.pop() as TextTags;
    if (this.inStartTag) {
      this.#reopen();
      this.#sink.integer(SLASH_CLOSE, 2);
    } else writeName(this.#sink, OPEN_SLASH, tags, CLOSE);
  }

  text(value: string): void {
    if (value === "") return;
    this.inStartTag = false;
    IN_TEXT.write(this.#sink, value);
  }

  protected override plain(text: string): void {
    this.inStartTag = false;
    writePlain(this.#sink, text);
  }

  /** The number of bytes that have been written. */
  get size(): number {
    return this.#sink.length;
  }

  /** Returns all that has been written, in UTF-8. */
  toBytes(): Buffer {
    return this.#sink.release();
  }

  /** Returns all that has been written. */
  override toString(): string {
    const bytes = this.toBytes();
    return bytes.toString("utf8", 0, this.inStartTag ? bytes.length - 1 : bytes.length);
  }

  #reopen(): void {
    this.#sink.length--;
  }

  #value(text: string): void {
    IN_ATTRIBUTE.write(this.#sink, text);
    this.#sink.integer(QUOTE | (CLOSE << 8), 2);
  }
}
