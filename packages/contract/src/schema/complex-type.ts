import { defineOptions, option } from "@indigojs/core";
import { annotationsOption } from "../types/annotations.ts";
import { DataContract, type DataContractDefinition, type SchemaLayout } from "../types/data-contract.ts";
import type { Members } from "../types/field.ts";
import type { ContentOf, Simplify } from "../types/values.ts";

/** The definition of a complex type. */
export interface ComplexTypeDefinition<
  Name extends string = string,
  M extends Members = Members,
  Base = DataContract,
  Mixed extends boolean = boolean,
> extends Omit<DataContractDefinition<Name, M, Base>, "namespace" | "extensible" | "typeArguments">,
    SchemaLayout {
  /** The schema's target namespace. Use `""` for none. */
  readonly namespace: string;
  readonly mixed?: Mixed | undefined;
}

type Whole<Base, M extends Members, Mixed, Side extends "out" | "in"> = Simplify<
  (Base extends DataContract ? Base["~types"][Side] : unknown) &
    ContentOf<M, Side> &
    (Mixed extends true ? { $text?: string[] } : unknown)
>;

const OPTIONS = defineOptions<ComplexTypeDefinition>({
  namespace: option.any,
  mixed: option.flag,
  name: option.any,
  members: option.any,
  extends: option.any,
  abstract: option.flag,
  isReference: option.flag,
  documentation: option.any,
  annotations: annotationsOption,
  qualified: option.flag,
  all: option.flag,
  restricts: option.any,
});

/**
 * Defines an XML Schema complex type. Members are serialized in the order written, and can be elements, attributes,
 * text, groups or wildcards.
 *
 * @example
 * ```ts
 * const Order = complexType({
 *   name: "Order",
 *   namespace: "urn:shop",
 *   members: { id: t.int.attribute(), Line: Line.repeated(), payment: t.choice({ Card: t.string, Cash: t.decimal }) },
 * });
 * type Order = Infer<typeof Order>; // { id: number; Line: Line[]; Card?: string; Cash?: string }
 * ```
 */
export function complexType<
  const Name extends string,
  M extends Members,
  Base extends DataContract | undefined = undefined,
  Mixed extends boolean = false,
>(
  definition: ComplexTypeDefinition<Name, M, Base, Mixed>,
): DataContract<Whole<Base, M, Mixed, "out">, Whole<Base, M, Mixed, "in">, Name>;
/**
 * Defines a complex type with an explicit TypeScript type. Generated code uses this form because it compiles faster.
 */
export function complexType<Value>(definition: ComplexTypeDefinition): DataContract<Value>;
export function complexType(definition: ComplexTypeDefinition): DataContract {
  OPTIONS.check(`The complex type ${definition.name}`, definition);
  const { qualified, mixed, all, restricts } = definition;
  return new DataContract(definition, { qualified, mixed, all, restricts });
}
