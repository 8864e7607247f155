// Reads the XML Schema that describes a DataSet's tables, keys and relations.
import { decodeXmlName, formatName, type XmlElement, XSD_NAMESPACE } from "@indigojs/xml";
import { SerializationError } from "../errors.ts";
import { checkColumnName, columnTypeOf } from "./columns.ts";
import {
  type Annotated,
  type DataColumn,
  type DataRelation,
  type DataSetSchema,
  MSDATA,
  MSPROP,
  type TableSchema,
} from "./values.ts";

/** A declaration, with the schema that it lies in. */
interface Declared {
  readonly node: XmlElement;
  readonly schema: XmlElement;
}

const MAX_NESTING = 64;
const MAX_DECLARATIONS = 100_000;
// These are said in other ways, or are about one message and not about the data.
const STRUCTURAL = new Set(
  `IsDataSet MainDataTable UseCurrentLocale SchemaSerializationMode Ordinal ColumnName DataType targetNamespace
  PrimaryKey IsNested RelationName parent child parentkey childkey TableNamespace ParentTableNamespace ChildTableNamespace`.split(
    /\s+/,
  ),
);

const nameOf = (node: XmlElement): string => decodeXmlName(node.attribute("name") ?? "");
const isSet = (node: XmlElement, name: string): boolean => /^(?:true|1)$/i.test(node.attribute(name, MSDATA) ?? "");
const lastStep = (xpath = ""): string => decodeXmlName(xpath.replace(/^.*[/:@]/s, ""));

function annotationsOf({ attributes }: XmlElement, more: [string, string][] = []): Annotated {
  const within = (namespace: string) => attributes.filter((each) => each.namespace === namespace);
  const settings = within(MSDATA)
    .filter(({ localName }) => !STRUCTURAL.has(localName))
    .map(({ localName, value }) => [localName, value]);
  const properties = within(MSPROP).map(({ localName, value }) => [decodeXmlName(localName), value]);
  return {
    ...(settings.length + more.length > 0 && { settings: Object.fromEntries([...settings, ...more]) }),
    ...(properties.length > 0 && { properties: Object.fromEntries(properties) }),
  };
}

function* descendants(node: XmlElement, localName: string): Generator<XmlElement> {
  for (const child of node.elements()) {
    if (child.localName === localName) yield child;
    else yield* descendants(child, localName);
  }
}

class SchemaReader {
  readonly tables = new Map<string, TableSchema>();
  readonly #globals = new Map<string, Declared>();
  readonly #keys = new Map<string, string>();
  readonly #namespace: string;
  #count = 0;

  constructor(schemas: readonly XmlElement[], namespace: string) {
    this.#namespace = namespace;
    for (const schema of schemas) {
      for (const node of schema.elements()) {
        const name = { localName: node.attribute("name") ?? "", namespace: schema.attribute("targetNamespace") ?? "" };
        this.#globals.set(`${node.localName} ${formatName(name)}`, { node, schema });
      }
    }
  }

  /** The key in `tables` of the table that a key or a relation names. */
  keyOf(name: string, namespace: string | undefined): string {
    return (namespace !== undefined && this.#keys.get(formatName({ localName: name, namespace }))) || name;
  }

  /** Reads the elements of a DataSet or of a table. Those that are tables are noted, and the others are given. */
  children(type: Declared | undefined, depth: number): Declared[] {
    const columns: Declared[] = [];
    for (const child of type ? this.#particles(type) : []) {
      const declared = this.#global("element", child, "ref") ?? child;
      const repeats = (child.node.attribute("maxOccurs") ?? "1") !== "1";
      if (depth === 0 || repeats || this.complexTypeOf(declared)) this.#table(declared, depth + 1);
      else columns.push(child);
    }
    return columns;
  }

  complexTypeOf(declared: Declared): Declared | undefined {
    const node = declared.node.element("complexType");
    return node ? { ...declared, node } : this.#global("complexType", declared, "type");
  }

  *#particles({ node, schema }: Declared): Generator<Declared> {
    for (const child of node.elements()) {
      if (++this.#count > MAX_DECLARATIONS) throw new SerializationError("has a schema that is too large");
      if (child.localName === "element") yield { node: child, schema };
      else if (/^(?:sequence|choice|all)$/.test(child.localName)) yield* this.#particles({ node: child, schema });
    }
  }

  #global(kind: string, { node }: Declared, attribute: string): Declared | undefined {
    const text = node.attribute(attribute);
    const name = text === undefined ? undefined : node.scope.resolve(text);
    return name && this.#globals.get(`${kind} ${formatName(name)}`);
  }

