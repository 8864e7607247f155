// The .NET types that write their own XML, and that a schema only hints at.
import {
  DataContract,
  type DataSetSchema,
  DIFFGRAM_NAMESPACE,
  readDataSetSchema,
  SERIALIZATION_NAMESPACE,
  serializable,
  type Type,
  t,
} from "@indigojs/contract";
import { sameName, type XmlElement, XSD_NAMESPACE } from "@indigojs/xml";
import type { Component, SchemaSet } from "./schema-set.ts";

const typedSets = new WeakMap<XmlElement, Type | undefined>();

const refersTo = (node: XmlElement | undefined, localName: string, namespace: string): boolean => {
  const name = node?.scope.resolve(node.attribute("ref") ?? "");
  return name !== undefined && sameName(name, { localName, namespace });
};

/** Visual Studio leaves notes for its designer on every part. */
function withoutDesignerNotes(schema: DataSetSchema): DataSetSchema {
  return JSON.parse(JSON.stringify(schema), (key, value) => {
    if (key !== "properties" || Object.values(value).some((each) => typeof each !== "string")) return value;
    const kept = Object.entries(value).filter(([name]) => !/^(?:Generator_|EnableTableAdapterManager)/.test(name));
    return kept.length > 0 ? Object.fromEntries(kept) : undefined;
  });
}

function typedDataSet(roots: readonly XmlElement[]): Type | undefined {
  const [first] = roots;
  if (first && !typedSets.has(first)) {
    const schema = readDataSetSchema(roots);
    typedSets.set(first, schema && t.typedDataSet(withoutDesignerNotes(schema)));
  }
  return first && typedSets.get(first);
}

/** The DataSet or DataTable that a complex type stands for, in the forms that WCF and ASMX publish. */
export function asDataSet(set: SchemaSet, component: Component): Type | undefined {
  const [first, second, ...others] = component.node.element("sequence")?.elements() ?? [];
  if (!first || others.length > 0 || (second ?? first).localName !== "any" || set.isBase(component)) return undefined;
  const namespace = first.localName === "any" ? first.attribute("namespace")?.trim() : undefined;
  if (!second) return namespace === undefined ? undefined : typedDataSet(set.rootsOf(namespace));
  if (refersTo(first, "schema", XSD_NAMESPACE)) return t.dataSet;
  if (namespace !== XSD_NAMESPACE || second.attribute("namespace")?.trim() !== DIFFGRAM_NAMESPACE) return undefined;
  // .NET's own tools tell the two apart by this.
  return second.attribute("minOccurs")?.trim() === "0" ? t.dataSet : t.dataTable;
}

/** The `ISerializable` type that a complex type stands for: one with WCF's `FactoryType`, or one that extends such a type. */
export function asSerializable(
  { node, name }: Component,
  base: Type | undefined,
  addsContent: boolean,
): Type | undefined {
  const naming = { name: name.localName, namespace: name.namespace };
  if (base instanceof DataContract)
    return base.serializable && !addsContent ? serializable({ ...naming, extends: base }) : undefined;
  const isMarked = node.elements("attribute").some((each) => refersTo(each, "FactoryType", SERIALIZATION_NAMESPACE));
  return isMarked ? serializable(naming) : undefined;
}
