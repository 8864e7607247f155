import {
  type AnyElementType,
  type DataContract,
  type DataSet,
  type DataSetSchema,
  type DataTable,
  exactDateTime,
  type Field,
  type MemberSpec,
  type MessageFormat,
  type SimpleType,
  type Type,
} from "@indigojs/contract";
import { ConfigurationError, defineOptions, Message, option } from "@indigojs/core";
import { sameName, XmlElement, XSD_NAMESPACE } from "@indigojs/xml";
import { is, isElement, isParts, tagsOf } from "../walk.ts";
import { simpleSample } from "./simple.ts";

/** The options of {@link sampleOf}. */
export interface SampleOptions {
  /** How many levels deep optional members are filled in. Use 0 for required members only. Default 3. */
  readonly depth?: number | undefined;
  /** The index of the choice branch and of the derived type to try first. Default 0. */
  readonly variant?: number | undefined;
}

type Value = Record<string, unknown>;

/** Stands for a value that cannot be made here, as when its type is already being made further out. */
const ENDLESS = Symbol("endless");
const MAX_OPTIONAL = 2000;
const MAX_VALUES = 200_000;
const MAX_LEVELS = 100;

const OPTIONS = defineOptions<SampleOptions>({ depth: option.any, variant: option.any });

/**
 * Generates a valid sample value for a request or a reply.
 *
 * @example
 * ```ts
 * await client.Add(sampleOf(operation.request));
 * ```
 */
export function sampleOf(format: MessageFormat, options: SampleOptions = {}): unknown {
  OPTIONS.check("sampleOf()", options);
  if (!isParts(format) && !isElement(format)) return new Message();
  // A wildcard may need an element that some other schema declares, so one is filled only when nothing else will do.
  for (const wildcards of [false, true]) {
    const sampler = new Sampler(options, wildcards);
    const value = isElement(format) ? sampler.one(format.element, -1) : sampler.fields(format.body, 0);
    const headers = sampler.fields(format.headers, 0);
    if (value === ENDLESS || headers === ENDLESS) continue;
    if (isParts(format) && format.single) return format.body[0]?.valueIn(value as Value);
    return format.headers.length > 0 ? { ...(value as Value), ...headers } : value;
  }
  throw new ConfigurationError(
    `No sample of ${format.bodyElement?.localName} can be made: a type in it requires itself, or is abstract with no derived type.`,
  );
}

const sampleTable = (): DataTable => ({ columns: [{ name: "Id", type: "int" }], rows: [{ Id: 1 }] });

function emptyTables(schema: DataSetSchema): DataSet {
  const tables = Object.entries(schema.tables).map(([key, table]) => [key, { ...table, rows: [] }]);
  return { ...schema, tables: Object.fromEntries(tables) };
}

class Sampler {
  readonly #depth: number;
  readonly #variant: number;
  readonly #wildcards: boolean;
  readonly #open = new Set<Type>();
  #count = 0;

  constructor({ depth = 3, variant = 0 }: SampleOptions, wildcards: boolean) {
    this.#wildcards = wildcards;
    this.#depth = depth;
    this.#variant = variant;
  }

  fields(fields: readonly Field[], level: number): Value | typeof ENDLESS {
    const value: Value = {};
    for (const field of fields) {
      const part = this.#field(field, level, false, fields);
      if (part === ENDLESS) return ENDLESS;
      Object.assign(value, part);
    }
    return value;
  }