  #namespaceOf({ node, schema }: Declared): string {
    const isGlobal =
      this.#globals.get(
        `${node.localName} ${formatName({ localName: node.attribute("name") ?? "", namespace: schema.attribute("targetNamespace") ?? "" })}`,
      )?.node === node;
    const form = isGlobal ? "qualified" : (node.attribute("form") ?? schema.attribute(`${node.localName}FormDefault`));
    return (
      node.attribute("targetNamespace", MSDATA) ??
      (form === "qualified" ? (schema.attribute("targetNamespace") ?? "") : "")
    );
  }

  #table(declared: Declared, depth: number): void {
    const [name, namespace] = [nameOf(declared.node), this.#namespaceOf(declared)];
    const full = formatName({ localName: name, namespace });
    if (this.#keys.has(full)) return;
    if (depth > MAX_NESTING) throw new SerializationError(`has tables more than ${MAX_NESTING} levels deep`);
    const key = this.tables.has(name) ? `{${namespace}}${name}` : name;
    const columns: DataColumn[] = [];
    this.#keys.set(full, key);
    this.tables.set(key, {
      ...(key !== name && { name }),
      ...(namespace !== this.#namespace && { namespace }),
      columns,
      ...annotationsOf(declared.node),
    });
    const type = this.complexTypeOf(declared);
    const content = type?.node.element("simpleContent");
    const holder = content?.element("extension") ?? type?.node;
    const beside = [...(holder?.elements("attribute") ?? []), ...(content ? [content] : [])];
    const all = [...this.children(type, depth), ...beside.map((node) => ({ node, schema: (type as Declared).schema }))];
    this.#count += beside.length;
    const placeOf = ({ node }: Declared): number => Number(node.attribute("Ordinal", MSDATA) ?? Number.NaN);
    const ordered = all.filter((each) => Number.isNaN(placeOf(each)));
    for (const each of all.filter((one) => !Number.isNaN(placeOf(one))).sort((a, b) => placeOf(a) - placeOf(b)))
      ordered.splice(placeOf(each), 0, each);
    for (const each of ordered) columns.push(this.#column(each, name, namespace));
  }

  #column(given: Declared, table: string, tableNamespace: string): DataColumn {
    const declared = this.#global(given.node.localName, given, "ref") ?? given;
    const { node } = declared;
    const use = given.node.attribute("use");
    const isText = node.localName === "simpleContent";
    const mapping = isText
      ? "text"
      : node.localName === "element"
        ? undefined
        : use === "prohibited"
          ? "hidden"
          : "attribute";
    const { schemaType, facets } = this.#simpleType(isText ? { ...declared, node: node.element() ?? node } : declared);
    const { dataType, ...type } = columnTypeOf(
      schemaType,
      node.attribute("DataType", MSDATA),
      schemaType === "string" && facets.get("length") === "1",
    );
    const maxLength = type.type === "string" ? (facets.get("maxLength") ?? facets.get("length")) : undefined;
    const namespace = this.#namespaceOf(declared);
    const text = node.attribute("default");
    return {
      name: checkColumnName(isText ? (node.attribute("ColumnName", MSDATA) ?? `${table}_text`) : nameOf(node)),
      ...type,
      ...((mapping
        ? use === "required"
        : given.node.attribute("minOccurs") !== "0" && node.attribute("nillable") !== "true") && { required: true }),
      ...(maxLength !== undefined && { maxLength: Number(maxLength) }),
      ...(text !== undefined && { default: text }),
      ...(mapping && { mapping }),
      ...(!isText && namespace !== (mapping ? "" : tableNamespace) && { namespace }),
      ...annotationsOf(node, dataType === undefined ? [] : [["DataType", dataType]]),
    };
  }

  /** The built-in type that a declaration comes down to, and the nearest of each facet on the way. */
  #simpleType(start: Declared): { schemaType: string; facets: Map<string, string | undefined> } {
    const facets = new Map<string, string | undefined>();
    let declared: Declared | undefined = start;
    for (let hops = 0; declared && hops < MAX_NESTING; hops++) {
      const node: XmlElement =
        (declared.node.element("simpleType") ?? declared.node).element("restriction") ?? declared.node;
      for (const facet of ["length", "maxLength"])
        facets.set(facet, facets.get(facet) ?? node.element(facet)?.attribute("value"));
      const attribute = node.attribute("base") === undefined ? "type" : "base";
      const text = node.attribute(attribute);
      const name = text === undefined ? undefined : node.scope.resolve(text);
      if (name?.namespace === XSD_NAMESPACE) return { schemaType: name.localName, facets };
      declared = this.#global("simpleType", { ...declared, node }, attribute);
    }
    return { schemaType: "string", facets };
  }
}

