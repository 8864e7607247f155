// Values as DataContractJsonSerializer writes them.

import {
  AnyType,
  asRecord,
  builtInType,
  DataContract,
  EnumType,
  type Field,
  FlagsType,
  findByTag,
  ListType,
  MapType,
  type MemberSpec,
  mismatch,
  naturalType,
  RestrictedType,
  SerializationError,
  SimpleType,
  type Type,
  t,
  unexpectedNull,
  within,
} from "@indigojs/contract";
import { checkPlain, dateTicks, isNumeric, noJsonForm, numberOfNames, quoted, typeHint, zoneOf } from "./forms.ts";
import { membersWriter, type Write, type WriteMembers } from "./members.ts";

const MAX_DEPTH = 256;

const dateText = (ticks: string | number): string => `"\\/Date(${ticks})\\/"`;

function deeper(depth: number): number {
  if (depth >= MAX_DEPTH)
    throw new SerializationError(`lies more than ${MAX_DEPTH} levels deep. JSON cannot hold a cycle`);
  return depth + 1;
}

function items(values: Iterable<unknown>, write: Write, depth: number): string {
  const inner = deeper(depth);
  let [text, index] = ["", 0];
  try {
    for (const item of values) {
      text += index > 0 ? `,${write(item, inner)}` : write(item, inner);
      index++;
    }
  } catch (thrown) {
    throw within(index, thrown);
  }
  return `[${text}]`;
}

function simpleWriter(type: SimpleType): Write {
  const checked = (value: unknown): string => type.format(value);
  if (type === t.string) return (value) => quoted(typeof value === "string" ? value : checked(value));
  if (type === t.boolean) return (value) => (typeof value === "boolean" ? `${value}` : checked(value));
  if (type === t.int)
    return (value) => (typeof value === "number" && (value | 0) === value ? `${value}` : checked(value));
  if (type === t.double) return (value) => (Number.isFinite(value) && value !== 0 ? `${value}` : checked(value));
  if (type === t.char) return (value) => checked(value) && quoted(value as string);
  if (type === t.bytes) return (value) => (value instanceof Uint8Array ? `[${value.join(",")}]` : checked(value));
  if (type === t.dateTime || type === t.plainDateTime) return (value) => dateText(dateTicks(type, value as Date));
  if (type instanceof EnumType || type instanceof FlagsType) return (value) => `${numberOfNames(type, value)}`;
  if (type === t.xs.QName)
    return (value) => checked(value) && quoted(`${asRecord(value).localName}:${asRecord(value).namespace}`);
  if (!isNumeric(type)) return (value) => quoted(checked(value));
  // JSON has none of +1, 01, .5 and 5., which a decimal's text may be.
  return (value) =>
    checked(value)
      .replace(/^\+?(-?)0*(?=\d|\.)/, "$1")
      .replace(/^(-?)\./, "$10.")
      .replace(/\.$/, "");
}

/** Writes the values of any type. */
export class JsonWriter {
  readonly #hintsAll: boolean;
  readonly #writers = new WeakMap<Type, Write>();
  readonly #records = new WeakMap<DataContract, WriteMembers>();

  /** @param hintsAll Gives each object its `__type`, as a reply to a script has it. */
  constructor(hintsAll: boolean) {
    this.#hintsAll = hintsAll;
  }

  /** The writer of a member, a parameter or an item. */
  of({ type, traits }: Pick<MemberSpec, "type" | "traits">): Write {
    // A type may hold itself.
    let write: Write | undefined;
    return (value, depth) => {
      if (value === undefined) throw new SerializationError("is missing");
      write ??= this.#writerOf(type.resolved);
      if (value !== null) return write(value, depth);
      if (traits.nullable) return "null";
      throw unexpectedNull();
    };
  }

  /** The writer of an object of these members. */
  members(fields: readonly Field[], otherKeys: readonly string[]): WriteMembers {
    return membersWriter(fields, otherKeys, (field) => this.of(field));
  }

