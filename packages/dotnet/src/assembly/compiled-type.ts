import { marker } from "../attributes.ts";
import { parameterDoc, summaryOf } from "../doc-comments.ts";
import type { Attribute, DataMember, EnumMember, Method, Parameter, Place, TypeDef, TypeRef, Value } from "../model.ts";
import type { WithConstants } from "../source/names.ts";
import type { CompiledAssembly } from "./compiled-assembly.ts";
import { readConstant, readSignature, readSlot } from "./signatures.ts";
import type { Table, Tables } from "./tables.ts";

// ECMA-335, II.23.1.
const TYPE = { interface: 0x20, abstract: 0x80, serializable: 0x2000 };
const MEMBER = { static: 0x10, initOnly: 0x20, literal: 0x40, notSerialized: 0x80, virtual: 0x40, newSlot: 0x100 };
const [SETTER, GETTER, OUT, IN] = [1, 2, 2, 1];
const isPublic = (flags: number): boolean => (flags & 7) === 6;
// `ldarg.0`, a call to the base's constructor and `ret`, with the `nop`s of a debug build.
const EMPTY_CONSTRUCTOR = 9;

/** A row of the table TypeDef. */
export class CompiledType implements TypeDef, WithConstants {
  readonly assembly: CompiledAssembly;
  readonly name: string;
  readonly namespace: string;
  readonly fullName: string;
  readonly outer: CompiledType | undefined;
  readonly depth: number;
  readonly place: Place;
  readonly #tables: Tables;
  readonly #row: number;
  readonly #flags: number;
  #attributes: Attribute[] | undefined;
  #members: DataMember[] | undefined;
  #methods: Method[] | undefined;

