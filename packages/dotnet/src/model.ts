// .NET types, as both readers give them. Parts are read when first asked for, so what no contract uses cannot fail.

import { MetadataError } from "@indigojs/metadata";
import { IndigoError } from "@indigojs/xml";

/** A file, and for source a line in it. */
export interface Place {
  readonly document: string;
  readonly line?: number | undefined;
}

/** A class, struct, interface or enum, with its type arguments. Those of the classes around it come first. */
export interface NamedType {
  readonly kind: "named";
  readonly def: TypeDef;
  readonly args: readonly TypeRef[];
}

/** A type whose definition is not at hand. */
export interface MissingType {
  readonly kind: "missing";
  readonly name: string;
  readonly place: Place;
  /** What the user can do about it. */
  readonly advice: string;
}

/** A use of a type. */
export type TypeRef =
  | NamedType
  | MissingType
  | { readonly kind: "array"; readonly element: TypeRef; readonly rank: number }
  | { readonly kind: "parameter"; readonly index: number };

/** A constant. Integers and enums are `bigint`, and a `char` is a string. */
export type Value = string | bigint | number | boolean | null | TypeRef | readonly Value[];

/** One of the [attributes that matter here](./attributes.ts), by its name without `Attribute`. */
export interface Attribute {
  readonly name: string;
  readonly place: Place;
  readonly args: readonly Value[];
  readonly named: { get(property: string): Value | undefined };
}

/** Whatever can carry attributes. */
export interface Annotated {
  readonly attributes: readonly Attribute[];
}

interface Declared extends Annotated {
  readonly name: string;
  readonly place: Place;
  readonly isPublic: boolean;
  readonly documentation: string | undefined;
}

/** A field or a property of instances. An auto-property has its hidden field beside it. */
export interface DataMember extends Declared {
  readonly kind: "field" | "property";
  readonly type: TypeRef;
  /** Who can set it. A `readonly` field has no setter. */
  readonly setter: "public" | "hidden" | undefined;
  readonly overrides: boolean;
}

export interface EnumMember extends Declared {
  readonly value: bigint;
}

export interface Parameter extends Annotated {
  readonly name: string;
  readonly type: TypeRef;
  readonly direction: "in" | "out" | "ref";
  readonly documentation?: string | undefined;
}

/** A method of instances. */
export interface Method extends Declared {
  readonly parameters: readonly Parameter[];
  readonly result: Annotated & { readonly type: TypeRef };
}

/** The definition of a type. */
export interface TypeDef extends Declared {
  readonly kind: "class" | "struct" | "interface" | "enum";
  readonly assembly: Assembly;
  readonly namespace: string;
  /** As the runtime writes it: ``Shop.Page`1+Entry``. */
  readonly fullName: string;
  readonly outer: TypeDef | undefined;
  /** The names of its type parameters, after those of the classes around it. */
  readonly typeParameters: readonly string[];
  readonly isAbstract: boolean;
  /** Absent for what derives from `object`. For an enum, the type of its numbers. */
  readonly base: TypeRef | undefined;
  readonly interfaces: readonly TypeRef[];
  /** Fields, and then properties, each in the order of their declaration. */
  readonly members: readonly DataMember[];
  readonly enumMembers: readonly EnumMember[];
  /** At least those that have attributes, and those named `Add` or `End…`. */
  readonly methods: readonly Method[];
  /** Whether it has a constructor with no parameters, and whether that sets anything. */
  readonly defaultConstructor: "none" | "empty" | "initializes";
}

/** A compiled assembly, or the source files that make one. */
export interface Assembly extends Annotated {
  readonly name: string;
  readonly types: readonly TypeDef[];
  /** The types with this `fullName`. Loose source files may have several. */
  find(fullName: string): readonly TypeDef[];
}

/** An error at a place in the user's code. */
export function invalid(place: Place, problem: string, options?: ErrorOptions): MetadataError {
  return new MetadataError("METADATA_INVALID", place, problem, options);
}

/** Runs work, and gives a place to any error of the library that has none. */
export function locating<T>(place: Place, work: () => T): T {
  try {
    return work();
  } catch (thrown) {
    if (thrown instanceof MetadataError || !(thrown instanceof IndigoError)) throw thrown;
    throw invalid(place, thrown.message, { cause: thrown });
  }
}

/** A message with its place in front. */
export function at({ document, line }: Place, problem: string): string {
  return `${document}${line ? `, line ${line}` : ""}: ${problem}`;
}

