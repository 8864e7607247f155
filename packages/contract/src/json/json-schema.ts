// JSON Schema 2020-12 for the JSON form of types.
import { definedOnly } from "@indigojs/core";
import { formatName } from "@indigojs/xml";
import { DataSetType } from "../data-set/data-set.ts";
import type { TableSchema } from "../data-set/values.ts";
import { RestrictedType } from "../schema/restriction.ts";
import { SimpleListType } from "../schema/simple-types.ts";
import { ElementFormat } from "../service/element-message.ts";
import { type MessageFormat, PartsFormat } from "../service/format.ts";
import { ListType, MapType } from "../types/collections.ts";
import { DataContract } from "../types/data-contract.ts";
import { DateTimeType } from "../types/date-time.ts";
import { NamedValuesType } from "../types/enums.ts";
import type { Field } from "../types/field.ts";
import { BigIntegerType, BooleanType, DoubleType, IntegerType, SimpleType } from "../types/simple.ts";
import { t } from "../types/t.ts";
import { MemberSpec, type Type } from "../types/type.ts";

/** A JSON Schema. */
export type JsonSchema = Record<string, unknown>;

interface Shape {
  readonly properties: Map<string, JsonSchema>;
  readonly required: Set<string>;
}

const TEXT = { type: "string" };
const XML = { type: "string", contentMediaType: "application/xml" };
const BASE64 = { type: "string", contentEncoding: "base64" };
// It may have no zone, which the format date-time would demand.
const DATE_TIME = {
  type: "string",
  pattern: String.raw`^-?\d{4,6}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?(Z|[+-]\d\d:\d\d)?$`,
};
const listOf = (items: JsonSchema): JsonSchema => ({ type: "array", items });
const described = (schema: JsonSchema, description: string | undefined): JsonSchema =>
  description ? { ...schema, description } : schema;

function record(properties: Record<string, JsonSchema>, required: Iterable<string>, more = false): JsonSchema {
  const names = [...required];
  return { type: "object", properties, ...(names.length > 0 && { required: names }), additionalProperties: more };
}

function orNull(schema: JsonSchema): JsonSchema {
  if (typeof schema.type === "string" && !schema.enum) return { ...schema, type: [schema.type, "null"] };
  return Object.keys(schema).length === 0 ? schema : { anyOf: [schema, { type: "null" }] };
}

function leafOf(type: Type): JsonSchema {
  if (type instanceof BooleanType) return { type: "boolean" };
  if (type instanceof IntegerType) return { type: "integer", minimum: type.min, maximum: type.max };
  if (type instanceof BigIntegerType) return { type: "string", pattern: String.raw`^[+-]?\d+$` };
  if (type instanceof DoubleType)
    return { anyOf: [{ type: "number" }, { type: "string", enum: ["INF", "-INF", "NaN", "-0"] }] };
  if (type instanceof DateTimeType || type === t.dateTimeOffset) return DATE_TIME;
  if (type === t.decimal) return { type: "string", pattern: String.raw`^[+-]?(\d+(\.\d*)?|\.\d+)$` };
  if (type === t.guid) return { type: "string", format: "uuid" };
  if (type === t.char) return { type: "string", minLength: 1, maxLength: 1 };
  if (type === t.bytes || type === t.stream || type === t.xs.hexBinary) return BASE64;
  if (type === t.xs.QName) return record({ localName: TEXT, namespace: TEXT }, ["localName", "namespace"]);
  if (type === t.swaRef || type === t.mimePart)
    return record({ contentType: TEXT, data: BASE64 }, ["contentType", "data"]);
  if (type.kind === "anyAttribute") return { type: "object", additionalProperties: TEXT };
  if (type.kind === "anyElement") return XML;
  // An anyType, or a type of the application's own.
  return type instanceof SimpleType ? TEXT : {};
}

/** The facets that JSON Schema can say of the JSON. */
function facetsOf({ facets, base }: RestrictedType, { type, contentEncoding, pattern }: JsonSchema): JsonSchema {
  const { length, minLength = length, maxLength = length, enumeration } = facets;
  const bound = (text: string | undefined) => (text === undefined ? undefined : Number(text));
  let said = {};
  if (type === "integer")
    said = {
      minimum: bound(facets.minInclusive),
      maximum: bound(facets.maxInclusive),
      exclusiveMinimum: bound(facets.minExclusive),
      exclusiveMaximum: bound(facets.maxExclusive),
      enum: enumeration?.map(Number),
    };
  else if (type === "array") said = { minItems: minLength, maxItems: maxLength };
  else if (type === "string" && !contentEncoding && !pattern && base !== t.guid)
    said = { minLength, maxLength, enum: enumeration };
  return definedOnly(said);
}

