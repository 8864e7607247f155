import { XmlElement } from "@indigojs/xml";
import { expect, test } from "vitest";
import { documentationOf } from "../xsd/schema-set.ts";
import { compactReader } from "./compact.ts";

const declarationsIn = (root: XmlElement) =>
  root.elements("element").map((node) => ({
    name: node.attribute("name"),
    line: node.line,
    inner: node.element("simpleType")?.line,
    documentation: documentationOf({ node, document: "", schema: undefined }),
  }));

test.each([
  "",
  "<documentation> One line &amp; a dash \u2014 caf\u00e9 $1 </documentation>",
  '<documentation>A "quote", a\ttab and \u{1f600}</documentation>',
  "<documentation>Two\n  lines</documentation>",
  "<documentation>One</documentation>\n<documentation>Two</documentation>",
  "<documentation><![CDATA[\u2014 &amp;]]></documentation>",
  "<documentation>Kept</documentation>\n  <appinfo>\n  <documentation>Cut</documentation>\n  </appinfo>",
])("a compact reader keeps the documentation and the lines of %j", (content) => {
  const annotation = `\r\n  <annotation>\n    ${content}\n  </annotation>\n  `;
  const text = `<schema>\n<element name="\u0100">${annotation}<simpleType/></element>\n<element name="b">${annotation}</element>\n<element name="c"/></schema>`;
  expect(declarationsIn(XmlElement.read(compactReader(text)))).toEqual(declarationsIn(XmlElement.parse(text)));
});
