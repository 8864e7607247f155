import { dirname } from "node:path";
import { inWcf } from "../attributes.ts";
import { type Assembly, type Attribute, append, invalid, type TypeDef, type TypeRef } from "../model.ts";
import { Cursor } from "./cursor.ts";
import { tokenize } from "./lexer.ts";
import { Names, type Surroundings } from "./names.ts";
import { parse } from "./parser.ts";
import { SourceType } from "./source-type.ts";
import type { Declaration, FileSyntax, Using } from "./syntax.ts";

/** Where an assembly finds the types that it does not define. */
export interface References {
  /** The types with a full name. `assembly` names the one that should have it, where that is known. */
  find(fullName: string, assembly?: string): readonly TypeDef[];
  /** One of .NET's own types, by its name after `System.`. */
  system(name: string): TypeDef;
}

const NONE: readonly TypeDef[] = [];

/** C# files that are compiled together. */
export class SourceAssembly implements Assembly {
  readonly name: string;
  readonly types: SourceType[] = [];
  readonly #byName = new Map<string, SourceType[]>();
  readonly #lookedUp = new Map<string, Map<string, readonly TypeDef[]>>();
  readonly #files: FileSyntax[] = [];
  readonly #usings: Using[] = [];
  readonly #world: Surroundings;
  #attributes: Attribute[] | undefined;

  constructor(name: string, references: References) {
    this.name = name;
    this.#world = {
      globalUsings: this.#usings,
      system: (type) => references.system(type),
      lookUp: (namespace, name, document) => {
        // Each name is looked for in every namespace that its file imports, and is in nearly none of them.
        const seen = this.#lookedUp.get(name) ?? new Map<string, readonly TypeDef[]>();
        let types = seen.get(namespace);
        if (!types) {
          const fullName = inWcf(namespace ? `${namespace}.${name}` : name);
          types = this.#byName.get(fullName) ?? references.find(fullName);
          this.#lookedUp.set(name, seen.set(namespace, types.length > 0 ? types : NONE));
        }
        return nearest(types, document);
      },
    };
  }

  /** @param onUndefined Is called when a symbol that nothing defines decides about a part of a contract. */
  add(
    text: string,
    document: string,
    symbols: ReadonlySet<string>,
    onUndefined?: (symbol: string, line: number) => void,
  ): void {
    const file = parse(tokenize(text, document, symbols, onUndefined), document);
    if (file.attributes.length > 0) this.#files.push(file);
    this.#usings.push(...file.globalUsings);
    for (const declaration of file.declarations) this.#declare(declaration, undefined);
  }

  get attributes(): Attribute[] {
    this.#attributes ??= this.#files.flatMap(({ scope, attributes }) =>
      new Names(this.#world, scope).attributes(attributes, "assembly", "module"),
    );
    return this.#attributes;
  }

  find(fullName: string): readonly TypeDef[] {
    return this.#byName.get(fullName) ?? [];
  }

  /** The type that some C# names, with no using directives but the global ones. */
  resolve(text: string, document: string): TypeRef {
    const cursor = new Cursor(tokenize(text, document, new Set()), document);
    const syntax = cursor.type();
    if (!cursor.done) cursor.unexpected("the end");
    return new Names(this.#world, { document, namespace: "", usings: [], parent: undefined }).type(syntax);
  }

  #declare(declaration: Declaration, outer: SourceType | undefined): void {
    const { name, typeParameters, scope, modifiers } = declaration;
    const prefix = outer ? `${outer.fullName}+` : scope.namespace && `${scope.namespace}.`;
    const fullName = `${prefix}${name}${typeParameters.length > 0 ? `\`${typeParameters.length}` : ""}`;
    let type = this.#byName
      .get(fullName)
      ?.find(
        (other) =>
          other.outer === outer && [modifiers, other.parts[0]?.modifiers].every((each) => each?.includes("partial")),
      );
    if (type) type.parts.push(declaration);
    else {
      type = new SourceType(declaration, fullName, outer, this, this.#world);
      this.types.push(type);
      append(this.#byName, fullName, type);
    }
    for (const nested of declaration.nested) this.#declare(nested, type);
  }
}

/** Of several types with one name, the one in the same file or else in the same folder. */
function nearest(types: readonly TypeDef[], document: string): TypeDef | undefined {
  // Projects may each have a copy of a type that an older .NET lacks.
  if (types.length < 2 || types[0]?.fullName.startsWith("System.")) return types[0];
  for (const part of [(path: string) => path, dirname]) {
    const near = types.filter(({ place }) => part(place.document) === part(document));
    if (near.length === 1) return near[0];
  }
  const places = types.slice(0, 4).map(({ place }) => place.document);
  throw invalid(
    { document },
    `${types[0]?.fullName} is defined in ${places.join(" and in ")}. Pass the project, or only the files that belong together.`,
  );
}
