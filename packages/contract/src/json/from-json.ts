// Values from JSON. What does not fit is left as it is, for its type to refuse with the path.

import { Message, MessageBody } from "@indigojs/core";
import { IndigoError, parseBase64, XmlElement } from "@indigojs/xml";
import { DataSetType } from "../data-set/data-set.ts";
import type { DataColumn, TableSchema } from "../data-set/values.ts";
import { at, SerializationError, withinMember } from "../errors.ts";
import { RestrictedType } from "../schema/restriction.ts";
import { SimpleListType } from "../schema/simple-types.ts";
import { ElementFormat } from "../service/element-message.ts";
import { type MessageFormat, PartsFormat } from "../service/format.ts";
import { AnyType } from "../types/any-type.ts";
import { ListType, MapType } from "../types/collections.ts";
import { DataContract } from "../types/data-contract.ts";
import { exactDateTime } from "../types/date-time.ts";
import { hasTag } from "../types/family.ts";
import type { Field } from "../types/field.ts";
import { sharedValues } from "../types/references.ts";
import { BigIntegerType, IntegerType, SimpleType } from "../types/simple.ts";
import { withoutExponent } from "../types/spellings.ts";
import { t } from "../types/t.ts";
import { MemberSpec, type Type } from "../types/type.ts";
import { isJsonObject, JsonNumber, type JsonObject, parseJson } from "./text.ts";

