// Values as JSON: long and decimal as strings, bytes as base64, dates in their exact form, XML as text.
import {
  AnyType,
  type DataColumn,
  DataContract,
  DataSetType,
  dateTimeText,
  ElementFormat,
  exactDateTime,
  type Field,
  ListType,
  MapType,
  type MessageFormat,
  PartsFormat,
  RestrictedType,
  SerializationError,
  SimpleListType,
  SimpleType,
  type TableSchema,
  type Type,
  t,
} from "@indigojs/contract";
import { IndigoError, Message, MessageBody } from "@indigojs/core";
import { isSensitive } from "@indigojs/core/diagnostics";
import { asBuffer, decodeXmlText, formatDouble, formatName, parseBase64, XmlElement } from "@indigojs/xml";
import { UsageError } from "./command.ts";

type Json = Record<string, unknown>;

/** A JSON number as it was written, so that no digit of a long or a decimal is lost. */
class Digits {
  readonly text: string;

  constructor(text: string) {
    this.text = text;
  }
}

/** Parses JSON in any of the encodings in which Windows saves it. */
export function parseJson(input: string | Uint8Array): unknown {
  const text = (typeof input === "string" ? input : decodeXmlText(input)).replace(/^\ufeff/, "");
  try {
    JSON.parse(text);
  } catch (thrown) {
    // V8 quotes the text around the fault, which may be a secret.
    const problem = (thrown as Error).message.replace(/, (?:\.\.\.)?".*is not valid JSON$/s, "");
    throw new UsageError(
      `The input is not valid JSON: ${problem}. Put it in single quotes, or in a file as @input.json.`,
    );
  }
  const marked = text.replace(/"[^"\\]*(?:\\.[^"\\]*)*"|(-?\d[\d.eE+-]*)/g, (all, number) =>
    number ? `{"$digits":"${number}"}` : all,
  );
  return JSON.parse(marked, (_key, value) => (typeof value?.$digits === "string" ? new Digits(value.$digits) : value));
}

const isObject = (value: unknown): value is Json =>
  typeof value === "object" && value !== null && Object.getPrototypeOf(value) === Object.prototype;
const plain = (json: unknown): unknown => (json instanceof Digits ? Number(json.text) : json);

/** The value of a message from its JSON. What does not fit is left as it is, for the contract to refuse with its path. */
export function fromJson(format: MessageFormat, json: unknown): unknown {
  if (format instanceof ElementFormat) return fieldsFrom(format.headers, valueFrom(format.element.type, json, ""), "");
  if (format instanceof PartsFormat) {
    const [only] = format.body;
    return format.single
      ? only && memberFrom(only, json, only.key)
      : fieldsFrom([...format.body, ...format.headers], json, "");
  }
  return new Message({ body: MessageBody.xml(...([json ?? []].flat() as string[]).map(String)) });
}

function fieldsFrom(fields: readonly Field[], json: unknown, path: string, done = new Set<string>()): unknown {
  if (!isObject(json) || fields.length === 0) return plain(json);
  let value = { ...json };
  for (const field of fields) {
    if (field.inline) value = fieldsFrom(field.members, value, path, done) as Json;
    else if (Object.hasOwn(value, field.key) && done.size < done.add(field.key).size)
      value[field.key] = memberFrom(field, value[field.key], path ? `${path}.${field.key}` : field.key);
  }
  return value;
}

function memberFrom(field: Field, json: unknown, path: string): unknown {
  const one = (item: unknown, at: string): unknown => {
    if (field.members.length > 0) return fieldsFrom(field.members, item, at);
    return field.role === "anyElement" && typeof item === "string"
      ? located(at, () => XmlElement.parse(item))
      : valueFrom(field.type, item, at);
  };
  try {
    return field.traits.repeated && Array.isArray(json)
      ? json.map((item, index) => one(item, `${path}[${index}]`))
      : one(json, path);
  } catch (thrown) {
    if (!isSensitive(field.name)) throw thrown;
    throw new SerializationError("does not fit its type. Its value is sensitive, and is not shown", path);
  }
}

function located<T>(path: string, convert: () => T): T {
  try {
    return convert();
  } catch (cause) {
    if (!(cause instanceof IndigoError)) throw cause;
    throw new SerializationError(
      cause instanceof SerializationError ? cause.problem : `is not valid. ${cause.message.replace(/\.$/, "")}`,
      path,
      { cause },
    );
  }
}

const tagged = (types: readonly Type[], tag: unknown): Type | undefined =>
  types.find(({ name }) => name.localName === tag || formatName(name) === tag);

function valueFrom(type: Type, json: unknown, path: string): unknown {
  if (json === null || json === undefined) return json;
  if (type instanceof DataContract && type.serializable) return anyFrom(t.anyType, json, path);
  if (type instanceof DataSetType && isObject(json) && isObject(json.tables)) {
    const tables = Object.entries(json.tables).map(([key, table]) => [
      key,
      tableFrom(table, type.schema?.tables[key], `${path}.tables.${key}`),
    ]);
    return { ...json, tables: Object.fromEntries(tables) };
  }
  if (type === t.dataTable) return tableFrom(json, undefined, path);
  if ((type === t.swaRef || type === t.mimePart) && isObject(json))
    return { ...json, data: valueFrom(t.bytes, json.data, `${path}.data`) };
  if (type instanceof DataContract)
    return fieldsFrom(
      ((isObject(json) && (tagged(type.derived, json.$type) as DataContract)) || type).fields,
      json,
      path,
    );
  if (type instanceof RestrictedType) return valueFrom(type.base, json, path);
  if ((type instanceof ListType || type instanceof SimpleListType) && Array.isArray(json))
    return json.map((item, index) => valueFrom(type.item.type.resolved, item, `${path}[${index}]`));
  if (type instanceof MapType && (isObject(json) || (Array.isArray(json) && json.every(Array.isArray)))) {
    const entries = (Array.isArray(json) ? json : Object.entries(json)) as [unknown, unknown][];
    const entry = ([key, value]: [unknown, unknown], index: number) =>
      [
        valueFrom(type.key.type.resolved, key, `${path}[${index}]`),
        valueFrom(type.value.type.resolved, value, `${path}[${index}]`),
      ] as const;
    return new Map(entries.map(entry));
  }
  if (type instanceof AnyType) return anyFrom(type, json, path);
  const text = json instanceof Digits ? json.text : json;
  if (typeof text !== "string" || type === t.char) return plain(json);
  if (type === t.dateTimeOffset) return located(path, () => exactDateTime(text));
  if (type === t.stream || type === t.xs.hexBinary) return located(path, () => parseBase64(text));
  return type instanceof SimpleType ? located(path, () => type.parse(text)) : plain(json);
}

function tableFrom(json: unknown, declared: TableSchema | undefined, path: string): unknown {
  if (!isObject(json)) return json;
  const columns = anyFrom(t.anyType, json.columns, path) ?? declared?.columns;
  const types = new Map(
    (Array.isArray(columns) ? columns : []).map((column: DataColumn) => [column?.name, t[column?.type]]),
  );
  const rowFrom = (row: unknown, at: string): unknown =>
    isObject(row)
      ? mapValues(row, (cell, key) => {
          const type = types.get(key);
          return key === "$original" ? rowFrom(cell, at) : type ? valueFrom(type, cell, `${at}.${key}`) : cell;
        })
      : row;
  const isRows = (key: string) => key === "rows" || key === "deletedRows";
  return mapValues({ ...json, columns }, (part, key) =>
    isRows(key) && Array.isArray(part) ? part.map((row, index) => rowFrom(row, `${path}.${key}[${index}]`)) : part,
  );
}

const mapValues = (object: Json, convert: (value: unknown, key: string) => unknown): Json =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key, convert(value, key)]));

