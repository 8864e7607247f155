import { invalid } from "../model.ts";
import type { Token } from "./lexer.ts";
import type { NamePart, TypeSyntax } from "./syntax.ts";

const CLOSERS: Readonly<Record<string, string>> = { "(": ")", "[": "]", "{": "}" };
const MAX_DEPTH = 100;

/** A place in a list of tokens, and the parts of the grammar that declarations and constants share. */
export class Cursor {
  at = 0;
  readonly tokens: readonly Token[];
  readonly document: string;
  readonly #end: Token;

  constructor(tokens: readonly Token[], document: string) {
    this.tokens = tokens;
    this.document = document;
    this.#end = { kind: "end", text: "", line: tokens.at(-1)?.line ?? 0, doc: undefined };
  }

  peek(ahead = 0): Token {
    return this.tokens[this.at + ahead] ?? this.#end;
  }

  next(): Token {
    return this.tokens[this.at++] ?? this.#end;
  }

  get done(): boolean {
    return this.peek().kind === "end";
  }

  /** Whether a token is this keyword or symbol. */
  is(text: string, ahead = 0): boolean {
    const token = this.peek(ahead);
    return token.text === text && (token.kind === "symbol" || token.kind === "word");
  }

  isName(ahead = 0): boolean {
    const { kind } = this.peek(ahead);
    return kind === "word" || kind === "name";
  }

  eat(text: string): boolean {
    const found = this.is(text);
    if (found) this.at++;
    return found;
  }

  fail(problem: string, line: number = this.peek().line): never {
    throw invalid({ document: this.document, line }, problem);
  }

  expect(text: string): void {
    if (!this.eat(text)) this.unexpected(text);
  }

  unexpected(wanted: string): never {
    const found = this.done ? "the file ends" : `found ${JSON.stringify(this.peek().text.slice(0, 40))}`;
    this.fail(`This is not C# that can be read: expected ${wanted}, but ${found}.`);
  }

  name(): string {
    return this.isName() ? this.next().text : this.unexpected("a name");
  }

  /** Passes one token, or a bracket with all that it holds. */
  skip(): void {
    const open: Token[] = [];
    do {
      const token = this.next();
      const last = open.at(-1);
      if (token.kind === "end")
        this.fail(last ? `This ${last.text} is never closed.` : "The file ends too early.", last?.line);
      if (token.kind !== "symbol") continue;
      if (token.text in CLOSERS) open.push(token);
      else if (")]}".includes(token.text) && CLOSERS[open.pop()?.text ?? ""] !== token.text)
        this.fail(`This ${token.text} closes nothing.`, token.line);
    } while (open.length > 0);
  }

  /** Passes an expression, up to a comma, a semicolon or a closing bracket, and returns its tokens. */
  expression(): Token[] {
    const start = this.at;
    while (!this.done && !(this.peek().kind === "symbol" && ",;)]}".includes(this.peek().text))) {
      // The commas of type arguments do not end it.
      if (!(this.isName() && this.is("<", 1) && this.attempt(() => this.#part(0)))) this.skip();
    }
    return this.tokens.slice(start, this.at);
  }

  /** Runs a rule, and goes back if it gives nothing. */
  attempt<T>(rule: () => T | undefined): T | undefined {
    const start = this.at;
    const result = rule();
    if (result === undefined) this.at = start;
    return result;
  }

  type(): TypeSyntax {
    return this.attempt(() => this.maybeType()) ?? this.unexpected("a type");
  }

  maybeType(depth = 0): TypeSyntax | undefined {
    if (depth > MAX_DEPTH) this.fail("These types are nested too deeply.");
    let type = this.is("(") ? this.#tuple(depth) : this.#named(depth);
    for (let suffixes = 0; type && suffixes < MAX_DEPTH; suffixes++) {
      if (this.eat("?")) type = { kind: "nullable", element: type };
      else if (this.eat("*")) type = { kind: "pointer", line: this.peek().line };
      else if (this.#atRank()) {
        // The first brackets are the outermost array's.
        const ranks: number[] = [];
        while (this.#atRank() && ranks.length < MAX_DEPTH) {
          const start = this.at;
          this.skip();
          ranks.unshift(this.at - start - 1);
        }
        for (const rank of ranks) type = { kind: "array", element: type, rank };
      } else break;
    }
    return type;
  }

  #atRank(): boolean {
    return this.is("[") && (this.is("]", 1) || this.is(",", 1));
  }

  #tuple(depth: number): TypeSyntax | undefined {
    const { line } = this.next();
    const args: TypeSyntax[] = [];
    do {
      const item = this.maybeType(depth + 1);
      if (!item) return undefined;
      if (this.isName()) this.next();
      args.push(item);
    } while (this.eat(","));
    if (args.length < 2 || !this.eat(")")) return undefined;
    const parts = [
      { name: "System", args: [] },
      { name: "ValueTuple", args },
    ];
    return { kind: "name", rooted: true, isKeyword: false, parts, line };
  }

  #named(depth: number): TypeSyntax | undefined {
    const first = this.peek();
    const rooted = this.is("global") && this.is("::", 1);
    if (rooted) this.at += 2;
    const parts: NamePart[] = [];
    do {
      const part = this.#part(depth);
      if (!part) return undefined;
      parts.push(part);
    } while (this.isName(1) && !this.is("this", 1) && (this.eat(".") || this.eat("::")));
    return { kind: "name", rooted, isKeyword: first.kind === "word" && parts.length === 1, parts, line: first.line };
  }

  #part(depth: number): NamePart | undefined {
    if (!this.isName()) return undefined;
    const name = this.next().text;
    const args: TypeSyntax[] = [];
    if (!this.eat("<")) return { name, args };
    do {
      const arg = this.is(",") || this.is(">") ? ({ kind: "open" } as const) : this.maybeType(depth + 1);
      if (!arg) return undefined;
      args.push(arg);
    } while (this.eat(","));
    return this.eat(">") ? { name, args } : undefined;
  }
}
