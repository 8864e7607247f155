import { ConfigurationError, defineOptions, option } from "@indigojs/core";
import type { NamespaceScope, XmlName, XmlValue, XmlWriter } from "@indigojs/xml";
import { mismatch } from "../errors.ts";
import type { Departures } from "../types/departures.ts";
import { SimpleType } from "../types/simple.ts";
import { compileXsdPattern } from "./pattern.ts";

/** The facets that restrict a simple type. Values and bounds are written as in a schema. */
export interface Facets {
  readonly enumeration?: readonly string[] | undefined;
  /** A pattern in XML Schema's syntax. It must match the whole value. */
  readonly pattern?: string | undefined;
  readonly length?: number | undefined;
  readonly minLength?: number | undefined;
  readonly maxLength?: number | undefined;
  readonly minInclusive?: string | undefined;
  readonly maxInclusive?: string | undefined;
  readonly minExclusive?: string | undefined;
  readonly maxExclusive?: string | undefined;
  readonly totalDigits?: number | undefined;
  readonly fractionDigits?: number | undefined;
}

/** The facets of a restricted type, and its name if it is not anonymous. */
export interface Restriction extends Facets {
  readonly name?: string | undefined;
  readonly namespace?: string | undefined;
  readonly documentation?: string | undefined;
}

const OPTIONS = defineOptions<Restriction>({
  enumeration: option.any,
  pattern: option.any,
  length: option.any,
  minLength: option.any,
  maxLength: option.any,
  minInclusive: option.any,
  maxInclusive: option.any,
  minExclusive: option.any,
  maxExclusive: option.any,
  totalDigits: option.any,
  fractionDigits: option.any,
  name: option.any,
  namespace: option.any,
  documentation: option.any,
});

const SHORT = /^-?\d+(?:\.\d+)?$/;
const DECIMAL = /^([+-]?)0*(\d*)(?:\.(\d*))?$/;

/** The sign of a − b for numbers and dates, exact for decimals. Other values give NaN, which passes every bound. */
function compare(a: string, b: string): number {
  // Up to 15 digits, distinct decimals are distinct numbers.
  if (a.length <= 15 && b.length <= 15 && SHORT.test(a) && SHORT.test(b)) return Math.sign(Number(a) - Number(b));
  const [x, y] = [DECIMAL.exec(a), DECIMAL.exec(b)];
  if (x && y && a !== "" && b !== "") {
    const scale = Math.max(x[3]?.length ?? 0, y[3]?.length ?? 0);
    const scaled = ([, sign, whole, fraction = ""]: RegExpExecArray) =>
      BigInt(`${sign}0${whole}${fraction.padEnd(scale, "0")}`);
    return Math.sign(Number(scaled(x) - scaled(y)));
  }
  const number = (text: string): number =>
    /^\d{4}-\d\d-\d\d/.test(text)
      ? Date.parse(text.replace(/(T[\d:.]+)$/, "$1Z"))
      : Number(text.replace("INF", "Infinity"));
  return Math.sign(number(a) - number(b));
}

function codePoints(text: string): number {
  return /[\ud800-\udbff]/.test(text) ? [...text].length : text.length;
}

/**
 * A simple type with facets. They are checked on writing but not on reading, because services often exceed the facets
 * that they publish.
 */
export class RestrictedType<Out = unknown, In = Out> extends SimpleType<Out, In> {
  override readonly kind = "restriction";
  override readonly isValueType: boolean;
  readonly base: SimpleType<Out, In>;
  readonly facets: Facets;
  /** Whether the type is anonymous, and so uses its base type's name. */
  readonly anonymous: boolean;
  readonly documentation: string | undefined;
  #pattern: RegExp | false | undefined;
  readonly #isOpen: boolean;
  #allowed: ReadonlySet<string> | undefined;

  constructor(base: SimpleType<Out, In>, restriction: Restriction) {
    OPTIONS.check("t.restrict()", restriction);
    const { name, namespace, documentation, ...facets } = restriction;
    if (!(base instanceof SimpleType))
      throw new ConfigurationError("t.restrict() takes a simple type, such as t.string.");
    super(name ?? base.name.localName, name === undefined ? base.name.namespace : (namespace ?? ""));
    this.isValueType = base.isValueType;
    this.base = base;
    this.facets = facets;
    this.#isOpen = Object.keys(facets).length === 0;
    this.anonymous = name === undefined;
    this.documentation = documentation;
  }