  /** One occurrence of a field. */
  one(field: Field, level: number, siblings: readonly Field[] = []): unknown {
    if (field.role === "sequence") return this.fields(field.members, level);
    if (field.role === "choice") {
      // A reader gives an element to the first member that names it, and some schemas name one twice.
      const isShadowed = (branch: Field) =>
        Number(siblings.some((other) => other.role === "element" && sameName(other.name, branch.name)));
      for (const branch of this.#rotated(field.members).sort((a, b) => isShadowed(a) - isShadowed(b))) {
        const part = this.#field(branch, level, true, []);
        if (part !== ENDLESS) return part;
      }
      return field.members.length > 0 ? ENDLESS : {};
    }
    if (field.role !== "anyElement") return this.#value(field.type, level + 1);
    if (!this.#wildcards) return ENDLESS;
    const namespace = (field.type as AnyElementType).options.only?.[0] ?? "urn:sample";
    return new XmlElement(namespace === XSD_NAMESPACE ? "schema" : "any", namespace);
  }

  /** What a field adds to the object around it. */
  #field(field: Field, level: number, chosen: boolean, siblings: readonly Field[]): Value | typeof ENDLESS {
    const { key, role, traits } = field;
    const required = !field.optional && traits.repeated?.min !== 0;
    const nothing = traits.repeated && !chosen ? { [key]: [] } : {};
    const wanted = (chosen || this.#wants(level)) && role !== "anyElement" && role !== "anyAttribute";
    if (!required && !wanted) return nothing;
    const items = Array.from({ length: Math.min(traits.repeated?.min || 1, MAX_OPTIONAL) }, () =>
      this.one(field, level, siblings),
    );
    if (items.includes(ENDLESS)) {
      if (!required) return nothing;
      return field.nullable ? { [key]: traits.repeated ? items.map(() => null) : null } : ENDLESS;
    }
    if (field.inline) return items[0] as Value;
    // A round of a group that puts nothing on the wire cannot be told from none.
    const isVoid =
      field.members.length > 0 &&
      Object.values(items[0] as Value).every((member) => Array.isArray(member) && member.length === 0);
    return isVoid ? nothing : { [key]: traits.repeated ? items : items[0] };
  }

  #wants(level: number): boolean {
    return level < this.#depth && this.#count < MAX_OPTIONAL;
  }

  #rotated<T>(items: readonly T[]): T[] {
    const start = this.#variant % (items.length || 1);
    return [...items.slice(start), ...items.slice(0, start)];
  }

  #value(type: Type, level: number): unknown {
    if (++this.#count > MAX_VALUES || this.#open.size > MAX_LEVELS) return ENDLESS;
    if (is(type, "dataContract")) return this.#record(type, level);
    if (is(type, "any")) return { $type: "string", value: "string" };
    if (type.kind === "stream") return new Uint8Array([1, 2, 3]);
    if (is(type, "dataSet"))
      return type.schema ? emptyTables(type.schema) : { name: "NewDataSet", tables: { Table1: sampleTable() } };
    if (type.kind === "dataTable") return { name: "Table1", ...sampleTable() };
    if (type.kind === "swaRef" || type.kind === "mimePart")
      return { contentType: "application/octet-stream", data: new Uint8Array([1, 2, 3]) };
    if (type.kind === "dateTimeOffset") return exactDateTime("2024-05-31T13:45:00+02:00");
    if (!is(type, "list") && !is(type, "map")) return simpleSample(type as SimpleType, this.#count);
    if (this.#open.has(type)) return is(type, "list") ? [] : new Map();
    this.#open.add(type);
    const item = ({ type: inner }: MemberSpec) => this.#value(inner.resolved, level);
    const parts = is(type, "list") ? [item(type.item)] : [item(type.key), item(type.value)];
    this.#open.delete(type);
    const whole = parts.includes(ENDLESS) ? [] : [parts];
    return is(type, "list") ? whole.flat() : new Map(whole as [unknown, unknown][]);
  }

  #record(declared: DataContract, level: number): Value | typeof ENDLESS {
    const family = [declared, ...declared.derived];
    for (const type of this.#rotated(family.filter(({ abstract }) => !abstract))) {
      if (this.#open.has(type)) continue;
      this.#open.add(type);
      const value = type.serializable ? { Message: "string" } : this.fields(type.fields, level);
      this.#open.delete(type);
      if (value !== ENDLESS) return type === declared ? value : { $type: tagsOf(family).get(type), ...value };
    }
    return ENDLESS;
  }
}
