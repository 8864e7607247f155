// Schemas as plain data, so that two which say the same are equal. It shares no code with Indigo's importer.
import { formatName, XmlElement } from "@indigojs/xml";

const NAMES = ["type", "base", "ref", "itemType"];
const DEFAULTS = {
  minOccurs: "1",
  maxOccurs: "1",
  mixed: "false",
  nillable: "false",
  use: "optional",
  type: "xs:anyType",
};

function outline(node) {
  const attributes = node.attributes
    .filter(({ localName, value }) => localName !== "processContents" && DEFAULTS[localName] !== value)
    .map(({ localName, value }) => [
      localName,
      NAMES.includes(localName) ? formatName(node.scope.resolve(value)) : value,
    ]);
  const children = node.elements().flatMap((child) => (child.localName === "documentation" ? [] : outline(child)));
  if (children.length === 0 && /^(?:annotation|sequence)$/.test(node.localName)) return [];
  if (node.localName === "sequence" && children.length === 1 && children[0].is === "choice") return children;
  const text = node.elements().length === 0 && node.text.trim();
  return [
    {
      is: node.localName,
      ...Object.fromEntries(attributes),
      ...(text && { text }),
      ...(children.length > 0 && { children }),
    },
  ];
}

/** The named types of some schemas, but for those that WCF itself defines. */
export function typesIn(texts) {
  const entries = texts
    .map((text) => XmlElement.parse(text.replace(/^<\?xml[^>]*>/, "")))
    .flatMap((schema) => {
      const namespace = schema.attribute("targetNamespace") ?? "";
      if (/XMLSchema$|\/Serialization\/$|microsoft.com\/Message$/.test(namespace)) return [];
      const types = schema.elements().filter(({ localName }) => localName.endsWith("Type"));
      return types.map((type) => [formatName({ localName: type.attribute("name"), namespace }), outline(type)[0]]);
    });
  return Object.fromEntries(entries);
}
