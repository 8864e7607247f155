// ADO.NET's DataSet and DataTable, as plain data.
import type { AnyInput, AnyValue } from "../types/any-type.ts";
import type { Primitives } from "../types/primitives.ts";
import type { Simplify } from "../types/values.ts";

export const MSDATA = "urn:schemas-microsoft-com:xml-msdata";
export const MSPROP = "urn:schemas-microsoft-com:xml-msprop";
/** The namespace of the DiffGram, which contains a DataSet's rows. */
export const DIFFGRAM_NAMESPACE = "urn:schemas-microsoft-com:xml-diffgram-v1";

/** The type of a column, by its name on `t`. `"anyType"` is .NET's `object`. */
export type ColumnType = keyof Primitives | "anyType";

/** Extra .NET metadata on a part of a DataSet. It is preserved so that the DataSet round-trips unchanged. */
export interface Annotated {
  /** Its `msdata:` attributes, such as `{ ReadOnly: "true" }`, `{ Expression: "Qty * Price" }` or `{ DeleteRule: "None" }`. */
  settings?: Readonly<Record<string, string>> | undefined;
  /** Its `ExtendedProperties`. */
  properties?: Readonly<Record<string, string>> | undefined;
}

/** A column of a {@link DataTable}. */
export interface DataColumn extends Annotated {
  name: string;
  type: ColumnType;
  /** Whether the column disallows null. */
  required?: boolean | undefined;
  maxLength?: number | undefined;
  /** The column's default value for new rows, as text. */
  default?: string | undefined;
  /** How the column appears in a row's XML, if not as a child element. */
  mapping?: "attribute" | "hidden" | "text" | undefined;
  namespace?: string | undefined;
  /** The column's XML Schema type, if `type` does not imply it. */
  schemaType?: string | undefined;
}

/** A row's change-tracking fields. A row with no `$state` is unchanged. */
export interface RowMarks<Cells> {
  $state?: "added" | "modified" | undefined;
  /** The original values of a modified row. Omitted cells are unchanged. */
  $original?: Partial<Cells> | undefined;
  $error?: string | undefined;
  $columnErrors?: Record<string, string> | undefined;
}

/** A row: each cell under its column's name, with `null` for `DBNull`. */
export type DataRow<Cells = Record<string, unknown>> = Cells & RowMarks<Cells>;

/** A table without its rows. */
export interface TableSchema extends Annotated {
  /** The table's name. Default: its key in `tables`. */
  name?: string | undefined;
  /** The table's namespace. Default: the DataSet's. */
  namespace?: string | undefined;
  columns: readonly DataColumn[];
  primaryKey?: readonly string[] | undefined;
  uniqueKeys?: readonly (readonly string[])[] | undefined;
}

/** ADO.NET's `DataTable`. */
export interface DataTable<Cells = Record<string, unknown>> extends TableSchema {
  rows: DataRow<Cells>[];
  /** The deleted rows, with their original values. */
  deletedRows?: DataRow<Cells>[] | undefined;
}

/** A foreign key between two tables, which are named by their keys in `tables`. */
export interface DataRelation extends Annotated {
  name: string;
  parentTable: string;
  parentColumns: readonly string[];
  childTable: string;
  childColumns: readonly string[];
  nested?: boolean | undefined;
  /** False when .NET does not enforce it. */
  enforced?: boolean | undefined;
}

/** A DataSet without its rows. */
export interface DataSetSchema extends Annotated {
  name: string;
  namespace?: string | undefined;
  tables: Readonly<Record<string, TableSchema>>;
  relations?: readonly DataRelation[] | undefined;
}

/**
 * ADO.NET's `DataSet`.
 *
 * @example
 * ```ts
 * const shop: DataSet = {
 *   name: "Shop",
 *   tables: { Orders: { columns: [{ name: "Id", type: "int" }], rows: [{ Id: 1 }, { Id: 2, $state: "added" }] } },
 * };
 * ```
 */
export interface DataSet extends DataSetSchema {
  tables: Record<string, DataTable>;
}

type Cell<C extends DataColumn, Side extends "out" | "in"> = C["type"] extends keyof Primitives
  ? Primitives[C["type"]]["~types"][Side]
  : { out: AnyValue; in: AnyInput }[Side];

type Nullable<C extends DataColumn, Side extends "out" | "in"> = {
  [Each in Exclude<C, { required: true }> as Each["name"]]: Cell<Each, Side> | null;
};

type Cells<C extends DataColumn, Side extends "out" | "in"> = Simplify<
  { [Each in Extract<C, { required: true }> as Each["name"]]: Cell<Each, Side> } & (Side extends "in"
    ? Partial<Nullable<C, Side>>
    : Nullable<C, Side>)
>;

type TypedTables<S extends DataSetSchema, Side extends "out" | "in"> = {
  -readonly [Key in keyof S["tables"]]: Partial<TableSchema> &
    Pick<DataTable<Cells<S["tables"][Key]["columns"][number], Side>>, "rows" | "deletedRows">;
};

/** The value of a typed DataSet. Any schema information that it omits comes from the type. */
export type TypedDataSet<S extends DataSetSchema, Side extends "out" | "in" = "out"> = Partial<
  Omit<DataSetSchema, "tables">
> & {
  tables: Side extends "in" ? Partial<TypedTables<S, Side>> : TypedTables<S, Side>;
};
