import { invalid } from "../model.ts";

interface Section {
  active: boolean;
  /** Whether a branch has been taken, or none may be. */
  settled: boolean;
  readonly line: number;
  readonly start: number;
  /** The symbols in its conditions that nothing defines. */
  readonly unknown: string[];
}

const DECIDES_CONTRACT =
  /\b(?:(?:Data|Service|Operation|Message|Fault)Contract|(?:Data|Enum)Member|KnownType|WebMethod|Namespace)/;
const MAX_TERMS = 500;

/** Follows `#if`, `#elif`, `#else`, `#define` and `#undef` through one file. */
export class Preprocessor {
  readonly #text: string;
  readonly #document: string;
  readonly #sections: Section[] = [];
  readonly #symbols: ReadonlySet<string>;
  readonly #own = new Map<string, boolean>();
  readonly #onUndefined: ((symbol: string, line: number) => void) | undefined;

  /** @param onUndefined Is called when a symbol that nothing defines decides about a part of a contract. */
  constructor(
    text: string,
    document: string,
    symbols: ReadonlySet<string>,
    onUndefined?: (symbol: string, line: number) => void,
  ) {
    this.#text = text;
    this.#document = document;
    this.#symbols = symbols;
    this.#onUndefined = onUndefined;
  }

  /** Whether the lines that follow count. */
  get active(): boolean {
    return this.#sections.at(-1)?.active ?? true;
  }

  directive(text: string, line: number, position: number): void {
    const [, name = "", rest = ""] = /^#\s*(\w*)(.*)/.exec(text.replace(/\/\/.*/, "")) ?? [];
    if (name === "define" || name === "undef") {
      if (this.active) this.#own.set(rest.trim(), name === "define");
      return;
    }
    if (name === "if")
      this.#sections.push({ active: false, settled: !this.active, line, start: position, unknown: [] });
    else if (!/^(?:elif|else|endif)$/.test(name)) return;
    const section = this.#sections.at(-1);
    if (!section) throw invalid({ document: this.#document, line }, `This #${name} has no #if.`);
    if (name === "endif") {
      this.#sections.pop();
      if (section.unknown.length > 0 && DECIDES_CONTRACT.test(this.#text.slice(section.start, position)))
        for (const symbol of section.unknown) this.#onUndefined?.(symbol, section.line);
      return;
    }
    section.active = !section.settled && (name === "else" || this.#holds(rest, line, section.unknown));
    section.settled ||= section.active;
  }

  finish(): void {
    const open = this.#sections.at(-1);
    if (open) throw invalid({ document: this.#document, line: open.line }, "This #if has no #endif.");
  }

  #holds(condition: string, line: number, unknown: string[]): boolean {
    const words: string[] = condition.match(/[\p{L}\d_]+|[=!]=|&&|\|\||\S/gu) ?? [];
    const refuse = () => invalid({ document: this.#document, line }, "This condition is not valid.");
    const eat = (word: string) => words[0] === word && words.shift() !== undefined;
    const unary = (): boolean => {
      if (eat("!")) return !unary();
      if (eat("(")) {
        const inner = either();
        if (eat(")")) return inner;
      }
      const word = words.shift() ?? "";
      if (!/^[\p{L}_]/u.test(word)) throw refuse();
      if (word === "true" || word === "false") return word === "true";
      if (!this.#own.has(word) && !this.#symbols.has(word)) unknown.push(word);
      return this.#own.get(word) ?? this.#symbols.has(word);
    };
    const equal = (): boolean => {
      let value = unary();
      while (words[0] === "==" || words[0] === "!=") value = (words.shift() === "==") === (value === unary());
      return value;
    };
    const both = (): boolean => {
      let value = equal();
      while (eat("&&")) value = equal() && value;
      return value;
    };
    const either = (): boolean => {
      let value = both();
      while (eat("||")) value = both() || value;
      return value;
    };
    if (words.length > MAX_TERMS) throw refuse();
    const value = either();
    if (words.length > 0) throw refuse();
    return value;
  }
}
