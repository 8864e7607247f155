import { ConfigurationError } from "@indigojs/core";
import { formatName, type QName, XmlElement, type XmlReader, type XmlWriter } from "@indigojs/xml";
import { mismatch, SerializationError, withinMember } from "../errors.ts";
import { departed } from "./departures.ts";
import type { Field } from "./field.ts";
import type { ReadContext, WriteContext } from "./references.ts";
import { readValue, writeElement } from "./type.ts";
import { type Unrolled, unroll } from "./unrolled.ts";
import { Usage } from "./usage.ts";
import { absentValue } from "./zero.ts";

/** An element that an extensible contract did not recognise. It is written back after the member that it followed. */
export interface UnknownMember {
  readonly after: string | undefined;
  readonly element: XmlElement;
}

/** Sorts as DataContractSerializer does: those with no order first, and by ordinal name among equals. */
export function inContractOrder(fields: readonly Field[]): Field[] {
  return fields.toSorted(
    (a, b) => (a.traits.order ?? -1) - (b.traits.order ?? -1) || (a.name.localName < b.name.localName ? -1 : 1),
  );
}

/** Whether a value is an object that can hold members: not an array, a `Map` or a `Date`. */
export function isRecord(value: unknown): value is Record<string, unknown> {
  return (
    typeof value === "object" &&
    value !== null &&
    !Array.isArray(value) &&
    !(value instanceof Map || value instanceof Date)
  );
}

/** Returns the value, or throws if it is not a plain object. */
export function asRecord(value: unknown): Record<string, unknown> {
  if (isRecord(value)) return value;
  throw mismatch("an object", value);
}

/** How a sequence treats what is not its own. */
export interface SequenceOptions {
  /** Keeps unknown elements in `$unknown`, in place of skipping them. */
  readonly extensible?: boolean | undefined;
  /** Keys that the value may have beside the fields'. */
  readonly otherKeys?: readonly string[] | undefined;
  /** The fields are a message's parts, each with references of its own. */
  readonly parts?: boolean | undefined;
}

/** Returns whether every field is a single, uniquely named element, as in a data contract. */
export function arePlain(fields: readonly Field[]): boolean {
  return (
    fields.every(({ role, traits }) => role === "element" && !traits.repeated && traits.default === undefined) &&
    (new Set(fields.map(({ name }) => name.localName)).size === fields.length ||
      new Set(fields.map(({ name }) => formatName(name))).size === fields.length)
  );
}

/** Writes fields in their order, and reads them in any. */
export class Sequence {
  readonly fields: readonly Field[];
  readonly #options: SequenceOptions;
  readonly #keys: ReadonlySet<string>;
  /** The fields of each local name. */
  readonly #indexes = new Map<string, number[]>();
  readonly #required: number;
  readonly #usage: Usage;
  #unrolled: Unrolled | undefined;

  constructor(fields: readonly Field[], options: SequenceOptions = {}) {
    this.fields = fields;
    this.#options = options;
    this.#usage = new Usage("sequence", fields);
    const keys = [...fields.map((field) => field.key), ...(options.otherKeys ?? [])];
    this.#keys = new Set(options.extensible ? [...keys, "$unknown"] : keys);

    this.#required = fields.filter((field) => !field.optional).length;
    if (new Set(keys).size < keys.length) {
      throw keyTaken(keys.find((key, index) => keys.indexOf(key) < index) as string);
    }
    for (const [index, { name }] of fields.entries())
      this.#indexes.set(name.localName, [...(this.#indexes.get(name.localName) ?? []), index]);
  }

