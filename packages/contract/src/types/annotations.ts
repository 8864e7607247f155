import { defineOptions, type OptionRule, option } from "@indigojs/core";

/** A generic type, or one of its arguments, as WCF's `GenericType` annotation describes it. */
export interface GenericType {
  /** For a generic type, the pattern of its name: `PageOf{0}{#}`. */
  readonly name: string;
  readonly namespace: string;
  /** How deeply the class is nested in other classes, if that affects the hash. */
  readonly nestedLevel?: number | undefined;
  readonly parameters?: readonly GenericType[] | undefined;
}

/** The annotations that WCF's schemas put on a type for .NET's code generators. They affect only metadata. */
export interface TypeAnnotations {
  /** Whether the type is a .NET struct. */
  readonly isValueType?: boolean | undefined;
  readonly genericType?: GenericType | undefined;
  /** The schema type of an enum's numeric values, if it is not `int`. */
  readonly actualType?: string | undefined;
}

/** The annotations that WCF's schemas put on a member for .NET's code generators. They affect only metadata. */
export interface MemberAnnotations {
  /** `false` means that .NET omits the member when it has its default value. */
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
