import { inWcf, knownAttribute } from "../attributes.ts";
import { type Assembly, type Attribute, named, once, type Place, type TypeDef, type TypeRef } from "../model.ts";
import type { References } from "../source/source-assembly.ts";
import { CompiledType } from "./compiled-type.ts";
import { type Image, readImage } from "./image.ts";
import { type Resolver, readArguments, readSignature, readSlot } from "./signatures.ts";
import { type Row, type Table, Tables } from "./tables.ts";

const MAX_NESTING = 32;

/** An assembly's metadata. None of its code is run. */
export class CompiledAssembly implements Assembly, Resolver {
  readonly name: string;
  readonly place: Place;
  readonly image: Image;
  readonly tables: Tables;
  readonly types: readonly CompiledType[];
  readonly #byName: ReadonlyMap<string, CompiledType>;
  readonly #byRow = new Map<number, CompiledType>();
  readonly #references: References;
  readonly #docs: () => ReadonlyMap<string, string>;

  /** @param docs Gives the XML file of doc comments that the compiler wrote beside it, if there is one. */
  constructor(
    bytes: Buffer,
    document: string,
    references: References,
    docs: () => string | undefined = () => undefined,
  ) {
    this.place = { document };
    this.image = readImage(bytes, document);
    this.tables = new Tables(this.image, document);
    this.#references = references;
    this.name = this.tables.count("Assembly") > 0 ? this.tables.string("Assembly", 1, 7) : "";
    this.types = this.tables.rows("TypeDef").map((row) => this.#typeAt(row, 0));
    this.#byName = new Map(this.types.map((type) => [type.fullName, type]));
    this.#docs = once(() => {
      const entries = (docs() ?? "").split('<member name="').slice(1);
      // Overloads have their parameters in their names. The first stands for all.
      return new Map(entries.reverse().map((entry) => [/^[^"(]*/.exec(entry)?.[0] ?? "", entry]));
    });
  }

  get attributes(): Attribute[] {
    return [...this.attributesOf("Module", 1), ...this.attributesOf("Assembly", 1)];
  }

  find(fullName: string): TypeDef[] {
    const type = this.#byName.get(fullName);
    return type ? [type] : [];
  }

  /** A doc comment, by an id such as `T:Shop.Order`. */
  docOf(id: string): string | undefined {
    return this.#docs().get(id);
  }

  system(name: string): TypeDef {
    return this.#references.system(name);
  }

  byName(fullName: string, assembly: string | undefined): TypeRef {
    const [def] = assembly === undefined || assembly === this.name ? this.find(fullName) : [];
    const [found] = def ? [def] : this.#references.find(fullName, assembly);
    if (found) return named(found);
    const advice = `Put ${assembly ?? "its assembly"}.dll beside this file, or pass it with --reference.`;
    return { kind: "missing", name: fullName, place: this.place, advice };
  }

  token(coded: number, depth: number): TypeRef {
    const target = this.tables.decode("TypeDefOrRef", coded);
    // Compilers put a TypeSpec only at the top. Below it, a few bytes could stand for an endless signature.
    if (target.table === "TypeSpec" && depth > 0) throw this.tables.stream.damaged("a signature refers to another");
    return this.typeOf(target);
  }

  typeOf({ table, row }: Row): TypeRef {
    if (table === "TypeDef") return named(this.#typeAt(row, 0));
    if (table === "TypeSpec") return readSlot(this.tables.blob(table, row, 0), this).type;
    const { fullName, assembly } = this.nameOf({ table, row });
    return this.byName(fullName, assembly);
  }

  /** The name of a row of TypeRef or TypeDef, with nothing loaded. */
  nameOf({ table, row }: Row, depth = 0): { fullName: string; assembly?: string | undefined } {
    const { tables } = this;
    if (table !== "TypeRef") return { fullName: table === "TypeDef" ? this.#typeAt(row, 0).fullName : "" };
    if (depth > MAX_NESTING) throw tables.stream.damaged("a type lies within itself");
    const [scope, name, namespace] = [
      tables.target(table, row, 0),
      tables.string(table, row, 1),
      tables.string(table, row, 2),
    ];
    if (scope.table === "TypeRef") {
      const outer = this.nameOf(scope, depth + 1);
      return { ...outer, fullName: `${outer.fullName}+${name}` };
    }
    const assembly = scope.table === "AssemblyRef" ? tables.string(scope.table, scope.row, 6) : undefined;
    return { fullName: inWcf(namespace ? `${namespace}.${name}` : name), assembly };
  }

  attributesOf(owner: Table, ownerRow: number): Attribute[] {
    const { tables, place } = this;
    return tables.pointingTo("CustomAttribute", 0, owner, ownerRow).flatMap((row) => {
      const { table, row: method } = tables.target("CustomAttribute", row, 1);
      const type = table === "MemberRef" ? tables.target(table, method, 0) : undefined;
      if (type?.table !== "TypeRef") return [];
      const name = knownAttribute(tables.string(type.table, type.row, 2), tables.string(type.table, type.row, 1));
      if (name === undefined) return [];
      const values = once(() =>
        readArguments(
          tables.blob("CustomAttribute", row, 2),
          readSignature(tables.blob(table, method, 2), this).parameters,
          this,
        ),
      );
      return {
        name,
        place,
        get args() {
          return values().args;
        },
        get named() {
          return values().named;
        },
      };
    });
  }

  #typeAt(row: number, depth: number): CompiledType {
    let type = this.#byRow.get(row);
    if (type) return type;
    if (depth > MAX_NESTING) throw this.tables.stream.damaged("a type lies within itself");
    const [nesting] = this.tables.pointingTo("NestedClass", 0, "TypeDef", row);
    const outer =
      nesting === undefined ? undefined : this.#typeAt(this.tables.number("NestedClass", nesting, 1), depth + 1);
    if (outer && outer.depth > MAX_NESTING) throw this.tables.stream.damaged("types are nested too deeply");
    type = new CompiledType(this, row, outer);
    this.#byRow.set(row, type);
    return type;
  }
}
