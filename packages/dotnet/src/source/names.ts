// What a name in source stands for, by the rules of C#'s "Namespace and type names".
import { ATTRIBUTES, knownAttribute } from "../attributes.ts";
import {
  type Attribute,
  invalid,
  isValueType,
  type NamedType,
  named,
  type Place,
  type TypeDef,
  type TypeRef,
  type Value,
} from "../model.ts";
import { evaluate, limitOf, type Meanings } from "./constants.ts";
import type { Token } from "./lexer.ts";
import type { AttributeSyntax, NamePart, NameSyntax, Scope, TypeSyntax, Using } from "./syntax.ts";

/** What the source of one assembly can see. */
export interface Surroundings {
  readonly globalUsings: readonly Using[];
  /** The type with a name in a namespace. `document` decides between several. */
  lookUp(namespace: string, name: string, document: string): TypeDef | undefined;
  /** One of .NET's own types. */
  system(name: string): TypeDef;
}

/** A type that has constants. */
export interface WithConstants {
  constant(name: string): Value | undefined;
}

const KEYWORDS: ReadonlyMap<string, string> = new Map(
  `void:Void bool:Boolean sbyte:SByte byte:Byte short:Int16 ushort:UInt16 int:Int32 uint:UInt32 long:Int64 ulong:UInt64
  float:Single double:Double decimal:Decimal char:Char string:String object:Object dynamic:Object`
    .split(/\s+/)
    .map((pair) => pair.split(":") as [string, string]),
);

const ADVICE = "Pass the file, the project or the assembly that defines it, as another source or with --reference.";
const MAX_BASES = 100;
const imports = new WeakMap<Scope, readonly string[]>();

const join = (namespace: string, name: string): string => (namespace ? `${namespace}.${name}` : name);
const runtimeName = ({ name, args }: NamePart): string => (args.length > 0 ? `${name}\`${args.length}` : name);
const textOf = ({ parts }: NameSyntax): string => parts.map(({ name }) => name).join(".");
const parametersOf = (def: TypeDef): TypeRef[] => def.typeParameters.map((_, index) => ({ kind: "parameter", index }));

/** A type, or else the text of what may be a namespace. */
type Meaning = TypeRef | string;

/** An attribute whose arguments are worked out when they are read. */
class SourceAttribute implements Attribute {
  readonly name: string;
  readonly place: Place;
  readonly #syntax: AttributeSyntax;
  readonly #names: Names;

  constructor(name: string, syntax: AttributeSyntax, names: Names, document: string) {
    this.name = name;
    this.place = { document, line: syntax.name.line };
    this.#syntax = syntax;
    this.#names = names;
  }

  get args(): Value[] {
    return this.#syntax.args.flatMap(({ property, value }) => (property ? [] : [this.#names.value(value)]));
  }

  get named(): Attribute["named"] {
    return this;
  }

  get(name: string): Value | undefined {
    const found = this.#syntax.args.find(({ property }) => property === name);
    return found && this.#names.value(found.value);
  }
}

/** Resolves the names at one place in a file. */
export class Names implements Meanings {
  readonly #world: Surroundings;
  readonly #scope: Scope;
  readonly #owner: TypeDef | undefined;
  readonly #inBaseList: boolean;

  /** @param inBaseList The names give the owner's bases, so what it inherits cannot be looked at yet. */
  constructor(world: Surroundings, scope: Scope, owner?: TypeDef, inBaseList = false) {
    this.#world = world;
    this.#scope = scope;
    this.#owner = owner;
    this.#inBaseList = inBaseList;
  }