/** Whether a map's keys are written as text, so that the map is an object. */
function hasTextKeys(schema: JsonSchema, key: Type): boolean {
  const base = key instanceof RestrictedType ? key.base : key;
  if (base instanceof RestrictedType) return hasTextKeys(schema, base);
  const isObject = base instanceof DateTimeType || schema.contentEncoding || base === t.xs.QName;
  return base instanceof SimpleType && !isObject && base.kind !== "flags" && base.kind !== "simpleList";
}

/** Generates JSON Schemas, and collects the definitions of named types so that several schemas can share them. */
export class JsonSchemas {
  readonly #prefix: string;
  readonly #names = new Map<Type, string>();
  readonly #taken: Set<string>;
  readonly #defined: [name: string, schema: JsonSchema][] = [];

  /** @param prefix The text before a definition's name in a `$ref`. */
  constructor(prefix = "#/$defs/", reserved: readonly string[] = []) {
    this.#prefix = prefix;
    this.#taken = new Set(reserved.map((name) => name.toLowerCase()));
  }

  /** The definitions that the schemas generated so far refer to. */
  get definitions(): Record<string, JsonSchema> {
    // Each may name more types. They are made here, in turn, so that a long chain of them needs no deep stack.
    let index = 0;
    for (const [type, name] of this.#names)
      if (index++ >= this.#defined.length) this.#defined.push([name, this.#define(type)]);
    return Object.fromEntries(this.#defined);
  }

  of(subject: MemberSpec | MessageFormat): JsonSchema {
    if (subject instanceof MemberSpec) return this.#spec(subject, this.#type(subject.type.resolved));
    if (subject instanceof ElementFormat) {
      const { element, headers } = subject;
      const { type } = element;
      if (headers.length === 0 || !(type instanceof DataContract)) return this.#field(element);
      return this.#record([...type.fields, ...headers], type.derived.length > 0);
    }
    if (!(subject instanceof PartsFormat)) return listOf(XML);
    const [only] = subject.body;
    if (!subject.single) return this.#record([...subject.body, ...subject.headers]);
    if (!only) return { type: "null" };
    // JSON has nothing for a result that is absent.
    return only.optional && !only.nullable ? orNull(this.#field(only)) : this.#field(only);
  }

  #spec({ traits }: Pick<MemberSpec, "traits">, content: JsonSchema): JsonSchema {
    const one = traits.nullable ? orNull(content) : content;
    const { min = 0, max = Infinity } = traits.repeated ?? {};
    const all = traits.repeated
      ? { ...listOf(one), ...(min > 0 && { minItems: min }), ...(max < Infinity && { maxItems: max }) }
      : one;
    return described(all, traits.documentation);
  }

  #field(field: Field): JsonSchema {
    if (field.members.length === 0) return this.#spec(field, this.#type(field.type));
    const shape = this.#shape(field.members, field.role !== "choice");
    return this.#spec(field, record(Object.fromEntries(shape.properties), shape.required));
  }

  #shape(
    fields: readonly Field[],
    certain: boolean,
    shape: Shape = { properties: new Map(), required: new Set() },
  ): Shape {
    for (const field of fields) {
      if (field.inline) this.#shape(field.members, certain && field.role !== "choice" && !field.optional, shape);
      else if (!shape.properties.has(field.key)) shape.properties.set(field.key, this.#field(field));
      if (certain && !field.inline && !field.omissible && field.traits.repeated?.min !== 0)
        shape.required.add(field.key);
    }
    return shape;
  }

  #record(fields: readonly Field[], more = false, own: Record<string, JsonSchema> = {}): JsonSchema {
    const { properties, required } = this.#shape(fields, true);
    return record({ ...own, ...Object.fromEntries(properties) }, required, more);
  }

  #type(type: Type): JsonSchema {
    const content = this.#content(type);
    return type.isReference ? { anyOf: [content, record({ $ref: TEXT }, ["$ref"])] } : content;
  }

