// Reads a DataSet's rows: their present values, then the earlier ones of those that have changed, then their errors.

import { decodeXmlName, detached, XML_NAMESPACE, type XmlReader, XSI_NAMESPACE } from "@indigojs/xml";
import { within } from "../errors.ts";
import type { ReadContext } from "../types/references.ts";
import type { Type } from "../types/type.ts";
import { cellTypeOf, checkColumnName, simpleTypeOf } from "./columns.ts";
import { type CellsReader, LONG_TABLE, unrollCellsReader } from "./unrolled.ts";
import {
  type DataColumn,
  type DataRow,
  type DataSet,
  type DataSetSchema,
  type DataTable,
  DIFFGRAM_NAMESPACE,
  MSDATA,
} from "./values.ts";

interface Cell {
  readonly column: DataColumn;
  readonly key: string;
  readonly type: Type;
  /** The name that its element had, and the cell that followed it, when they were last met. */
  localName: string | undefined;
  next: Cell | undefined;
}

class TableReader {
  readonly key: string;
  readonly table: DataTable;
  readonly cells = new Map<string, Cell>();
  readonly text: Cell | undefined;
  first: Cell | undefined;
  /** The `rowOrder` of each row. Nested rows come in their parents' order. */
  readonly orders: number[] = [];
  /** The rows that a later section refers to, by their ids. */
  readonly marked = new Map<string, DataRow>();
  /** A row of nulls. Its copies have each key as their own, even `__proto__`. */
  #blank: DataRow | undefined;
  hasGrown = false;
  unrolled: CellsReader | undefined;

  constructor(key: string, table: DataTable) {
    this.key = key;
    this.table = table;
    for (const column of table.columns) this.#add(column);
    this.text = [...this.cells.values()].find(({ column }) => column.mapping === "text");
  }

  newRow(): DataRow {
    this.#blank ??= Object.fromEntries(Array.from(this.cells.keys(), (key) => [key, null]));
    return { ...this.#blank };
  }

  /** A column that the schema lacks is added as text, so that nothing is lost. */
  cell(localName: string, row: DataRow, mapping?: DataColumn["mapping"]): Cell {
    const name = decodeXmlName(localName);
    const known = this.cells.get(name);
    if (known && Object.hasOwn(row, name)) return known;
    Object.defineProperty(row, checkColumnName(name), {
      value: null,
      enumerable: true,
      writable: true,
      configurable: true,
    });
    if (known) return known;
    const column: DataColumn = { name, type: "string", ...(mapping && { mapping }) };
    (this.table.columns as DataColumn[]).push(column);
    this.hasGrown = true;
    this.unrolled = undefined;
    this.#blank = undefined;
    return this.#add(column);
  }

  #add(column: DataColumn): Cell {
    const type = cellTypeOf(column.type);
    const cell = { column, key: column.name, type, localName: undefined, next: undefined };
    this.cells.set(column.name, cell);
    return cell;
  }
}

/** Fills the tables of one DataSet. */
export class DiffGramReader {
  readonly #reader: XmlReader;
  readonly #context: ReadContext;
  readonly #schema: DataSetSchema;
  readonly #tables: TableReader[] = [];
  readonly #byName = new Map<string, TableReader[]>();
  #nulls = 0;

  constructor(reader: XmlReader, context: ReadContext, schema: DataSetSchema) {
    this.#reader = reader;
    this.#context = context;
    this.#schema = schema;
    for (const [key, table] of Object.entries(schema.tables))
      this.#add(key, { ...table, columns: [...table.columns], rows: [] });
  }

