// The declarations of a C# file. Bodies are left out, and constants are kept as tokens.
import type { Token } from "./lexer.ts";

export interface NamePart {
  readonly name: string;
  readonly args: readonly TypeSyntax[];
}

export interface NameSyntax {
  readonly kind: "name";
  /** It begins with `global::`. */
  readonly rooted: boolean;
  /** It is one word with no `@`, and so may be a keyword such as `int`. */
  readonly isKeyword: boolean;
  readonly parts: readonly NamePart[];
  readonly line: number;
}

export type TypeSyntax =
  | NameSyntax
  | { readonly kind: "array"; readonly element: TypeSyntax; readonly rank: number }
  | { readonly kind: "nullable"; readonly element: TypeSyntax }
  | { readonly kind: "pointer"; readonly line: number }
  /** An argument that is left out, as in `typeof(Page<>)`. */
  | { readonly kind: "open" };

export interface Using {
  readonly alias: string | undefined;
  readonly isStatic: boolean;
  readonly target: TypeSyntax;
}

/** A file, or a namespace in it. */
export interface Scope {
  readonly document: string;
  readonly namespace: string;
  readonly usings: Using[];
  readonly parent: Scope | undefined;
}

export interface AttributeSyntax {
  /** As in `[return: …]`. */
  readonly target: string | undefined;
  readonly name: NameSyntax;
  readonly args: readonly { readonly property: string | undefined; readonly value: readonly Token[] }[];
}

/** What stands ahead of any declaration. */
export interface Head {
  readonly attributes: readonly AttributeSyntax[];
  readonly modifiers: readonly string[];
  readonly line: number;
  readonly doc: string | undefined;
}

export interface ParameterSyntax extends Head {
  readonly name: string;
  readonly type: TypeSyntax;
}

export interface FieldSyntax extends ParameterSyntax {
  readonly kind: "field";
  /** The value of a constant. */
  readonly value: readonly Token[] | undefined;
  readonly isInitialized: boolean;
}

export interface PropertySyntax extends ParameterSyntax {
  readonly kind: "property";
  readonly getter: "public" | "hidden" | undefined;
  readonly setter: "public" | "hidden" | undefined;
  /** Whether the compiler gives it a field. */
  readonly isAuto: boolean;
  readonly isInitialized: boolean;
}

export interface MethodSyntax extends ParameterSyntax {
  readonly kind: "method";
  readonly parameters: readonly ParameterSyntax[];
}

export interface ConstructorSyntax extends Head {
  readonly kind: "constructor";
  readonly parameters: readonly ParameterSyntax[];
  readonly isEmpty: boolean;
}

export type MemberSyntax = FieldSyntax | PropertySyntax | MethodSyntax | ConstructorSyntax;

/** A type, or one part of a partial one. */
export interface Declaration extends Head {
  readonly kind: "class" | "struct" | "interface" | "enum" | "delegate";
  readonly name: string;
  readonly typeParameters: readonly string[];
  /** The type parameters that are constrained to structs. */
  readonly structParameters: string[];
  readonly scope: Scope;
  readonly bases: readonly TypeSyntax[];
  /** The parameters of a positional record. */
  readonly positional: readonly ParameterSyntax[];
  readonly members: MemberSyntax[];
  readonly nested: Declaration[];
}

export interface FileSyntax {
  readonly scope: Scope;
  readonly globalUsings: Using[];
  readonly attributes: AttributeSyntax[];
  readonly declarations: Declaration[];
}
