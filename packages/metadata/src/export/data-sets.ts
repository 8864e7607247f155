// A DataSet's type has no name in a schema. .NET's tools know it by its annotation and by its wildcards.
import {
  DATA_CONTRACT_NAMESPACE,
  type DataSetType,
  DIFFGRAM_NAMESPACE,
  SERIALIZATION_NAMESPACE,
  type Type,
} from "@indigojs/contract";
import { XmlElement, XSD_NAMESPACE } from "@indigojs/xml";
import { is } from "../walk.ts";
import { tag } from "./markup.ts";

export function isDataSet({ kind }: Type): boolean {
  return kind === "dataSet" || kind === "dataTable";
}

/** The complex type of a DataSet or a DataTable, as WCF publishes it. */
export function dataSetType(type: Type, name?: string): string {
  const { localName, namespace } = type.name;
  const isTyped = is(type, "dataSet") && type.schema !== undefined;
  const actual = {
    Name: localName,
    Namespace: isTyped ? DATA_CONTRACT_NAMESPACE : namespace,
    xmlns: SERIALIZATION_NAMESPACE,
  };
  const any = (its: string, minOccurs: number, maxOccurs?: string) =>
    tag("xs:any", { minOccurs, maxOccurs, namespace: its, processContents: "lax" });
  const content = isTyped
    ? tag("xs:sequence", {}, [tag("xs:any", { namespace })])
    : type.kind === "dataSet"
      ? tag("xs:sequence", { maxOccurs: "unbounded" }, [any(XSD_NAMESPACE, 0), any(DIFFGRAM_NAMESPACE, 0)])
      : tag("xs:sequence", {}, [any(XSD_NAMESPACE, 0, "unbounded"), any(DIFFGRAM_NAMESPACE, 1)]);
  return tag("xs:complexType", { name }, [
    tag("xs:annotation", {}, [tag("xs:appinfo", {}, [tag("ActualType", actual)])]),
    content,
  ]);
}

/** The global declarations of a typed DataSet's own schema. */
export function dataSetDeclarations(type: DataSetType): XmlElement[] {
  return XmlElement.build((writer) => type.writeSchema(writer)).flatMap((schema) => schema.elements());
}
