import type { Field } from "@indigojs/contract";
import type { Reader, Writer } from "protobufjs/minimal.js";
import { type Codec, count, enter, leave, type Reading, tagOf, UNFIT, Wire } from "./codec.ts";
import { DERIVED_FIELD, malformed, NIL_FIELD } from "./description.ts";

import { type Unrolled, unroll } from "./unrolled.ts";

const UNROLL_AFTER = 100;
const NIL = tagOf(NIL_FIELD, Wire.varint);
const DERIVED = tagOf(DERIVED_FIELD, Wire.delimited);
const ITEM = 1;
// As deep as the contract's XML form goes, which is what ends a cycle.
const MAX_DEPTH = 256;

/** A member with its number. */
export interface Numbered {
  readonly field: Field;
  readonly number: number;
  readonly tag: number;
  readonly codec: Codec;
}

/** A contract that may stand for its base. */
export interface Variant {
  readonly tag: number;
  /** Its `$type`. */
  readonly label: string;
  readonly codec: RecordCodec;
}

/** A record. Its lists are filled after it is made, so that it can hold itself. */
export class RecordCodec implements Codec {
  readonly wire: number = Wire.delimited;
  readonly members: Numbered[] = [];
  readonly variants: Variant[] = [];
  /** The keys that a value may have. */
  readonly keys: Set<string> = new Set();
  /** Its own `$type`. */
  label: string | undefined;
  abstract = false;
  // How many of the first n members are required.
  readonly #required = [0];
  #uses = 0;
  #unrolled: Unrolled | undefined;
  readonly #indexes = new Map<number, number>();

  add(member: Numbered): void {
    this.#indexes.set(member.number, this.members.push(member) - 1);
    this.keys.add(member.field.key);
    this.#required.push((this.#required.at(-1) as number) + (member.field.optional ? 0 : 1));
  }

  write(writer: Writer, value: unknown, depth: number): void {
    const label = (value as { $type?: unknown }).$type;
    writer.fork();
    if (label === undefined || label === this.label) this.#writeMembers(writer, value, depth);
    else {
      const variant = this.variants.find((candidate) => candidate.label === label);
      if (variant === undefined) throw UNFIT;
      variant.codec.#writeMembers(writer.uint32(DERIVED).fork().uint32(variant.tag).fork(), value, depth);
      writer.ldelim().ldelim();
    }
    writer.ldelim();
  }

