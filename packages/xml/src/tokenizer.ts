import { type IndigoError, LimitError, XmlError } from "./errors.ts";
import { createParser, type Parser, type Token } from "./parser.ts";

const NEVER = /^(?!)/;
const ALWAYS = /^/;

/**
 * saxes builds a text by joining a piece for each reference and line end, and V8 keeps every piece, at 30 to 60 bytes
 * each, until something such as a match needs the whole.
 */
export function flat(text: string): string {
  if (text.length > 12) NEVER.test(text);
  return text;
}

const PLAIN = /[\w +/=\x80-\uffff]+/g;
const MAX_PIECES = 250_000;
const SLICE = 32 * 1024;
// biome-ignore lint/suspicious/noControlCharactersInRegex: these are the characters that XML forbids
const CONTROL = /[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]/g;
const SECTIONS = /<!\[CDATA\[.*?(?:\]\]>|$)|<!--.*?(?:-->|$)|<?[^<]+/gs;

/** The same document with its raw control characters as references. Those after its last tag are padding. */
function withReferences(text: string): string {
  const end = text.lastIndexOf(">") + 1;
  const escaped = text.slice(0, end).replace(SECTIONS, (section) => {
    const [before, after] = section.startsWith("<![CDATA[") ? ["]]>", "<![CDATA["] : ["", ""];
    return section.replace(CONTROL, (char) => `${before}&#x${char.charCodeAt(0).toString(16)};${after}`);
  });
  return escaped + text.slice(end).replace(CONTROL, "");
}

/** Feeds a document to saxes a slice at a time, so that only one slice's tokens are ever held. */
export class Tokenizer {
  /** The length of the text ahead of what saxes is given. */
  readonly lead: number;
  readonly #text: string;
  readonly #parser = createParser((token) => this.#tokens.push(token));
  readonly #maxAttributes: number;
  #position: number;
  #tokens: Token[] = [];
  #index = 0;
  #depth = 0;
  #pieces = 0;
  #ended = false;
  #error: IndigoError | undefined;

  constructor(text: string, maxAttributes: number, onControls: (() => void) | undefined) {
    const hasControls = onControls !== undefined && text.search(CONTROL) >= 0;
    if (hasControls) onControls();
    this.#text = hasControls ? withReferences(text) : text;
    this.#maxAttributes = maxAttributes;
    // People save files with blank lines ahead of the declaration. Lines still count from the top.
    const lead = /^[\ufeff \t\r\n]*/.exec(text)?.[0] ?? "";
    this.lead = this.#position = lead.length;
    this.#parser.line += lead.split(/\r\n?|\n/).length - 1;
  }

  /** Returns the next token of the root element, or `undefined` after the last. An error is thrown at its place. */
  next(): Token | undefined {
    for (;;) {
      while (this.#index === this.#tokens.length) {
        if (this.#error) throw this.#error;
        if (this.#ended) return undefined;
        this.#feed();
      }
      const token = this.#tokens[this.#index++] as Token;
      if (typeof token !== "string") {
        this.#depth += token === null ? -1 : 1;
        return token;
      }
      if (this.#depth > 0) return flat(token);
    }
  }

  #feed(): void {
    const parser = this.#parser;
    this.#tokens = [];
    this.#index = 0;
    try {
      const slice = this.#text.slice(this.#position, this.#position + SLICE);
      parser.write(slice);
      this.#position += SLICE;
      this.#ended = this.#position >= this.#text.length;
      if (this.#ended) parser.close();
      else this.#boundUnfinished(parser, slice);
    } catch (cause) {
      const problem = (cause as Error).message.replace(/^\d+:\d+: /, "");
      // saxes reports an end tag before it finds that the tag closes the wrong element.
      if (problem.startsWith("unexpected close tag") && this.#tokens.at(-1) === null) this.#tokens.pop();
      const place = `line ${parser.line}, column ${parser.column}`;
      this.#error = new XmlError(`The XML is not well formed at ${place}: ${problem}`, { cause });
    }
    // V8 keeps the subject of the last match, which may be the whole document.
    ALWAYS.test("");
  }

  /** Bounds the memory of a tag or a text that goes on in the next slice. */
  #boundUnfinished({ attribList, text }: Parser, slice: string): void {
    // Declarations have a limit of their own, which is the same number.
    if (attribList.length > 2 * this.#maxAttributes + 2)
      this.#error = new LimitError("The number of attributes on an element", "maxAttributes", this.#maxAttributes);
    for (const { value } of attribList) flat(value);
    this.#pieces = text.length > slice.length >> 3 ? this.#pieces + slice.replace(PLAIN, "").length : 0;
    if (this.#pieces < MAX_PIECES) return;
    flat(text);
    this.#pieces = 0;
  }
}
