import {
  BaseXmlWriter,
  codeAt,
  DEFAULT_XML_LIMITS,
  type LexicalKind,
  LimitError,
  type NamespaceScope,
  type PackedKind,
  type QName,
  shortestFloat,
  valueToText,
  type XmlReader,
  type XmlValue,
  type XmlWriter,
  XSD_NAMESPACE,
} from "@indigojs/xml";
import { mismatch, SerializationError } from "../errors.ts";
import { type Departures, NO_VALUE } from "./departures.ts";
import { SERIALIZATION_NAMESPACE } from "./namespaces.ts";
import type { ReadContext } from "./references.ts";
import { isZeroDate, respell } from "./spellings.ts";
import { Type } from "./type.ts";

/** Collects the text of one value. A prefix that the text needs is declared on the real writer. */
class TextCollector extends BaseXmlWriter {
  collected = "";
  readonly #target: XmlWriter | undefined;

  constructor(target: XmlWriter | undefined) {
    super();
    this.#target = target;
  }

  override qualify(name: QName): string {
    return this.#target?.qualify(name) ?? name.localName;
  }

  text(value: string): void {
    this.collected += value;
  }

  protected writeStart(): void {}
  protected writeDeclaration(): void {}
  protected writeAttribute(): void {}
  protected writeEnd(): void {}
}

/** The items of a list in one text. No reader counts them, so the heap's size bounds them. */
export function wordsOf(raw: XmlValue): string[] {
  const { maxElements } = DEFAULT_XML_LIMITS;
  const words: string[] = [];
  for (const [word] of valueToText(raw).matchAll(/[^ \t\r\n]+/g))
    if (words.push(word) > maxElements)
      throw new LimitError("The number of items in a list", "--max-old-space-size", maxElements);
  return words;
}

/** A type whose value is serialized as text, with no child elements. */
export abstract class SimpleType<Out = unknown, In = Out> extends Type<Out, In> {
  readonly kind: string = "simple";
  readonly name: QName;
  override readonly isValueType: boolean = true;

  constructor(localName: string, namespace: string = XSD_NAMESPACE) {
    super();
    this.name = { localName, namespace };
  }

  /** Validates raw content from a reader, and converts it to a value. `scope` resolves the prefix of a QName. */
  abstract parse(raw: XmlValue, scope?: NamespaceScope): Out;

  /** Validates a value and returns its text. `writer` declares the prefix of a QName. */
  format(value: In, writer?: XmlWriter): string {
    const collector = new TextCollector(writer);
    this.writeContent(collector, value);
    return collector.collected;
  }

  abstract override writeContent(writer: XmlWriter, value: In): void;

  // The commonest types have their own copy of this. V8 inlines no call that has met many kinds of type.
  readContent(reader: XmlReader): Out {
    const { scope } = reader;
    return this.parse(reader.readValue(), scope);
  }

  override readDeparting(reader: XmlReader, _context: ReadContext, departures: Departures): unknown {
    const { scope } = reader;
    return this.parseDeparting(reader.readValue(), scope, departures);
  }

  /** Like {@link parse}, for a reply that deviates from its contract. It can return `NO_VALUE`. */
  parseDeparting(raw: XmlValue, scope: NamespaceScope, departures: Departures): unknown {
    try {
      return this.parse(raw, scope);
    } catch (thrown) {
      if (!(thrown instanceof SerializationError)) throw thrown;
      const text = valueToText(raw).trim();
      const value = text === "" ? NO_VALUE : this.parseOther(text, departures);
      if (value === undefined) throw thrown;
      return value;
    }
  }

  /**
   * Parses text that {@link parse} rejected, and records the deviation. Returns `undefined` if that is not possible.
   */
  protected parseOther(text: string, departures: Departures): unknown {
    const { localName } = this.name;
    if (localName === "dateTime" && isZeroDate(text)) return NO_VALUE;
    const spelt = localName === "date" && isZeroDate(text) ? text : respell(localName, text);
    if (spelt === undefined) return undefined;
    // A date's value is its text, which can so keep a time of day, or say that there is no date.
    const isKept = localName === "date" && (isZeroDate(spelt) || spelt.includes("T"));
    let value: unknown = spelt;
    try {
      if (!isKept) value = this.parse(spelt);
    } catch {
      return undefined;
    }
    departures.note(`is not in the form of an xs:${localName}`);
    return value;
  }

