import { XmlElement } from "@indigojs/xml";
import fc from "fast-check";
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
  "<documentation><b>Words</b>\n  <b>apart</b></documentation>",
  "<documentation>One</documentation>\n<documentation>Two</documentation>",
  "<documentation><![CDATA[\u2014 &amp;]]></documentation>",
  "<documentation>Kept</documentation>\n  <appinfo>\n  <documentation>Cut</documentation>\n  </appinfo>",
])("a compact reader keeps the documentation and the lines of %j", (content) => {
  const annotation = `\r\n  <annotation>\n    ${content}\n  </annotation>\n  `;
  const text = `<schema>\n<element name="\u0100">${annotation}<simpleType/></element>\n<element name="b">${annotation}</element>\n<element name="c"/></schema>`;
  expect(declarationsIn(XmlElement.read(compactReader(text)))).toEqual(declarationsIn(XmlElement.parse(text)));
});

const outline = (node) =>
  typeof node === "string"
    ? node
    : [node.line, node.namespace, node.localName, node.attributes, node.children.map(outline)];
const attempt = (read) => {
  try {
    return outline(read());
  } catch {
    return undefined;
  }
};

test("what a compact reader takes, the full parser takes too, and reads alike", () => {
  const whole = `<?xml version="1.0"?>\r\n<!-- c --><a xmlns="urn:a" xmlns:p='urn:p'\n p:b="1 &lt;\t&#10;">x&#x41;<p:c d = ''/><e><![CDATA[<]]>y\r</e></a>\n`;
  const piece = fc.constantFrom(
    ..."<>/&;\"'=:!-]? #x1ép\0\ufffe",
    "",
    "]]>",
    "--",
    "<e>",
    "</e>",
    "<f/>",
    ' d="2"',
    " xmlns=''",
  );
  const edits = fc.array(fc.tuple(fc.nat(whole.length), fc.nat(2), piece), { maxLength: 3 });
  let taken = 0;
  fc.assert(
    fc.property(edits, (changes) => {
      const text = changes.reduce((old, [at, cut, put]) => old.slice(0, at) + put + old.slice(at + cut), whole);
      const compact = attempt(() => XmlElement.read(compactReader(text)));
      if (compact === undefined) return;
      taken++;
      const unindented = (tree) =>
        JSON.stringify(tree)
          ?.replace(/,?"(?: |\\[nt])*"|\\n/g, "")
          .replaceAll("[,", "[");
      expect(unindented(compact), text).toBe(unindented(attempt(() => XmlElement.parse(text))));
    }),
    { numRuns: 20_000, seed: 1 },
  );
  expect(taken).toBeGreaterThan(2000);
});