function anyFrom(type: AnyType, json: unknown, path: string): unknown {
  if (json instanceof Digits && /^-?\d+$/.test(json.text) && !Number.isSafeInteger(Number(json.text)))
    return BigInt(json.text);
  if (Array.isArray(json)) return json.map((item, index) => anyFrom(type, item, `${path}[${index}]`));
  if (!isObject(json)) return plain(json);
  if (json.$type === "$xml") return { ...json, value: located(path, () => XmlElement.parse(String(json.value))) };
  const builtIn = Object.entries(t).find(([name]) => name === json.$type)?.[1];
  const actual =
    builtIn instanceof SimpleType || builtIn === t.dateTimeOffset ? builtIn : tagged(type.knownTypes, json.$type);
  if (actual instanceof DataContract && !actual.serializable) return fieldsFrom(actual.fields, json, path);
  if (actual && !(actual instanceof DataContract))
    return { ...json, value: valueFrom(actual, json.value, `${path}.value`) };
  return mapValues(json, (member, key) => anyFrom(type, member, `${path}.${key}`));
}

/** A value as what `JSON.stringify` can write. An object that holds itself becomes `{ $ref: path }` there. */
export async function toJson(value: unknown, open: Map<unknown, string> = new Map(), path = "$"): Promise<unknown> {
  if (typeof value === "bigint") return `${value}`;
  if (typeof value === "number") return Number.isFinite(value) && !Object.is(value, -0) ? value : formatDouble(value);
  if (typeof value !== "object" || value === null) return value ?? null;
  if (value instanceof Date) return dateTimeText(value);
  if (value instanceof Uint8Array) return asBuffer(value).toString("base64");
  if (value instanceof XmlElement) return `${value}`;
  if (value instanceof Message) return value.body.elements().map(String);
  if (Symbol.asyncIterator in value) return toJson(await t.stream.buffer(value));
  if (open.has(value)) return { $ref: open.get(value) };
  open.set(value, path);
  const isList =
    Array.isArray(value) || (value instanceof Map && [...value.keys()].some((key) => typeof key === "object"));
  const source = isList
    ? [...(value as Iterable<unknown>)].entries()
    : value instanceof Map
      ? value
      : Object.entries(value);
  const entries: [string, unknown][] = [];
  for (const [key, item] of source) {
    if (item !== undefined)
      entries.push([`${key}`, await toJson(item, open, isList ? `${path}[${key}]` : `${path}.${key}`)]);
  }
  open.delete(value);
  return isList ? entries.map(([, item]) => item) : Object.fromEntries(entries);
}
