// The metadata tables: ECMA-335, II.22 and II.24.2.6.
import { append } from "../model.ts";
import { Bytes } from "./bytes.ts";
import type { Image } from "./image.ts";

// Each table in the order of its number, with its columns: a size in bytes, a heap, a table or a coded index.
const COLUMNS = {
  Module: "2 string guid guid guid",
  TypeRef: "ResolutionScope string string",
  TypeDef: "4 string string TypeDefOrRef Field Method",
  FieldPtr: "Field",
  Field: "2 string blob",
  MethodPtr: "Method",
  Method: "4 2 2 string blob Param",
  ParamPtr: "Param",
  Param: "2 2 string",
  InterfaceImpl: "TypeDef TypeDefOrRef",
  MemberRef: "MemberRefParent string blob",
  Constant: "2 HasConstant blob",
  CustomAttribute: "HasCustomAttribute CustomAttributeType blob",
  FieldMarshal: "HasFieldMarshal blob",
  DeclSecurity: "2 HasDeclSecurity blob",
  ClassLayout: "2 4 TypeDef",
  FieldLayout: "4 Field",
  StandAloneSig: "blob",
  EventMap: "TypeDef Event",
  EventPtr: "Event",
  Event: "2 string TypeDefOrRef",
  PropertyMap: "TypeDef Property",
  PropertyPtr: "Property",
  Property: "2 string blob",
  MethodSemantics: "2 Method HasSemantics",
  MethodImpl: "TypeDef MethodDefOrRef MethodDefOrRef",
  ModuleRef: "string",
  TypeSpec: "blob",
  ImplMap: "2 MemberForwarded string ModuleRef",
  FieldRva: "4 Field",
  EncLog: "4 4",
  EncMap: "4",
  Assembly: "4 2 2 2 2 4 blob string string",
  AssemblyProcessor: "4",
  AssemblyOs: "4 4 4",
  AssemblyRef: "2 2 2 2 4 blob string string blob",
  AssemblyRefProcessor: "4 AssemblyRef",
  AssemblyRefOs: "4 4 4 AssemblyRef",
  File: "4 string blob",
  ExportedType: "4 4 string string Implementation",
  ManifestResource: "4 4 string Implementation",
  NestedClass: "TypeDef TypeDef",
  GenericParam: "2 2 TypeOrMethodDef string",
  MethodSpec: "MethodDefOrRef blob",
  GenericParamConstraint: "GenericParam TypeDefOrRef",
} as const;

export type Table = keyof typeof COLUMNS;

const CODED: Readonly<Record<string, readonly string[]>> = Object.fromEntries(
  Object.entries({
    TypeDefOrRef: "TypeDef TypeRef TypeSpec",
    HasConstant: "Field Param Property",
    HasCustomAttribute: `Method Field TypeRef TypeDef Param InterfaceImpl MemberRef Module DeclSecurity Property Event
      StandAloneSig ModuleRef TypeSpec Assembly AssemblyRef File ExportedType ManifestResource GenericParam
      GenericParamConstraint MethodSpec`,
    HasFieldMarshal: "Field Param",
    HasDeclSecurity: "TypeDef Method Assembly",
    MemberRefParent: "TypeDef TypeRef ModuleRef Method TypeSpec",
    HasSemantics: "Event Property",
    MethodDefOrRef: "Method MemberRef",
    MemberForwarded: "Field Method",
    Implementation: "File AssemblyRef ExportedType",
    CustomAttributeType: "- - Method MemberRef -",
    ResolutionScope: "Module ModuleRef AssemblyRef TypeRef",
    TypeOrMethodDef: "TypeDef Method",
  }).map(([name, tables]) => [name, tables.split(/\s+/)]),
);

const tagBits = (tables: readonly string[]): number => Math.ceil(Math.log2(tables.length));
const MAX_NAME = 1024;
const MAX_TYPES = 200_000;

/** A row of some table. The number 0 is no row. */
export interface Row {
  readonly table: Table;
  readonly row: number;
}

interface Layout {
  readonly bytes: Bytes;
  readonly rowSize: number;
  readonly columns: readonly { readonly kind: string; readonly offset: number; readonly size: number }[];
}

/** Reads the cells of an assembly's tables, and what they point to in its heaps. Rows count from 1. */
export class Tables {
  readonly stream: Bytes;
  readonly #strings: Bytes;
  readonly #blobs: Bytes;
  readonly #counts = new Map<string, number>();
  readonly #layouts = new Map<string, Layout>();
  readonly #indexes = new Map<string, Map<string, number[]>>();

