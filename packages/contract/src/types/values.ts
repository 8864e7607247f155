// The TypeScript types of values. They name no class, so that every other file may use them.
import type { XmlElement } from "@indigojs/xml";

/** Anything that TypeScript types can be inferred from. */
export interface Typed<Out = unknown, In = unknown> {
  /** Exists only for type inference, and has no value at run time. */
  readonly "~types": { readonly out: Out; readonly in: In };
}

/** The TypeScript type of a received value: `Infer<typeof Order>`. */
export type Infer<T extends Typed> = T["~types"]["out"];

/**
 * The TypeScript type of a value to send. It can be wider than {@link Infer}: for example, `t.long` accepts a number.
 */
export type InferInput<T extends Typed> = T["~types"]["in"];

/** Marks the value of a group, whose members appear directly in the enclosing object unless the group repeats. */
export interface Inline<Value> {
  readonly "~inline": Value;
}

/** Shows an intersection as one object type. */
export type Simplify<T> = { [K in keyof T]: T[K] } & {};

/** The object type of a set of members, for reading (`"out"`) or writing (`"in"`). */
export type ObjectOf<M extends Readonly<Record<string, Typed>>, Side extends "out" | "in"> = Simplify<
  { -readonly [K in keyof M as undefined extends M[K]["~types"][Side] ? never : K]: M[K]["~types"][Side] } & {
    -readonly [K in keyof M as undefined extends M[K]["~types"][Side] ? K : never]?: M[K]["~types"][Side];
  }
>;

/** A value to send as a `t.stream`: a Node or web stream, an async generator, or a byte array. */
export type StreamInput = AsyncIterable<Uint8Array> | Uint8Array;

/** An `anyType` value whose type the contract does not know. It is preserved unchanged. */
export interface UnknownValue {
  $type: "$xml";
  value: XmlElement;
}

/** The values that an `anyType` accepts without a `$type`. Arrays and maps require SOAP encoding. */
export type BareValue =
  string | boolean | number | bigint | Date | Uint8Array | readonly unknown[] | ReadonlyMap<unknown, unknown>;

/** A result type of a lenient contract: any part can be absent or `null`, and an enum can be any string. */
export type Lenient<Value> = Loosened<Value> | null | undefined;

type Loosened<Value> = unknown extends Value
  ? Value
  : Value extends string
    ? Value | (string & {})
    : Value extends Date | Uint8Array | XmlElement | AsyncIterable<Uint8Array> | UnknownValue
      ? Value
      : Value extends readonly (infer Item)[]
        ? (Loosened<Item> | null)[]
        : Value extends ReadonlyMap<infer Key, infer Item>
          ? Map<Loosened<Key> | null, Loosened<Item> | null>
          : Value extends object
            ? { [K in keyof Value as K extends "$type" ? K : never]: Value[K] } & {
                [K in keyof Value as K extends "$type" ? never : K]?: Loosened<Value[K]> | null | undefined;
              }
            : Value;

type InlineKey<M extends Readonly<Record<string, Typed>>> = {
  [K in keyof M]: NonNullable<M[K]["~types"]["out"]> extends Inline<unknown> ? K : never;
}[keyof M];

type Spread<Value> =
  NonNullable<Value> extends Inline<infer Members> ? (undefined extends Value ? Partial<Members> : Members) : never;

type Spreads<M extends Readonly<Record<string, Typed>>, Side extends "out" | "in"> = {
  [K in InlineKey<M>]: (members: Spread<M[K]["~types"][Side]>) => void;
}[InlineKey<M>] extends (members: infer All) => void
  ? All
  : never;

/** The object type of a complex type's members. The members of a non-repeating group appear directly in it. */
export type ContentOf<M extends Readonly<Record<string, Typed>>, Side extends "out" | "in"> = Simplify<
  ObjectOf<Omit<M, InlineKey<M>>, Side> & Spreads<M, Side>
>;

/** The array for a repeating element. It is always present when read, and {@link InputOf} makes it optional. */
export type Repeated<Item> = Item[] & { readonly "~repeated"?: true };

type IsRepeated<Value> = "~repeated" extends keyof Value ? true : false;

/**
 * Derives the type for writing from the type for reading: it allows a number for a `bigint`, read-only arrays, and so
 * on.
 */
export type InputOf<Value> = unknown extends Value
  ? Value
  : Value extends bigint
    ? bigint | number
    : Value extends string | number | boolean | null | undefined | Date | Uint8Array | XmlElement
      ? Value
      : Value extends readonly (infer Item)[]
        ? readonly InputOf<Item>[]
        : Value extends Map<infer Key, infer Item>
          ? ReadonlyMap<InputOf<Key>, InputOf<Item>>
          : Value extends AsyncIterable<Uint8Array>
            ? StreamInput
            : Value extends UnknownValue
              ? UnknownValue | BareValue
              : { [K in keyof Value as IsRepeated<Value[K]> extends true ? never : K]: InputOf<Value[K]> } & {
                  [K in keyof Value as IsRepeated<Value[K]> extends true ? K : never]?: InputOf<Value[K]>;
                };