  writeContent(writer: XmlWriter, value: In): void {
    this.#check(value);
    this.base.writeContent(writer, value);
  }

  override format(value: In, writer?: XmlWriter): string {
    this.#check(value);
    return this.base.format(value, writer);
  }

  #check(value: In): void {
    if (this.#isOpen) return;
    // Bytes are measured as they are, and may be too long to turn into text for nothing.
    const text = value instanceof Uint8Array && !this.facets.enumeration ? undefined : this.base.format(value);
    const expected = this.#checkLength(value, text) ?? (text === undefined ? undefined : this.#checkText(text));
    if (expected) throw mismatch(expected, text ?? value);
  }

  override elementName(name: XmlName): XmlName {
    return this.base.elementName(name);
  }

  parse(raw: XmlValue, scope?: NamespaceScope): Out {
    return this.base.parse(raw, scope);
  }

  override parseDeparting(raw: XmlValue, scope: NamespaceScope, departures: Departures): unknown {
    return this.base.parseDeparting(raw, scope, departures);
  }

  override forbiddenText(value: In, writer: XmlWriter): string | undefined {
    return this.base.forbiddenText(value, writer) ?? this.base.format(value, writer);
  }

  #checkLength(value: unknown, text: string | undefined): string | undefined {
    const { length, minLength = length, maxLength = length } = this.facets;
    if (minLength === undefined && maxLength === undefined) return undefined;
    const size = Array.isArray(value) || value instanceof Uint8Array ? value.length : codePoints(text ?? "");
    if (size < (minLength ?? 0)) return `of length ${minLength}${length === undefined ? " or more" : ""}`;
    return size > (maxLength ?? size) ? `of length ${maxLength}${length === undefined ? " or less" : ""}` : undefined;
  }

  #checkText(text: string): string | undefined {
    const { enumeration, pattern, minInclusive, maxInclusive, minExclusive, maxExclusive } = this.facets;
    this.#allowed ??= new Set(enumeration);
    if (enumeration && !this.#allowed.has(text) && !enumeration.some((allowed) => this.#equals(text, allowed)))
      return `one of ${enumeration.slice(0, 12).join(", ")}${enumeration.length > 12 ? ", …" : ""}`;
    if (pattern !== undefined) {
      this.#pattern ??= compileXsdPattern(pattern) ?? false;
      // The pattern of a number is about its digits, which the writer and not the caller chooses.
      if (this.#pattern && typeof this.#parsed(text) === "string" && !this.#pattern.test(text))
        return `of the pattern ${pattern}`;
    }
    if (minInclusive !== undefined && compare(text, minInclusive) < 0) return `${minInclusive} or more`;
    if (maxInclusive !== undefined && compare(text, maxInclusive) > 0) return `${maxInclusive} or less`;
    if (minExclusive !== undefined && compare(text, minExclusive) <= 0) return `more than ${minExclusive}`;
    if (maxExclusive !== undefined && compare(text, maxExclusive) >= 0) return `less than ${maxExclusive}`;
    const { totalDigits, fractionDigits } = this.facets;
    if (totalDigits === undefined && fractionDigits === undefined) return undefined;
    const [, , whole = "", fraction = ""] = DECIMAL.exec(text) ?? [];
    const places = fraction.replace(/0+$/, "").length;
    if (places > (fractionDigits ?? places)) return `of at most ${fractionDigits} decimal places`;
    return whole.length + places > (totalDigits ?? Infinity) ? `of at most ${totalDigits} digits` : undefined;
  }

  #parsed(text: string): unknown {
    try {
      return this.base.parse(text);
    } catch {
      return undefined;
    }
  }

  #equals(text: string, allowed: string): boolean {
    const value = this.#parsed(allowed);
    // A name's prefix meant something only in its schema, so the local part decides.
    if (value === undefined) return text === allowed.slice(allowed.indexOf(":") + 1);
    return this.base.format(value as In) === text || (this.isValueType && compare(text, allowed) === 0);
  }
}
