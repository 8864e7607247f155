import { marker } from "../attributes.ts";
import { parameterDoc, summaryOf } from "../doc-comments.ts";
import {
  type Assembly,
  type Attribute,
  type DataMember,
  type EnumMember,
  invalid,
  type Method,
  named,
  type Place,
  type TypeDef,
  type TypeRef,
  type Value,
} from "../model.ts";
import { wrapped } from "./constants.ts";
import { Names, type Surroundings, type WithConstants } from "./names.ts";
import type { Declaration, FieldSyntax, Head, MemberSyntax, PropertySyntax } from "./syntax.ts";

const has = ({ modifiers }: Head, ...words: string[]): boolean => words.some((word) => modifiers.includes(word));

// Constants that are being worked out, each of which waits for the next.
let constantDepth = 0;
const MAX_CONSTANT_DEPTH = 200;

/** A type in source, with all its parts if it is partial. */
export class SourceType implements TypeDef, WithConstants {
  readonly parts: Declaration[];
  readonly kind: TypeDef["kind"];
  readonly assembly: Assembly;
  readonly name: string;
  readonly namespace: string;
  readonly fullName: string;
  readonly outer: TypeDef | undefined;
  readonly typeParameters: readonly string[];
  readonly #world: Surroundings;
  readonly #constants = new Map<string, Value>();
  #parents: { base: TypeRef | undefined; interfaces: TypeRef[] } | undefined;
  #attributes: Attribute[] | undefined;
  #members: DataMember[] | undefined;
  #methods: Method[] | undefined;

  constructor(
    first: Declaration,
    fullName: string,
    outer: TypeDef | undefined,
    assembly: Assembly,
    world: Surroundings,
  ) {
    this.parts = [first];
    this.kind = first.kind === "delegate" ? "class" : first.kind;
    this.assembly = assembly;
    this.name = first.name;
    this.namespace = first.scope.namespace;
    this.fullName = fullName;
    this.outer = outer;
    this.typeParameters = [...(outer?.typeParameters ?? []), ...first.typeParameters];
    this.#world = world;
  }

  get place(): Place {
    const { scope, line } =
      this.parts.find(({ attributes }) => attributes.length > 0) ?? (this.parts[0] as Declaration);
    return { document: scope.document, line };
  }

  get isPublic(): boolean {
    return this.parts.some((part) => has(part, "public"));
  }

  get isAbstract(): boolean {
    return this.kind === "interface" || this.parts.some((part) => has(part, "abstract", "static"));
  }

  get documentation(): string | undefined {
    return summaryOf(this.parts.find(({ doc }) => doc)?.doc);
  }

