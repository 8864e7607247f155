import { type DataContract, type Field, type MemberSpec, type Type, t } from "@indigojs/contract";
import { formatName } from "@indigojs/xml";
import { is, tagsOf } from "../walk.ts";
import type { Module } from "./module.ts";
import { doc, enclose, indent, key, quote } from "./syntax.ts";

const BUILT_IN = new Map<string, string>(
  Object.entries({
    boolean: "boolean",
    number: "byte short int unsignedByte unsignedShort unsignedInt float double",
    bigint: "long unsignedLong integer positiveInteger nonNegativeInteger negativeInteger nonPositiveInteger",
    Date: "dateTime DateTimeOffset",
    Uint8Array: "base64Binary hexBinary",
    "AsyncIterable<Uint8Array>": "StreamBody",
  }).flatMap(([shape, names]) => names.split(" ").map((name) => [name, shape] as const)),
);

const arrayOf = (shape: string): string => (/^[^{]* \| |\} \| null$/.test(shape) ? `(${shape})[]` : `${shape}[]`);

/** A union, on one line when it is short. It follows an equals sign. */
export function union(members: readonly string[]): string {
  const line = members.join(" | ") || "never";
  return line.length <= 80 ? ` ${line}` : `\n${indent(members.map((member) => `| ${member}`).join("\n"))}`;
}

function mayBeEmpty({ optional, traits, role, members }: Field): boolean {
  if (optional || traits.repeated?.min === 0) return true;
  return role === "sequence" ? members.every(mayBeEmpty) : role === "choice" && members.some(mayBeEmpty);
}

/** Writes the TypeScript types of values. */
export class Shapes {
  readonly #module: Module;
  /** The name of the TypeScript type that a member of each declared type has. */
  readonly #names: ReadonlyMap<Type, string>;
  readonly #open = new Set<Type>();

  constructor(module: Module, names: ReadonlyMap<Type, string>) {
    this.#module = module;
    this.#names = names;
  }

  of(type: Type): string {
    const name = this.#names.get(type);
    // An array reads better than its wrapper's name, which is needed only when it holds itself.
    const spelt = (is(type, "list") || is(type, "map")) && !this.#open.has(type);
    return name !== undefined && !spelt ? name : this.spell(type);
  }

  /** A type that is no record, without its own name. */
  spell(type: Type): string {
    if (is(type, "list") || is(type, "map")) {
      this.#open.add(type);
      const shape = is(type, "list")
        ? arrayOf(this.#spec(type.item))
        : `Map<${this.#spec(type.key)}, ${this.#spec(type.value)}>`;
      this.#open.delete(type);
      return shape;
    }
    if (is(type, "restriction")) return this.of(type.base);
    if (is(type, "simpleList")) return arrayOf(this.of(type.item));
    if (is(type, "any")) return this.#module.use("AnyValue");
    if (type.kind === "dataSet") return this.#module.use("DataSet");
    if (type.kind === "dataTable") return `(${this.#module.use("DataTable")} & { name: string })`;
    if (type.kind === "swaRef" || type.kind === "mimePart") return this.#module.use("Attachment");
    if (type === t.xs.QName) return this.#module.use("QName");
    return is(type, "union") ? "string" : (BUILT_IN.get(type.name.localName) ?? "string");
  }

  /** The members of an interface. */
  members(fields: readonly Field[], certain = true, seen: Set<string> = new Set()): string[] {
    const members: string[] = [];
    for (const field of fields) {
      if (field.inline)
        members.push(...this.members(field.members, certain && field.role === "sequence" && !field.optional, seen));
      if (field.inline || seen.size === seen.add(field.key).size) continue;
      const { repeated, documentation } = field.traits;
      const item = this.#item(field);
      const filled = repeated && certain && mayBeEmpty(field);
      const shape = filled ? `${this.#module.use("Repeated")}<${item}>` : repeated ? arrayOf(item) : item;
      const mark = !filled && (field.optional || !certain) ? "?" : "";
      members.push(`${doc(documentation, field.traits.default)}${key(field.key)}${mark}: ${shape}`);
    }
    return members;
  }

  /** A base and its derived types, told apart by `$type`. */
  family(base: DataContract, interfaces: ReadonlyMap<Type, string>): string[] {
    const family = [base, ...base.derived];
    const tags = tagsOf(family);
    return family
      .filter((type) => !type.abstract)
      .map(
        (type) => `({ $type${type === base ? "?" : ""}: ${quote(tags.get(type) ?? "")} } & ${interfaces.get(type)})`,
      );
  }

  /** What an `anyType` holds beside the built-in types. */
  known(types: readonly Type[], interfaces: ReadonlyMap<Type, string>): string[] {
    const tags = tagsOf(types);
    return types.flatMap((type) => {
      const isPrimitive =
        !/^(?:stream|any\w+|plainDateTime|data(?:Set|Table)|swaRef|mimePart)$/.test(type.name.localName) &&
        "kind" in Object((t as unknown as Record<string, unknown>)[type.name.localName]);
      const tag = quote(
        isPrimitive || /^(?:anyURI|QName)$/.test(type.name.localName) ? formatName(type.name) : (tags.get(type) ?? ""),
      );
      if (!is(type, "dataContract")) return `{ $type: ${tag}; value: ${this.of(type)} }`;
      return type.abstract ? [] : `({ $type: ${tag} } & ${interfaces.get(type)})`;
    });
  }

  #spec({ type, traits }: MemberSpec | Field): string {
    return this.of(type.resolved) + (traits.nullable ? " | null" : "");
  }

  #item(field: Field): string {
    if (field.role === "anyElement") return this.#module.use("XmlElement");
    if (field.role === "anyAttribute") return "Record<string, string>";
    if (field.role !== "choice" && field.role !== "sequence") return this.#spec(field);
    return enclose("{", this.members(field.members, field.role === "sequence"), "}", ";");
  }
}
