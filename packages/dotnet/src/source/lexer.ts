import { invalid } from "../model.ts";
import { Preprocessor } from "./preprocessor.ts";

/** A token of C#. A `name` is an identifier that cannot be a keyword, as `@class`. */
export interface Token {
  readonly kind: "word" | "name" | "string" | "char" | "number" | "symbol" | "end";
  /** For a string or a character, its value. */
  readonly text: string;
  readonly line: number;
  /** The doc comment ahead of it, as XML. */
  readonly doc: string | undefined;
}

const WORD = /@?(?:[\p{L}\p{Nl}_]|\\u[\da-fA-F]{4})(?:[\p{L}\p{Nl}\p{Nd}\p{Mn}\p{Mc}\p{Pc}\p{Cf}]|\\u[\da-fA-F]{4})*/uy;
const PLAIN_WORD = /[A-Za-z_]\w*(?![\w\\\u0080-\uffff])/y;
const NUMBER = /0[xX][\da-fA-F_]+[uUlL]*|0[bB][01_]+[uUlL]*|(?:\d[\d_]*)?\.?\d[\d_]*(?:[eE][+-]?\d+)?[uUlLfFdDmM]*/y;
const STRING_START = /(\$*)(@?)(\$?)("{3,}|")/y;
const CHARACTER = /'((?:[^'\\\n]|\\.)+)'/y;
const ESCAPE = /\\(?:u([\da-fA-F]{4})|U([\da-fA-F]{8})|x([\da-fA-F]{1,4})|(.))/g;
const ESCAPED: Readonly<Record<string, string>> = {
  0: "\0",
  a: "\x07",
  b: "\b",
  e: "\x1b",
  f: "\f",
  n: "\n",
  r: "\r",
  t: "\t",
  v: "\v",
};
const MAX_NESTING = 100;

const unescaped = (text: string): string =>
  text.replace(ESCAPE, (_, short, long, hex, char) =>
    char === undefined
      ? String.fromCodePoint(Math.min(Number.parseInt(short ?? long ?? hex, 16), 0x10ffff))
      : (ESCAPED[char] ?? char),
  );

class Lexer {
  readonly tokens: Token[] = [];
  readonly #text: string;
  readonly #document: string;
  readonly #preprocessor: Preprocessor;
  #at = 0;
  #line = 1;
  #doc: string | undefined;

  constructor(text: string, document: string, preprocessor: Preprocessor) {
    this.#text = text;
    this.#document = document;
    this.#preprocessor = preprocessor;
  }

