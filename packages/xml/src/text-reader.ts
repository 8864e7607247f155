import { decodeXmlText } from "./charset.ts";
import type { XmlLimits } from "./limits.ts";
import { BaseXmlReader, type RawAttribute } from "./reader.ts";
import { Skimmer } from "./skimmer.ts";
import type { Attribute, Tag } from "./tags.ts";
import { checkSurrogates, detached, type XmlValue } from "./values.ts";

/** How to read text XML. */
export interface TextXmlOptions extends XmlLimits {
  /** The charset that a header names. See {@link decodeXmlText}. */
  readonly charset?: string | undefined;
  /** With it, raw control characters are read as they are, and it is called if there are any. XML 1.0 forbids them. */
  readonly onControlCharacters?: (() => void) | undefined;
}

/** Reads text XML. A DTD is refused. An error is thrown when the reader comes to its place. */
export class TextXmlReader extends BaseXmlReader {
  /** Where the last start tag ends in the text. */
  offset = 0;
  readonly #nodes: Skimmer;
  readonly #half: number;

  constructor(input: string | Uint8Array, options: TextXmlOptions = {}) {
    super(options);
    // saxes takes whatever follows half a pair for its other half, even a "<". Decoded bytes never hold one.
    if (typeof input === "string") checkSurrogates(input);
    const text = typeof input === "string" ? input : decodeXmlText(input, options.charset);
    this.#nodes = new Skimmer(text, this.maxAttributes, options.onControlCharacters);
    this.#half = text.length / 2;
    this.next();
  }

  override readValue(): XmlValue {
    const text = this.#readLeaf();
    return text === undefined ? super.readValue() : this.#own(text);
  }

  override borrowValue(): XmlValue {
    return this.#readLeaf() ?? super.readValue();
  }

  #readLeaf(): string | undefined {
    // A subclass that has its own advance() must see every node.
    const text =
      this.kind === "start" && this.advance === TextXmlReader.prototype.advance ? this.#nodes.takeLeaf() : undefined;
    if (text === undefined) return undefined;
    this.leave();
    this.advance();
    return text;
  }

  protected advance(): void {
    const node = this.#nodes.next();
    if (typeof node === "string") {
      this.kind = "text";
      this.value = this.#own(node);
    } else if (node === null) this.kind = "end";
    else if (node === undefined) this.kind = "eof";
    else this.#start(node);
  }

  /** A text that can be kept without keeping the document. One that is most of the document is not worth copying. */
  #own(text: string): string {
    return text.length < this.#half ? detached(text) : text;
  }

  #start(tag: Tag): void {
    this.line = this.#nodes.line;
    this.offset = this.#nodes.offset;
    this.enter();
    const attributes =
      tag.attributes && this.#attributes(tag.attributes, tag.isTemplate ? this.#nodes.values : undefined);
    if (!tag.isLegal) throw this.#illegal(tag);
    this.resolve(tag.prefix, tag.localName, attributes);
  }

  /** Declares the namespaces among them, and gives the rest. */
  #attributes(given: readonly Attribute[], values: readonly string[] | undefined): RawAttribute[] | undefined {
    const outer = this.scope;
    let attributes: RawAttribute[] | undefined;
    let index = 0;
    for (const each of given) {
      const { name, prefix, localName } = each;
      const value = values ? (values[++index] as string) : each.value;
      if (!each.isLegal) throw this.#illegal(each);
      if (each.isDeclaration) {
        const declared = prefix && localName;
        for (let scope = this.scope; scope !== outer; scope = scope.outer ?? outer) {
          if (scope.prefix === declared) throw this.malformed(`the attribute ${name} occurs twice`);
        }
        this.declare(declared, value);
      } else {
        const attribute = { prefix, localName, namespace: "", value: this.#own(value) };
        if (attributes) attributes.push(attribute);
        else attributes = [attribute];
      }
    }
    return attributes;
  }

  #illegal({ name }: Tag | Attribute): Error {
    return this.malformed(`"${name}" is not a legal name`);
  }
}
