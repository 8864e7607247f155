import {
  type AnyElementType,
  type DataContract,
  type Field,
  type ListType,
  type MapType,
  type MemberSpec,
  type Type,
  t,
} from "@indigojs/contract";
import type { QName } from "@indigojs/xml";
import { is, partsOf, reachableFrom } from "../walk.ts";
import type { Module } from "./module.ts";
import { Shapes, union } from "./shapes.ts";
import { doc, enclose, entriesOf, key, literal, object, quote } from "./syntax.ts";
import { typeNamer } from "./type-names.ts";

const BUILT_IN = new Map<unknown, string>([
  ...Object.entries(t).map(([name, type]) => [type, name] as const),
  ...Object.entries(t.xs).map(([name, type]) => [type, `xs.${name}`] as const),
]);

/** The options of a collection that differ from what WCF would name it. */
function ownOptions(type: ListType | MapType): Record<string, unknown> {
  const plain = is(type, "list") ? t.list(type.item) : t.map((type as MapType).key, (type as MapType).value);
  const unless = <T>(value: T, usual: T): T | undefined => (value === usual ? undefined : value);
  const parts = is(type, "map") ? type.partNames : undefined;
  // A collection of collections may hold itself, and then has no default names.
  const nested = partsOf(type).some((part) => is(part, "list") || is(part, "map"));
  const all = nested && type.name.localName !== plain.name.localName;
  return {
    name: unless(type.name.localName, plain.name.localName),
    namespace: all ? type.name.namespace : unless(type.name.namespace, plain.name.namespace),
    itemName: all ? type.itemName.localName : unless(type.itemName.localName, plain.itemName.localName),
    itemNamespace: unless(type.itemName.namespace, type.name.namespace),
    keyName: unless(parts?.[0].localName, "Key"),
    valueName: unless(parts?.[1].localName, "Value"),
    isReference: type.isReference || undefined,
    soapArray: is(type, "list") ? type.options.soapArray : undefined,
    rank: is(type, "list") ? type.options.rank : undefined,
    annotations: type.annotations,
  };
}

/** Whether a type needs a declaration, or can be written where it is used. */
function isDeclared(type: Type): boolean {
  if (BUILT_IN.has(type)) return false;
  if (is(type, "list") || is(type, "map")) return Object.values(ownOptions(type)).some((value) => value !== undefined);
  return is(type, "any") ? type.knownTypes.length > 0 : !(is(type, "restriction") && type.anonymous);
}

/** Writes each type once: its TypeScript type, and the value that reads and writes it. */
export class TypeWriter {
  readonly #module: Module;
  readonly #names = new Map<Type, string>();
  readonly #shapeNames = new Map<Type, string>();
  readonly #shapes: Shapes;
  readonly #openEnums: boolean;
  readonly #written = new Map<Type, string>();
  /** Types that are used ahead of their declaration. TypeScript cannot infer theirs. */
  readonly #forward = new Set<Type>();