  type(syntax: TypeSyntax): TypeRef {
    const { document } = this.#scope;
    if (syntax.kind === "open") return { kind: "parameter", index: -1 };
    if (syntax.kind === "array") return { kind: "array", element: this.type(syntax.element), rank: syntax.rank };
    if (syntax.kind === "nullable") {
      const type = this.type(syntax.element);
      const isConstrained = type.kind === "parameter" && this.#isStruct(type.index);
      return isValueType(type) || isConstrained ? named(this.#world.system("Nullable`1"), type) : type;
    }
    const place = { document, line: syntax.line };
    if (syntax.kind === "pointer")
      return { kind: "missing", name: "of this pointer", place, advice: "It cannot be sent." };
    const meaning = this.#meaning(syntax);
    return typeof meaning === "string" ? { kind: "missing", name: textOf(syntax), place, advice: ADVICE } : meaning;
  }

  constant(syntax: NameSyntax): Value {
    const { name } = syntax.parts.at(-1) as NamePart;
    const parts = syntax.parts.slice(0, -1);
    const holders =
      parts.length > 0 ? [this.type({ ...syntax, parts, isKeyword: parts.length === 1 })] : this.#holders();
    for (const holder of holders) {
      for (const def of holder.kind === "named" ? this.#withBases(holder.def) : []) {
        const value = (def as Partial<WithConstants>).constant?.(name);
        if (value !== undefined) return value;
      }
      const limit = limitOf(holder, name);
      if (limit !== undefined) return limit;
    }
    throw invalid(
      { document: this.#scope.document, line: syntax.line },
      `The constant ${textOf(syntax)} is not known. ${ADVICE}`,
    );
  }

  value(tokens: readonly Token[]): Value {
    return evaluate(tokens, this.#scope.document, this);
  }

  /** The attributes that matter, of those with one of these targets. */
  attributes(all: readonly AttributeSyntax[], ...targets: (string | undefined)[]): Attribute[] {
    return all.flatMap((syntax) => {
      const name = targets.includes(syntax.target) && this.#attributeName(syntax.name);
      return name ? new SourceAttribute(name, syntax, this, this.#scope.document) : [];
    });
  }

  #attributeName(syntax: NameSyntax): string | undefined {
    const last = syntax.parts.at(-1) as NamePart;
    const alias =
      syntax.parts.length === 1 &&
      this.#usings().find((using) => using.alias === last.name || using.alias === `${last.name}Attribute`)?.target;
    const written = alias && alias.kind === "name" ? alias : syntax;
    const word = written.parts.at(-1)?.name ?? "";
    const name = ATTRIBUTES.has(word) ? word : word.replace(/Attribute$/, "");
    if (!ATTRIBUTES.has(name)) return undefined;
    // The user may have an attribute of the same name.
    const own = this.#meaning({
      ...written,
      parts: [...written.parts.slice(0, -1), { name: `${name}Attribute`, args: [] }],
    });
    return typeof own !== "string" && own.kind === "named" ? knownAttribute(own.def.namespace, own.def.name) : name;
  }

  #isStruct(index: number): boolean {
    const owner = this.#owner as (TypeDef & { isStruct?(parameter: string): boolean }) | undefined;
    return owner?.isStruct?.(owner.typeParameters[index] ?? "") ?? false;
  }

  #usingsOf(scope: Scope): readonly Using[] {
    return scope.parent ? scope.usings : [...scope.usings, ...this.#world.globalUsings];
  }

  #usings(scope: Scope | undefined = this.#scope): Using[] {
    return [...this.#usingsOf(scope), ...(scope.parent ? this.#usings(scope.parent) : [])];
  }

  /** The types whose constants need no qualifier here. */
  #holders(): TypeRef[] {
    const holders: TypeRef[] = [];
    for (let def = this.#owner; def; def = def.outer) holders.push(named(def));
    for (let scope: Scope | undefined = this.#scope; scope; scope = scope.parent)
      for (const using of this.#usingsOf(scope))
        if (using.isStatic) holders.push(this.#outside(scope).type(using.target));
    return holders;
  }

  /** The names that a scope's using directives see, which are those without these directives. */
  #outside(scope: Scope): Names {
    const world = scope.parent ? this.#world : { ...this.#world, globalUsings: [] };
    return new Names(world, { ...scope, usings: [] });
  }

  #withBases(def: TypeDef): TypeDef[] {
    const line = [def];
    for (const each of line) {
      const base = each.kind === "class" && !(this.#inBaseList && each === this.#owner) ? each.base : undefined;
      if (base?.kind === "named" && line.length < MAX_BASES) line.push(base.def);
    }
    return line;
  }

  #nested({ def, args }: NamedType, part: NamePart, given: readonly TypeRef[]): TypeRef | undefined {
    for (const holder of this.#withBases(def)) {
      const found = holder.assembly
        .find(`${holder.fullName}+${runtimeName(part)}`)
        .find(({ outer }) => outer === holder);
      if (!found) continue;
      const inherited =
        holder === def ? args : def.base?.kind === "named" && def.base.def === holder ? def.base.args : [];
      return named(found, ...inherited, ...given);
    }
    return undefined;
  }

  #inNamespace(namespace: string, part: NamePart, args: readonly TypeRef[]): TypeRef | undefined {
    const def = this.#world.lookUp(namespace, runtimeName(part), this.#scope.document);
    return def && named(def, ...args);
  }

