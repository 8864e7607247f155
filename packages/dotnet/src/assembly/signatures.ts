// Signatures, constants and the arguments of attributes: ECMA-335, II.23.
import { inWcf } from "../attributes.ts";
import { isNamed, named, type TypeDef, type TypeRef, type Value } from "../model.ts";
import type { Bytes } from "./bytes.ts";

/** What a signature needs of its assembly. */
export interface Resolver {
  /** The type of a coded index into TypeDef, TypeRef or TypeSpec. */
  token(coded: number, depth: number): TypeRef;
  /** A type by its full name, in the assembly of that name. */
  byName(fullName: string, assembly: string | undefined): TypeRef;
  system(name: string): TypeDef;
}

// By their element types, from 1.
const PRIMITIVES = "Void Boolean Char SByte Byte Int16 UInt16 Int32 UInt32 Int64 UInt64 Single Double String".split(
  " ",
);
const [POINTER, BY_REF, VALUE_TYPE, CLASS, VAR, ARRAY, GENERIC] = [0x0f, 0x10, 0x11, 0x12, 0x13, 0x14, 0x15];
const [FUNCTION, OBJECT, VECTOR, METHOD_VAR, REQUIRED, OPTIONAL] = [0x1b, 0x1c, 0x1d, 0x1e, 0x1f, 0x20];
const [SYSTEM_TYPE, BOXED, ENUM] = [0x50, 0x51, 0x55];
const MAX_DEPTH = 32;

function repeat<T>(blob: Bytes, count: number, read: () => T): T[] {
  // Each item takes a byte at least.
  if (count > blob.buffer.length - blob.at) throw blob.damaged("a count is larger than its data");
  return Array.from({ length: count }, read);
}

/** A parameter's or a member's type, and whether it is passed by reference. */
export interface Slot {
  readonly type: TypeRef;
  readonly byRef: boolean;
}

export function readSlot(blob: Bytes, resolver: Resolver, depth = 0): Slot {
  let byRef = false;
  for (
    let code = blob.buffer[blob.at];
    code === BY_REF || code === REQUIRED || code === OPTIONAL;
    code = blob.buffer[blob.at]
  ) {
    blob.skip(1);
    if (code === BY_REF) byRef = true;
    else blob.compressed();
  }
  return { type: readType(blob, resolver, depth), byRef };
}

function readType(blob: Bytes, resolver: Resolver, depth: number): TypeRef {
  if (depth > MAX_DEPTH) throw blob.damaged("a signature is nested too deeply");
  const inner = () => readSlot(blob, resolver, depth + 1).type;
  const code = blob.uint(1);
  const primitive = code === OBJECT ? "Object" : PRIMITIVES[code - 1];
  if (primitive) return named(resolver.system(primitive));
  if (code === CLASS || code === VALUE_TYPE) return resolver.token(blob.compressed(), depth + 1);
  if (code === VAR) return { kind: "parameter", index: blob.compressed() };
  if (code === VECTOR) return { kind: "array", element: inner(), rank: 1 };
  if (code === GENERIC) {
    const [type, args] = [inner(), repeat(blob, blob.compressed(), inner)];
    return type.kind === "named" ? { ...type, args } : type;
  }
  if (code === ARRAY) {
    const [element, rank] = [inner(), blob.compressed()];
    for (let lists = 0; lists < 2; lists++) repeat(blob, blob.compressed(), () => blob.compressed());
    return { kind: "array", element, rank: Math.min(Math.max(rank, 2), MAX_DEPTH) };
  }
  if (code === POINTER) inner();
  else if (code === FUNCTION) readSignature(blob, resolver, depth + 1);
  else if (code === METHOD_VAR) blob.compressed();
  else if (![0x16, 0x18, 0x19].includes(code)) throw blob.damaged("a signature has an unknown type");
  return {
    kind: "missing",
    name: "of a pointer or a generic method",
    place: { document: blob.document },
    advice: "It cannot be sent.",
  };
}

/** The signature of a method or a property. */
export function readSignature(blob: Bytes, resolver: Resolver, depth = 0): { result: Slot; parameters: Slot[] } {
  if (blob.uint(1) & 0x10) blob.compressed();
  const count = blob.compressed();
  const slot = () => readSlot(blob, resolver, depth);
  return { result: slot(), parameters: repeat(blob, count, slot) };
}

/** A value of a primitive element type other than `string`. */
function readPrimitive(blob: Bytes, code: number): Value {
  const name = PRIMITIVES[code - 1] ?? "";
  if (name === "Boolean") return blob.uint(1) !== 0;
  if (name === "Char") return String.fromCharCode(blob.uint(2));
  if (name === "Single") return Number(blob.buffer.readFloatLE(blob.skip(4)).toPrecision(7));
  if (name === "Double") return blob.buffer.readDoubleLE(blob.skip(8));
  if (!/Byte|Int/.test(name)) throw blob.damaged("a constant has an unknown type");
  const bits = Number(/\d+/.exec(name)?.[0] ?? 8);
  const number = bits === 64 ? blob.buffer.readBigUInt64LE(blob.skip(8)) : BigInt(blob.uint(bits / 8));
  return /^(?:SByte|Int)/.test(name) ? BigInt.asIntN(bits, number) : number;
}