  override writeUnchecked(writer: XmlWriter, value: In): void {
    const text = this.forbiddenText(value, writer);
    if (text === undefined) this.writeContent(writer, value);
    else writer.text(text);
  }

  /** Returns the text of a value that fails validation, or `undefined` if the value is valid or has no text form. */
  forbiddenText(value: In, writer: XmlWriter): string | undefined {
    const parts = [value].flat();
    if (parts.some((part) => typeof part === "object" || typeof part === "function")) return undefined;
    try {
      this.format(value, writer);
      return undefined;
    } catch {
      return parts.join(" ");
    }
  }
}

export class BooleanType extends SimpleType<boolean> {
  override readonly packed: PackedKind = "boolean";

  writeContent(writer: XmlWriter, value: boolean): void {
    if (typeof value !== "boolean") throw mismatch("a boolean", value);
    writer.boolean(value);
  }

  override readContent(reader: XmlReader): boolean {
    return this.parse(reader.readValue());
  }

  parse(raw: XmlValue): boolean {
    if (typeof raw === "boolean") return raw;
    if (raw === "true" || raw === "false") return raw === "true";
    const text = valueToText(raw).trim();
    if (text === "true" || text === "1") return true;
    if (text === "false" || text === "0") return false;
    throw mismatch("true or false", text);
  }
}

const INTEGER = /^[ \t\r\n]*[+-]?\d+[ \t\r\n]*$/;

/** The value of an integer's text, or NaN. */
function integerOf(text: string): number {
  const { length } = text;
  let value = 0;
  let at = 0;
  // A few plain digits are the usual case, and a loop reads them several times as fast.
  for (; at < length && at < 9; at++) {
    const digit = codeAt(text, at) - 48;
    if (digit < 0 || digit > 9) break;
    value = value * 10 + digit;
  }
  if (at > 0 && at === length) return value;
  return INTEGER.test(text) ? Number(text) : Number.NaN;
}

/** An integer that fits a `number`. */
export class IntegerType extends SimpleType<number> {
  override readonly packed: PackedKind | undefined;
  readonly min: number;
  readonly max: number;

  constructor(localName: string, min: number, max: number) {
    super(localName);
    this.min = min;
    this.max = max;
    this.packed = localName === "int" ? "int" : undefined;
  }

  writeContent(writer: XmlWriter, value: number): void {
    writer.int(this.#check(value, value));
  }

  override format(value: number): string {
    return `${this.#check(value, value)}`;
  }

  override readContent(reader: XmlReader): number {
    return this.parse(reader.borrowValue());
  }

  parse(raw: XmlValue): number {
    if (typeof raw === "number") return this.#check(raw, raw);
    const text = valueToText(raw);
    return this.#check(integerOf(text), text);
  }

  #check(value: number, given: unknown): number {
    // Adding 0 turns -0 into 0.
    if (Number.isInteger(value) && value >= this.min && value <= this.max) return value + 0;
    throw mismatch(`an integer from ${this.min} to ${this.max}`, given);
  }
}

// Parsing a bigint takes more than linear time, so an unbounded integer still has a bound on its digits.
const MAX_DIGITS = 4096;

/** An integer that needs a `bigint`. */
export class BigIntegerType extends SimpleType<bigint, bigint | number> {
  readonly min: bigint | undefined;
  readonly max: bigint | undefined;

  constructor(localName: string, min?: bigint, max?: bigint) {
    super(localName);
    this.min = min;
    this.max = max;
  }

  writeContent(writer: XmlWriter, value: bigint | number): void {
    if (typeof value !== "bigint" && !Number.isSafeInteger(value)) throw mismatch("a bigint or a safe integer", value);
    writer.long(this.#check(BigInt(value)));
  }

  parse(raw: XmlValue): bigint {
    if (typeof raw === "bigint") return this.#check(raw);
    const text = valueToText(raw);
    if (text.length > MAX_DIGITS || !INTEGER.test(text))
      throw mismatch(`an integer of at most ${MAX_DIGITS} digits`, text);
    return this.#check(BigInt(text));
  }

  #check(value: bigint): bigint {
    if (value >= (this.min ?? value) && value <= (this.max ?? value)) return value;
    throw mismatch(`an integer from ${this.min ?? "-∞"} to ${this.max ?? "∞"}`, value);
  }
}