  #content(type: Type): JsonSchema {
    if (type instanceof DataContract) {
      const kinds = type.serializable ? [] : type.derived.filter(({ abstract }) => !abstract);
      if (kinds.length === 0) return this.#ref(type);
      const tagged = kinds.map((kind) => ({ allOf: [this.#ref(kind), record({ $type: TEXT }, ["$type"], true)] }));
      return { anyOf: [...(type.abstract ? [] : [this.#ref(type)]), ...tagged] };
    }
    if (type instanceof NamedValuesType) return type.kind === "flags" ? listOf(this.#ref(type)) : this.#ref(type);
    if (type instanceof RestrictedType) {
      const base = this.#content(type.base);
      return described({ ...base, ...facetsOf(type, base) }, type.documentation);
    }
    if (type instanceof SimpleListType) return listOf(this.#type(type.item));
    // A collection that has a name of its own may hold itself.
    if (type instanceof ListType || type instanceof MapType)
      return type.options.name ? this.#ref(type) : this.#define(type);
    if (type instanceof DataSetType) {
      const tables = Object.entries(type.schema?.tables ?? {}).map(([key, table]) => [key, tableOf(table)]);
      const all = { type: "object", properties: Object.fromEntries(tables), additionalProperties: tableOf() };
      return record({ name: TEXT, tables: all }, type.schema ? ["tables"] : ["name", "tables"], true);
    }
    return type === t.dataTable ? tableOf() : leafOf(type);
  }

  #ref(type: Type): JsonSchema {
    let name = this.#names.get(type);
    if (name === undefined) {
      // OpenAPI allows no other characters, and code generators may ignore case.
      const stem = type.name.localName.replace(/[^\w.-]/g, "_").replace(/^__proto__$/, "proto");
      name = stem;
      for (let count = 2; this.#taken.has(name.toLowerCase()); count++) name = stem + count;
      this.#taken.add(name.toLowerCase());
      this.#names.set(type, name);
    }
    return { $ref: this.#prefix + name };
  }

  #define(type: Type): JsonSchema {
    if (type instanceof ListType) return listOf(this.of(type.item));
    if (type instanceof MapType) {
      const [key, value] = [this.of(type.key), this.of(type.value)];
      if (hasTextKeys(key, type.key.type.resolved)) return { type: "object", additionalProperties: value };
      const pairs = listOf({ type: "array", prefixItems: [key, value], minItems: 2, maxItems: 2 });
      return { anyOf: [pairs, { type: "object", ...(type.key.type.kind !== "any" && { maxProperties: 0 }) }] };
    }
    if (type instanceof NamedValuesType) {
      const names = [...type.values.keys()];
      return described(
        { type: "string", ...(names.length > 0 && { [type.open ? "examples" : "enum"]: names }) },
        type.documentation,
      );
    }
    const { name, fields, base, derived, mixed, extensible, serializable, documentation } = type as DataContract;
    const own = {
      ...((base || derived.length > 0) && {
        $type: { type: "string", enum: [...new Set([name.localName, formatName(name)])] },
      }),
      ...(mixed && { $text: listOf(TEXT) }),
      ...(extensible && { $unknown: listOf(record({ after: TEXT, element: XML }, ["element"])) }),
    };
    return described(serializable ? { type: "object" } : this.#record(fields, false, own), documentation);
  }
}

function tableOf(schema?: TableSchema): JsonSchema {
  const cells = (schema?.columns ?? []).map(({ name, type, required }) => [
    name,
    required ? leafOf(t[type]) : orNull(leafOf(t[type])),
  ]);
  const rows = listOf(record(Object.fromEntries(cells), [], true));
  const columns = listOf(record({ name: TEXT, type: TEXT }, ["name", "type"], true));
  return record({ columns, rows, deletedRows: rows }, schema ? ["rows"] : ["columns", "rows"], true);
}

/**
 * Returns the JSON Schema (2020-12) of {@link toJson}'s output for a type, or for an operation's `request` or `reply`.
 *
 * @example
 * ```ts
 * const validate = new Ajv2020().compile(jsonSchemaOf(Order));
 * ```
 */
export function jsonSchemaOf(subject: MemberSpec | MessageFormat): JsonSchema {
  const schemas = new JsonSchemas();
  const schema = schemas.of(subject);
  const $defs = schemas.definitions;
  return {
    $schema: "https://json-schema.org/draft/2020-12/schema",
    ...schema,
    ...(Object.keys($defs).length > 0 && { $defs }),
  };
}