function readRelations(reader: SchemaReader, root: XmlElement, schema: XmlElement): DataRelation[] {
  const targetOf = (key: XmlElement): [table: string, columns: string[]] => {
    const selector = key.element("selector");
    const xpath = selector?.attribute("xpath") ?? "";
    const namespace =
      key.attribute("TableNamespace", MSDATA) ?? selector?.scope.resolve(xpath.replace(/^.*\//s, ""))?.namespace;
    return [
      reader.keyOf(lastStep(xpath), namespace),
      key.elements("field").map((field) => lastStep(field.attribute("xpath"))),
    ];
  };
  const keys = new Map<string, [string, string[]]>();
  for (const key of [...descendants(root, "unique"), ...descendants(root, "key")]) {
    const [name, columns] = targetOf(key);
    const table = reader.tables.get(name);
    keys.set(nameOf(key), [name, columns]);
    if (table && isSet(key, "PrimaryKey")) table.primaryKey = columns;
    else if (table) {
      table.uniqueKeys ??= [];
      (table.uniqueKeys as string[][]).push(columns);
    }
  }
  const relations: DataRelation[] = [];
  for (const node of descendants(root, "keyref")) {
    const [parentTable, parentColumns] = keys.get(lastStep(node.attribute("refer"))) ?? [];
    const [childTable, childColumns] = targetOf(node);
    if (!parentTable || !parentColumns)
      throw new SerializationError(`has the relation ${nameOf(node)}, whose key is not declared`);
    const name = decodeXmlName(node.attribute("RelationName", MSDATA) ?? node.attribute("name") ?? "");
    const nested = isSet(node, "IsNested") && { nested: true };
    relations.push({ name, parentTable, parentColumns, childTable, childColumns, ...nested, ...annotationsOf(node) });
  }
  const outer = new Set(schema.elements("annotation").flatMap((each) => [...descendants(each, "Relationship")]));
  for (const node of descendants(schema, "Relationship")) {
    const table = (side: string, label: string) =>
      reader.keyOf(decodeXmlName(node.attribute(side, MSDATA) ?? ""), node.attribute(`${label}TableNamespace`, MSDATA));
    const columns = (side: string) => (node.attribute(side, MSDATA) ?? "").split(/[ +]/).map(decodeXmlName);
    relations.push({
      name: nameOf(node),
      parentTable: table("parent", "Parent"),
      parentColumns: columns("parentkey"),
      childTable: table("child", "Child"),
      childColumns: columns("childkey"),
      ...(!outer.has(node) && { nested: true }),
      enforced: false,
      ...annotationsOf(node),
    });
  }
  return relations;
}

/** The element that stands for the DataSet in a schema. */
export function dataSetElement(schema: XmlElement): XmlElement | undefined {
  return schema.elements("element").find((node) => isSet(node, "IsDataSet"));
}

/** Reads the first DataSet that some `xs:schema` elements describe. */
export function readDataSetSchema(schemas: readonly XmlElement[]): DataSetSchema | undefined {
  const schema = schemas.find(dataSetElement);
  const node = schema && dataSetElement(schema);
  if (!schema || !node) return undefined;
  const namespace = schema.attribute("targetNamespace") ?? "";
  const reader = new SchemaReader(schemas, namespace);
  reader.children(reader.complexTypeOf({ node, schema }), 0);
  const relations = readRelations(reader, node, schema);
  return {
    name: nameOf(node),
    ...(namespace !== "" && { namespace }),
    tables: Object.fromEntries(reader.tables),
    ...(relations.length > 0 && { relations }),
    ...annotationsOf(node),
  };
}
