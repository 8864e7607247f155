import { definitions, files, schema, wsdl } from "@indigojs/testing/documents";
import { expect, it } from "vitest";
import { importMetadata, sampleOf, signatureOf } from "../index.ts";

const element = (name, content = "", attributes = "") =>
  `<xs:element name="${name}"><xs:complexType><xs:sequence>${content}</xs:sequence>${attributes}</xs:complexType></xs:element>`;
const int = (name, more = "") => `<xs:element name="${name}" type="xs:int" ${more}/>`;
const part = (name) => `<part name="${name}" element="t:${name}"/>`;
const LITERAL = '<soap:body use="literal"/>';

async function imported({
  types = "",
  input = part("get"),
  output = part("getResponse"),
  style = "document",
  body = LITERAL,
  request = body,
}) {
  const text =
    definitions(`<types>${schema(types)}</types><message name="In">${input}</message><message name="Out">${output}</message>
    <portType name="P"><operation name="get"><input message="t:In"/><output message="t:Out"/></operation></portType>
    <binding name="B" type="t:P"><soap:binding style="${style}" transport="http://schemas.xmlsoap.org/soap/http"/>
    <operation name="get"><soap:operation soapAction=""/><input>${request}</input><output>${body}</output></operation></binding>`);
  return importMetadata(files({ "s.wsdl": text })());
}

it.each([
  [
    "wrapped",
    { types: element("get", int("a", 'maxOccurs="2"')) + element("getResponse", int("return")) },
    "get(a: int[]): int",
    '<get xmlns="urn:t"><a>1</a></get>',
  ],
  [
    "wrapped, with several results",
    { types: element("get") + element("getResponse", int("getResult") + int("b")) },
    "get(): { result: int, b: int }",
    '<get xmlns="urn:t"/>',
  ],
  [
    "wrapped, with an attribute",
    { types: element("get", "", '<xs:attribute name="v" type="xs:int"/>') + element("getResponse") },
    "get(v?: int): void",
    '<get xmlns="urn:t" v="1"/>',
  ],
  [
    "bare",
    { types: int("a") + int("b"), input: part("a") + part("b"), output: part("b") },
    "get(a: int, b: int): int",
    '<a xmlns="urn:t">1</a><b xmlns="urn:t">1</b>',
  ],
  ["empty", { input: "", output: "" }, "get(): void", ""],
  [
    "with a header",
    {
      types: element("get", int("a")) + int("a") + element("getResponse", int("r")),
      input: part("get") + part("a"),
      request: `<soap:header message="t:In" part="a" use="literal"/>${LITERAL}`,
    },
    "get(a: int, aHeader?: int): int",
    '<get xmlns="urn:t"><a>1</a></get>',
  ],
  [
    "rpc/literal",
    {
      style: "rpc",
      input: '<part name="z" type="xs:int"/><part name="a" type="xs:int"/>',
      output: '<part name="r" type="xs:int"/>',
      body: '<soap:body use="literal" namespace="urn:rpc"/>',
    },
    "get(z: int, a: int): int",
    '<m:get xmlns:m="urn:rpc"><z>1</z><a>1</a></m:get>',
  ],
])("lays out a message that is %s", async (_, parts, signature, xml) => {
  const [operation] = (await imported(parts)).contracts[0].operations;
  expect(signatureOf(operation)).toBe(signature);
  expect(operation.request.toMessage(sampleOf(operation.request)).body.elements().join("")).toBe(xml);
  expect(operation.action).toBe("");
});

it("makes arrays of SOAP-encoded ones, with no schema for the encoding", async () => {
  const types = `<xs:import namespace="http://schemas.xmlsoap.org/soap/encoding/" schemaLocation="http://127.0.0.1:9/"/>
    <xs:complexType name="Grid" xmlns:e="http://schemas.xmlsoap.org/soap/encoding/" xmlns:w="http://schemas.xmlsoap.org/wsdl/"><xs:complexContent>
    <xs:restriction base="e:Array"><xs:attribute ref="e:arrayType" w:arrayType="e:int[][]"/></xs:restriction></xs:complexContent></xs:complexType>`;
  const grid = '<part name="grid" type="t:Grid"/>';
  const description = await imported({
    types,
    style: "rpc",
    input: grid,
    output: grid,
    body: '<soap:body use="encoded" namespace="urn:t"/>',
  });
  const [operation] = description.contracts[0].operations;
  expect(signatureOf(operation)).toBe("get(grid: int[][]): int[][]");
  expect(operation.request.fromMessage(operation.request.toMessage({ grid: [[1], null] }))).toEqual({
    grid: [[1], null],
  });
  expect(() => description.createClient()).toThrow("The endpoint B has no address");
});

it("keeps an HTTP endpoint usable when its port type has a notification, and says what is left out", async () => {
  const text = wsdl().replace("</portType>", '<operation name="Tell"><output message="t:M"/></operation>$&');
  const { endpoints, warnings } = await importMetadata(files({ "s.wsdl": text })());
  expect([endpoints[0].supported, warnings]).toEqual([
    true,
    [expect.stringMatching(/line 7: The operation Tell is initiated by the service/)],
  ]);
});

it("leaves out a port whose binding is gone, and keeps the others", async () => {
  const text = wsdl().replace("</service>", '<port name="Old" binding="t:Gone"/>$&');
  const { endpoints, warnings } = await importMetadata(files({ "s.wsdl": text })());
  expect([endpoints.map(({ name }) => name), warnings]).toEqual([["P"], [expect.stringMatching(/binding t:Gone/)]]);
});