/** Throws for a type whose definition is not at hand. */
export function required(type: TypeRef): Exclude<TypeRef, MissingType> {
  if (type.kind !== "missing") return type;
  throw new MetadataError("METADATA_UNAVAILABLE", type.place, `The type ${type.name} is not known. ${type.advice}`);
}

export const named = (def: TypeDef, ...args: TypeRef[]): NamedType => ({ kind: "named", def, args });

/** Whether a type is one of these, by their full names. */
export function isNamed(type: TypeRef | undefined, ...fullNames: string[]): boolean {
  return type?.kind === "named" && fullNames.includes(type.def.fullName);
}

export function isValueType(type: TypeRef): boolean {
  return type.kind === "named" && (type.def.kind === "struct" || type.def.kind === "enum");
}

/** `T` for `Nullable<T>`, and otherwise the type itself. */
export function unwrapped(type: TypeRef): TypeRef {
  return type.kind === "named" && isNamed(type, "System.Nullable`1") ? (type.args[0] ?? type) : type;
}

/** A type with arguments in the place of type parameters. */
export function substitute(type: TypeRef, args: readonly TypeRef[]): TypeRef {
  if (args.length === 0) return type;
  if (type.kind === "parameter") return args[type.index] ?? type;
  if (type.kind === "array") return { ...type, element: substitute(type.element, args) };
  return type.kind === "named" ? { ...type, args: type.args.map((arg) => substitute(arg, args)) } : type;
}

const MAX_ANCESTORS = 500;

/** A type with its bases and interfaces, each once. Those that are not at hand are included. */
export function ancestorsOf(type: NamedType): (NamedType | MissingType)[] {
  const found = new Map<string, NamedType | MissingType>([[keyOf(type), type]]);
  for (const each of found.values()) {
    if (each.kind !== "named" || each.def.kind === "enum") continue;
    for (const parent of [each.def.base ?? [], each.def.interfaces].flat().map((one) => substitute(one, each.args)))
      if (parent.kind === "named" || parent.kind === "missing") found.set(keyOf(parent), parent);
    if (found.size > MAX_ANCESTORS) throw invalid(type.def.place, `${display(type)} derives from itself.`);
  }
  return [...found.values()];
}

/** A class and its bases, from itself upward. It throws for a base that is not at hand. */
export function lineageOf(type: NamedType): NamedType[] {
  const line = [type];
  for (const { def, args } of line) {
    const base = def.kind === "class" && def.base && required(substitute(def.base, args));
    if (base && base.kind === "named") line.push(base);
    if (line.length > MAX_ANCESTORS) throw invalid(type.def.place, `${display(type)} derives from itself.`);
  }
  return line;
}

const ids = new WeakMap<TypeDef, number>();
let nextId = 0;
const MAX_KEY = 1000;
const MAX_NESTING = 12;

/** Text that is equal for two uses of one type. It throws for a generic type that grows without end. */
export function keyOf(type: TypeRef, depth = 0): string {
  if (type.kind === "array") return `${keyOf(type.element, depth + 1)}[${type.rank}]`;
  if (type.kind !== "named") return type.kind === "missing" ? `?${type.name}` : `!${type.index}`;
  if (!ids.has(type.def)) ids.set(type.def, nextId++);
  const key = `${ids.get(type.def)}<${type.args.map((arg) => keyOf(arg, depth + 1))}>`;
  if (key.length <= MAX_KEY && depth <= MAX_NESTING) return key;
  throw invalid(type.def.place, `The type arguments of ${type.def.name} are nested too deeply, or without end.`);
}

/** A definition and the classes around it, from the outermost. */
export function nestingOf(def: TypeDef): TypeDef[] {
  return def.outer ? [...nestingOf(def.outer), def] : [def];
}

/** A type as C# writes it, for messages. */
export function display(type: TypeRef): string {
  if (type.kind === "array") return `${display(type.element)}[${",".repeat(type.rank - 1)}]`;
  if (type.kind !== "named") return type.kind === "missing" ? type.name : "T";
  const name = nestingOf(type.def).map((def) => def.name);
  return name.join(".") + (type.args.length > 0 ? `<${type.args.map(display).join(", ")}>` : "");
}

/** Makes a function that does its work once. */
export function once<T>(work: () => T): () => T {
  let done: { value: T } | undefined;
  return () => {
    done ??= { value: work() };
    return done.value;
  };
}

/** Adds an item to the list under a key. */
export function append<Key, Item>(lists: Map<Key, Item[]>, key: Key, item: Item): void {
  const list = lists.get(key);
  if (list) list.push(item);
  else lists.set(key, [item]);
}