// Above any depth that JSON may have, and below that at which the stack ends.
const MAX_DEPTH = 1024;
const STEP = /\.([^.[]+)|\[(\d+)\]|\[("[^"\\]*(?:\\.[^"\\]*)*")\]/gy;

const plain = (json: unknown): unknown => (json instanceof JsonNumber ? Number(json.text) : json);

/** The built-in type that a `$type` names, such as `t.int` for `"int"`. */
export function builtInType(name: unknown): Type | undefined {
  const type = typeof name === "string" && Object.hasOwn(t, name) ? t[name as keyof typeof t] : undefined;
  return type instanceof SimpleType || type === t.dateTimeOffset ? (type as Type) : undefined;
}

function mapValues(object: JsonObject, convert: (value: unknown, key: string) => unknown): JsonObject {
  return Object.fromEntries(Object.entries(object).map(([key, value]) => [key, at(key, () => convert(value, key))]));
}

function mapItems(json: unknown, convert: (item: unknown) => unknown, into: unknown[] = []): unknown {
  if (!Array.isArray(json)) return plain(json);
  for (const [index, item] of json.entries()) into.push(at(index, () => convert(item)));
  return into;
}

function xmlFrom(json: unknown): unknown {
  try {
    return typeof json === "string" ? XmlElement.parse(json) : json;
  } catch (cause) {
    if (!(cause instanceof IndigoError)) throw cause;
    throw new SerializationError(`is not valid XML. ${cause.message.replace(/\.$/, "")}`, "", { cause });
  }
}

/** A JSON number as XML Schema writes a decimal or an integer: with no exponent, and the latter with no `.0`. */
function digitsOf(type: Type, text: string): string {
  const isInteger = type instanceof IntegerType || type instanceof BigIntegerType;
  if (!isInteger && type.name.localName !== "decimal") return text;
  const written = withoutExponent(text) ?? text;
  return isInteger ? written.replace(/\.0+$/, "") : written;
}

function leafFrom(type: Type, json: unknown): unknown {
  const isExact = typeof json === "number" && (Number.isSafeInteger(json) || !(type instanceof BigIntegerType));
  const text = json instanceof JsonNumber ? json.text : isExact && !Object.is(json, -0) ? `${json}` : json;
  if (typeof text !== "string" || type === t.char) return plain(json);
  if (type === t.dateTimeOffset) return exactDateTime(text);
  if (type === t.stream || type === t.xs.hexBinary) return parseBase64(text);
  return type instanceof SimpleType ? type.parse(text === json ? text : digitsOf(type, text)) : plain(json);
}

class Converter {
  readonly #root: unknown;
  // The values of types that keep their identity, from before their members are filled in.
  readonly #made = new Map<unknown, object>();

  #depth = 0;

  constructor(root: unknown) {
    this.#root = root;
  }

  message(format: MessageFormat): unknown {
    const json = this.#root;
    if (format instanceof ElementFormat) return this.#fields(format.headers, this.value(format.element.type, json));
    if (format instanceof PartsFormat) {
      const [only] = format.body;
      return format.single ? only && this.#member(only, json) : this.#fields([...format.body, ...format.headers], json);
    }
    if (json instanceof Message) return json;
    const elements = mapItems([json ?? []].flat(), (item) => xmlFrom(String(item))) as XmlElement[];
    return new Message({ body: MessageBody.xml(...elements) });
  }

  value(type: Type, given: unknown): unknown {
    if (given === null || given === undefined) return given;
    const json = type.isReference ? this.#followed(given) : given;
    const known = type.isReference ? this.#made.get(json) : type instanceof AnyType && this.#referred(json);
    if (known) {
      sharedValues.add(known);
      return known;
    }
    if (++this.#depth > MAX_DEPTH) throw new SerializationError(`lies more than ${MAX_DEPTH} levels deep`);
    const value = this.#convert(type, json);
    this.#depth--;
    return value;
  }

  #convert(type: Type, json: unknown): unknown {
    const made = <T extends object>(value: T): T => {
      if (type.isReference) this.#made.set(json, value);
      return value;
    };
    if (type instanceof DataContract) {
      if (type.serializable) return this.#any(t.anyType, json);
      if (!isJsonObject(json)) return plain(json);
      const { fields } = type.derived.find(hasTag(json.$type)) ?? type;
      const value = this.#fill(fields, made({ ...json }));
      if (Array.isArray(value.$unknown)) value.$unknown = at("$unknown", () => mapItems(value.$unknown, unknownFrom));
      return value;
    }
    if (type instanceof RestrictedType) return this.#convert(type.base, json);
    if ((type instanceof ListType || type instanceof SimpleListType) && Array.isArray(json))
      return mapItems(json, (item) => this.value(type.item.type.resolved, item), made([]));
    if (type instanceof MapType) return this.#map(type, json, made(new Map()));
    if (type instanceof AnyType) return this.#any(type, json);
    if (type instanceof DataSetType && isJsonObject(json) && isJsonObject(json.tables)) {
      const { tables } = json;
      const converted = () => mapValues(tables, (table, key) => this.#table(table, type.schema?.tables[key]));
      return { ...json, tables: at("tables", converted) };
    }
    if (type === t.dataTable) return this.#table(json, undefined);
    if ((type === t.swaRef || type === t.mimePart) && isJsonObject(json))
      return { ...json, data: at("data", () => leafFrom(t.bytes, json.data)) };
    return leafFrom(type, json);
  }

  #fields(fields: readonly Field[], json: unknown): unknown {
    return isJsonObject(json) && fields.length > 0 ? this.#fill(fields, { ...json }) : plain(json);
  }

  #fill(fields: readonly Field[], value: JsonObject, done = new Set<string>()): JsonObject {
    for (const field of fields) {
      if (field.inline) this.#fill(field.members, value, done);
      else if (Object.hasOwn(value, field.key) && done.size < done.add(field.key).size)
        value[field.key] = this.#member(field, value[field.key]);
    }
    return value;
  }

  #member(field: Field, json: unknown): unknown {
    const one = (item: unknown): unknown => {
      if (field.members.length > 0) return this.#fields(field.members, item);
      return field.role === "anyElement" ? xmlFrom(item) : this.value(field.type, item);
    };
    try {
      return field.traits.repeated && Array.isArray(json) ? mapItems(json, one) : one(json);
    } catch (thrown) {
      throw withinMember(field, thrown);
    }
  }

  #map({ key, value }: MapType, json: unknown, into: Map<unknown, unknown>): unknown {
    const isPairs = Array.isArray(json) && json.every(Array.isArray);
    const entries = isJsonObject(json) ? Object.entries(json) : isPairs || json instanceof Map ? [...json] : undefined;
    if (entries === undefined) return plain(json);
    for (const [index, entry] of entries.entries())
      at(index, () => into.set(this.value(key.type.resolved, entry[0]), this.value(value.type.resolved, entry[1])));
    return into;
  }

  #table(json: unknown, declared: TableSchema | undefined): unknown {
    if (!isJsonObject(json)) return plain(json);
    const columns = this.value(t.anyType, json.columns) ?? declared?.columns;
    const types = new Map(
      (Array.isArray(columns) ? columns : []).map((column: DataColumn) => [column?.name, builtInType(column?.type)]),
    );
    const rowFrom = (row: unknown): unknown =>
      isJsonObject(row)
        ? mapValues(row, (cell, key) =>
            key === "$original" ? rowFrom(cell) : this.value(types.get(key) ?? t.anyType, cell),
          )
        : row;
    const isRows = (key: string): boolean => key === "rows" || key === "deletedRows";
    return mapValues(json, (part, key) => (isRows(key) ? mapItems(part, rowFrom) : key === "columns" ? columns : part));
  }

  #any(type: AnyType, json: unknown): unknown {
    if (json instanceof JsonNumber && /^-?[1-9]\d*$/.test(json.text)) return BigInt(json.text);
    if (!isJsonObject(json)) return mapItems(json, (item) => this.value(type, item));
    const { $type } = json;
    const withValue = (convert: (value: unknown) => unknown) => ({
      ...json,
      value: at("value", () => convert(json.value)),
    });
    if ($type === "$xml") return withValue(xmlFrom);
    const actual = builtInType($type) ?? type.knownTypes.find(hasTag($type));
    if (actual instanceof DataContract && !actual.serializable) return this.value(actual, json);
    if (actual && !(actual instanceof DataContract)) return withValue((value) => this.value(actual, value));
    return mapValues(json, (member, key) => (key === "$any" ? mapItems(member, xmlFrom) : this.value(type, member)));
  }

  /** In an `anyType`, only a value that has been made can be referred to, since nothing else says what type it has. */
  #referred(json: unknown): object | undefined {
    return this.#made.size > 0 ? this.#made.get(this.#followed(json)) : undefined;
  }

  /** What `{ $ref: path }` stands for. */
  #followed(json: unknown): unknown {
    if (!isJsonObject(json) || typeof json.$ref !== "string") return json;
    const missing = () => new SerializationError("is a $ref to a path that the JSON does not have");
    let [target, rest] = [this.#root, json.$ref.slice(1)];
    for (const [step, name, index, quoted] of rest.matchAll(STEP)) {
      const key = name ?? index ?? (parseJson(quoted as string) as string);
      if (!(isJsonObject(target) || Array.isArray(target)) || !Object.hasOwn(target, key)) throw missing();
      [target, rest] = [(target as JsonObject)[key], rest.slice(step.length)];
    }
    if (rest !== "" || !json.$ref.startsWith("$")) throw missing();
    return target;
  }
}

function unknownFrom(json: unknown): unknown {
  return isJsonObject(json) ? { ...json, element: xmlFrom(json.element) } : json;
}

/**
 * Converts JSON to the value of a type or a message, without validating it. Parts that are already values are
 * unchanged.
 */
export function valueOfJson(subject: MemberSpec | MessageFormat, json: unknown): unknown {
  const converter = new Converter(json);
  if (!(subject instanceof MemberSpec)) return converter.message(subject);
  const one = (item: unknown): unknown => converter.value(subject.type.resolved, item);
  return subject.traits.repeated ? mapItems(json, one) : one(json);
}