  write(writer: XmlWriter, value: Readonly<Record<string, unknown>>, context: WriteContext): void {
    const unrolled = this.#unrolled ?? this.#count();
    const unknown = this.#options.extensible ? (value.$unknown as readonly UnknownMember[] | undefined) : undefined;
    if (unrolled && !context.unchecked && !context.encoded && !unknown) {
      unrolled.write(writer, value, context);
      return;
    }
    let surplus = 0;
    for (const _ in value) surplus++;
    if (unknown) writeUnknown(writer, unknown, undefined);
    for (const field of this.fields) {
      const member = field.valueIn(value);
      if (member !== undefined || !(field.omissible || context.unchecked)) {
        if (this.#options.parts) context.reset();
        surplus--;
        try {
          writeElement(writer, field.name, field.type, field.nullable, member, context);
        } catch (thrown) {
          // A misspelt key is the likelier fault, and the more useful one to report.
          this.#checkKeys(value);
          throw withinMember(field, thrown);
        }
      }
      if (unknown) writeUnknown(writer, unknown, field.key);
    }
    // Getters on a class do not show in the count.
    if (surplus !== 0 || Object.getPrototypeOf(value) !== Object.prototype) this.#checkKeys(value);
  }

  /** An object to {@link read} into. */
  create(): Record<string, unknown> {
    return this.#unrolled?.create() ?? {};
  }

  /** Reads up to the end tag that closes the fields, and stays on it. */
  read(reader: XmlReader, into: Record<string, unknown>, context: ReadContext): void {
    const start = (this.#unrolled ?? this.#count())?.read(reader, into, context) ?? 0;
    if (start >= 0) this.#readFrom(start, reader, into, context);
  }

  #count(): Unrolled | undefined {
    if (this.#usage.count()) {
      const options = { parts: this.#options.parts, allowsType: this.#keys.has("$type") };
      this.#unrolled = unroll(this.fields, options, (value) => this.#checkKeys(value));
    }
    return this.#unrolled;
  }

  #readFrom(start: number, reader: XmlReader, into: Record<string, unknown>, context: ReadContext): void {
    const { fields } = this;
    let next = start;
    let required = 0;
    for (let index = 0; index < start; index++) if (!fields[index]?.optional) required++;
    let last = start > 0 ? fields[start - 1]?.key : undefined;
    let ordered = true;
    let skipped = false;
    while (reader.moveToElement()) {
      let field = next < fields.length ? fields[next] : undefined;
      if (
        field === undefined ||
        field.name.localName !== reader.localName ||
        field.name.namespace !== reader.namespace
      ) {
        const index = this.#indexOf(reader);
        if (index === undefined) {
          if (context.watchful && this.#indexes.has(reader.localName)) throw departed();
          skipped = true;
          this.#passOver(reader, into, last);
          continue;
        }
        ordered &&= index > next;
        next = index;
        field = fields[index] as Field;
      }
      next++;
      last = field.key;
      try {
        if (!ordered && field.valueIn(into) !== undefined) throw new SerializationError("occurs twice");
        into[last] = readValue(reader, field.type, field.nullable, context);
      } catch (thrown) {
        throw withinMember(field, thrown);
      }
      if (!field.optional) required++;
    }
    if (skipped && context.watchful && next === 0 && fields.length > 0) throw departed();
    if (required < this.#required) {
      for (const field of fields) {
        if (field.optional || field.valueIn(into) !== undefined) continue;
        const value = absentValue(field);
        if (value === undefined) throw notSent(field);
        into[field.key] = value;
      }
    }
  }

  #indexOf({ localName, namespace }: QName): number | undefined {
    for (const index of this.#indexes.get(localName) ?? [])
      if (this.fields[index]?.name.namespace === namespace) return index;
    return undefined;
  }

  #passOver(reader: XmlReader, into: Record<string, unknown>, after: string | undefined): void {
    if (this.#options.extensible) {
      into.$unknown ??= [];
      (into.$unknown as UnknownMember[]).push({ after, element: XmlElement.read(reader) });
    } else {
      reader.skip();
    }
  }

  #checkKeys(value: Readonly<Record<string, unknown>>): void {
    checkKeys(value, this.#keys);
  }
}

/** Throws if a value has a key that its contract does not declare. */
export function checkKeys(value: Readonly<Record<string, unknown>>, keys: ReadonlySet<string>): void {
  for (const key in value) {
    if (keys.has(key) || value[key] === undefined) continue;
    const known = [...keys].filter((other) => other !== "$type" && other !== "$unknown");
    const near = known.find((other) => other.toLowerCase() === key.toLowerCase());
    const hint = near ? `Did you mean ${near}?` : `It has ${known.slice(0, 20).join(", ") || "no members"}`;
    const option = near
      ? ""
      : '. A service leaves such properties out with the option extraProperties: "ignore" of implement()';
    throw new SerializationError(`is not in the contract. ${hint}${option}`, key);
  }
}

export function keyTaken(key: string): ConfigurationError {
  return new ConfigurationError(`Two members have the key ${key}. Give one another key, with .named("${key}").`);
}

/** What to say of a required member that was not sent. */
export function missing({ name, role }: Field): string {
  return `is missing: no ${role === "element" || role === "attribute" ? formatName(name) : "element for it"} was sent`;
}

export function notSent(field: Field): SerializationError {
  return new SerializationError(`${missing(field)}. Mark it .optional() if it may be absent`, field.key);
}

function writeUnknown(writer: XmlWriter, members: readonly UnknownMember[], after: string | undefined): void {
  for (const member of members) if (member.after === after) member.element.write(writer);
}
