// The TypeScript types of values. They name no class, so that every other file may use them.
import type { XmlElement } from "@indigojs/xml";

/** Anything that TypeScript types can be inferred from. */
export interface Typed<Out = unknown, In = unknown> {
  /** Carries the types, and has no value. */
  readonly "~types": { readonly out: Out; readonly in: In };
}

/** The TypeScript type that reading gives: `Infer<typeof Order>`. */
export type Infer<T extends Typed> = T["~types"]["out"];

/** The TypeScript type that writing takes. It is wider where a type accepts more, as `t.long` accepts a number. */
export type InferInput<T extends Typed> = T["~types"]["in"];

/** Marks the value of a group, whose members lie in the object around it unless the group repeats. */
export interface Inline<Value> {
  readonly "~inline": Value;
}

/** Shows an intersection as one object type. */
export type Simplify<T> = { [K in keyof T]: T[K] } & {};

/** The object that members make, for reading (`"out"`) or writing (`"in"`). */
export type ObjectOf<M extends Readonly<Record<string, Typed>>, Side extends "out" | "in"> = Simplify<
  { -readonly [K in keyof M as undefined extends M[K]["~types"][Side] ? never : K]: M[K]["~types"][Side] } & {
    -readonly [K in keyof M as undefined extends M[K]["~types"][Side] ? K : never]?: M[K]["~types"][Side];
  }
>;

/** What a `t.stream` takes: a Node or web stream, a generator, or bytes that are all at hand. */
export type StreamInput = AsyncIterable<Uint8Array> | Uint8Array;

/** An `anyType` value of a type that the contract does not know, kept as it came. */
export interface UnknownValue {
  $type: "$xml";
  value: XmlElement;
}

/** What an `anyType` takes with no `$type`. Arrays and maps are for SOAP encoding alone. */
export type BareValue =
  string | boolean | number | bigint | Date | Uint8Array | readonly unknown[] | ReadonlyMap<unknown, unknown>;

/** What a lenient contract may give in place of a value: any part may be absent or `null`, and an enum any string. */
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

/** The object that a complex type's members make. The members of a group that does not repeat lie in it directly. */
export type ContentOf<M extends Readonly<Record<string, Typed>>, Side extends "out" | "in"> = Simplify<
  ObjectOf<Omit<M, InlineKey<M>>, Side> & Spreads<M, Side>
>;

/** The array of a repeating element. Reading always gives it, and {@link InputOf} lets it be left out. */
export type Repeated<Item> = Item[] & { readonly "~repeated"?: true };

type IsRepeated<Value> = "~repeated" extends keyof Value ? true : false;

/** What writing takes, given what reading gives: a number for a `bigint`, read-only arrays, and so on. */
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
