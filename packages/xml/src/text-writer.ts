import { type Tags, TextTags, type XmlName } from "./names.ts";
import { flat } from "./tokenizer.ts";
import { checkSurrogates } from "./values.ts";
import { BaseXmlWriter, type XmlAttachment } from "./writer.ts";

// XML 1.0 forbids control characters. WCF writes and reads them as character references, and so does Indigo.
// biome-ignore-start lint/suspicious/noControlCharactersInRegex: they are what must be escaped
const NEEDS_CARE = /[&<>"\x00-\x1f\ud800-\udfff\ufffe\uffff]/;
const IN_TEXT = /[&<>\x00-\x08\x0b-\x1f\ufffe\uffff]/g;
const IN_ATTRIBUTE = /[&<>"\x00-\x1f\ufffe\uffff]/g;
// biome-ignore-end lint/suspicious/noControlCharactersInRegex: they are what must be escaped
const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

function reference(char: string): string {
  return ENTITIES[char] ?? `&#x${char.charCodeAt(0).toString(16).toUpperCase()};`;
}

function escaped(text: string, special: RegExp): string {
  if (!NEEDS_CARE.test(text)) return text;
  checkSurrogates(text);
  return text.replace(special, reference);
}

const LONGEST_ROPE = 65_536;

/** Writes text XML, with no declaration and no added white space. */
export class TextXmlWriter extends BaseXmlWriter {
  #earlier = "";
  #out = "";
  // Each += costs, so an end tag and the start tag behind it are held back, and mostly go out as one piece.
  #heldEnd = "";
  #heldStart: Tags | undefined;
  // V8 inlines a push only onto an array that holds strings already.
  readonly #endTags: string[] = [""];
  readonly #attachments: XmlAttachment[] | undefined;

  /** @param attachments Where it puts attachments. Without it, it refuses them. */
  constructor(attachments?: XmlAttachment[]) {
    super();
    this.#attachments = attachments;
  }

  override attach(attachment: XmlAttachment): void {
    if (this.#attachments) this.#attachments.push(attachment);
    else super.attach(attachment);
  }

  protected writeStart(prefix: string, name: XmlName): void {
    const tags = name.tags(prefix);
    if (this.inStartTag) this.#endStartTag();
    this.#heldStart = tags;
    this.#endTags.push(tags.close);
  }

  protected writeDeclaration(prefix: string, namespace: string): void {
    this.#add(`${prefix === "" ? " xmlns" : ` xmlns:${prefix}`}="${escaped(namespace, IN_ATTRIBUTE)}"`);
  }

  protected writeAttribute(prefix: string, name: XmlName, value: string): void {
    this.#add(`${prefix === "" ? " " : ` ${prefix}:`}${name.localName}="${escaped(value, IN_ATTRIBUTE)}"`);
  }

  protected writeEnd(): void {
    const endTag = this.#endTags.pop() as string;
    if (this.inStartTag) this.#add("/>");
    else {
      if (this.#heldEnd.length > 0) this.#out += this.#heldEnd;
      this.#heldEnd = endTag;
    }
    if (this.#out.length < LONGEST_ROPE) return;
    // Each += leaves a node, which the garbage collector would copy for as long as the document grows.
    this.#earlier += flat(this.#out);
    this.#out = "";
  }

  text(value: string): void {
    if (value !== "") this.plain(escaped(value, IN_TEXT));
  }

  protected override plain(text: string): void {
    if (this.inStartTag) {
      this.#endStartTag();
      this.inStartTag = false;
      this.#out += text;
    } else this.#add(text);
  }

  /** All that has been written. */
  override toString(): string {
    this.#add("");
    return this.#earlier + this.#out;
  }

  #endStartTag(): void {
    if (this.#heldStart instanceof TextTags) this.#append(this.#heldStart.behind(this.#heldEnd));
    else this.#add(">");
  }

  #add(markup: string): void {
    this.#append(this.#heldEnd + (this.#heldStart?.open ?? "") + markup);
  }

  #append(withHeld: string): void {
    this.#out += withHeld;
    this.#heldStart = undefined;
    this.#heldEnd = "";
  }
}
