import { type Type, t } from "@indigojs/contract";
import type { QName } from "@indigojs/xml";
import { attributeOf } from "../attributes.ts";
import { display, isNamed, type Place, type TypeRef } from "../model.ts";
import { ancestorNamed, type Mapping, XML_SERIALIZABLE } from "./mapping.ts";

const ELEMENTS = ["System.Xml.XmlElement", "System.Xml.Linq.XElement"];
const NODES = ["System.Xml.XmlNode", "System.Xml.XmlDocument"];

/** The type of what writes its own XML under either serializer, or `undefined` for any other. */
export function xmlContentOf(mapping: Mapping, type: TypeRef, place: Place, nameOf: () => QName): Type | undefined {
  const raw = (content: "element" | "mixed") => mapping.later(place, () => mapping.raw(nameOf(), content));
  if (isNamed(type, ...ELEMENTS)) return raw("element");
  if (isNamed(type.kind === "array" ? type.element : type, ...NODES)) return raw("mixed");
  if (type.kind !== "named" || type.def.kind === "interface" || !ancestorNamed(type, XML_SERIALIZABLE))
    return undefined;
  const [set, table] = ["DataSet", "DataTable"].map((name) => ancestorNamed(type, `System.Data.${name}`));
  if (set ?? table) {
    if (type.def.assembly.name !== "System")
      mapping.warn(
        place,
        `Only the code of ${display(type)} knows its tables, so its rows have no types. For those, pass the service's WSDL.`,
      );
    return set ? t.dataSet : t.dataTable;
  }
  const naming = attributeOf(type.def, "XmlSchemaProvider") ? " and its name in a schema" : "";
  mapping.warn(
    place,
    `${display(type)} is IXmlSerializable, so only its code knows its content${naming}. It is carried as XML, in $any. For exact types, pass the service's WSDL.`,
  );
  return raw("mixed");
}