const DOUBLE = /^[ \t\r\n]*[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?[ \t\r\n]*$/;
const SPECIAL: ReadonlyMap<string, number> = new Map([
  ["INF", Infinity],
  ["+INF", Infinity],
  ["Infinity", Infinity],
  ["-INF", -Infinity],
  ["-Infinity", -Infinity],
  ["NaN", Number.NaN],
]);

/** The value of a few digits and a point, or NaN. The digits and the scale are exact, so their quotient is right. */
function shortDecimalOf(text: string): number {
  const { length } = text;
  if (length === 0 || length > 15) return Number.NaN;
  let value = 0;
  let scale = 0;
  for (let at = 0; at < length; at++) {
    const digit = codeAt(text, at) - 48;
    if (digit >= 0 && digit <= 9) {
      value = value * 10 + digit;
      scale *= 10;
    } else if (digit === -2 && scale === 0 && at > 0) scale = 1;
    else return Number.NaN;
  }
  return value / (scale || 1);
}

export class DoubleType extends SimpleType<number> {
  override readonly packed: PackedKind = "double";

  writeContent(writer: XmlWriter, value: number): void {
    if (typeof value !== "number") throw mismatch("a number", value);
    writer.double(value);
  }

  override readContent(reader: XmlReader): number {
    return this.parse(reader.borrowValue());
  }

  parse(raw: XmlValue): number {
    if (typeof raw === "number") return raw;
    const text = valueToText(raw);
    const short = shortDecimalOf(text);
    if (short >= 0) return short;
    const value = DOUBLE.test(text) ? Number(text) : SPECIAL.get(text.trim());
    if (value === undefined) throw mismatch("a number", text);
    return value;
  }
}

/** A 32-bit float. It reads as the shortest number that stands for it, so 0.1 comes back as 0.1. */
export class FloatType extends DoubleType {
  override readonly packed: PackedKind = "float";

  override writeContent(writer: XmlWriter, value: number): void {
    if (typeof value !== "number") throw mismatch("a number", value);
    writer.float(this.#check(value));
  }

  override parse(raw: XmlValue): number {
    return shortestFloat(this.#check(super.parse(raw)));
  }

  #check(value: number): number {
    if (Number.isFinite(value) && !Number.isFinite(Math.fround(value))) throw mismatch("in a float's range", value);
    return value;
  }
}

export class StringType extends SimpleType<string> {
  override readonly isValueType: boolean = false;

  writeContent(writer: XmlWriter, value: string): void {
    if (typeof value !== "string") throw mismatch("a string", value);
    writer.text(value);
  }

  override readContent(reader: XmlReader): string {
    return this.parse(reader.readValue());
  }

  override format(value: string): string {
    if (typeof value !== "string") throw mismatch("a string", value);
    return value;
  }

  parse(raw: XmlValue): string {
    return valueToText(raw);
  }
}

/** A string of a fixed form. It travels as it is written, so a decimal keeps its scale. */
export class PatternType extends SimpleType<string> {
  readonly #pattern: RegExp;
  readonly #expected: string;
  readonly #lexical: LexicalKind | undefined;

  constructor(name: QName, pattern: RegExp, expected: string, lexical?: LexicalKind) {
    super(name.localName, name.namespace);
    this.#pattern = pattern;
    this.#expected = expected;
    this.#lexical = lexical;
  }

  writeContent(writer: XmlWriter, value: string): void {
    this.#check(value);
    if (this.#lexical) writer.lexical(this.#lexical, value);
    else writer.text(value);
  }

  parse(raw: XmlValue): string {
    return this.#check(valueToText(raw).trim());
  }

  #check(value: string): string {
    if (typeof value === "string" && this.#pattern.test(value)) return value;
    throw mismatch(this.#expected, value);
  }
}

/** One UTF-16 code unit, which WCF sends as a number. */
export class CharType extends SimpleType<string> {
  readonly #code = new IntegerType("unsignedShort", 0, 0xffff);

  constructor() {
    super("char", SERIALIZATION_NAMESPACE);
  }

  writeContent(writer: XmlWriter, value: string): void {
    if (typeof value !== "string" || value.length !== 1) throw mismatch("a string of length 1", value);
    writer.int(value.charCodeAt(0));
  }

  parse(raw: XmlValue): string {
    return String.fromCharCode(this.#code.parse(raw));
  }
}