  constructor({ streams }: Image, document: string) {
    const empty = new Bytes(Buffer.alloc(0), document);
    const stream = streams.get("#~") ?? streams.get("#-");
    if (!stream) throw empty.damaged("it has no tables");
    this.stream = stream;
    this.#strings = streams.get("#Strings") ?? empty;
    this.#blobs = streams.get("#Blob") ?? empty;
    const heaps = stream.seek(6).uint(1);
    const present = stream.seek(8).slice(8).buffer.readBigUInt64LE();
    stream.skip(8);
    const names = Object.keys(COLUMNS);
    for (let number = 0; number < 64; number++)
      if ((present >> BigInt(number)) & 1n) this.#counts.set(names[number] ?? "", stream.uint(4));
    if (heaps & 0x40) stream.skip(4);
    const sizeOf = (kind: string): number => {
      const heap = ["string", "guid", "blob"].indexOf(kind);
      if (heap >= 0) return heaps & (1 << heap) ? 4 : 2;
      const tables = CODED[kind] ?? [kind];
      return (
        Number(kind) || (tables.some((table) => this.count(table as Table) >= 1 << (16 - tagBits(tables))) ? 4 : 2)
      );
    };
    for (const [name, kinds] of Object.entries(COLUMNS)) {
      let rowSize = 0;
      const columns = kinds.split(" ").map((kind) => {
        rowSize += sizeOf(kind);
        return { kind, offset: rowSize - sizeOf(kind), size: sizeOf(kind) };
      });
      this.#layouts.set(name, { bytes: stream.slice(rowSize * this.count(name as Table)), rowSize, columns });
    }
    if (names.some((name) => name.endsWith("Ptr") && this.count(name as Table) > 0))
      throw stream.damaged("its tables are indirect, as after Edit and Continue or obfuscation");
    if (this.count("TypeDef") > MAX_TYPES) throw stream.damaged(`it has more than ${MAX_TYPES} types`);
  }

  count(table: Table): number {
    return this.#counts.get(table) ?? 0;
  }

  /** The numbers of a table's rows. */
  rows(table: Table, first = 1, end: number = this.count(table) + 1): number[] {
    if (first < 1 || end < first || end > this.count(table) + 1)
      throw this.stream.damaged(`a list lies outside the table ${table}`);
    return Array.from({ length: end - first }, (_, index) => first + index);
  }

  number(table: Table, row: number, column: number): number {
    const { bytes, rowSize, columns } = this.#layouts.get(table) as Layout;
    const { offset, size } = columns[column] as Layout["columns"][number];
    if (row < 1 || row > this.count(table)) throw bytes.damaged(`the table ${table} has no row ${row}`);
    return bytes.seek((row - 1) * rowSize + offset).uint(size);
  }

  string(table: Table, row: number, column: number): string {
    return this.#strings.seek(this.number(table, row, column)).terminated(MAX_NAME);
  }

  blob(table: Table, row: number, column: number): Bytes {
    const heap = this.#blobs.seek(this.number(table, row, column));
    return heap.slice(heap.compressed());
  }

  /** The row that a cell points to. */
  target(table: Table, row: number, column: number): Row {
    return this.decode(this.#kind(table, column), this.number(table, row, column));
  }

  decode(kind: string, value: number): Row {
    const tables = CODED[kind] ?? [kind];
    const tags = 1 << tagBits(tables);
    const table = tables[value % tags];
    if (table === undefined || table === "-") throw this.stream.damaged("an index names no table");
    return { table: table as Table, row: Math.floor(value / tags) };
  }

  /** The rows that a row owns: from where its cell points, up to where the next row's does. */
  list(table: Table, row: number, column: number): number[] {
    const end = row < this.count(table) ? this.number(table, row + 1, column) : undefined;
    return this.rows(this.#kind(table, column) as Table, this.number(table, row, column), end);
  }

  /** The rows of a table whose cell in a column points to a row. */
  pointingTo(table: Table, column: number, to: Table, row: number): readonly number[] {
    let index = this.#indexes.get(`${table} ${column}`);
    if (!index) {
      index = new Map();
      for (const each of this.rows(table)) {
        const target = this.target(table, each, column);
        append(index, `${target.table} ${target.row}`, each);
      }
      this.#indexes.set(`${table} ${column}`, index);
    }
    return index.get(`${to} ${row}`) ?? [];
  }

  #kind(table: Table, column: number): string {
    return this.#layouts.get(table)?.columns[column]?.kind ?? "";
  }
}
