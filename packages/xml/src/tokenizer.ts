import { type IndigoError, LimitError, XmlError } from "./errors.ts";
import { Parser, type SaxesInternals, type Token } from "./parser.ts";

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

/** V8 keeps the subject of the last match, which may be a whole document. */
export function forgetLastMatch(): void {
  ALWAYS.test("");
}

const PLAIN = /[\w +/=\x80-\uffff]+/g;
const MAX_PIECES = 250_000;
export const SLICE: number = 32 * 1024;
let spare: Parser | undefined;

/** Feeds a document to saxes a slice at a time, so that only one slice's tokens are ever held. */
export class Tokenizer {
  readonly #text: string;
  #position: number;
  #parser: Parser | undefined;
  readonly #maxAttributes: number;
  #pieces = 0;
  #error: IndigoError | undefined;

  constructor(text: string, maxAttributes: number) {
    this.#maxAttributes = maxAttributes;

    this.#text = text;
    this.#parser = spare ?? new Parser();
    spare = undefined;
    this.#position = 0;
    if (text[0] !== "<") {
      // People save files with blank lines ahead of the declaration. Lines still count from the top.
      const lead = /^[\ufeff \t\r\n]*/.exec(text)?.[0] ?? "";
      this.#position = lead.length;
      this.#parser.line += lead.split(/\r\n?|\n/).length - 1;
    }
    this.#parser.lead = this.#position;
  }

  /** The next batch of tokens, which may be empty, or `undefined` after the last. An error follows the tokens ahead of it. */
  more(): Token[] | undefined {
    if (this.#error) throw this.#error;
    const parser = this.#parser;
    if (parser === undefined) return undefined;
    const tokens: Token[] = [];
    parser.tokens = tokens;
    try {
      const slice = this.#text.slice(this.#position, this.#position + SLICE);
      parser.write(slice);

      this.#position += SLICE;
      if (this.#position >= this.#text.length) {
        parser.close();
        parser.tokens = [];
        forgetLastMatch();
        this.#parser = undefined;
        spare = parser;
      } else this.#boundUnfinished(parser, slice);
    } catch (cause) {
      this.#parser = undefined;
      const problem = (cause as Error).message.replace(/^\d+:\d+: /, "");
      // saxes reports an end tag before it finds that the tag closes the wrong element.
      if (problem.startsWith("unexpected close tag") && tokens.at(-1) === null) tokens.pop();
      const place = `line ${parser.line}, column ${parser.column}`;
      this.#error = new XmlError(`The XML is not well formed at ${place}: ${problem}`, { cause });
    }
    return tokens;
  }

  /** Bounds the memory of a tag or a text that goes on in the next slice. */
  #boundUnfinished(parser: Parser, slice: string): void {
    const { attribList, text } = parser as unknown as SaxesInternals;
    // Declarations have a limit of their own, which is the same number.
    if (attribList.length > 2 * this.#maxAttributes + 2) {
      this.#error = new LimitError("The number of attributes on an element", "maxAttributes", this.#maxAttributes);
      this.#parser = undefined;
    }
    for (const { value } of attribList) flat(value);
    this.#pieces = text.length > slice.length >> 3 ? this.#pieces + slice.replace(PLAIN, "").length : 0;
    if (this.#pieces < MAX_PIECES) return;
    flat(text);
    this.#pieces = 0;
  }
}
