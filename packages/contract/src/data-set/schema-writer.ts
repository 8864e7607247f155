// Writes the XML Schema that describes a DataSet's tables, keys and relations.
import { encodeXmlName, XmlName, type XmlWriter, XSD_NAMESPACE } from "@indigojs/xml";
import { at, mismatch, SerializationError, within } from "../errors.ts";
import { checkColumnName, declarationOf } from "./columns.ts";
import {
  type Annotated,
  type DataColumn,
  type DataRelation,
  type DataSetSchema,
  MSDATA,
  MSPROP,
  type TableSchema,
} from "./values.ts";

type Attributes = Readonly<Record<string, string | false | undefined>>;

/** The element's name for a DataSet, a table or a column. */
export function encodedName(name: unknown): string {
  if (typeof name === "string" && name !== "") return encodeXmlName(name);
  throw within("name", mismatch("a string that is not empty", name));
}

class SchemaWriter {
  readonly #writer: XmlWriter;
  readonly #set: DataSetSchema;
  readonly #namespace: string;
  /** The relation by which each nested table lies in its parent. .NET knows a nested relation only by that. */
  readonly #nestings = new Map<string, DataRelation>();

  constructor(writer: XmlWriter, set: DataSetSchema) {
    this.#writer = writer;
    this.#set = set;
    this.#namespace = set.namespace ?? "";
    for (const relation of set.relations ?? [])
      if (this.#canNest(relation)) this.#nestings.set(relation.childTable, relation);
  }

  #canNest({ nested, enforced, parentTable, childTable }: DataRelation): boolean {
    if (!nested || enforced === false || this.#nestings.has(childTable)) return false;
    for (let key: string | undefined = parentTable; key !== undefined; key = this.#nestings.get(key)?.parentTable)
      if (key === childTable) return false;
    return this.#set.tables[parentTable]?.columns?.every(({ mapping }) => mapping !== "text") === true;
  }

  /** Declares the tables that lie in one, or with none those of the DataSet itself. */
  #tablesIn(parent: string | undefined): void {
    for (const [key, table] of Object.entries(this.#set.tables))
      if (this.#nestings.get(key)?.parentTable === parent) at(`tables.${key}`, () => this.#table(key, table));
  }

  write(mainTable: string | undefined): void {
    const [writer, set, namespace] = [this.#writer, this.#set, this.#namespace];
    const { relations = [] } = set;
    const head = {
      id: encodedName(set.name),
      targetNamespace: namespace || undefined,
      elementFormDefault: "qualified",
    };
    this.#element("schema", head, {}, () => {
      writer.declare("", namespace);
      if (namespace !== "") writer.declare("mstns", namespace);
      writer.declare("msdata", MSDATA);
      const settings = {
        IsDataSet: "true",
        MainDataTable: mainTable && encodeXmlName(mainTable),
        UseCurrentLocale: set.settings?.Locale === undefined ? "true" : undefined,
      };
      this.#element("element", { name: head.id }, this.#with(set, settings), () => {
        this.#element("complexType", {}, {}, () =>
          this.#element("choice", { minOccurs: "0", maxOccurs: "unbounded" }, {}, () => this.#tablesIn(undefined)),
        );
        this.#constraints(relations.filter(({ enforced }) => enforced !== false));
      });
      const loose = relations.filter(({ enforced }) => enforced === false);
      if (loose.length > 0)
        this.#element("annotation", {}, {}, () =>
          this.#element("appinfo", {}, {}, () => {
            for (const relation of loose) at("relations", () => this.#relationship(relation));
          }),
        );
    });
  }

  #with({ settings, properties }: Annotated, more: Readonly<Record<string, string | false | undefined>>): Annotated {
    const added = Object.entries(more).filter((entry): entry is [string, string] => typeof entry[1] === "string");
    return { settings: { ...Object.fromEntries(added), ...settings }, properties };
  }

  #element(
    name: string | XmlName,
    attributes: Attributes,
    { settings, properties }: Annotated,
    content?: () => void,
  ): void {
    const writer = this.#writer;
    writer.startElement(typeof name === "string" ? new XmlName(name, XSD_NAMESPACE, "xs") : name);
    for (const [key, text] of Object.entries(attributes))
      if (typeof text === "string") writer.attribute(new XmlName(key), text);
    for (const [key, text] of Object.entries(settings ?? {}))
      writer.attribute(new XmlName(key, MSDATA, "msdata"), `${text}`);
    for (const [key, text] of Object.entries(properties ?? {}))
      writer.attribute(new XmlName(encodedName(key), MSPROP, "msprop"), `${text}`);
    content?.();
    writer.endElement();
  }

  /** How a declaration says a namespace that is not the schema's. */
  #placed(namespace: string, usual: string): { form: string | false; targetNamespace: string | false } {
    const foreign = namespace !== "" && namespace !== this.#namespace;
    return {
      form: namespace !== usual && (namespace === "" ? "unqualified" : "qualified"),
      targetNamespace: foreign && namespace,
    };
  }

  #table(key: string, table: TableSchema): void {
    if (!Array.isArray(table?.columns)) throw within("columns", mismatch("an array", table?.columns));
    const { name = key, namespace = this.#namespace, columns } = table as TableSchema;
    const twice = columns.find((column, index) => columns.findIndex((other) => other.name === column.name) < index);
    if (twice) throw new SerializationError(`has two columns named ${twice.name}`);
    const numbered = columns.some(({ mapping }) => mapping);
    const each = (mappings: readonly DataColumn["mapping"][], content?: () => void): void => {
      for (const [index, column] of columns.entries()) {
        if (mappings.includes(column.mapping))
          at(`columns[${index}]`, () => this.#column(column, namespace, numbered && `${index}`, content));
      }
    };
    const attributes = (): void => each(["attribute", "hidden"]);
    const { form, targetNamespace } = this.#placed(namespace, this.#namespace);
    const text = columns.find(({ mapping }) => mapping === "text");
    const occurs = this.#nestings.has(key) && { minOccurs: "0", maxOccurs: "unbounded" };
    this.#element(
      "element",
      { name: encodedName(name), form, nillable: text && !text.required && "true", ...occurs },
      this.#with(table, { targetNamespace }),
      () =>
        this.#element("complexType", {}, {}, () => {
          if (text) return each(["text"], attributes);
          this.#element("sequence", {}, {}, () => {
            each([undefined]);
            this.#tablesIn(key);
          });
          attributes();
        }),
    );
  }

  #column(column: DataColumn, tableNamespace: string, ordinal: string | false, content?: () => void): void {
    const { mapping, required, type, maxLength } = column;
    const name = encodedName(checkColumnName(column.name));
    const { schemaType, dataType } = declarationOf(column);
    const base = `xs:${schemaType}`;
    if (mapping === "text") {
      const settings = this.#with(column, { ColumnName: column.name, Ordinal: ordinal, DataType: dataType });
      this.#element("simpleContent", {}, settings, () => this.#element("extension", { base }, {}, content));
      return;
    }
    const namespace = column.namespace ?? (mapping ? "" : tableNamespace);
    const { form, targetNamespace } = this.#placed(namespace, mapping ? "" : this.#namespace);
    const facet =
      type === "char" ? (["length", 1] as const) : maxLength !== undefined && (["maxLength", maxLength] as const);
    const attributes = {
      name,
      form,
      type: !facet && base,
      default: column.default,
      minOccurs: !mapping && !required && "0",
      use: mapping === "hidden" ? "prohibited" : mapping && required && "required",
    };
    const settings = this.#with(column, { DataType: dataType, Ordinal: !mapping && ordinal, targetNamespace });
    this.#element(mapping ? "attribute" : "element", attributes, settings, () => {
      if (facet)
        this.#element("simpleType", {}, {}, () =>
          this.#element("restriction", { base }, {}, () => this.#element(facet[0], { value: `${facet[1]}` }, {})),
        );
    });
  }

  /** A table, and those of its columns that a key names. */
  #resolve(key: string, names: readonly string[]): { name: string; namespace: string; columns: DataColumn[] } {
    const table = Object.hasOwn(this.#set.tables, key) ? this.#set.tables[key] : undefined;
    if (!table) throw new SerializationError(`names the table ${key}, which the DataSet lacks`);
    if (!Array.isArray(names) || names.length === 0) throw mismatch("a key of one or more columns' names", names);
    const columns = names.map((name) => {
      const column = table.columns.find((each) => each.name === name);
      if (column) return column;
      throw new SerializationError(`has a key on the column ${name}, which ${key} lacks`);
    });
    return { name: encodedName(table.name ?? key), namespace: table.namespace ?? this.#namespace, columns };
  }

  #key(kind: string, attributes: Attributes, annotated: Annotated, key: string, names: readonly string[]): void {
    const { name, namespace, columns } = this.#resolve(key, names);
    const step = (local: string, its: string): string =>
      its === "" || this.#namespace === "" ? local : `mstns:${local}`;
    const TableNamespace = namespace !== this.#namespace && namespace;
    this.#element(kind, attributes, this.#with(annotated, { TableNamespace }), () => {
      this.#element("selector", { xpath: `.//${step(name, namespace)}` }, {});
      for (const { name: column, mapping, namespace: its = mapping ? "" : namespace } of columns)
        this.#element(
          "field",
          { xpath: mapping === "text" ? "." : `${mapping ? "@" : ""}${step(encodedName(column), its)}` },
          {},
        );
    });
  }

  #constraints(relations: readonly DataRelation[]): void {
    const taken = new Set(relations.map(({ name }) => name));
    const keys = new Map<string, string>();
    let count = 0;
    const unique = (table: string, columns: readonly string[], primary = false): string => {
      const id = JSON.stringify([table, columns]);
      let name = keys.get(id);
      if (name !== undefined) return name;
      do name = `Constraint${++count}`;
      while (taken.has(name));
      keys.set(id, name);
      this.#key("unique", { name }, this.#with({}, { PrimaryKey: primary && "true" }), table, columns);
      return name;
    };
    for (const [key, { primaryKey, uniqueKeys = [] }] of Object.entries(this.#set.tables)) {
      at(`tables.${key}`, () => {
        if (primaryKey?.length) unique(key, primaryKey, true);
        for (const columns of uniqueKeys) unique(key, columns);
      });
    }
    at("relations", () => {
      for (const relation of relations) {
        const attributes = {
          name: encodedName(relation.name),
          refer: unique(relation.parentTable, relation.parentColumns),
        };
        const annotated = this.#with(relation, {
          IsNested: this.#nestings.get(relation.childTable) === relation && "true",
        });
        this.#key("keyref", attributes, annotated, relation.childTable, relation.childColumns);
      }
    });
  }

  #relationship(relation: DataRelation): void {
    const parent = this.#resolve(relation.parentTable, relation.parentColumns);
    const child = this.#resolve(relation.childTable, relation.childColumns);
    const list = (columns: readonly DataColumn[]): string => columns.map(({ name }) => encodedName(name)).join(" ");
    const settings = {
      parent: parent.name,
      child: child.name,
      parentkey: list(parent.columns),
      childkey: list(child.columns),
      ParentTableNamespace: parent.namespace !== this.#namespace && parent.namespace,
      ChildTableNamespace: child.namespace !== this.#namespace && child.namespace,
    };
    this.#element(
      new XmlName("Relationship", MSDATA, "msdata"),
      { name: encodedName(relation.name) },
      this.#with(relation, settings),
    );
  }
}

/** Checks a DataSet's structure, and writes it as one `xs:schema`. A lone DataTable is the `mainTable` of a DataSet. */
export function writeDataSetSchema(writer: XmlWriter, set: DataSetSchema, mainTable?: string): void {
  new SchemaWriter(writer, set).write(mainTable);
}
