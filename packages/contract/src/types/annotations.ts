import { defineOptions, type OptionRule, option } from "@indigojs/core";

/** A generic type, or one of its arguments, as WCF's `GenericType` annotation describes it. */
export interface GenericType {
  /** For a generic type, the pattern of its name: `PageOf{0}{#}`. */
  readonly name: string;
  readonly namespace: string;
  /** How deep the class lies in other classes, where that counts towards the hash. */
  readonly nestedLevel?: number | undefined;
  readonly parameters?: readonly GenericType[] | undefined;
}

/** What WCF's schemas say of a type for .NET's code generators. It is published, and changes no message. */
export interface TypeAnnotations {
  /** It is a struct. */
  readonly isValueType?: boolean | undefined;
  readonly genericType?: GenericType | undefined;
  /** The schema type of an enum's numbers, where that is not `int`. */
  readonly actualType?: string | undefined;
}

/** What WCF's schemas say of a member for .NET's code generators. It is published, and changes no message. */
export interface MemberAnnotations {
  /** False says that .NET leaves the member out when it has its default value. */
  readonly emitDefaultValue?: boolean | undefined;
}

const GENERIC: OptionRule = defineOptions<GenericType>({
  name: option.any,
  namespace: option.any,
  nestedLevel: option.any,
  parameters: option.listOf((value, path, owner) => GENERIC(value, path, owner)),
});

export const annotationsOption: OptionRule = defineOptions<TypeAnnotations>({
  isValueType: option.flag,
  genericType: GENERIC,
  actualType: option.text,
});