  constructor(module: Module, roots: readonly Type[], openEnums = false) {
    this.#openEnums = openEnums;
    this.#module = module;
    const declared = reachableFrom(roots).filter(isDeclared);
    const nameOf = typeNamer(declared);
    const wanted = declared.filter((type) => !is(type, "any")).map((type) => [type, nameOf(type)] as const);
    // A name that is the wire's comes before one that has been shortened to the same.
    const own = new Map(
      wanted.flatMap(([type, name]) => (name === type.name.localName ? [[type, module.declare(name)]] : [])),
    );
    for (const [type, name] of wanted) this.#names.set(type, own.get(type) ?? module.declare(name));
    for (const type of declared) {
      const isFamily = is(type, "dataContract") && type.derived.length > 0;
      if (is(type, "any")) this.#names.set(type, module.declare("AnyObject"));
      const name = this.#names.get(type) as string;
      this.#shapeNames.set(
        type,
        isFamily ? module.declare(`Any${name.replace(/^./, (first) => first.toUpperCase())}`) : name,
      );
    }
    this.#shapes = new Shapes(module, this.#shapeNames);
  }

  /** The declarations, each after those that it needs. */
  declarations(): string[] {
    for (const type of this.#names.keys()) this.#write(type);
    return [...this.#written.values()];
  }

  /** The expression for a type. */
  expression(type: Type): string {
    const name = this.#names.get(type);
    if (name === undefined) return BUILT_IN.has(type) ? this.#lib(BUILT_IN.get(type) as string) : this.#construct(type);
    if (this.#written.has(type)) return name;
    this.#forward.add(type);
    return `${this.#lib("lazy")}(() => ${name})`;
  }

  /** The expression for a member whose element is named `name` by default. */
  member(field: Field, name: QName): string {
    const { role, traits } = field;
    const isNamed = role === "element" || role === "attribute";
    if (role === "anyAttribute") return this.#lib("anyAttribute");
    let code: string;
    if (role === "anyElement")
      code = `${this.#lib(role)}(${literal((field.type as AnyElementType).options).replace(/^\{\}$/, "")})`;
    else if (role === "choice" || role === "sequence")
      code = `${this.#lib(role)}(${this.members(field.members, name.namespace)})`;
    else code = this.expression(field.type);
    if (isNamed && field.name.namespace !== (role === "attribute" ? "" : name.namespace))
      code += `.named(${quote(field.name.localName)}, ${this.#module.namespace(field.name.namespace)})`;
    else if (isNamed && field.name.localName !== name.localName) code += `.named(${quote(field.name.localName)})`;
    if (traits.place) code += `.${traits.place}()`;
    if (traits.default !== undefined) code += `.default(${quote(traits.default)})`;
    if (traits.order !== undefined) code += `.order(${traits.order})`;
    if (traits.annotations) code += `.annotated(${literal(traits.annotations)})`;
    if (traits.mustUnderstand) code += ".mustUnderstand()";
    if (traits.nullable) code += ".nullable()";
    if (traits.orDefault) code += ".orDefault()";
    if (!traits.repeated) return traits.optional ? `${code}.optional()` : code;
    const { min, max } = traits.repeated;
    if (min === 0 && max === Infinity) return `${code}.repeated()`;
    return `${code}.repeated(${object(min !== 0 && `min: ${min}`, max !== Infinity && `max: ${max}`)})`;
  }

  /** An object of members. Documentation goes here only where no interface carries it. */
  members(fields: readonly Field[], namespace: string, documented = false): string {
    const entry = (field: Field) =>
      `${documented ? doc(field.traits.documentation) : ""}${key(field.key)}: ${this.member(field, { localName: field.key, namespace })}`;
    return enclose("{", fields.map(entry), "}");
  }

  #lib(path: string): string {
    return `${this.#module.use("t")}.${path}`;
  }

  #spec({ type, traits }: MemberSpec): string {
    return this.expression(type.resolved) + (traits.nullable ? ".nullable()" : "");
  }

  #naming({ name }: Type): string[] {
    return [`name: ${quote(name.localName)}`, `namespace: ${this.#module.namespace(name.namespace)}`];
  }

  #construct(type: Type): string {
    if (is(type, "list") || is(type, "map")) {
      const options = Object.entries(ownOptions(type)).flatMap(([name, value]) =>
        value === undefined
          ? []
          : `${name}: ${/amespace$/.test(name) ? this.#module.namespace(`${value}`) : literal(value)}`,
      );
      const parts = is(type, "list") ? [type.item] : [type.key, type.value];
      const args = [...parts.map((part) => this.#spec(part)), ...(options.length > 0 ? [object(...options)] : [])];
      return `${this.#lib(type.kind)}(${args.join(", ")})`;
    }
    if (is(type, "enum") || is(type, "flags")) {
      const usual = [...type.values.values()].every(
        (value, index) => value === (type.kind === "enum" ? BigInt(index) : 1n << BigInt(index)),
      );
      const values = literal(usual ? [...type.values.keys()] : Object.fromEntries(type.values));
      const dotnetNames = type.dotnetNames.size > 0 && `dotnetNames: ${literal(Object.fromEntries(type.dotnetNames))}`;
      return `${this.#lib(type.kind)}(${object(...this.#naming(type), `values: ${values}`, dotnetNames, !type.publishNumbers && "publishNumbers: false", (type.open || this.#openEnums) && "open: true", ...entriesOf({ annotations: type.annotations }))})`;
    }
    if (is(type, "restriction")) {
      const options = object(...(type.anonymous ? [] : this.#naming(type)), ...entriesOf(type.facets));
      return `${this.#lib("restrict")}(${this.expression(type.base)}, ${options})`;
    }
    if (is(type, "simpleList"))
      return `${this.#lib("simpleList")}(${this.expression(type.item)}, ${object(...this.#naming(type))})`;
    if (!is(type, "union")) return this.#lib("anyType");
    const members = enclose(
      "[",
      type.members.map((member) => this.expression(member)),
      "]",
    );
    return `${this.#lib("union")}(${members}, ${object(...this.#naming(type))})`;
  }

  #write(type: Type): void {
    if (this.#written.has(type)) return;
    // A base and a simple type cannot be lazy, and can never lie on a cycle of their own.
    for (const part of partsOf(type)) {
      if ("parse" in part || (is(type, "dataContract") && part === type.base)) this.#write(part);
    }
    const name = this.#names.get(type);
    if (name === undefined) return;
    const comment = doc((type as { documentation?: string }).documentation);
    this.#written.set(
      type,
      is(type, "dataContract") ? this.#record(type, name, comment) : comment + this.#other(type, name),
    );
  }

  #other(type: Type, name: string): string {
    if (is(type, "dataSet"))
      return `export const ${name} = ${this.#lib("typedDataSet")}(${literal(type.schema)});\nexport type ${name} = ${this.#module.use("Infer")}<typeof ${name}>;`;
    if (is(type, "any")) {
      const shape = union([this.#module.use("AnyValue"), ...this.#shapes.known(type.knownTypes, this.#names)]);
      const known = enclose(
        "[",
        type.knownTypes.map((each) => this.#names.get(each) ?? this.expression(each)),
        "]",
      );
      const value = `new ${this.#module.use("AnyType")}<${name}, ${this.#module.use("InputOf")}<${name}>>(${known})`;
      return `/** A value of a built-in type, or of any type of these schemas. */\nexport type ${name} =${shape};\nexport const ${name}: ${this.#module.use("Type")}<${name}> = ${this.#lib("lazy")}(() => ${value});`;
    }
    const names =
      is(type, "enum") || is(type, "flags")
        ? [...[...type.values.keys()].map(quote), ...(type.open || this.#openEnums ? ["(string & {})"] : [])]
        : undefined;
    const shape = !names
      ? ` ${this.#shapes.spell(type)}`
      : type.kind === "enum"
        ? union(names)
        : ` Array<${union(names).replace(/^ /, "")}>`;
    const value = this.#construct(type);
    const annotation = this.#forward.has(type) ? `: ${this.#module.use("Type")}<${name}>` : "";
    return `export type ${name} =${shape};\nexport const ${name}${annotation} = ${value};`;
  }

  /** The union of a type and those derived from it, if its values have such a type. */
  #family(type: DataContract, name: string, shape: string): string {
    return shape === name ? "" : `export type ${shape} =${union(this.#shapes.family(type, this.#names))};\n`;
  }

  #serializable(type: DataContract, name: string): string {
    const shape = this.#shapeNames.get(type) as string;
    const base = type.base && this.#names.get(type.base);
    const family = this.#family(type, name, shape);
    return (
      `export interface ${name} extends ${base ?? this.#module.use("SerializableValue")} {}\n${family}` +
      `export const ${name} = ${this.#module.use("serializable")}<${shape}>(${object(...this.#naming(type), base && `extends: ${base}`)});`
    );
  }

  #record(type: DataContract, name: string, comment: string): string {
    if (type.serializable) return comment + this.#serializable(type, name);
    const { layout = {}, base, ownFields } = type;
    const extended = layout.restricts ? undefined : base;
    const unqualified =
      layout.qualified === false &&
      type.name.namespace !== "" &&
      ownFields.some(({ role }) => !/attribute|text/i.test(role));
    const definition = enclose(
      "{",
      [
        ...this.#naming(type),
        base && `${extended ? "extends" : "restricts"}: ${this.#names.get(base)}`,
        type.abstract && "abstract: true",
        type.isReference && !base?.isReference && "isReference: true",
        type.extensible && !base?.extensible && "extensible: true",
        ...entriesOf({ annotations: type.annotations }),
        unqualified && "qualified: false",
        layout.mixed !== undefined && `mixed: ${layout.mixed}`,
        layout.all !== undefined && `all: ${layout.all}`,
        `members: ${this.members(ownFields, unqualified ? "" : type.name.namespace)}`,
      ],
      "}",
      ",",
      true,
    );
    const shape = this.#shapeNames.get(type) as string;
    const members = this.#shapes.members(ownFields);
    if (type.mixed && !extended?.mixed) members.push("$text?: string[]");
    if (type.extensible && !base?.extensible)
      members.push(`$unknown?: { after: string | undefined; element: ${this.#module.use("XmlElement")} }[]`);
    const annotation = this.#forward.has(type) ? `: ${this.#module.use("DataContract")}<${shape}>` : "";
    const heritage = extended ? ` extends ${this.#names.get(extended)}` : "";
    const family = this.#family(type, name, shape);
    return (
      `${comment}export interface ${name}${heritage} ${enclose("{", members, "}", ";", true)}\n${family}` +
      `export const ${name}${annotation} = ${this.#module.use(type.layout ? "complexType" : "dataContract")}<${shape}>(${definition});`
    );
  }
}