  /** Reads a DiffGram, or a plain element of rows. */
  read(): void {
    const reader = this.#reader;
    if (reader.namespace !== DIFFGRAM_NAMESPACE) {
      this.#each(() => this.#current());
      return;
    }
    this.#each(() => {
      if (reader.namespace !== DIFFGRAM_NAMESPACE) this.#each(() => this.#current());
      else if (reader.localName === "before") this.#each(() => this.#before());
      else if (reader.localName === "errors") this.#each(() => this.#errors());
      else reader.skip();
    });
  }

  finish(): DataSet {
    for (const each of this.#tables) {
      const { table, orders } = each;
      if (orders.some((order, index) => order < (orders[index - 1] ?? 0))) {
        const { rows } = table;
        const places = [...orders.keys()].sort((a, b) => (orders[a] as number) - (orders[b] as number));
        table.rows = places.map((index) => rows[index] as DataRow);
      }
      if (!each.hasGrown) continue;
      const filled = (row: DataRow): DataRow => {
        this.#countNulls(each.cells.size, each);
        return { ...each.newRow(), ...row, ...(row.$original && { $original: filled(row.$original) }) };
      };
      table.rows = table.rows.map(filled);
      if (table.deletedRows) table.deletedRows = table.deletedRows.map(filled);
    }
    return { ...this.#schema, tables: Object.fromEntries(this.#tables.map(({ key, table }) => [key, table])) };
  }

  #each(readChild: () => void): void {
    const reader = this.#reader;
    for (reader.next(); reader.moveToElement(); ) readChild();
    reader.next();
  }

  #add(key: string, table: DataTable): TableReader {
    const added = new TableReader(key, table);
    const name = table.name ?? key;
    this.#tables.push(added);
    this.#byName.set(name, [...(this.#byName.get(name) ?? []), added]);
    return added;
  }

  #table(): TableReader {
    const { localName, namespace } = this.#reader;
    const name = decodeXmlName(localName);
    const named = this.#byName.get(name);
    if (named === undefined) return this.#add(name, { columns: [], rows: [] });
    const exact =
      named.length > 1 && named.find(({ table }) => (table.namespace ?? this.#schema.namespace ?? "") === namespace);
    return exact || (named[0] as TableReader);
  }

  #current(): void {
    const reader = this.#reader;
    const table = this.#table();
    const { rows } = table.table;
    const row = table.newRow();
    let id = "";
    let order = rows.length;
    let changes: string | undefined;
    let isMarked = false;
    for (const { localName, namespace, value } of reader.attributes) {
      if (localName === "rowOrder" && namespace === MSDATA) order = Number(value);
      else if (namespace !== DIFFGRAM_NAMESPACE) continue;
      else if (localName === "id") id = value;
      else if (localName === "hasChanges") changes = value;
      else isMarked = true;
    }
    if (isMarked || changes === "modified") table.marked.set(id, row);
    table.orders.push(order);
    const index = rows.push(row) - 1;
    if (index === LONG_TABLE && !table.hasGrown) table.unrolled = unrollCellsReader([...table.cells.values()]);
    try {
      this.#cells(table, row);
    } catch (thrown) {
      throw within(`tables.${table.key}.rows[${index}]`, thrown);
    }
    if (changes === "inserted") row.$state = "added";
    else if (changes === "modified") row.$state = "modified";
  }

  #before(): void {
    const table = this.#table();
    const id = this.#reader.attribute("id", DIFFGRAM_NAMESPACE) ?? "";
    const row = table.newRow();
    try {
      this.#cells(table, row);
    } catch (thrown) {
      throw within(`tables.${table.key}`, thrown);
    }
    const current = table.marked.get(id);
    if (current) {
      current.$original = row;
      return;
    }
    table.table.deletedRows ??= [];
    table.table.deletedRows.push(row);
    if (id !== "") table.marked.set(id, row);
  }

  #errors(): void {
    const reader = this.#reader;
    const row = this.#table().marked.get(reader.attribute("id", DIFFGRAM_NAMESPACE) ?? "") ?? {};
    const error = reader.attribute("Error", DIFFGRAM_NAMESPACE);
    const columns: [string, string][] = [];
    this.#each(() => {
      columns.push([decodeXmlName(reader.localName), reader.attribute("Error", DIFFGRAM_NAMESPACE) ?? ""]);
      reader.skip();
    });
    if (error !== undefined) row.$error = error;
    if (columns.length > 0) row.$columnErrors = Object.fromEntries(columns);
  }

  /** From a row's start tag, reads its cells and any rows nested in it, and moves past its end tag. */
  #cells(table: TableReader, row: DataRow): void {
    const reader = this.#reader;
    let cell: Cell | undefined;
    let count = 0;
    try {
      for (const { localName, namespace, value } of reader.attributes) {
        const hidden = namespace === MSDATA && localName.startsWith("hidden");
        if (
          !hidden &&
          (namespace === DIFFGRAM_NAMESPACE ||
            namespace === MSDATA ||
            namespace === XSI_NAMESPACE ||
            namespace === XML_NAMESPACE)
        )
          continue;
        cell = hidden
          ? table.cell(localName.slice("hidden".length), row, "hidden")
          : table.cell(localName, row, "attribute");
        row[cell.key] = simpleTypeOf(cell.column.type).parse(detached(value));
      }
      if (table.text) {
        cell = table.text;
        row[cell.key] = this.#value(cell);
      } else {
        let last: Cell | undefined;
        reader.next();
        if (table.unrolled) count = table.unrolled(reader, row, this.#context);
        for (; reader.moveToElement(); count++) {
          cell = last ? last.next : table.first;
          if (cell?.localName !== reader.localName || table.hasGrown || reader.attributes.length > 0) {
            cell = undefined;
            if (this.#isRow(table)) {
              this.#current();
              continue;
            }
            cell = table.cell(reader.localName, row);
            cell.localName = reader.localName;
            if (last) last.next = cell;
            else table.first = cell;
          }
          row[cell.key] = this.#value(cell);
          last = cell;
        }
        reader.next();
      }
    } catch (thrown) {
      throw cell ? within(cell.key, thrown) : thrown;
    }
    this.#context.weight += count + 1;
    this.#countNulls(table.cells.size - count, table);
  }

  #isRow(parent: TableReader): boolean {
    const reader = this.#reader;
    if (reader.attribute("id", DIFFGRAM_NAMESPACE) !== undefined) return true;
    const name = decodeXmlName(reader.localName);
    return !parent.cells.has(name) && this.#byName.has(name);
  }

  #value({ type }: Cell): unknown {
    const reader = this.#reader;
    const nil = reader.attributes.length > 0 ? reader.attribute("nil", XSI_NAMESPACE) : undefined;
    if (nil !== "true" && nil !== "1") return type.readContent(reader, this.#context);
    reader.skip();
    return null;
  }

  /** A null takes no room on the wire, so wide tables of empty rows count against the reader's limit on trees. */
  #countNulls(count: number, { cells }: TableReader): void {
    // V8 keeps a very wide row as a dictionary, at several times the size.
    this.#nulls += Math.max(count, 0) * (cells.size > 128 ? 8 : 1);
    if (this.#nulls < 1024) return;
    this.#reader.countTreeNodes(this.#nulls >> 4);
    this.#nulls = 0;
  }
}