  constructor(assembly: CompiledAssembly, row: number, outer: CompiledType | undefined) {
    const { tables } = assembly;
    const name = tables.string("TypeDef", row, 1);
    this.assembly = assembly;
    this.name = name.replace(/`\d+$/, "");
    this.namespace = outer?.namespace ?? tables.string("TypeDef", row, 2);
    this.fullName = (outer ? `${outer.fullName}+` : this.namespace && `${this.namespace}.`) + name;
    this.outer = outer;
    this.depth = outer ? outer.depth + 1 : 0;
    this.place = assembly.place;
    this.#tables = tables;
    this.#row = row;
    this.#flags = tables.number("TypeDef", row, 0);
  }

  get kind(): TypeDef["kind"] {
    if (this.#flags & TYPE.interface) return "interface";
    const base = this.#baseName();
    return base === "System.Enum" ? "enum" : base === "System.ValueType" ? "struct" : "class";
  }

  get isPublic(): boolean {
    return (this.#flags & 7) === (this.outer ? 2 : 1);
  }

  get isAbstract(): boolean {
    return (this.#flags & TYPE.abstract) !== 0;
  }

  get typeParameters(): string[] {
    return this.#tables
      .pointingTo("GenericParam", 2, "TypeDef", this.#row)
      .map((row) => this.#tables.string("GenericParam", row, 3));
  }

  get documentation(): string | undefined {
    return summaryOf(this.#doc("T"));
  }

  get attributes(): Attribute[] {
    const isSerializable = this.#flags & TYPE.serializable || this.#isDelegate();
    this.#attributes ??= [
      ...this.assembly.attributesOf("TypeDef", this.#row),
      ...(isSerializable ? [marker("Serializable", this.place)] : []),
      ...this.#permissions("TypeDef", this.#row),
    ];
    return this.#attributes;
  }

  get base(): TypeRef | undefined {
    if (this.kind === "enum") {
      const field = this.#fields().find(({ flags }) => !(flags & MEMBER.static));
      if (!field) throw this.#tables.stream.damaged("an enum has no type");
      return this.#fieldType(field.row);
    }
    const base = this.#tables.target("TypeDef", this.#row, 3);
    const isRoot =
      base.row === 0 || this.kind === "struct" || this.#baseName() === "System.Object" || this.#isDelegate();
    return isRoot ? undefined : this.assembly.typeOf(base);
  }

  get interfaces(): TypeRef[] {
    if (this.#isDelegate()) return [this.assembly.byName("System.Runtime.Serialization.ISerializable", undefined)];
    const rows = this.#tables.pointingTo("InterfaceImpl", 0, "TypeDef", this.#row);
    return rows.map((row) => this.assembly.typeOf(this.#tables.target("InterfaceImpl", row, 1)));
  }

  get members(): DataMember[] {
    this.#members ??= [
      ...this.#fields()
        .filter(({ flags }) => !(flags & MEMBER.static))
        .map(
          ({ row, flags }): DataMember => ({
            ...this.#field(row, flags),
            kind: "field",
            type: this.#fieldType(row),
            setter: flags & MEMBER.initOnly ? undefined : isPublic(flags) ? "public" : "hidden",
            overrides: false,
          }),
        ),
      ...this.#tables
        .pointingTo("PropertyMap", 0, "TypeDef", this.#row)
        .slice(0, 1)
        .flatMap((map) => this.#tables.list("PropertyMap", map, 1))
        .flatMap((row) => this.#property(row) ?? []),
    ];
    return this.#members;
  }

  get enumMembers(): EnumMember[] {
    return this.#fields().flatMap(({ row, flags }) => {
      const value = flags & MEMBER.literal ? this.#constantAt(row) : undefined;
      return typeof value === "bigint" ? { ...this.#field(row, flags), value } : [];
    });
  }

  get methods(): Method[] {
    this.#methods ??= this.#tables
      .list("TypeDef", this.#row, 5)
      .filter((row) => !(this.#tables.number("Method", row, 2) & MEMBER.static))
      .map((row) => this.#method(row));
    return this.#methods;
  }

  get defaultConstructor(): TypeDef["defaultConstructor"] {
    const tables = this.#tables;
    const row = tables
      .list("TypeDef", this.#row, 5)
      .find(
        (each) =>
          tables.string("Method", each, 3) === ".ctor" && tables.blob("Method", each, 4).seek(1).compressed() === 0,
      );
    if (row === undefined) return this.kind === "class" ? "none" : "empty";
    const address = tables.number("Method", row, 0);
    // The first byte of a small method's body holds its size.
    const header = address === 0 ? 2 : this.assembly.image.at(address).uint(1);
    return (header & 3) === 2 && header >> 2 <= (this.kind === "class" ? EMPTY_CONSTRUCTOR : 2)
      ? "empty"
      : "initializes";
  }

  constant(name: string): Value | undefined {
    const field = this.#fields().find(
      ({ row, flags }) => flags & MEMBER.literal && this.#tables.string("Field", row, 1) === name,
    );
    return field && this.#constantAt(field.row);
  }

  #baseName(): string {
    const base = this.#tables.target("TypeDef", this.#row, 3);
    return base.row === 0 ? "" : this.assembly.nameOf(base).fullName;
  }

  #isDelegate(): boolean {
    return this.#baseName() === "System.MulticastDelegate";
  }

  #doc(prefix: string, member?: string): string | undefined {
    return this.assembly.docOf(`${prefix}:${this.fullName.replaceAll("+", ".")}${member ? `.${member}` : ""}`);
  }

  /** `[PrincipalPermission]` is compiled into a table of its own. */
  #permissions(table: Table, row: number): Attribute[] {
    return this.#tables
      .pointingTo("DeclSecurity", 1, table, row)
      .filter((each) => this.#tables.blob("DeclSecurity", each, 2).buffer.includes("PrincipalPermission"))
      .map(() => marker("PrincipalPermission", this.place));
  }

  #fields(): { row: number; flags: number }[] {
    return this.#tables
      .list("TypeDef", this.#row, 4)
      .map((row) => ({ row, flags: this.#tables.number("Field", row, 0) }));
  }

  #fieldType(row: number): TypeRef {
    return readSlot(this.#tables.blob("Field", row, 2).seek(1), this.assembly).type;
  }

  #constantAt(field: number): Value | undefined {
    const [row] = this.#tables.pointingTo("Constant", 1, "Field", field);
    return row === undefined
      ? undefined
      : readConstant(this.#tables.blob("Constant", row, 2), this.#tables.number("Constant", row, 0) & 0xff);
  }

  #field(row: number, flags: number): Omit<EnumMember, "value"> {
    const name = this.#tables.string("Field", row, 1);
    const { place } = this;
    const attributes = [
      ...this.assembly.attributesOf("Field", row),
      ...(flags & MEMBER.notSerialized ? [marker("NonSerialized", place)] : []),
    ];
    return { name, place, attributes, isPublic: isPublic(flags), documentation: summaryOf(this.#doc("F", name)) };
  }

  #property(row: number): DataMember | undefined {
    const tables = this.#tables;
    const [getter, setter] = [GETTER, SETTER].map((role) => {
      const found = tables
        .pointingTo("MethodSemantics", 2, "Property", row)
        .find((each) => tables.number("MethodSemantics", each, 0) & role);
      return found === undefined ? undefined : tables.number("Method", tables.number("MethodSemantics", found, 1), 2);
    });
    const flags = getter ?? setter ?? MEMBER.static;
    const { result, parameters } = readSignature(tables.blob("Property", row, 2), this.assembly);
    if (flags & MEMBER.static || parameters.length > 0) return undefined;
    const name = tables.string("Property", row, 1);
    return {
      kind: "property",
      name,
      place: this.place,
      type: result.type,
      attributes: this.assembly.attributesOf("Property", row),
      documentation: summaryOf(this.#doc("P", name)),
      isPublic: getter !== undefined && isPublic(getter),
      setter: setter === undefined ? undefined : isPublic(setter) ? "public" : "hidden",
      overrides: (flags & (MEMBER.virtual | MEMBER.newSlot)) === MEMBER.virtual,
    };
  }

  #method(row: number): Method {
    const { assembly, place } = this;
    const tables = this.#tables;
    const name = tables.string("Method", row, 3);
    const doc = () => this.#doc("M", name);
    const signature = () => readSignature(tables.blob("Method", row, 4), assembly);
    // The result is number 0.
    const parameterRows = () =>
      new Map(tables.list("Method", row, 5).map((each) => [tables.number("Param", each, 1), each]));
    const attributesAt = (each: number | undefined) => (each === undefined ? [] : assembly.attributesOf("Param", each));
    return {
      name,
      place,
      isPublic: isPublic(tables.number("Method", row, 2)),
      attributes: [...assembly.attributesOf("Method", row), ...this.#permissions("Method", row)],
      get documentation() {
        return summaryOf(doc());
      },
      get result() {
        return { type: signature().result.type, attributes: attributesAt(parameterRows().get(0)) };
      },
      get parameters() {
        const rows = parameterRows();
        return signature().parameters.map(({ type, byRef }, index): Parameter => {
          const each = rows.get(index + 1);
          if (each === undefined) throw tables.stream.damaged(`a parameter of ${name} has no name`);
          const flags = tables.number("Param", each, 0) & (IN | OUT);
          const its = tables.string("Param", each, 2);
          const direction = !byRef || flags === IN ? "in" : flags === OUT ? "out" : "ref";
          return {
            name: its,
            type,
            direction,
            attributes: attributesAt(each),
            documentation: parameterDoc(doc(), its),
          };
        });
      },
    };
  }
}