  #writerOf(type: Type): Write {
    const write = this.#writers.get(type) ?? this.#make(type);
    this.#writers.set(type, write);
    return write;
  }

  #make(type: Type): Write {
    if (type instanceof RestrictedType) {
      const base = this.#writerOf(type.base);
      return (value, depth) => {
        type.format(value);
        return base(value, depth);
      };
    }
    if (type instanceof SimpleType) return simpleWriter(type);
    if (type instanceof AnyType) return (value, depth) => this.#any(type, value, depth);
    if (type instanceof DataContract)
      return (value, depth) => {
        const record = asRecord(value);
        const actual = record.$type === undefined ? type : findByTag([type, ...type.derived], record.$type);
        return this.#record(actual, record, depth, actual !== type);
      };
    if (type === t.dateTimeOffset) return (value) => this.#offsetDate(value as Date, this.#hintsAll);
    if (type.isReference) throw noJsonForm(type, ", since it has isReference");
    if (type instanceof ListType) {
      const item = this.of(type.item);
      return (value, depth) => {
        if (!Array.isArray(value)) throw mismatch("an array", value);
        return items(value, item, depth);
      };
    }
    if (!(type instanceof MapType)) throw noJsonForm(type);
    const [key, item] = [this.of(type.key), this.of(type.value)];
    const entry: Write = (pair, depth) =>
      `{"Key":${key((pair as unknown[])[0], depth)},"Value":${item((pair as unknown[])[1], depth)}}`;
    return (value, depth) => {
      if (!(value instanceof Map)) throw mismatch("a Map", value);
      return items(value, entry, depth);
    };
  }

  #record(type: DataContract, value: Record<string, unknown>, depth: number, hinted: boolean): string {
    let write = this.#records.get(type);
    if (write === undefined) {
      checkPlain(type);
      if (type.abstract) throw new SerializationError(`needs a $type, because ${type.name.localName} is abstract`);
      write = this.members(type.fields, type.extensible ? ["$type", "$unknown"] : ["$type"]);
      this.#records.set(type, write);
    }
    return write(value, deeper(depth), hinted || this.#hintsAll ? `"__type":${quoted(typeHint(type.name))}` : "");
  }

  #offsetDate(date: Date, hinted: boolean): string {
    const zone = zoneOf(date);
    const hint = hinted ? '"__type":"DateTimeOffset:#System",' : "";
    return `{${hint}"DateTime":${dateText(date.getTime())},"OffsetMinutes":${typeof zone === "number" ? zone : 0}}`;
  }

  #any(any: AnyType, value: unknown, depth: number): string {
    if (value === null) return "null";
    const natural = naturalType(value);
    if (natural) return this.#writerOf(natural)(value, depth);
    const record = asRecord(value);
    const { $type, value: inner } = record;
    const item: Write = (each, level) => this.#any(any, each, level);
    if ($type === "array" && Array.isArray(inner)) return items(inner, item, depth);
    if ($type === "map" && inner instanceof Map)
      return `{${Array.from(inner, ([key, each]) => `${quoted(`${key}`)}:${item(each, deeper(depth))}`).join(",")}}`;
    const builtIn = builtInType($type);
    if (builtIn === t.dateTimeOffset) return this.#offsetDate(inner as Date, true);
    const type = builtIn ?? findByTag(any.knownTypes, $type);
    if (type instanceof DataContract) return this.#record(type, record, depth, true);
    // A reader of an object knows nothing of a list's items but what they say of themselves.
    return (type instanceof ListType ? HINTING : this).of(type)(inner, depth);
  }
}

/** For a reply to a script. */
export const HINTING: JsonWriter = /* @__PURE__ */ new JsonWriter(true);

/** For everything else. */
export const PLAIN: JsonWriter = /* @__PURE__ */ new JsonWriter(false);
