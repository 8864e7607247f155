// The constant expressions of C#, as attributes, `const` fields and enums have them.
import type { TypeRef, Value } from "../model.ts";
import { Cursor } from "./cursor.ts";
import type { Token } from "./lexer.ts";
import type { NameSyntax, TypeSyntax } from "./syntax.ts";

/** What the names in an expression mean. */
export interface Meanings {
  type(syntax: TypeSyntax): TypeRef;
  constant(name: NameSyntax): Value;
}

const BITS: Readonly<Record<string, readonly [bits: number, signed: boolean]>> = {
  "System.SByte": [8, true],
  "System.Byte": [8, false],
  "System.Int16": [16, true],
  "System.UInt16": [16, false],
  "System.Int32": [32, true],
  "System.UInt32": [32, false],
  "System.Int64": [64, true],
  "System.UInt64": [64, false],
};

function bitsOf(type: TypeRef | undefined): readonly [number, boolean] | undefined {
  if (type?.kind !== "named") return undefined;
  const numbers = type.def.kind === "enum" ? type.def.base : type;
  return numbers?.kind === "named" ? BITS[numbers.def.fullName] : undefined;
}

/** A number as an integer type or an enum holds it. */
export function wrapped(value: bigint, type: TypeRef | undefined): bigint {
  const [bits, signed] = bitsOf(type) ?? [];
  return bits === undefined ? value : signed ? BigInt.asIntN(bits, value) : BigInt.asUintN(bits, value);
}

/** `int.MaxValue` and its like. */
export function limitOf(type: TypeRef, name: string): bigint | undefined {
  const [bits, signed] = bitsOf(type) ?? [];
  if (bits === undefined || !/^M(?:in|ax)Value$/.test(name)) return undefined;
  const span = 1n << BigInt(signed ? bits - 1 : bits);
  return name === "MaxValue" ? span - 1n : signed ? -span : 0n;
}

type Operator = (a: bigint, b: bigint) => bigint | undefined;

// From the loosest to the tightest.
const LEVELS: readonly Readonly<Record<string, Operator>>[] = [
  { "|": (a, b) => a | b },
  { "^": (a, b) => a ^ b },
  { "&": (a, b) => a & b },
  { "<<": (a, b) => a << (b & 63n), ">>": (a, b) => a >> (b & 63n) },
  { "+": (a, b) => a + b, "-": (a, b) => a - b },
  { "*": (a, b) => a * b, "/": (a, b) => (b ? a / b : undefined), "%": (a, b) => (b ? a % b : undefined) },
];
const MAX_DEPTH = 100;
const MAX_TEXT = 65_536;

const asInteger = (value: Value): Value =>
  typeof value === "string" && value.length === 1 ? BigInt(value.charCodeAt(0)) : value;

class Evaluator extends Cursor {
  readonly #meanings: Meanings;
  #depth = 0;

  constructor(tokens: readonly Token[], document: string, meanings: Meanings) {
    super(tokens, document);
    this.#meanings = meanings;
  }

  refuse(): never {
    const text = this.tokens.slice(0, 30).map(({ kind, text }) => (kind === "string" ? JSON.stringify(text) : text));
    this.fail(
      `The value of ${text.join(" ").slice(0, 120)} cannot be worked out from source. Pass the compiled assembly instead.`,
      this.tokens[0]?.line,
    );
  }

  binary(level = 0): Value {
    const operators = LEVELS[level];
    if (!operators) return this.#unary();
    let left = this.binary(level + 1);
    for (;;) {
      const symbol = Object.keys(operators).find((each) => [...each].every((char, index) => this.is(char, index)));
      if (symbol === undefined) return left;
      this.at += symbol.length;
      const right = this.binary(level + 1);
      if (symbol === "+" && [left, right].every((part) => typeof part === "string" || part === null)) {
        left = `${left ?? ""}${right ?? ""}`;
        if (left.length > MAX_TEXT) this.refuse();
        continue;
      }
      const [a, b] = [asInteger(left), asInteger(right)];
      const result = typeof a === "bigint" && typeof b === "bigint" ? operators[symbol]?.(a, b) : undefined;
      left = result === undefined ? this.refuse() : BigInt.asIntN(72, result);
    }
  }

  #unary(): Value {
    if (++this.#depth > MAX_DEPTH) this.refuse();
    const symbol = [..."-+~!"].find((each) => this.eat(each));
    const value = symbol === undefined ? this.#primary() : this.#unary();
    this.#depth--;
    if (symbol === undefined || symbol === "+") return value;
    if (symbol === "!" && typeof value === "boolean") return !value;
    if (symbol === "-" && (typeof value === "bigint" || typeof value === "number")) return -value;
    return symbol === "~" && typeof value === "bigint" ? ~value : this.refuse();
  }

  #enclosed<T>(rule: () => T): T {
    if (!this.eat("(")) this.refuse();
    const value = rule();
    return this.eat(")") ? value : this.refuse();
  }

  #primary(): Value {
    const { kind, text } = this.peek();
    if (kind === "string" || kind === "char") return this.next().text;
    if (kind === "number") {
      const digits = this.next().text.replaceAll("_", "");
      return /^0[xb]|^\d+[ul]*$/i.test(digits) ? BigInt(digits.replace(/[ul]+$/i, "")) : Number.parseFloat(digits);
    }
    if (this.eat("true") || this.eat("false")) return text === "true";
    if (this.eat("null")) return null;
    if (this.eat("typeof")) return this.#enclosed(() => this.#meanings.type(this.type()));
    if (this.eat("checked") || this.eat("unchecked")) return this.#enclosed(() => this.binary());
    if (this.is("(", 1) && this.eat("nameof")) {
      const name = this.#enclosed(() => this.type());
      return (name.kind === "name" && name.parts.at(-1)?.name) || this.refuse();
    }
    if (this.is("(")) return this.#cast() ?? this.#enclosed(() => this.binary());
    const rooted = this.is("::", 1) && this.eat("global") && this.eat("::");
    const { line } = this.peek();
    const parts = [];
    do parts.push({ name: this.isName() ? this.name() : this.refuse(), args: [] });
    while (this.eat(".") || this.eat("::"));
    return this.#meanings.constant({ kind: "name", rooted, isKeyword: false, parts, line });
  }

  #cast(): Value | undefined {
    const syntax = this.attempt(() => {
      const type = this.eat("(") ? this.maybeType() : undefined;
      if (!type || !this.eat(")")) return undefined;
      // `(A) - 1` is a subtraction, unless A is a keyword.
      const isKeyword = type.kind === "name" && /^(?:s?byte|u?(?:short|int|long))$/.test(type.parts[0]?.name ?? "");
      const operand =
        !this.done && (this.peek().kind !== "symbol" || this.is("(") || this.is("~") || (isKeyword && this.is("-")));
      return operand ? type : undefined;
    });
    if (!syntax) return undefined;
    const [type, value] = [this.#meanings.type(syntax), this.#unary()];
    if (!bitsOf(type)) return value;
    const number = asInteger(value);
    return typeof number === "bigint" ? wrapped(number, type) : this.refuse();
  }
}

/** The value of an expression. It throws for what it cannot work out. */
export function evaluate(tokens: readonly Token[], document: string, meanings: Meanings): Value {
  const evaluator = new Evaluator(tokens, document, meanings);
  const value = evaluator.binary();
  return evaluator.done ? value : evaluator.refuse();
}
