import type { XmlElement } from "@indigojs/xml";
import type { AnyInput, UnknownValue } from "../types/any-type.ts";
import type { StreamInput } from "../types/binary.ts";
import type { ObjectOf, Simplify } from "../types/members.ts";
import type { Inline, Typed } from "../types/type.ts";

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
              ? AnyInput
              : { [K in keyof Value as IsRepeated<Value[K]> extends true ? never : K]: InputOf<Value[K]> } & {
                  [K in keyof Value as IsRepeated<Value[K]> extends true ? K : never]?: InputOf<Value[K]>;
                };
