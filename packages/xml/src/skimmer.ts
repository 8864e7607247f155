// saxes takes several steps for each character. So known tags, end tags and plain text are matched here, and saxes is
// shown only what lies between them. At the first doubt it reads the whole document, and all errors are its own.
import { parsePiece, type StartToken, type Token } from "./parser.ts";
import {
  AHEAD_OF_ROOT,
  knownTag,
  knownTemplate,
  learnTag,
  learnTemplate,
  PLAIN_CHARACTERS,
  splitTag,
  Tag,
} from "./tags.ts";
import { flat, forgetLastMatch, SLICE, Tokenizer } from "./tokenizer.ts";

/** A start tag, text inside the root, an end tag (`null`), or the end of the document (`undefined`). */
export type Node = Tag | string | null | undefined;

const DECLARATION =
  /<\?xml version=(["'])1\.0\1(?: encoding=(["'])[A-Za-z][\w.-]*\2)?(?: standalone=(["'])(?:yes|no)\3)? ?\?>/y;
const SPACE = /[ \t\r\n]*/y;
const PLAIN_LINES = new RegExp(`[\\r\\n${PLAIN_CHARACTERS}]*`, "y");
const START_TAG = /<[^<>"']*(?:(?:"[^<"]*"|'[^<']*')[^<>"']*){0,64}>/y;
const [OPEN, CLOSE, SLASH, BANG, QUESTION] = [0x3c, 0x3e, 0x2f, 0x21, 0x3f];
const FREE_PIECES = 32;
// biome-ignore lint/suspicious/noControlCharactersInRegex: these are the characters that XML forbids
const CONTROL = /[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]/g;
const SECTIONS = /<!\[CDATA\[.*?(?:\]\]>|$)|<!--.*?(?:-->|$)|<?[^<]+/gs;

/** The same document with its raw control characters as references. Those behind its last tag are padding. */
function withReferences(text: string): string {
  const end = text.lastIndexOf(">") + 1;
  const escaped = text.slice(0, end).replace(SECTIONS, (section) => {
    const [before, after] = section.startsWith("<![CDATA[") ? ["]]>", "<![CDATA["] : ["", ""];
    return section.replace(CONTROL, (char) => `${before}&#x${char.charCodeAt(0).toString(16)};${after}`);
  });
  return escaped + text.slice(end).replace(CONTROL, "");
}

/** Gives a document's nodes one at a time. An error is thrown when it comes to its place. */
export class Skimmer {
  /** The line and the place at which the start tag that was just given ends. */
  line = 1;
  offset = 0;
  /** When that tag is a template: its attributes' values, from index 1 on. */
  values: readonly string[] = [];
  readonly #text: string;
  readonly #maxAttributes: number;
  readonly #onControls: (() => void) | undefined;
  readonly #open: string[] = [];
  #at = 0;
  #given = 0;
  #pieces = 0;
  #previous = AHEAD_OF_ROOT;
  // What is still to be given of an element that was matched whole.
  #leafText = "";
  #inLeaf = false;
  // From when saxes has taken over.
  #tokenizer: Tokenizer | undefined;
  #tokens: Token[] = [];
  #index = 0;
  #depth = 0;

  constructor(text: string, maxAttributes: number, onControls?: () => void) {
    this.#onControls = onControls;
    this.#text = text;
    this.#maxAttributes = maxAttributes;
    if (text.charCodeAt(1) === QUESTION) this.#at = Math.max(0, this.#endOf(DECLARATION));
  }