/** A row of the table Constant. */
export function readConstant(blob: Bytes, code: number): Value {
  if (code === CLASS) return null;
  return PRIMITIVES[code - 1] === "String" ? blob.buffer.toString("utf16le") : readPrimitive(blob, code);
}

/** A type's name as reflection writes it: ``Shop.Page`1[[Shop.Order, Shop]][], Shop, Version=…``. */
function parseTypeName(text: string, blob: Bytes, resolver: Resolver): TypeRef {
  let at = 0;
  const take = (pattern: RegExp): string | undefined => {
    const found = pattern.exec(text.slice(at))?.[0];
    at += found?.length ?? 0;
    return found;
  };
  const parse = (qualified: boolean, depth: number): TypeRef => {
    const fullName = take(/^(?:[^\\,[\]]|\\.)+/)
      ?.replace(/\\(.)/g, "$1")
      .trim();
    if (fullName === undefined || depth > MAX_DEPTH) throw blob.damaged("a type's name is not valid");
    const args: TypeRef[] = [];
    if (take(/^\[(?![,\]*])/)) {
      do {
        const bracketed = take(/^\s*\[/) !== undefined;
        args.push(parse(bracketed, depth + 1));
        if (bracketed) take(/^\]/);
      } while (take(/^,/));
      take(/^\]/);
    }
    const ranks: number[] = [];
    for (let rank = take(/^\[,*\]/); rank && ranks.length < MAX_DEPTH; rank = take(/^\[,*\]/))
      ranks.push(rank.length - 1);
    const found = resolver.byName(
      inWcf(fullName),
      qualified
        ? take(/^,[^\]]*/)
            ?.split(",")[1]
            ?.trim()
        : undefined,
    );
    return ranks.reduce<TypeRef>(
      (element, rank) => ({ kind: "array", element, rank }),
      found.kind === "named" ? { ...found, args } : found,
    );
  };
  return parse(true, 0);
}

/** The arguments of an attribute, given its constructor's parameters. */
export function readArguments(
  blob: Bytes,
  parameters: readonly Slot[],
  resolver: Resolver,
): { args: Value[]; named: Map<string, Value> } {
  type Reader = (depth: number) => Value;
  const text = (): string | null => {
    if (blob.buffer[blob.at] !== 0xff) return blob.slice(blob.compressed()).buffer.toString();
    blob.skip(1);
    return null;
  };
  const typeName = (): TypeRef | null => {
    const name = text();
    return name === null ? null : parseTypeName(name.slice(0, 4096), blob, resolver);
  };
  const arrayOf =
    (item: Reader): Reader =>
    (depth) => {
      const count = blob.uint(4);
      return count === 0xffffffff ? null : repeat(blob, count, () => item(depth + 1));
    };
  const boxed: Reader = (depth) => tagged(depth + 1)(depth + 1);
  const ofType = (type: TypeRef | null): Reader => {
    if (type?.kind === "array") return arrayOf(ofType(type.element));
    if ((type?.kind === "missing" ? type.name : type?.kind === "named" && type.def.fullName) === "System.Type")
      return typeName;
    if (isNamed(type ?? undefined, "System.String")) return text;
    if (isNamed(type ?? undefined, "System.Object")) return boxed;
    const numbers = type?.kind === "named" && type.def.kind === "enum" ? type.def.base : type;
    // The enums that these attributes take, and whose definitions are not at hand, are all of int.
    const code = PRIMITIVES.indexOf(numbers?.kind === "named" ? numbers.def.name : "Int32") + 1;
    return () => readPrimitive(blob, code);
  };
  const tagged = (depth: number): Reader => {
    if (depth > MAX_DEPTH) throw blob.damaged("an attribute is nested too deeply");
    const code = blob.uint(1);
    if (code === VECTOR) return arrayOf(tagged(depth + 1));
    if (code === ENUM) return ofType(typeName());
    if (code === SYSTEM_TYPE || code === BOXED) return code === BOXED ? boxed : typeName;
    return PRIMITIVES[code - 1] === "String" ? text : () => readPrimitive(blob, code);
  };
  if (blob.uint(2) !== 1) throw blob.damaged("an attribute has no prolog");
  const args = parameters.map(({ type }) => ofType(type)(0));
  const properties = repeat(blob, blob.uint(2), (): [string, Value] => {
    blob.skip(1);
    const read = tagged(0);
    return [text() ?? "", read(0)];
  });
  return { args, named: new Map(properties) };
}
