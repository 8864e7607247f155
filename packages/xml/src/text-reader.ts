import { decodeXmlText } from "./charset.ts";
import type { XmlLimits } from "./limits.ts";
import type { StartToken, TagAttribute, Token } from "./parser.ts";
import { BaseXmlReader, type RawAttribute } from "./reader.ts";
import { flat, Tokenizer } from "./tokenizer.ts";

/** How to read text XML. */
export interface TextXmlOptions extends XmlLimits {
  /** The charset that a header names. See {@link decodeXmlText}. */
  readonly charset?: string | undefined;
}

/** Reads text XML. A DTD is refused. An error is thrown when the reader comes to its place. */
export class TextXmlReader extends BaseXmlReader {
  /** Where the last start tag ends in the text. */
  offset = 0;
  readonly #tokenizer: Tokenizer;
  #tokens: Token[] = [];
  #index = 0;

  constructor(input: string | Uint8Array, options: TextXmlOptions = {}) {
    super(options);
    this.#tokenizer = new Tokenizer(
      typeof input === "string" ? input : decodeXmlText(input, options.charset),
      this.maxAttributes,
    );
    this.next();
  }

  protected advance(): void {
    for (;;) {
      if (this.#index === this.#tokens.length) {
        const more = this.#tokenizer.more();
        if (more === undefined) {
          this.kind = "eof";
          return;
        }
        this.#tokens = more;
        this.#index = 0;
        continue;
      }
      const token = this.#tokens[this.#index++] as Token;
      if (token === null) {
        this.kind = "end";
      } else if (typeof token !== "string") {
        this.#start(token);
      } else if (this.depth > 0) {
        this.kind = "text";
        this.value = flat(token);
      } else {
        continue;
      }
      return;
    }
  }

  #start(token: StartToken): void {
    this.line = token.line;
    this.offset = token.end;
    this.enter();
    let attributes: RawAttribute[] | undefined;
    if (token.attributes !== undefined) {
      const outer = this.scope;
      for (let index = 0; index < token.attributes.length; index++) {
        const { name, value } = token.attributes[index] as TagAttribute;
        const colon = this.#colonOf(name);
        const prefix = colon < 0 ? "" : name.slice(0, colon);
        const localName = colon < 0 ? name : name.slice(colon + 1);
        if (prefix === "xmlns" || name === "xmlns") {
          const declared = colon < 0 ? "" : localName;
          for (let scope = this.scope; scope !== outer; scope = scope.outer ?? outer) {
            if (scope.prefix === declared) throw this.malformed(`the attribute ${name} occurs twice`);
          }
          this.declare(declared, value);
        } else {
          const attribute = { prefix, localName, namespace: "", value: flat(value) };
          if (attributes) attributes.push(attribute);
          else attributes = [attribute];
        }
      }
    }
    const { name } = token;
    const colon = this.#colonOf(name);
    if (colon < 0) this.resolve("", name, attributes);
    else this.resolve(name.slice(0, colon), name.slice(colon + 1), attributes);
  }

  #colonOf(name: string): number {
    const colon = name.indexOf(":");
    if (colon >= 0 && (colon === 0 || colon === name.length - 1 || name.includes(":", colon + 1))) {
      throw this.malformed(`"${name}" is not a legal name`);
    }
    return colon;
  }
}
