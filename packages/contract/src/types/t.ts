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

/** A value of one of the types, discriminated by `$type`. */
export type Variant<T, Side extends "out" | "in"> =
  T extends DataContract<infer Out, infer In, infer Name>
    ? Simplify<{ $type: Name } & (Side extends "out" ? Out : In)>
    : T extends Type
      ? { $type: string; value: T["~types"][Side] }
      : never;

/** The built-in types and type constructors on {@link t}. */
export interface Types extends Primitives {
  /** .NET's `Stream`, as an async iterable of bytes. */
  readonly stream: StreamType;
  /** .NET's `object`. It holds the built-in types; {@link Types.known} adds others. */
  readonly anyType: AnyType;
  /**
   * A `dateTime` that is sent with no time zone. It uses a `Date`'s UTC fields, or those of the text that it was
   * created from.
   */
  readonly plainDateTime: SimpleType<Date>;
  /** ADO.NET's `DataSet`, as tables of columns and rows. */
  readonly dataSet: DataSetType;
  /** ADO.NET's `DataTable`. */
  readonly dataTable: DataTableType;
  /** An element that points to an attachment, as WS-I's `swaRef`. */
  readonly swaRef: SwaRefType;
  /** A parameter or a result that is sent as an attachment, like `mime:content` in a WSDL. */
  readonly mimePart: MimePartType;
  /** The built-in types of XML Schema that .NET's data contracts do not use: `t.xs.token`, `t.xs.hexBinary`. */
  readonly xs: BuiltInTypes;
  /** Matches any attributes that the contract does not declare (`xs:anyAttribute`), keyed by `{namespace}name`. */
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
  /** Matches an element that the contract does not declare (`xs:any`). Its value is an `XmlElement`. */
  anyElement(options?: WildcardOptions): AnyElementType;
  /**
   * An `xs:choice`: exactly one of the members. They appear directly in the enclosing object, unless it is
   * `.repeated()`.
   */
  choice<M extends Members>(
    members: M,
  ): GroupType<Inline<Partial<ContentOf<M, "out">>>, Inline<Partial<ContentOf<M, "in">>>>;
  /**
   * An `xs:sequence`: members that occur together. Use it as a branch of a choice, or with `.optional()` or
   * `.repeated()`.
   */
  sequence<M extends Members>(members: M): GroupType<Inline<ContentOf<M, "out">>, Inline<ContentOf<M, "in">>>;
  /** A simple type with facets, which are checked when a value is written. */
  restrict<Out, In>(base: SimpleType<Out, In>, restriction: Restriction): RestrictedType<Out, In>;
  /** An `xs:list`: simple values separated by spaces. */
  simpleList<Out, In>(item: SimpleType<Out, In>, name: SimpleTypeName): SimpleListType<Out, In>;
  /** An `xs:union`: text that is valid for one of the types. The value is that text. */
  union(members: readonly SimpleType[], name: SimpleTypeName): UnionType;

  /**
   * An enum, whose value is one of a set of names.
   *
   * @example
   * ```ts
   * const Status = t.enum({ name: "Status", namespace: "urn:shop", values: ["Open", "Shipped"] });
   * ```
   */
  enum<const V extends EnumValues, Open extends boolean = false>(
    definition: EnumDefinition<V, Open>,
  ): EnumType<EnumName<V, Open>>;
  /** A `[Flags]` enum, whose value is an array of names. */
  flags<const V extends EnumValues, Open extends boolean = false>(
    definition: EnumDefinition<V, Open>,
  ): FlagsType<EnumName<V, Open>>;
  /** An array or a .NET list, such as `t.list(t.string)`. */
  list<Out, In>(item: MemberSpec<Out, In>, options?: ListOptions): ListType<Out, In>;
  /** A .NET dictionary, such as `t.map(t.string, t.int)`. Its value is a `Map`. */
  map<KeyOut, KeyIn, ValueOut, ValueIn>(
    key: MemberSpec<KeyOut, KeyIn>,
    value: MemberSpec<ValueOut, ValueIn>,
    options?: MapOptions,
  ): MapType<KeyOut, ValueOut, KeyIn, ValueIn>;
  /** A type that is defined later. A recursive contract needs a type annotation, since TypeScript cannot infer it. */
  lazy<Out, In>(get: () => Type<Out, In>): Type<Out, In>;

  /**
   * Like `[KnownType]`: a base contract and its derived contracts, as a union discriminated by `$type`.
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
 * The built-in types and type constructors for defining contracts.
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
