import { ConfigurationError } from "@indigojs/core";
import {
  decodeXmlName,
  encodeXmlName,
  type QName,
  TextXmlWriter,
  XmlElement,
  XmlName,
  type XmlReader,
  type XmlWriter,
  XSD_NAMESPACE,
} from "@indigojs/xml";
import { SerializationError, within } from "../errors.ts";
import { asRecord, checkKeys } from "../types/members.ts";
import { DATA_CONTRACT_NAMESPACE } from "../types/namespaces.ts";
import type { ReadContext, WriteContext } from "../types/references.ts";
import { Type } from "../types/type.ts";
import { DiffGramReader } from "./diffgram-reader.ts";
import { writeDiffGram } from "./diffgram-writer.ts";
import { dataSetElement, readDataSetSchema } from "./schema-reader.ts";
import { writeDataSetSchema } from "./schema-writer.ts";
import { type DataSet, type DataSetSchema, type DataTable, MSDATA } from "./values.ts";

const SYSTEM_DATA = `${DATA_CONTRACT_NAMESPACE}System.Data`;
const UNNAMED = "NewDataSet";
const SHARED_KEYS = ["name", "namespace", "settings", "properties"];
const SET_KEYS = new Set([...SHARED_KEYS, "tables", "relations"]);
const TABLE_KEYS = new Set([...SHARED_KEYS, "columns", "rows", "deletedRows", "primaryKey", "uniqueKeys"]);

/** From the start tag of an element that holds schemas and then rows, reads both, and moves past its end tag. */
function readSet(
  reader: XmlReader,
  context: ReadContext,
  declared?: DataSetSchema,
): { set: DataSet; mainTable: string | undefined } {
  const schemas: XmlElement[] = [];
  for (reader.next(); reader.moveToElement() && reader.isStart("schema", XSD_NAMESPACE); )
    schemas.push(XmlElement.read(reader));
  const sent = readDataSetSchema(schemas);
  // A typed DataSet may leave its tables out of the schema that it sends.
  const schema = declared && Object.keys(sent?.tables ?? {}).length === 0 ? structuredClone(declared) : sent;
  const tables = { ...structuredClone(declared?.tables), ...schema?.tables };
  const rows = new DiffGramReader(reader, context, { name: UNNAMED, ...schema, tables });
  while (reader.moveToElement()) rows.read();
  reader.next();
  return {
    set: rows.finish(),
    mainTable: schemas.map(dataSetElement).find(Boolean)?.attribute("MainDataTable", MSDATA),
  };
}

/** The type of an ADO.NET `DataSet`. It is either `t.dataSet`, or a typed DataSet that has a schema. */
export class DataSetType<Out = DataSet, In = Out> extends Type<Out, In> {
  readonly kind = "dataSet";
  readonly name: QName;
  /** The tables of a typed DataSet. */
  readonly schema: DataSetSchema | undefined;

  constructor(schema?: DataSetSchema) {
    super();
    this.schema = schema;
    try {
      if (schema) this.writeSchema(new TextXmlWriter());
    } catch (cause) {
      throw new ConfigurationError(`The schema of t.typedDataSet() is not valid. ${(cause as Error).message}`, {
        cause,
      });
    }
    this.name = schema
      ? { localName: encodeXmlName(schema.name), namespace: schema.namespace ?? "" }
      : { localName: "DataSet", namespace: SYSTEM_DATA };
  }

  override get rootName(): XmlName {
    return new XmlName(this.name.localName);
  }

  /** Writes the `xs:schema` of a typed DataSet. */
  writeSchema(writer: XmlWriter): void {
    if (this.schema) writeDataSetSchema(writer, this.schema);
  }

  writeContent(writer: XmlWriter, value: In, context: WriteContext): void {
    const given = asRecord(value);
    checkKeys(given, SET_KEYS);
    const tables = new Map<string, unknown>(
      Object.entries(this.schema?.tables ?? {}).map(([key, table]) => [key, { ...table, rows: [] }]),
    );
    let step = "tables";
    try {
      for (const [key, table] of Object.entries(asRecord(given.tables))) {
        if (table === undefined) continue;
        step = `tables.${key}`;
        checkKeys(asRecord(table), TABLE_KEYS);
        tables.set(key, { ...(tables.get(key) as object), ...table });
      }
    } catch (thrown) {
      throw within(step, thrown);
    }
    const set = { ...this.schema, ...given, tables: Object.fromEntries(tables) } as DataSet;
    writeDataSetSchema(writer, set);
    writeDiffGram(writer, set, context);
  }

  readContent(reader: XmlReader, context: ReadContext): Out {
    return readSet(reader, context, this.schema).set as Out;
  }
}

/** The type of an ADO.NET `DataTable`, which is sent as a DataSet with one table. */
export class DataTableType extends Type<DataTable & { name: string }, DataTable & { name: string }> {
  readonly kind = "dataTable";
  readonly name: QName = { localName: "DataTable", namespace: SYSTEM_DATA };

  writeContent(writer: XmlWriter, value: DataTable & { name: string }, context: WriteContext): void {
    checkKeys(asRecord(value), TABLE_KEYS);
    const { name, namespace } = value;
    if (typeof name !== "string" || name === "")
      throw new SerializationError("is missing: .NET takes no table without one", "name");
    const set = { name: name === UNNAMED ? `${UNNAMED}1` : UNNAMED, namespace, tables: { [name]: value } };
    writeDataSetSchema(writer, set, namespace ? `${namespace}:${name}` : name);
    writeDiffGram(writer, set, context, "DocumentElement");
  }

  readContent(reader: XmlReader, context: ReadContext): DataTable & { name: string } {
    const { set, mainTable = "" } = readSet(reader, context);
    const [only, ...others] = Object.entries(set.tables);
    if (!only) return { name: decodeXmlName(mainTable), columns: [], rows: [] };
    if (others.length > 0) throw new SerializationError("holds several tables. Make its type t.dataSet");
    return { name: only[0], ...(set.namespace && { namespace: set.namespace }), ...only[1] };
  }
}
