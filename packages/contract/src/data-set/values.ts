// ADO.NET's DataSet and DataTable, as plain data.
import type { AnyInput, AnyValue } from "../types/any-type.ts";
import type { Primitives } from "../types/primitives.ts";
import type { Simplify } from "../types/values.ts";

export const MSDATA = "urn:schemas-microsoft-com:xml-msdata";
export const MSPROP = "urn:schemas-microsoft-com:xml-msprop";
/** The namespace of the DiffGram, in which a DataSet's rows travel. */
export const DIFFGRAM_NAMESPACE = "urn:schemas-microsoft-com:xml-diffgram-v1";

/** The type of a column, by its name on `t`. `"anyType"` is .NET's `object`. */
export type ColumnType = keyof Primitives | "anyType";

/** What .NET says of a part beyond its structure. It is kept, so that it goes back as it came. */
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
  /** It takes no null. */
  required?: boolean | undefined;
  maxLength?: number | undefined;
  /** The text of the value that .NET gives a new row. */
  default?: string | undefined;
  /** Where it lies in a row's XML, when it is not a child element. */
  mapping?: "attribute" | "hidden" | "text" | undefined;
  namespace?: string | undefined;
  /** Its type in XML Schema, where `type` does not imply that. */
  schemaType?: string | undefined;
}

/** What a row has beside its cells. A row with no `$state` is unchanged. */
export interface RowMarks<Cells> {
  $state?: "added" | "modified" | undefined;
  /** The values that a modified row had before. Cells that are left out have not changed. */
  $original?: Partial<Cells> | undefined;
  $error?: string | undefined;
  $columnErrors?: Record<string, string> | undefined;
}

/** A row: each cell under its column's name, with `null` for `DBNull`. */
export type DataRow<Cells = Record<string, unknown>> = Cells & RowMarks<Cells>;

/** A table without its rows. */
export interface TableSchema extends Annotated {
  /** Default: its key in `tables`. */
  name?: string | undefined;
  /** Default: the DataSet's. */
  namespace?: string | undefined;
  columns: readonly DataColumn[];
  primaryKey?: readonly string[] | undefined;
  uniqueKeys?: readonly (readonly string[])[] | undefined;
}

/** ADO.NET's `DataTable`. */
export interface DataTable<Cells = Record<string, unknown>> extends TableSchema {
  rows: DataRow<Cells>[];
  /** The rows that have been deleted, with the values that they had. */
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

/** The value of a typed DataSet. What it leaves out of the schema is taken from the type. */
export type TypedDataSet<S extends DataSetSchema, Side extends "out" | "in" = "out"> = Partial<
  Omit<DataSetSchema, "tables">
> & {
  tables: Side extends "in" ? Partial<TypedTables<S, Side>> : TypedTables<S, Side>;
};