  read(reader: Reader, reading: Reading, label?: string): unknown {
    const { members } = this;
    const outer = enter(reader, reading);
    // A peer's description gets no code.
    const unrolled = reading.mirrored ? undefined : (this.#unrolled ?? this.#countUse());
    const value: Record<string, unknown> = label === undefined ? (unrolled?.create() ?? {}) : { $type: label };
    let next = unrolled?.read(reader, value, reading) ?? 0;
    count(reading, next);
    let required = this.#required[next] as number;
    let ordered = true;
    while (reader.pos < reader.len) {
      const tag = reader.uint32();
      let member = members[next];
      if (member?.tag !== tag) {
        if (tag === DERIVED) return this.#readVariant(reader, reading, outer);
        const index = this.#indexes.get(tag === NIL ? reader.uint32() : tag >>> 3);
        if (index === undefined) {
          if (tag !== NIL) reader.skipType(tag & 7);
          continue;
        }
        ordered &&= index >= next;
        next = index;
        member = members[index] as Numbered;
        if (tag !== NIL && tag !== member.tag) throw malformed(`the field ${member.number} has the wrong wire type`);
      }
      const { field } = member;
      if (!ordered && field.valueIn(value) !== undefined) throw malformed(`the field ${member.number} occurs twice`);
      if (tag === NIL && !field.nullable) throw UNFIT;
      count(reading);
      value[field.key] = tag === NIL ? null : member.codec.read(reader, reading);
      if (!field.optional) required++;
      next++;
    }
    if (required < (this.#required[members.length] as number) || this.abstract) throw UNFIT;
    leave(reader, reading, outer);
    return value;
  }

  #writeMembers(writer: Writer, given: unknown, depth: number): void {
    if (typeof given !== "object" || depth > MAX_DEPTH || this.abstract) throw UNFIT;
    const value = given as Record<string, unknown>;
    const written = (this.#unrolled ?? this.#countUse())?.write(writer, value, depth + 1) ?? 0;
    let surplus = -written;
    for (const _ in value) surplus++;
    for (let index = written; index < this.members.length; index++) {
      const { field, number, tag, codec } = this.members[index] as Numbered;
      const member = field.valueIn(value);
      if (member === undefined) {
        if (field.optional) continue;
        throw UNFIT;
      }
      surplus--;
      if (member !== null) codec.write(writer.uint32(tag), member, depth + 1);
      else if (field.nullable) writer.uint32(NIL).uint32(number);
      else throw UNFIT;
    }
    if (surplus === 0 && Object.getPrototypeOf(value) === Object.prototype) return;
    if (Array.isArray(value) || value instanceof Map || value instanceof Date) throw UNFIT;
    for (const key in value) if (!this.keys.has(key) && value[key] !== undefined) throw UNFIT;
  }

  #countUse(): Unrolled | undefined {
    if (this.#uses++ === UNROLL_AFTER) this.#unrolled = unroll(this.members);
    return this.#unrolled;
  }

  #readVariant(reader: Reader, reading: Reading, outer: number): unknown {
    const own = enter(reader, reading);
    const tag = reader.uint32();
    const variant = this.variants.find((candidate) => candidate.tag === tag);
    if (variant === undefined) throw UNFIT;
    // The two messages around it are no levels of the value.
    reading.depth -= 2;
    const value = variant.codec.read(reader, reading, variant.label);
    if (reader.pos !== own) throw malformed("a derived value does not end its message");
    reader.len = outer;
    return value;
  }
}

/** A list, in a message of its own so that an empty one differs from an absent one. */
export class ListCodec implements Codec {
  readonly wire: number = Wire.delimited;
  /** Set after it is made, so that it can hold itself. */
  item!: Codec;
  nullable = false;

  write(writer: Writer, value: unknown, depth: number): void {
    if (!Array.isArray(value) || depth > MAX_DEPTH) throw UNFIT;
    const { item } = this;
    const tag = tagOf(ITEM, item.wire);
    const packed = item.wire !== Wire.delimited && !this.nullable && value.length > 0;
    writer.fork();
    if (packed) writer.uint32(tagOf(ITEM, Wire.delimited)).fork();
    for (let index = 0; index < value.length; index++) {
      const member: unknown = value[index];
      if (member !== null && member !== undefined) item.write(packed ? writer : writer.uint32(tag), member, depth + 1);
      else if (member === null && this.nullable) writer.uint32(NIL).uint32(index);
      else throw UNFIT;
    }
    if (packed) writer.ldelim();
    writer.ldelim();
  }

  read(reader: Reader, reading: Reading): unknown {
    const { item } = this;
    const outer = enter(reader, reading);
    const items: unknown[] = [];
    const nils: number[] = [];
    while (reader.pos < reader.len) {
      const tag = reader.uint32();
      count(reading);
      if (tag === tagOf(ITEM, item.wire)) items.push(item.read(reader, reading));
      else if (tag === NIL) nils.push(reader.uint32());
      else if (tag === tagOf(ITEM, Wire.delimited)) {
        const own = enter(reader, reading);
        for (; reader.pos < reader.len; count(reading)) items.push(item.read(reader, reading));
        leave(reader, reading, own);
      } else throw malformed(`a list holds the field ${tag >>> 3}`);
    }
    leave(reader, reading, outer);
    if (nils.length === 0) return items;
    if (!this.nullable) throw UNFIT;
    let passed = 0;
    const all = Array.from({ length: items.length + nils.length }, (_, index) => {
      if (nils[passed] !== index) return items[index - passed];
      passed++;
      return null;
    });
    if (passed < nils.length) throw malformed("a list's nil items are out of order");
    return all;
  }
}

/** A map, as a list of records with the keys `key` and `value`. */
export class MapCodec extends ListCodec {
  override write(writer: Writer, map: unknown, depth: number): void {
    if (!(map instanceof Map)) throw UNFIT;
    super.write(
      writer,
      Array.from(map, ([key, value]) => ({ key, value })),
      depth,
    );
  }

  override read(reader: Reader, reading: Reading): unknown {
    const entries = super.read(reader, reading) as { key: unknown; value: unknown }[];
    const map = new Map(entries.map(({ key, value }) => [key, value]));
    if (map.size < entries.length) throw UNFIT;
    return map;
  }
}
