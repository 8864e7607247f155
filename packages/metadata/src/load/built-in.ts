import { SERIALIZATION_NAMESPACE, SOAP_ENCODING_NAMESPACE } from "@indigojs/contract";
import { XML_NAMESPACE, XmlElement, XSD_NAMESPACE } from "@indigojs/xml";
import { isXsd, MESSAGE, usualNamespace, WSDL } from "../namespaces.ts";

const each = (names: string, declare: (name: string) => string): string => names.split(" ").map(declare).join("");
const attributes = (names: string) => each(names, (name) => `<attribute name="${name}" type="string"/>`);
const binary = (name: string) =>
  `<complexType name="${name}"><simpleContent><extension base="${name}"><attribute ref="t:contentType"/></extension></simpleContent></complexType>`;
const many = (name: string, type: string) =>
  `<complexType name="${name}"><sequence><element name="item" type="${type}" nillable="true" minOccurs="0" maxOccurs="unbounded"/></sequence></complexType>`;

// The simple types of these namespaces are known to the type builder, and so are not declared here.
const SCHEMAS: Readonly<Record<string, string>> = {
  [XML_NAMESPACE]: `${attributes("lang space base id")}<attributeGroup name="specialAttrs">${each("base lang space id", (name) => `<attribute ref="xml:${name}"/>`)}</attributeGroup>`,
  [SERIALIZATION_NAMESPACE]:
    each(
      "anyType anyURI base64Binary boolean byte dateTime decimal double float int long QName short string unsignedByte unsignedInt unsignedLong unsignedShort",
      (name) => `<element name="${name}" nillable="true" type="${name}"/>`,
    ) +
    each("char duration guid", (name) => `<element name="${name}" nillable="true" type="t:${name}"/>`) +
    attributes("Id Ref FactoryType"),
  [SOAP_ENCODING_NAMESPACE]: `${attributes("arrayType offset position root")}${each("commonAttributes arrayAttributes", (name) => `<attributeGroup name="${name}"/>`)}<element name="Array" type="t:Array"/>`,
  "http://www.w3.org/2005/05/xmlmime": `${attributes("contentType expectedContentTypes")}${binary("base64Binary")}${binary("hexBinary")}`,
  "http://ws-i.org/profiles/basic/1.1/xsd": '<simpleType name="swaRef"><restriction base="anyURI"/></simpleType>',
  // Apache Axis refers to these without defining them.
  "http://xml.apache.org/xml-soap": `<complexType name="mapItem"><sequence>${each("key value", (name) => `<element name="${name}" nillable="true"/>`)}</sequence></complexType>${many("Map", "t:mapItem")}${many("Vector", "anyType")}<simpleType name="DataHandler"><restriction base="base64Binary"/></simpleType><complexType name="Document"><sequence><any/></sequence></complexType><complexType name="Element"><sequence><any/></sequence></complexType>`,
};

/** Whether a namespace is known with no document. */
export function isBuiltIn(namespace: string): boolean {
  return (
    Object.hasOwn(SCHEMAS, usualNamespace(namespace)) || isXsd(namespace) || namespace === WSDL || namespace === MESSAGE
  );
}

/** The schemas that Indigo carries. A document's own declarations come before theirs. */
export function builtInSchemas(): XmlElement[] {
  return Object.entries(SCHEMAS).map(([namespace, content]) => {
    const prefix = namespace === XML_NAMESPACE ? "" : ` xmlns:t="${namespace}"`;
    return XmlElement.parse(
      `<schema xmlns="${XSD_NAMESPACE}"${prefix} targetNamespace="${namespace}">${content}</schema>`,
    );
  });
}
