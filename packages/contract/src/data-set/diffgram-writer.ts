// Writes a DataSet's rows: their present values, then the earlier ones of those that have changed, then their errors.

import { XML_NAMESPACE, XmlName, type XmlWriter } from "@indigojs/xml";
import { mismatch, SerializationError, within } from "../errors.ts";
import { asRecord, checkKeys } from "../types/members.ts";
import { XSI_NIL } from "../types/namespaces.ts";
import type { WriteContext } from "../types/references.ts";
import type { Type } from "../types/type.ts";
import { cellTypeOf, ROW_MARKS, simpleTypeOf } from "./columns.ts";
import { encodedName } from "./schema-writer.ts";
import { type CellsWriter, LONG_TABLE, unrollCellsWriter } from "./unrolled.ts";
import { type DataColumn, type DataRow, type DataSet, type DataTable, DIFFGRAM_NAMESPACE, MSDATA } from "./values.ts";

const diffgr = (localName: string): XmlName => new XmlName(localName, DIFFGRAM_NAMESPACE, "diffgr");
const [ID, HAS_CHANGES, HAS_ERRORS, ERROR] = [diffgr("id"), diffgr("hasChanges"), diffgr("hasErrors"), diffgr("Error")];
const ROW_ORDER = new XmlName("rowOrder", MSDATA, "msdata");
const SPACE = new XmlName("space", XML_NAMESPACE, "xml");

interface Cell {
  readonly column: DataColumn;
  readonly key: string;
  readonly name: XmlName;
  readonly type: Type;
  readonly required: boolean;
  readonly inherited: boolean;
}

const hasErrors = (row: DataRow): boolean => row.$error !== undefined || row.$columnErrors !== undefined;

class TableWriter {
  readonly key: string;
  /** The places of the rows that need an entry in a later section. Deleted rows are numbered after the others. */
  readonly changed: number[] = [];
  readonly faulty: number[] = [];
  readonly #writer: XmlWriter;
  readonly #context: WriteContext;
  readonly #name: XmlName;
  readonly #rows: readonly DataRow[];
  readonly #deleted: readonly DataRow[];
  readonly #cells: readonly Cell[];
  readonly #keys: ReadonlySet<string>;
  readonly #idStem: string;
  readonly #unrolled: CellsWriter | undefined;

  constructor(writer: XmlWriter, context: WriteContext, set: DataSet, key: string, table: DataTable) {
    const { name = key, namespace = set.namespace ?? "", rows, deletedRows = [], columns } = table;
    for (const [label, list] of Object.entries({ rows, deletedRows }))
      if (!Array.isArray(list)) throw within(`tables.${key}.${label}`, mismatch("an array", list));
    const enforced = !context.unchecked && !/^false$/i.test(set.settings?.EnforceConstraints ?? "");
    const cells = columns.map((column): Cell => {
      const { mapping, type } = column;
      const localName = encodedName(column.name);
      return {
        column,
        key: column.name,
        name:
          mapping === "hidden"
            ? new XmlName(`hidden${localName}`, MSDATA)
            : new XmlName(localName, column.namespace ?? (mapping ? "" : namespace)),
        type: cellTypeOf(type),
        required: enforced && column.required === true,
        inherited: column.name in Object.prototype,
      };
    });
    const isAttribute = ({ column }: Cell): number =>
      Number(column.mapping === "attribute" || column.mapping === "hidden");
    this.key = key;
    this.#writer = writer;
    this.#context = context;
    this.#name = new XmlName(encodedName(name), namespace);
    // Without the mark, the row 11 of Table and the row 1 of Table1 would share an id.
    this.#idStem = /\d$/.test(key) ? `${key}_` : key;
    this.#rows = rows;
    this.#deleted = deletedRows;
    this.#cells = cells.toSorted((a, b) => isAttribute(b) - isAttribute(a));
    this.#keys = new Set([...cells.map((cell) => cell.key), ...ROW_MARKS]);
    if (rows.length >= LONG_TABLE) this.#unrolled = unrollCellsWriter(cells, (cell, row) => this.#write(cell, row));
  }

  get hasRows(): boolean {
    return this.#rows.length > 0;
  }

