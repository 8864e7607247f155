// Code for the rows of one long table. Its columns may have come from a peer, so the amount of such code is bounded.
import type { XmlName, XmlReader, XmlWriter } from "@indigojs/xml";
import { within } from "../errors.ts";
import { Code, literal } from "../types/code.ts";
import type { ReadContext, WriteContext } from "../types/references.ts";
import type { Type } from "../types/type.ts";
import type { DataColumn, DataRow } from "./values.ts";

/** The number of rows from which a table repays its code. */
export const LONG_TABLE = 2000;
const MAX_COLUMNS = 128;

interface Cell {
  readonly column: DataColumn;
  readonly key: string;
  readonly type: Type;
}

function arePlain(cells: readonly Cell[]): boolean {
  return cells.length <= MAX_COLUMNS && cells.every(({ column, key }) => !column.mapping && !(key in Object.prototype));
}

// V8 keeps generated source through several full collections. Past this many characters, new tables use the loops.
let room = 2 ** 21;
const sources = new Set<string>();

function compileIfRoom<T>(code: Code, source: string): T | undefined {
  if (!sources.has(source)) {
    if (source.length > room) return undefined;
    room -= source.length;
    sources.add(source);
  }
  return code.compile(source);
}

function guarded(code: Code, statements: readonly string[]): string {
  return `let key, count = 0, member;
    try { ${statements.join("\n")} } catch (thrown) { throw key === undefined ? thrown : ${code.constant(within)}(key, thrown); }
    return count;`;
}

/** Reads cells for as long as they are in order and have no attribute, and returns their number. */
export type CellsReader = (reader: XmlReader, row: DataRow, context: ReadContext) => number;

export function unrollCellsReader(
  cells: readonly (Cell & { readonly localName: string | undefined })[],
): CellsReader | undefined {
  if (!arePlain(cells)) return undefined;
  const code = new Code();
  const reads = cells.map(({ key, type, localName }) =>
    localName === undefined
      ? ""
      : `if (reader.moveToElement() && reader.localName === ${literal(localName)} && reader.attributes.length === 0) {
          key = ${literal(key)}; row[${literal(key)}] = ${code.constant(type)}.readContent(reader, context); key = undefined; count++;
        }`,
  );
  return compileIfRoom(code, `(reader, row, context) => { ${guarded(code, reads)} }`);
}

/** Writes a row's cells, and returns the number of those that are not `undefined`. */
export type CellsWriter = (writer: XmlWriter, row: DataRow, context: WriteContext) => number;

/** @param writeOther Writes a cell that is null, or text that may be all white space. */
export function unrollCellsWriter<C extends Cell & { readonly name: XmlName }>(
  cells: readonly C[],
  writeOther: (cell: C, row: DataRow) => void,
): CellsWriter | undefined {
  if (!arePlain(cells)) return undefined;
  const code = new Code();
  const writes = cells.map(
    (cell) => `
      member = row[${literal(cell.key)}];
      if (member !== undefined) count++;
      if (member === undefined || member === null || (typeof member === "string" && member.charCodeAt(0) <= 32))
        ${code.constant(writeOther)}(${code.constant(cell)}, row);
      else {
        key = ${literal(cell.key)};
        writer.startElement(${code.constant(cell.name)}); ${code.constant(cell.type)}.writeContent(writer, member, context); writer.endElement();
        key = undefined;
      }`,
  );
  return compileIfRoom(code, `(writer, row, context) => { ${guarded(code, writes)} }`);
}