  get attributes(): Attribute[] {
    this.#attributes ??= this.parts.flatMap((part) => [
      ...this.#names(part).attributes(part.attributes, undefined, "type"),
      ...(part.kind === "delegate" ? [marker("Serializable", this.place)] : []),
    ]);
    return this.#attributes;
  }

  get base(): TypeRef | undefined {
    return this.#resolveParents().base;
  }

  get interfaces(): TypeRef[] {
    return this.#resolveParents().interfaces;
  }

  get members(): DataMember[] {
    this.#members ??= this.#readMembers();
    return this.#members;
  }

  get enumMembers(): EnumMember[] {
    return this.#all("field").map(([part, field]) => ({
      ...this.#declared(part, field, "field"),
      isPublic: true,
      value: this.constant(field.name) as bigint,
    }));
  }

  get methods(): Method[] {
    this.#methods ??= this.#all("method").flatMap(([part, method]) => {
      // Most of a project's methods are no concern of a contract.
      if (has(method, "static") || !(method.attributes.length > 0 || /^(?:Add$|End)/.test(method.name))) return [];
      const names = this.#names(part);
      return Object.assign(this.#declared(part, method, "method"), {
        result: { type: names.type(method.type), attributes: names.attributes(method.attributes, "return") },
        parameters: method.parameters.map(
          (parameter) =>
            ({
              name: parameter.name,
              type: names.type(parameter.type),
              direction: has(parameter, "out")
                ? "out"
                : has(parameter, "ref") && !has(parameter, "readonly")
                  ? "ref"
                  : "in",
              attributes: names.attributes(parameter.attributes, undefined, "param"),
              documentation: parameterDoc(method.doc, parameter.name),
            }) as const,
        ),
      });
    });
    return this.#methods;
  }

  get defaultConstructor(): TypeDef["defaultConstructor"] {
    const all = this.#all("constructor").flatMap(([, each]) => (has(each, "static") ? [] : each));
    const own = all.find(({ parameters }) => parameters.length === 0);
    if (!own && all.length > 0 && this.kind === "class") return "none";
    const initialized = [...this.#all("field"), ...this.#all("property")].some(
      ([, member]) => member.isInitialized && !has(member, "static", "const"),
    );
    return initialized || own?.isEmpty === false ? "initializes" : "empty";
  }

  /** Whether a type parameter is constrained to structs, so that `T?` is `Nullable<T>`. */
  isStruct(parameter: string): boolean {
    return this.parts.some((part) => part.structParameters.includes(parameter));
  }

  constant(name: string): Value | undefined {
    if (this.#constants.has(name)) return this.#constants.get(name);
    const all = this.#all("field");
    const index = all.findIndex(([, field]) => field.name === name && has(field, "const"));
    const [part, field] = all[index] ?? [];
    if (!part || !field) return undefined;
    const place = { document: part.scope.document, line: field.line };
    if (constantDepth > MAX_CONSTANT_DEPTH) throw invalid(place, `The constant ${name} depends on itself.`);
    constantDepth++;
    try {
      const value = field.value
        ? this.#names(part).value(field.value)
        : this.#implied(
            all.map(([, each]) => each),
            index,
          );
      const number = this.kind === "enum" && typeof value === "string" ? BigInt(value.charCodeAt(0) || 0) : value;
      if (this.kind === "enum" && typeof number !== "bigint")
        throw invalid(place, `The value of ${name} is no integer.`);
      const type = this.kind === "enum" ? this.base : this.#names(part).type(field.type);
      this.#constants.set(name, typeof number === "bigint" ? wrapped(number, type) : number);
    } finally {
      constantDepth--;
    }
    return this.#constants.get(name);
  }

  /** An enum's member with no value counts on from the last that has one. */
  #implied(fields: readonly FieldSyntax[], index: number): bigint {
    const from = fields.slice(0, index).findLastIndex(({ value }) => value);
    const start = from < 0 ? -1n : this.constant((fields[from] as FieldSyntax).name);
    return (typeof start === "bigint" ? start : -1n) + BigInt(index - from);
  }

  #names(part: Declaration, inBaseList = false): Names {
    return new Names(this.#world, part.scope, this, inBaseList);
  }

  #all<Kind extends MemberSyntax["kind"]>(kind: Kind): [Declaration, Extract<MemberSyntax, { kind: Kind }>][] {
    return this.parts.flatMap((part) =>
      part.members.flatMap((member) => (member.kind === kind ? [[part, member as never] as [Declaration, never]] : [])),
    );
  }

  #declared(part: Declaration, member: Head & { name: string }, target: string) {
    return {
      name: member.name,
      place: { document: part.scope.document, line: member.line },
      isPublic: has(member, "public") || this.kind === "interface",
      documentation: summaryOf(member.doc),
      attributes: this.#names(part).attributes(member.attributes, undefined, target),
    };
  }

  #resolveParents(): { base: TypeRef | undefined; interfaces: TypeRef[] } {
    if (this.#parents) return this.#parents;
    // A name in the list may lead back here, through a nested type.
    this.#parents = { base: undefined, interfaces: [] };
    const parents: { base: TypeRef | undefined; interfaces: TypeRef[] } = { base: undefined, interfaces: [] };
    if (this.kind === "enum") parents.base = named(this.#world.system("Int32"));
    for (const part of this.parts) {
      if (part.kind === "delegate")
        parents.interfaces.push(named(this.#world.system("Runtime.Serialization.ISerializable")));
      for (const [index, syntax] of part.bases.entries()) {
        const type = this.#names(part, true).type(syntax);
        // Source does not say which an unknown name is. One like IName is taken for an interface, and is reported where it matters.
        const isInterface =
          type.kind === "named"
            ? type.def.kind === "interface"
            : type.kind === "missing" && /(?:^|\.)I[A-Z][a-z][^.]*$/.test(type.name);
        if (isInterface || index > 0 || this.kind === "interface" || this.kind === "struct")
          parents.interfaces.push(type);
        else if (!(type.kind === "named" && type.def.fullName === "System.Object")) parents.base = type;
      }
    }
    this.#parents = parents;
    return parents;
  }

  #readMembers(): DataMember[] {
    const fields: DataMember[] = [];
    const properties: DataMember[] = [];
    for (const part of this.kind === "enum" ? [] : this.parts) {
      const names = this.#names(part);
      for (const member of [...this.#positional(part), ...part.members]) {
        if ((member.kind !== "field" && member.kind !== "property") || has(member, "static", "const")) continue;
        const { name, place, isPublic, documentation, attributes } = this.#declared(part, member, member.kind);
        const [type, overrides] = [names.type(member.type), has(member, "override")];
        // Written out, since a spread is many times slower, and a project has tens of thousands of members.
        const made = (
          kind: DataMember["kind"],
          name: string,
          isPublic: boolean,
          setter: DataMember["setter"],
          attributes: Attribute[],
        ): DataMember => ({
          kind,
          name,
          place,
          type,
          isPublic,
          setter,
          attributes,
          documentation,
          overrides: overrides && kind === "property",
        });
        const hasStorage = !has(member, "abstract", "extern", "partial") && this.kind !== "interface";
        const hidden = (its: string) =>
          made("field", its, false, "hidden", names.attributes(member.attributes, "field"));
        if (has(member, "event")) {
          if (hasStorage) fields.push(hidden(name));
        } else if (member.kind === "field") {
          fields.push(
            made(
              "field",
              name,
              isPublic,
              has(member, "readonly") ? undefined : isPublic ? "public" : "hidden",
              attributes,
            ),
          );
        } else {
          const setter = member.setter && (isPublic ? member.setter : "hidden");
          // A partial property is declared twice, and either part may have the attributes.
          const other = has(member, "partial") ? properties.findIndex((each) => each.name === name) : -1;
          const earlier = other < 0 ? [] : (properties.splice(other, 1)[0]?.attributes ?? []);
          properties.push(
            made("property", name, isPublic && member.getter === "public", setter, [...earlier, ...attributes]),
          );
          if (member.isAuto && hasStorage) fields.push(hidden(`<${name}>k__BackingField`));
        }
      }
    }
    return [...fields, ...properties];
  }

  /** The properties that a record's parameters make. Those that it declares itself or inherits make none. */
  #positional(part: Declaration): PropertySyntax[] {
    if (part.positional.length === 0) return [];
    const taken = new Set([...this.#all("field"), ...this.#all("property")].map(([, { name }]) => name));
    const seen = new Set<TypeDef>([this]);
    for (let base = this.base; base?.kind === "named" && !seen.has(base.def); base = base.def.base) {
      seen.add(base.def);
      const members =
        base.def instanceof SourceType
          ? base.def.parts.flatMap((each) => [...each.positional, ...each.members])
          : base.def.members;
      for (const member of members) if ("name" in member) taken.add(member.name);
    }
    return part.positional
      .filter(({ name }) => !taken.has(name))
      .map((parameter) => ({
        ...parameter,
        kind: "property",
        modifiers: ["public"],
        attributes: parameter.attributes.filter(({ target }) => target === "property" || target === "field"),
        doc: parameterDoc(part.doc, parameter.name),
        getter: "public",
        setter: "public",
        isAuto: true,
        isInitialized: false,
      }));
  }
}
