import { xmlAsUtf8 } from "./charset.ts";
import type { XmlLimits } from "./limits.ts";
import { BaseXmlReader, type RawAttribute } from "./reader.ts";
import { Scanner } from "./scanner.ts";
import type { Attribute, Name } from "./tags.ts";
import { checkSurrogates, type XmlValue } from "./values.ts";

/** Options for reading text XML. */
export interface TextXmlOptions extends XmlLimits {
  /** The charset from a `Content-Type` header. See `decodeXmlText` for its precedence. */
  readonly charset?: string | undefined;
  /** Allows raw control characters, which XML 1.0 forbids, and is called if the document has any. */
  readonly onControlCharacters?: (() => void) | undefined;
}

/**
 * Reads text XML, and rejects DTDs. A syntax error is thrown when the reader reaches it. Bytes are read in place, so
 * they must not be modified while the reader is in use.
 */
export class TextXmlReader extends BaseXmlReader {
  readonly #nodes: Scanner;

  /** @param charset Overrides `options.charset`. */
  constructor(input: string | Uint8Array, options: TextXmlOptions = {}, charset: string | undefined = options.charset) {
    super(options);
    if (typeof input === "string") checkSurrogates(input);
    const bytes = typeof input === "string" ? Buffer.from(input) : xmlAsUtf8(input, charset);
    this.#nodes = new Scanner(bytes, this.maxAttributes, options.onControlCharacters);
    this.next();
  }

  /** Where the last start tag ends in the text. */
  get offset(): number {
    return this.#nodes.offset;
  }

  override readValue(): XmlValue {
    return this.#readLeaf(true) ?? super.readValue();
  }

  override borrowValue(): XmlValue {
    return this.#readLeaf(false) ?? super.readValue();
  }

  /**
   * Like {@link borrowValue}, if the element holds one plain run of text or nothing. Otherwise returns `undefined`, and
   * stays at the start tag.
   */
  borrowLeaf(): string | undefined {
    return this.#readLeaf(false);
  }

  #readLeaf(owned: boolean): string | undefined {
    // A subclass that has its own advance() must see every node.
    if (this.kind !== "start" || this.advance !== TextXmlReader.prototype.advance) return undefined;
    const text = this.#nodes.takeLeaf(owned);
    if (text === undefined) return undefined;
    this.leave();
    this.advance();
    return text;
  }

  protected advance(): void {
    const node = this.#nodes.next();
    if (typeof node === "string") {
      this.kind = "text";
      this.value = node;
    } else if (node === null) this.kind = "end";
    else if (node === undefined) this.kind = "eof";
    else this.#start(node);
  }

  #start(name: Name): void {
    const { line, attributeCount } = this.#nodes;
    this.line = line;
    this.enter();
    const attributes =
      attributeCount > 0 ? this.#attributes(name.attributes as Attribute[], attributeCount) : undefined;
    if (!name.isLegal) throw this.#illegal(name);
    this.resolve(name.prefix, name.localName, attributes);
  }

  /** Declares the namespaces among them, and returns the rest. */
  #attributes(given: readonly Attribute[], count: number): RawAttribute[] | undefined {
    const outer = this.scope;
    let attributes: RawAttribute[] | undefined;
    for (let index = 0; index < count; index++) {
      const { name, value } = given[index] as Attribute;
      if (!name.isLegal) throw this.#illegal(name);
      name.countUse();
      const { prefix, localName } = name;
      if (name.isDeclaration) {
        const declared = prefix && localName;
        for (let scope = this.scope; scope !== outer; scope = scope.outer ?? outer) {
          if (scope.prefix === declared) throw this.malformed(`the attribute ${name.text} occurs twice`);
        }
        this.declare(declared, value);
      } else {
        const attribute = { prefix, localName, namespace: "", value };
        if (attributes) attributes.push(attribute);
        else attributes = [attribute];
      }
    }
    return attributes;
  }

  #illegal({ text }: Name): Error {
    return this.malformed(`"${text}" is not a legal name`);
  }
}