  run(): Token[] {
    while (this.#at < this.#text.length) this.#step(0);
    this.#preprocessor.finish();
    this.#push("end", "");
    return this.tokens;
  }

  #fail(problem: string): never {
    throw invalid({ document: this.#document, line: this.#line }, problem);
  }

  #push(kind: Token["kind"], text: string): void {
    this.tokens.push({ kind, text, line: this.#line, doc: this.#doc });
    this.#doc = undefined;
  }

  #match(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.#at;
    const found = pattern.exec(this.#text);
    if (found) this.#at = pattern.lastIndex;
    return found;
  }

  /** Moves to a position, and returns the text that was passed. */
  #take(end: number): string {
    const text = this.#text.slice(this.#at, end);
    for (let next = text.indexOf("\n"); next >= 0; next = text.indexOf("\n", next + 1)) this.#line++;
    this.#at = end;
    return text;
  }

  #restOfLine(): string {
    const end = this.#text.indexOf("\n", this.#at);
    return this.#take(end < 0 ? this.#text.length : end);
  }

  #step(depth: number): void {
    const text = this.#text;
    const char = text[this.#at] as string;
    if (char === " " || char === "\t") this.#at++;
    else if (char === "\n") this.#take(this.#at + 1);
    else if (char === "/" && (text[this.#at + 1] === "/" || text[this.#at + 1] === "*")) this.#comment();
    else if (char === "#" && depth === 0) this.#directives();
    else if ("{}()[];,<>+-*".includes(char)) this.#push("symbol", text[this.#at++] as string);
    else this.#token(char, depth);
  }

  #token(char: string, depth: number): void {
    const word = this.#match(PLAIN_WORD)?.[0] ?? this.#match(WORD)?.[0];
    if (word !== undefined) {
      const isPlain = word[0] !== "@" && !word.includes("\\");
      this.#push(isPlain ? "word" : "name", isPlain ? word : unescaped(word.replace("@", "")));
      return;
    }
    const start = '"$@'.includes(char) && this.#match(STRING_START);
    const character = char === "'" && this.#match(CHARACTER);
    const number = /[\d.]/.test(char) && this.#match(NUMBER);
    if (start) this.#string(start, depth);
    else if (character) this.#push("char", unescaped(character[1] as string));
    else if (number) this.#push("number", number[0]);
    else if (char.trim() === "" || char === "\x1a") this.#at++;
    else
      this.#push(
        "symbol",
        this.#take(this.#at + (/^(?:=>|::|==)/.test(this.#text.slice(this.#at, this.#at + 2)) ? 2 : 1)),
      );
  }

  #comment(): void {
    if (this.#text[this.#at + 1] === "/") {
      const line = this.#restOfLine();
      if (/^\/\/\/(?!\/)/.test(line)) this.#doc = `${this.#doc ?? ""}${line.slice(3)}\n`;
      return;
    }
    const end = this.#text.indexOf("*/", this.#at + 2);
    if (end < 0) this.#fail("This comment has no end.");
    const block = this.#take(end + 2);
    if (/^\/\*\*[^*/]/.test(block)) this.#doc = block.slice(3, -2).replace(/^\s*\*/gm, "");
  }

  /** Reads a directive, and the lines that it leaves out. Those need not be C#. */
  #directives(): void {
    const preprocessor = this.#preprocessor;
    preprocessor.directive(this.#restOfLine(), this.#line, this.#at);
    while (!preprocessor.active && this.#at < this.#text.length) {
      this.#take(this.#at + 1);
      const line = this.#restOfLine().trimStart();
      if (line[0] === "#") preprocessor.directive(line, this.#line, this.#at);
    }
  }

  /** An interpolated string becomes the sum of its parts, which is what it means as a constant. */
  #string([, before = "", verbatim, after = "", quotes = ""]: RegExpExecArray, depth: number): void {
    const interpolated = before + after !== "";
    if (quotes.length > 1 && !verbatim) {
      this.#raw(quotes, interpolated);
      return;
    }
    this.#at -= quotes.length - 1;
    if (interpolated) this.#push("symbol", "(");
    const text = this.#text;
    let value = "";
    const flush = () => this.#push("string", verbatim ? value : unescaped(value));
    for (;;) {
      const [char, next] = [text[this.#at], text[this.#at + 1]];
      if (char === undefined || (char === "\n" && !verbatim)) this.#fail("This string has no end.");
      const doubled = next === char && (char === '"' ? verbatim : interpolated && (char === "{" || char === "}"));
      if (doubled) value += this.#take(this.#at + 2)[0];
      else if (char === '"') break;
      else if (char === "{" && interpolated) {
        flush();
        value = "";
        this.#hole(depth + 1);
      } else value += this.#take(this.#at + (char === "\\" && !verbatim ? 2 : 1));
    }
    this.#at++;
    flush();
    if (interpolated) this.#push("symbol", ")");
  }

  #hole(depth: number): void {
    if (depth > MAX_NESTING) this.#fail("These strings are nested too deeply.");
    for (const symbol of "+(") this.#push("symbol", symbol);
    this.#at++;
    for (let open = 0; ; ) {
      const char = this.#text[this.#at] ?? this.#fail("This string has no end.");
      if (open === 0 && (char === "}" || (char === ":" && this.#text[this.#at + 1] !== ":"))) break;
      if ("([{".includes(char)) open++;
      if (")]}".includes(char)) open--;
      this.#step(depth);
    }
    const end = this.#text.indexOf("}", this.#at);
    if (end < 0) this.#fail("This string has no end.");
    this.#take(end + 1);
    for (const symbol of ")+") this.#push("symbol", symbol);
  }

  #raw(quotes: string, interpolated: boolean): void {
    const end = this.#text.indexOf(quotes, this.#at);
    if (end < 0) this.#fail("This string has no end.");
    const content = this.#take(end + quotes.length).slice(0, -quotes.length);
    const lines = content.split("\n");
    const margin = lines.at(-1)?.length;
    const value =
      lines.length === 1
        ? content
        : lines
            .slice(1, -1)
            .map((line) => line.slice(margin))
            .join("\n");
    // The holes are not worked out, so it must not pass for a constant.
    if (interpolated && value.includes("{")) this.#push("symbol", "$");
    this.#push("string", value);
  }
}

/** The tokens of a file, without the parts that `#if` leaves out. */
export function tokenize(
  source: string,
  document: string,
  symbols: ReadonlySet<string>,
  onUndefined?: (symbol: string, line: number) => void,
): Token[] {
  const text = source.replace(/\r\n?/g, "\n");
  return new Lexer(text, document, new Preprocessor(text, document, symbols, onUndefined)).run();
}