  next(): Node {
    if (!this.#inLeaf) return this.#tokenizer ? this.#parsed(this.#tokenizer) : this.#skim();
    this.#given++;
    const text = this.#leafText;
    if (text.length === 0) {
      this.#inLeaf = false;
      return null;
    }
    this.#leafText = "";
    return text;
  }

  /** After a start tag, gives the text of an element that was matched whole, and passes its end tag. */
  takeLeaf(): string | undefined {
    if (!this.#inLeaf) return undefined;
    const text = this.#leafText;
    this.#given += text.length === 0 ? 1 : 2;
    this.#inLeaf = false;
    this.#leafText = "";
    return text;
  }

  #skim(): Node {
    const text = this.#text;
    for (;;) {
      const at = this.#at;
      if (at === text.length) return this.#finish();
      if (text.charCodeAt(at) !== OPEN) {
        if (this.#open.length > 0) return this.#content();
        if (!this.#passSpace()) break;
        continue;
      }
      const second = at + 1 < text.length ? text.charCodeAt(at + 1) : QUESTION;
      if (second === SLASH) return this.#endTag();
      if (second === QUESTION) break;
      if (second !== BANG) return this.#startTag();
      if (this.#open.length > 0 && text.startsWith("<![CDATA[", at))
        return this.#textOf(this.#parseTo(text.indexOf("]]>", at), 3));
      if (!text.startsWith("<!--", at) || !this.#parseTo(text.indexOf("-->", at + 4), 3)) break;
    }
    return this.#handOver();
  }

  #finish(): Node {
    if (this.#open.length > 0 || this.#given === 0) return this.#handOver();
    forgetLastMatch();
    return undefined;
  }

  #endOf(pattern: RegExp): number {
    pattern.lastIndex = this.#at;
    return pattern.test(this.#text) ? pattern.lastIndex : -1;
  }

  #passSpace(): boolean {
    const end = this.#endOf(SPACE);
    return end > this.#at && this.#parseTo(end, 0, "<a/>") !== undefined;
  }

  #content(): Node {
    const text = this.#text;
    const end = this.#endOf(PLAIN_LINES);
    // A tag behind the text makes saxes give it.
    if (text.charCodeAt(end) !== OPEN) return this.#textOf(this.#parseTo(text.indexOf("<", end), 0, "<a/>"));
    let content = text.slice(this.#at, end);
    if (content.includes("\r")) {
      if (content.length > SLICE) return this.#handOver();
      content = content.replace(/\r\n?/g, "\n");
    }
    for (let at = content.indexOf("\n"); at >= 0; at = content.indexOf("\n", at + 1)) this.line++;
    this.#at = end;
    this.#given++;
    return content;
  }

  #textOf(tokens: Token[] | undefined): Node {
    if (tokens === undefined) return this.#handOver();
    this.#given++;
    return flat(tokens[0] as string);
  }

  /** Has saxes read up to a mark of some length, and moves past it. A long piece needs the tokenizer's bounds. */
  #parseTo(mark: number, length: number, tail = ""): Token[] | undefined {
    if (mark < 0 || mark - this.#at > SLICE) return undefined;
    // saxes is faster on a whole document than on one that is mostly pieces.
    if (++this.#pieces > FREE_PIECES + (this.#given >> 3)) return undefined;
    const piece = parsePiece(this.#text.slice(this.#at, mark + length) + tail);
    if (piece === undefined) return undefined;
    this.#at = mark + length;
    this.line += piece.lineEnds;
    return piece.tokens;
  }

  #endTag(): Node {
    const text = this.#text;
    const name = this.#open.pop();
    const start = this.#at + 2;
    const end = start + (name?.length ?? 0);
    if (text.slice(start, end) !== name || text.charCodeAt(end) !== CLOSE) return this.#handOver();
    this.#at = end + 1;
    this.#given++;
    return null;
  }

  #startTag(): Node {
    if (this.#open.length === 0 && this.#given > 0) return this.#handOver();
    const expected = this.#previous.next;
    if (expected?.isTemplate) return this.#filled(expected);
    const end = expected?.pattern ? this.#endOf(expected.pattern) : -1;
    if (expected === undefined || end < 0) return this.#unexpected();
    this.#previous = expected;
    this.offset = this.#at + expected.source.length;
    if (end === this.offset) return this.#enter(expected);
    this.#leafText = this.#text.slice(this.offset, end - expected.name.length - 3);
    this.#inLeaf = true;
    this.#at = end;
    this.#given++;
    return expected;
  }

  #filled(expected: Tag): Node {
    const { pattern } = expected;
    if (pattern) pattern.lastIndex = this.#at;
    const match = pattern?.exec(this.#text);
    if (!pattern || !match) return this.#unexpected();
    this.values = match;
    this.#previous = expected;
    this.offset = pattern.lastIndex;
    return this.#enter(expected);
  }

  #unexpected(): Node {
    const end = this.#endOf(START_TAG);
    if (end < 0) return this.#handOver();
    const source = this.#text.slice(this.#at, end);
    this.offset = end;
    let tag = knownTag(source);
    const split = tag ? undefined : splitTag(source);
    if (split) {
      this.values = split.values;
      tag = knownTemplate(split.blank);
    }
    if (tag === undefined) {
      const { line } = this;
      const tokens = this.#parseTo(end, 0);
      if (tokens === undefined) return this.#handOver();
      const token = tokens[0] as StartToken;
      const isEmpty = tokens.length > 1;
      if (this.line === line) tag = learnTag(token, isEmpty, source);
      if (tag === undefined && split) tag = learnTemplate(token, isEmpty, split.blank);
      if (tag === undefined) return this.#enter(new Tag(token, isEmpty));
    }
    tag.countUse();
    this.#previous.next = tag;
    this.#previous = tag;
    return this.#enter(tag);
  }

  #enter(tag: Tag): Tag {
    if (tag.isEmpty) this.#inLeaf = true;
    else this.#open.push(tag.name);
    this.#at = this.offset;
    this.#given++;
    return tag;
  }

  #handOver(): Node {
    const hasControls = this.#onControls !== undefined && this.#text.search(CONTROL) >= 0;
    if (hasControls) this.#onControls?.();
    const tokenizer = new Tokenizer(hasControls ? withReferences(this.#text) : this.#text, this.#maxAttributes);
    this.#tokenizer = tokenizer;
    for (let left = this.#given; left > 0; left--) this.#parsed(tokenizer);
    return this.#parsed(tokenizer);
  }

  #parsed(tokenizer: Tokenizer): Node {
    for (;;) {
      while (this.#index === this.#tokens.length) {
        const more = tokenizer.more();
        if (more === undefined) return undefined;
        this.#tokens = more;
        this.#index = 0;
      }
      const token = this.#tokens[this.#index++] as Token;
      if (typeof token === "string") {
        if (this.#depth > 0) return flat(token);
        continue;
      }
      this.#depth += token === null ? -1 : 1;
      if (token === null) return null;
      this.line = token.line;
      this.offset = token.end;
      return new Tag(token);
    }
  }
}
