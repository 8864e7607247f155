import { ConfigurationError } from "@indigojs/core";
import { DataSetType, DataTableType } from "../data-set/data-set.ts";
import type { DataSetSchema, TypedDataSet } from "../data-set/values.ts";
import { type BuiltInTypes, builtInTypes } from "../schema/built-in.ts";
import { AnyAttributeType, AnyElementType, GroupType, type WildcardOptions } from "../schema/groups.ts";
import { RestrictedType, type Restriction } from "../schema/restriction.ts";
import { SimpleListType, type SimpleTypeName, UnionType } from "../schema/simple-types.ts";
import { AnyType } from "./any-type.ts";
import { MimePartType, SwaRefType } from "./attachments.ts";
import { StreamType } from "./binary.ts";
import { type ListOptions, ListType, type MapOptions, MapType } from "./collections.ts";
import { DataContract } from "./data-contract.ts";
import { PlainDateTimeType } from "./date-time.ts";
import { type EnumDefinition, type EnumName, EnumType, type EnumValues, FlagsType } from "./enums.ts";
import type { Members } from "./field.ts";
import { type Primitives, primitives } from "./primitives.ts";
import type { SimpleType } from "./simple.ts";
import { LazyType, type Member, type MemberSpec, type Type } from "./type.ts";
import type { ContentOf, Inline, Simplify } from "./values.ts";

/** A value of one of the types, told apart by `$type`. */
export type Variant<T, Side extends "out" | "in"> =
  T extends DataContract<infer Out, infer In, infer Name>
    ? Simplify<{ $type: Name } & (Side extends "out" ? Out : In)>
    : T extends Type
      ? { $type: string; value: T["~types"][Side] }
      : never;

/** The constructors of types. */
export interface Types extends Primitives {
  /** .NET's `Stream`, as an async iterable of bytes. */
  readonly stream: StreamType;
  /** .NET's `object`. It holds the built-in types; {@link Types.known} adds others. */
  readonly anyType: AnyType;
  /** A `dateTime` that is sent with no zone. A `Date` gives its UTC fields, or those of the text that it was made from. */
  readonly plainDateTime: SimpleType<Date>;
  /** ADO.NET's `DataSet`, as tables of columns and rows. */
  readonly dataSet: DataSetType;
  /** ADO.NET's `DataTable`. */
  readonly dataTable: DataTableType;
  /** An element that points to an attachment, as WS-I's `swaRef`. */
  readonly swaRef: SwaRefType;
  /** A parameter or a result that travels as an attachment, as with `mime:content` in a WSDL. */
  readonly mimePart: MimePartType;
  /** The built-in types of XML Schema that .NET's data contracts do not use: `t.xs.token`, `t.xs.hexBinary`. */
  readonly xs: BuiltInTypes;
  /** Attributes that the contract does not name, by `{namespace}name`. */
  readonly anyAttribute: Member<Record<string, string> | undefined, Readonly<Record<string, string>> | undefined>;

  /**
   * A typed DataSet, whose rows have TypeScript types.
   *
   * @example
   * ```ts
   * t.typedDataSet({ name: "Shop", tables: { Orders: { columns: [{ name: "Id", type: "int", required: true }] } } });
   * ```
   */
  typedDataSet<const S extends DataSetSchema>(schema: S): DataSetType<TypedDataSet<S>, TypedDataSet<S, "in">>;
  /** An element that the contract does not name, as a tree. */
  anyElement(options?: WildcardOptions): AnyElementType;
  /** Exactly one of the members. They lie in the object around the choice, unless it is `.repeated()`. */
  choice<M extends Members>(
    members: M,
  ): GroupType<Inline<Partial<ContentOf<M, "out">>>, Inline<Partial<ContentOf<M, "in">>>>;
  /** Members that occur together: as one branch of a choice, or `.optional()`, or `.repeated()`. */
  sequence<M extends Members>(members: M): GroupType<Inline<ContentOf<M, "out">>, Inline<ContentOf<M, "in">>>;
  /** A simple type with facets, which are checked when a value is written. */
  restrict<Out, In>(base: SimpleType<Out, In>, restriction: Restriction): RestrictedType<Out, In>;
  /** As `xs:list`: simple values in one text, with spaces between them. */
  simpleList<Out, In>(item: SimpleType<Out, In>, name: SimpleTypeName): SimpleListType<Out, In>;
  /** As `xs:union`: text that one of the types takes. The value is that text. */
  union(members: readonly SimpleType[], name: SimpleTypeName): UnionType;

