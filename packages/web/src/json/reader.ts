// Values from what DataContractJsonSerializer writes, with the liberties that it takes in reading.
import {
  AnyType,
  absentValue,
  DataContract,
  EnumType,
  type Field,
  FlagsType,
  isJsonObject,
  JsonNumber,
  ListType,
  MapType,
  type MemberSpec,
  mismatch,
  parseJson,
  RestrictedType,
  SerializationError,
  SimpleType,
  type Type,
  t,
  tagOf,
  unexpectedNull,
  valueOfJson,
  within,
  withinMember,
} from "@indigojs/contract";
import { XmlElement } from "@indigojs/xml";
import {
  checkPlain,
  dateAt,
  dateOf,
  isNumeric,
  memberName,
  namesOfNumber,
  noJsonForm,
  stringify,
  typeHint,
  UNKNOWN_MEMBER,
} from "./forms.ts";

type JsonObject = Record<string, unknown>;

// A string that has no end takes the rest, so that no text is scanned twice.
const STRING_OR_SPECIAL = /"[^"\\]*(?:\\.?[^"\\]*)*"?|-?INF\b|-?Infinity\b|NaN\b/gs;
const names = new WeakMap<readonly Field[], readonly string[]>();

/** Parses JSON, and the `NaN` and `INF` that .NET writes in it. */
export function parseWcfJson(text: string, maxDepth: number | undefined): unknown {
  const quote = (token: string): string => (token[0] === '"' ? token : `"${token}"`);
  return parseJson(/INF|Infinity|NaN/.test(text) ? text.replace(STRING_OR_SPECIAL, quote) : text, maxDepth);
}

function textOf(json: unknown, expected: string): string {
  if (json instanceof JsonNumber) return json.text;
  if (typeof json === "object") throw mismatch(expected, json);
  return `${json}`;
}

function objectOf(json: unknown): JsonObject {
  if (isJsonObject(json)) return json;
  throw mismatch("an object", json instanceof JsonNumber ? Number(json.text) : json);
}

function items<T>(json: unknown, read: (item: unknown) => T): T[] {
  if (!Array.isArray(json)) throw mismatch("an array", json instanceof JsonNumber ? Number(json.text) : json);
  return json.map((item, index) => {
    try {
      return read(item);
    } catch (thrown) {
      throw within(index, thrown);
    }
  });
}

function simple(type: SimpleType, json: unknown): unknown {
  if (type === t.string && typeof json === "string") return json;
  if (type === t.int && typeof json === "number") return type.parse(json);
  if (type instanceof RestrictedType) return simple(type.base, json);
  if (type === t.bytes && Array.isArray(json))
    return Uint8Array.from(items(json, (item) => simple(t.unsignedByte, item) as number));
  const text = textOf(json, `a value of the type ${type.name.localName}`);
  if (type === t.char) return t.char.format(text) && text;
  if (type === t.dateTime || type === t.plainDateTime) return dateOf(type, text);
  if (type instanceof EnumType || type instanceof FlagsType)
    return /^-?\d/.test(text) ? namesOfNumber(type, text) : type.parse(text);
  if (type === t.xs.QName) return { localName: text.split(":", 1)[0], namespace: text.replace(/^[^:]*:?/, "") };
  return isNumeric(type) ? valueOfJson(type, new JsonNumber(text)) : type.parse(text);
}

function offsetDate(json: unknown): Date {
  const { DateTime, OffsetMinutes } = objectOf(json);
  if (typeof DateTime !== "string" || OffsetMinutes === undefined)
    throw new SerializationError("must hold both DateTime and OffsetMinutes");
  return dateAt(dateOf(t.dateTime, DateTime).getTime(), simple(t.short, OffsetMinutes) as number);
}

function hinted(types: readonly Type[], hint: unknown): DataContract {
  // The usual namespace may be written out.
  const found = types.findLast(({ name }) => typeHint(name) === hint || `${name.localName}:${name.namespace}` === hint);
  if (found instanceof DataContract) return found;
  const known = types.filter((type) => type instanceof DataContract).map(({ name }) => typeHint(name));
  throw within("__type", mismatch(`one of ${known.slice(0, 20).join(", ") || "the known types"}`, hint));
}

function record(type: DataContract, json: JsonObject, tag: string | undefined): JsonObject {
  checkPlain(type);
  if (type.abstract) throw new SerializationError(`needs a __type, because ${type.name.localName} is abstract`);
  const value = readMembers(type.fields, json, tag === undefined ? {} : { $type: tag });
  if (!type.extensible) return value;
  const unknown = Object.keys(json).filter((key) => key !== "__type" && !names.get(type.fields)?.includes(key));
  const elementOf = (key: string): XmlElement =>
    new XmlElement(UNKNOWN_MEMBER.localName, UNKNOWN_MEMBER.namespace, {
      children: [`${JSON.stringify(key)}:${stringify(json[key])}`],
    });
  if (unknown.length > 0)
    value.$unknown = unknown.map((key) => ({ after: type.fields.at(-1)?.key, element: elementOf(key) }));
  return value;
}

function map({ key, value }: MapType, json: unknown): Map<unknown, unknown> {
  const entries = new Map<unknown, unknown>();
  // .NET reads an object here as an empty dictionary.
  const pairs = isJsonObject(json) ? Object.entries(json).map(([Key, Value]) => ({ Key, Value })) : json;
  items(pairs, (item) => {
    const pair = objectOf(item);
    const read = readJson(key, "Key" in pair ? pair.Key : pair.key);
    if (entries.has(read)) throw new SerializationError("repeats a key");
    entries.set(read, readJson(value, "Value" in pair ? pair.Value : pair.value));
  });
  return entries;
}

/** The type that .NET gives a number where `object` is declared: the first of these four that holds it. */
function numberType(text: string): "int" | "long" | "decimal" | "double" {
  const size = Math.abs(Number(text));
  if (size === Infinity) throw mismatch("a number in a double's range", text);
  const digits = /^(-?\d+)(\.\d+)?$/.exec(text);
  if (!digits) return size < 2 ** 96 && (size >= 1e-28 || size === 0) ? "decimal" : "double";
  const whole = BigInt(digits[1] as string);
  if (digits[2] === undefined) {
    if (BigInt.asIntN(32, whole) === whole) return "int";
    if (BigInt.asIntN(64, whole) === whole) return "long";
  }
  return -(2n ** 96n) < whole && whole < 2n ** 96n && (size >= 1e-28 || size === 0) ? "decimal" : "double";
}

function any(type: AnyType, json: unknown): unknown {
  if (json === null) return null;
  if (typeof json === "string" || typeof json === "boolean") return { $type: typeof json, value: json };
  if (Array.isArray(json)) return { $type: "array", value: items(json, (item) => any(type, item)) };
  if (!isJsonObject(json)) {
    const text = textOf(json, "a number");
    const $type = numberType(text);
    return { $type, value: simple(t[$type], json) };
  }
  if (json.__type === "DateTimeOffset:#System") return { $type: "dateTimeOffset", value: offsetDate(json) };
  if (json.__type === undefined)
    return { $type: "map", value: new Map(Object.entries(json).map(([key, item]) => [key, any(type, item)])) };
  const actual = hinted(type.knownTypes, json.__type);
  return record(actual, json, tagOf(type.knownTypes, actual));
}

/** The value of a member, a parameter or an item. */
export function readJson({ type: declared, traits }: Pick<MemberSpec, "type" | "traits">, json: unknown): unknown {
  if (json === undefined) throw new SerializationError("is missing");
  if (json === null) {
    if (traits.nullable) return null;
    throw unexpectedNull();
  }
  const type = declared.resolved;
  if (type instanceof SimpleType) return simple(type, json);
  if (type instanceof DataContract) {
    const object = objectOf(json);
    if (object.__type === undefined) return record(type, object, undefined);
    const kinds = [type, ...type.derived];
    const actual = hinted(kinds, object.__type);
    return record(actual, object, actual === type ? undefined : tagOf(kinds, actual));
  }
  if (type instanceof ListType) return items(json, (item) => readJson(type.item, item));
  if (type instanceof MapType) return map(type, json);
  if (type instanceof AnyType) return any(type, json);
  if (type === t.dateTimeOffset) return offsetDate(json);
  throw noJsonForm(type);
}

/** Reads the members of an object. Those that the fields lack are passed over. */
export function readMembers(fields: readonly Field[], json: unknown, into: JsonObject): JsonObject {
  const object = objectOf(json);
  const known = names.get(fields) ?? fields.map(memberName);
  names.set(fields, known);
  for (const [index, field] of fields.entries()) {
    const name = known[index] as string;
    try {
      const value = Object.hasOwn(object, name)
        ? readJson(field, object[name])
        : field.optional
          ? undefined
          : absentValue(field);
      if (value !== undefined) into[field.key] = value;
      else if (!field.optional)
        throw new SerializationError("is missing. Mark it .optional() or .orDefault() if it may be absent");
    } catch (thrown) {
      throw withinMember(field, thrown);
    }
  }
  return into;
}