  writeCurrent(): void {
    const writer = this.#writer;
    const count = this.#rows.length;
    let index = 0;
    try {
      for (; index < count; index++) {
        const row: DataRow = asRecord(this.#rows[index]);
        const { $original, $state = $original && "modified" } = row;
        this.#start(index);
        if ($state !== undefined) {
          if ($state !== "added" && $state !== "modified")
            throw within("$state", mismatch('"added" or "modified", with deleted rows in deletedRows', $state));
          writer.attribute(HAS_CHANGES, $state === "added" ? "inserted" : $state);
          if ($state === "modified") this.changed.push(index);
        }
        this.#finish(row, index, true);
      }
    } catch (thrown) {
      throw this.#at(index, thrown);
    }
    for (const place of this.#deleted.keys()) this.changed.push(count + place);
  }

  writeBefore(index: number): void {
    try {
      const row: DataRow = asRecord(this.#row(index));
      const isDeleted = index >= this.#rows.length;
      if (!isDeleted && row.$original === undefined)
        throw new SerializationError(
          "is missing. A modified row needs the earlier values of the cells that have changed",
          "$original",
        );
      this.#start(index);
      this.#finish(isDeleted ? row : { ...row, ...asRecord(row.$original) }, index, isDeleted);
    } catch (thrown) {
      throw this.#at(index, thrown);
    }
  }

  writeErrors(index: number): void {
    const writer = this.#writer;
    const { $error, $columnErrors = {} } = this.#row(index);
    writer.startElement(this.#name);
    writer.attribute(ID, `${this.#idStem}${index + 1}`);
    if ($error !== undefined) writer.attribute(ERROR, `${$error}`);
    for (const [key, error] of Object.entries($columnErrors)) {
      const cell = this.#cells.find((each) => each.key === key);
      if (!cell) throw this.#at(index, new SerializationError("names no column", `$columnErrors.${key}`));
      writer.startElement(cell.column.mapping ? new XmlName(encodedName(key), cell.column.namespace) : cell.name);
      writer.attribute(ERROR, `${error}`);
      writer.endElement();
    }
    writer.endElement();
  }

  #row(index: number): DataRow {
    return (this.#rows[index] ?? this.#deleted[index - this.#rows.length]) as DataRow;
  }

  #at(index: number, thrown: unknown): unknown {
    const count = this.#rows.length;
    return within(`tables.${this.key}.${index < count ? `rows[${index}]` : `deletedRows[${index - count}]`}`, thrown);
  }

  #start(index: number): void {
    const writer = this.#writer;
    writer.startElement(this.#name);
    writer.attribute(ID, `${this.#idStem}${index + 1}`);
    writer.attribute(ROW_ORDER, `${index}`);
  }

  /** Writes a row's cells and its end tag. */
  #finish(row: DataRow, index: number, withErrors: boolean): void {
    const writer = this.#writer;
    if (withErrors && hasErrors(row)) {
      writer.attribute(HAS_ERRORS, "true");
      this.faulty.push(index);
    }
    let surplus = 0;
    for (const _ in row) surplus++;
    if (this.#unrolled) surplus -= this.#unrolled(writer, row, this.#context);
    else for (const cell of this.#cells) if (this.#write(cell, row)) surplus--;
    if (surplus !== 0) checkKeys(row, this.#keys);
    writer.endElement();
  }

  /** Writes a cell, and returns whether the row has its key. */
  #write(cell: Cell, row: DataRow): boolean {
    const value = cell.inherited && !Object.hasOwn(row, cell.key) ? undefined : row[cell.key];
    // A misspelt key is the likelier fault.
    if (value === undefined && cell.required) checkKeys(row, this.#keys);
    try {
      this.#cell(cell, value);
    } catch (thrown) {
      throw within(cell.key, thrown);
    }
    return value !== undefined;
  }

  #cell({ column: { mapping, type: columnType }, name, type, required }: Cell, value: unknown): void {
    const writer = this.#writer;
    if (value === null || value === undefined) {
      if (required) throw new SerializationError("has no value, and its column is required");
      if (mapping === "text") writer.attribute(XSI_NIL, "true");
    } else if (mapping === "attribute" || mapping === "hidden") {
      writer.attribute(name, simpleTypeOf(columnType).format(value));
    } else {
      if (!mapping) writer.startElement(name);
      // .NET drops a text of white space alone, unless it is marked.
      if (typeof value === "string" && value.charCodeAt(0) <= 32 && value.trim() === "")
        writer.attribute(SPACE, "preserve");
      type.writeContent(writer, value, this.#context);
      if (!mapping) writer.endElement();
    }
  }
}

/** Writes the rows of a DataSet whose structure has been checked. */
export function writeDiffGram(
  writer: XmlWriter,
  set: DataSet,
  context: WriteContext,
  rootName: string = set.name,
): void {
  const tables = Object.entries(set.tables).map(([key, table]) => new TableWriter(writer, context, set, key, table));
  const section = (name: XmlName, needed: boolean, write: (table: TableWriter) => void): void => {
    if (needed) writer.startElement(name);
    for (const table of tables) write(table);
    if (needed) writer.endElement();
  };
  writer.startElement(diffgr("diffgram"));
  writer.declare("msdata", MSDATA);
  writer.declare("", set.namespace ?? "");
  section(
    new XmlName(encodedName(rootName), set.namespace),
    tables.some(({ hasRows }) => hasRows),
    (table) => table.writeCurrent(),
  );
  section(
    diffgr("before"),
    tables.some(({ changed }) => changed.length > 0),
    (table) => {
      for (const index of table.changed) table.writeBefore(index);
    },
  );
  section(
    diffgr("errors"),
    tables.some(({ faulty }) => faulty.length > 0),
    (table) => {
      for (const index of table.faulty) table.writeErrors(index);
    },
  );
  writer.endElement();
}