  enum<const V extends EnumValues, Open extends boolean = false>(
    definition: EnumDefinition<V, Open>,
  ): EnumType<EnumName<V, Open>>;
  flags<const V extends EnumValues, Open extends boolean = false>(
    definition: EnumDefinition<V, Open>,
  ): FlagsType<EnumName<V, Open>>;
  list<Out, In>(item: MemberSpec<Out, In>, options?: ListOptions): ListType<Out, In>;
  map<KeyOut, KeyIn, ValueOut, ValueIn>(
    key: MemberSpec<KeyOut, KeyIn>,
    value: MemberSpec<ValueOut, ValueIn>,
    options?: MapOptions,
  ): MapType<KeyOut, ValueOut, KeyIn, ValueIn>;
  /** A type that is defined later. A recursive contract needs a type annotation, since TypeScript cannot infer it. */
  lazy<Out, In>(get: () => Type<Out, In>): Type<Out, In>;

  /**
   * As `[KnownType]`: a base contract with its derived ones, as a union told apart by `$type`.
   *
   * @example
   * ```ts
   * const AnyShape = t.known(Shape, Circle, Square); // { $type: "Circle", Radius: 2, … }
   * ```
   */
  known<Out, In, Name extends string, const Derived extends readonly DataContract[]>(
    base: DataContract<Out, In, Name>,
    ...derived: Derived
  ): Type<
    Simplify<{ $type?: Name } & Out> | Variant<Derived[number], "out">,
    Simplify<{ $type?: Name } & In> | Variant<Derived[number], "in">
  >;
  /** An `anyType` that can hold these types too. */
  known<Out, In, const Known extends readonly Type[]>(
    base: AnyType<Out, In>,
    ...known: Known
  ): AnyType<Out | Variant<Known[number], "out">, In | Variant<Known[number], "in">>;
}

function known(base: Type, ...types: Type[]): Type {
  if (base instanceof AnyType) return new AnyType([...base.knownTypes, ...types]);
  for (const type of types) {
    if (!(base instanceof DataContract && base.derived.includes(type as DataContract))) {
      throw new ConfigurationError(
        `${type.name.localName} does not extend ${base.name.localName}. Give it extends: ${base.name.localName}.`,
      );
    }
  }
  return base;
}

/**
 * The types that contracts are made of.
 *
 * @example
 * ```ts
 * const members = { Id: t.long, Note: t.string.nullable().optional(), Tags: t.list(t.string) };
 * ```
 */
export const t: Types = {
  ...primitives,
  stream: new StreamType(),
  anyType: new AnyType(),
  plainDateTime: new PlainDateTimeType("dateTime"),
  dataSet: new DataSetType(),
  dataTable: new DataTableType(),
  swaRef: new SwaRefType(),
  mimePart: new MimePartType(),
  typedDataSet: (schema) => new DataSetType(schema),
  xs: builtInTypes,
  anyAttribute: new AnyAttributeType().optional(),
  anyElement: (options) => new AnyElementType(options),
  choice: (members) => new GroupType("choice", members),
  sequence: (members) => new GroupType("sequence", members),
  restrict: (base, restriction) => new RestrictedType(base, restriction),
  simpleList: (item, name) => new SimpleListType(item, name),
  union: (members, name) => new UnionType(members, name),
  enum: (definition) => new EnumType(definition),
  flags: (definition) => new FlagsType(definition),
  list: (item, options) => new ListType(item, options),
  map: (key, value, options) => new MapType(key, value, options),
  lazy: (get) => new LazyType(get),
  known: known as unknown as Types["known"],
};