  /** Follows the parts of a name from a namespace or a type. */
  #follow(start: Meaning, parts: readonly NamePart[]): Meaning {
    let meaning = start;
    for (const part of parts) {
      const args = part.args.map((arg) => this.type(arg));
      if (typeof meaning === "string") meaning = this.#inNamespace(meaning, part, args) ?? join(meaning, part.name);
      else meaning = (meaning.kind === "named" && this.#nested(meaning, part, args)) || "?";
    }
    return meaning;
  }

  #meaning(syntax: NameSyntax): Meaning {
    const { parts } = syntax;
    const [first, ...rest] = parts as [NamePart, ...NamePart[]];
    const keyword = syntax.isKeyword && KEYWORDS.get(first.name);
    if (keyword) return named(this.#world.system(keyword));
    if (syntax.rooted) return this.#follow("", parts);
    const index = parts.length === 1 ? (this.#owner?.typeParameters.lastIndexOf(runtimeName(first)) ?? -1) : -1;
    if (index >= 0) return { kind: "parameter", index };
    const args = first.args.map((arg) => this.type(arg));
    for (let def = this.#owner; def; def = def.outer) {
      const found = this.#nested(named(def, ...parametersOf(def)), first, args);
      if (found) return this.#follow(found, rest);
    }
    for (let scope: Scope | undefined = this.#scope; scope; scope = scope.parent) {
      const own = this.#inNamespace(scope.namespace, first, args);
      const meaning = this.#follow(own ?? join(scope.namespace, first.name), rest);
      if (typeof meaning !== "string") return meaning;
      const imported = this.#imported(scope, first, args);
      if (imported !== undefined) return this.#follow(imported, rest);
    }
    return textOf(syntax);
  }

  /** What the using directives of a scope make of a name. */
  #imported(scope: Scope, part: NamePart, args: readonly TypeRef[]): Meaning | undefined {
    const usings = this.#usingsOf(scope);
    const alias = usings.find((using) => using.alias === runtimeName(part))?.target;
    if (alias) return alias.kind === "name" ? this.#outside(scope).#meaning(alias) : this.#outside(scope).type(alias);
    for (const { alias, isStatic, target } of usings) {
      if (alias === undefined && isStatic) {
        const holder = this.#outside(scope).type(target);
        const found = holder.kind === "named" && this.#nested(holder, part, args);
        if (found) return found;
      }
    }
    for (const namespace of this.#namespacesOf(scope)) {
      const found = this.#inNamespace(namespace, part, args);
      if (found) return found;
    }
    return undefined;
  }

  /** The namespaces that a scope imports. Inside a namespace, a directive may name another relative to it. */
  #namespacesOf(scope: Scope): readonly string[] {
    let names = imports.get(scope);
    if (!names) {
      const bases: string[] = [];
      for (let base: Scope | undefined = scope; base; base = base.parent) bases.push(base.namespace);
      names = this.#usingsOf(scope).flatMap(({ alias, isStatic, target }) =>
        alias !== undefined || isStatic || target.kind !== "name"
          ? []
          : (target.rooted ? [""] : bases).map((base) => join(base, textOf(target))),
      );
      imports.set(scope, names);
    }
    return names;
  }
}
