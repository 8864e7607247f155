import { basicHttp } from "@indigojs/bindings/basic-http";
import { dataContract, operation, serializable, serviceContract, t } from "@indigojs/contract";
import { files } from "@indigojs/testing/documents";
import { expect, it } from "vitest";
import { exportMetadata, generateCode, importMetadata, sampleOf, signatureOf } from "./index.ts";

const element = (name, content) =>
  `<xs:element name="${name}"><xs:complexType><xs:sequence>${content}</xs:sequence></xs:complexType></xs:element>`;
const typed = (name, type) => `<xs:element name="${name}" type="${type}"/>`;

/** A WSDL with an operation for each name, whose request has these particles. */
function wsdl(operations, { types = "", schemas = "", policy = "" } = {}) {
  const each = (write) => Object.entries(operations).map(write).join("\n");
  return `<definitions xmlns="http://schemas.xmlsoap.org/wsdl/" xmlns:soap="http://schemas.xmlsoap.org/wsdl/soap/" xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns:t="urn:t" targetNamespace="urn:t">
<types>${schemas}<xs:schema targetNamespace="urn:t">${types}${each(([name, content]) => element(name, content))}</xs:schema></types>
${each(([name]) => `<message name="${name}"><part name="p" element="t:${name}"/></message>`)}
<portType name="I">${each(([name]) => `<operation name="${name}"><input message="t:${name}"/></operation>`)}</portType>
<binding name="B" type="t:I"><p:Policy xmlns:p="http://www.w3.org/ns/ws-policy">${policy}</p:Policy><soap:binding transport="http://schemas.xmlsoap.org/soap/http"/></binding>
<service name="S"><port name="P" binding="t:B"><soap:address location="http://127.0.0.1:9/"/></port></service></definitions>`;
}

const imported = (text, options) => importMetadata(files({ "a.wsdl": text })("a.wsdl"), options);
const exported = (operations) => {
  const contract = serviceContract({ name: "I", operations });
  const documents = exportMetadata({ endpoints: [{ contract, binding: basicHttp(), address: "http://127.0.0.1:9/" }] });
  return importMetadata(files(Object.fromEntries(documents.map(({ fileName, text }) => [fileName, text])))());
};
const typeOf = ({ contracts }, index = 0) => contracts[0].operations[0].request.body[index].type;

it.each([
  ["a type that is not defined", wsdl({ Good: "", Bad: typed("a", "t:Nowhere") }), /Nowhere.* is not defined/],
  [
    "a message that is not defined",
    wsdl({ Good: "", Bad: "" }).replace('<message name="Bad"', '<message name="Gone"'),
    /message t:Bad/,
  ],
  [
    "a type that is not valid",
    wsdl(
      { Good: "", Bad: typed("a", "t:Odd") },
      { types: '<xs:complexType name="Odd"><xs:sequence maxOccurs="many"/></xs:complexType>' },
    ),
    /maxOccurs must be a number/,
  ],
])("an operation with %s leaves the others usable", async (_, text, cause) => {
  const description = await imported(text);
  expect(description.endpoint({ operation: "Good" }).contract.operations.map(({ key }) => key)).toEqual(["Good"]);
  expect(description.warnings).toEqual([expect.stringMatching(/The operation Bad is left out/)]);
  expect(() => description.endpoint({ operation: "Bad" })).toThrow(cause);
});

const sap = (name, text) => `<s:${name} xmlns:s="http://www.sap.com/NW05/soap/features/wsrm/">${text}</s:${name}>`;

it("SAP's assertions and its empty choice are passed over with warnings, unless they change the wire", async () => {
  const description = await imported(wsdl({ Do: "" }, { policy: `${sap("enableWSRM", "false")}<p:ExactlyOne/>` }));
  expect(description.endpoint().binding.name).toBe("basicHttp");
  expect(description.warnings).toEqual([
    expect.stringMatching(/empty ExactlyOne/),
    expect.stringMatching(/ignored: .*enableWSRM/),
  ]);
  const reliable = wsdl({ Do: "" }, { policy: sap("enableWSRM", "true") });
  expect((await imported(reliable)).endpoints[0].reason).toMatch(/enableWSRM.*--binding/);
  const binding = basicHttp();
  expect((await imported(reliable, { binding: () => binding })).endpoint().binding).toBe(binding);
});

it("generated names have no hash and no backing field, and anonymous types are named after their place", async () => {
  const generic = (name, argument) =>
    dataContract({ name, namespace: "urn:t", typeArguments: [argument], members: {} }).name;
  const page = generic("PagedList", dataContract({ name: "Customer", namespace: "urn:t", members: {} }));
  const { localName } = generic("Result", dataContract({ name: page.localName, namespace: "urn:t", members: {} }));
  const members = typed("_x003C_Auto_x003E_k__BackingField", "xs:int") + element("Line", element("Discount", ""));
  const types = `<xs:complexType name="${localName}"/><xs:complexType name="ListOfCustomers"/><xs:complexType name="Order"><xs:sequence>${members}</xs:sequence></xs:complexType>`;
  const code = generateCode(await imported(wsdl({ Do: "" }, { types })));
  expect(localName).toMatch(/^ResultOfPagedListOfCustomer(.{8,})\1$/);
  expect(code.match(/(?<=export interface )\w+/g).sort()).toEqual([
    "ListOfCustomers",
    "Order",
    "OrderLine",
    "OrderLineDiscount",
    "ResultOfPagedListOfCustomer",
  ]);
  expect(code).toContain(`name: "${localName}"`);
  expect(code).toContain('Auto: t.int.named("_x003C_Auto_x003E_k__BackingField")');
});

it("generated code is lenient, or has open enums, only when asked", async () => {
  const types =
    '<xs:simpleType name="E"><xs:restriction base="xs:string"><xs:enumeration value="a"/></xs:restriction></xs:simpleType>';
  const description = await imported(wsdl({ Do: "" }, { types }));
  expect(generateCode(description)).not.toMatch(/lenient|open/);
  expect(generateCode(description, { lenient: true, openEnums: true })).toMatch(/open: true.*lenient: true/s);
});

it("the DataSets of ASMX are recognised, untyped and typed", async () => {
  const schemas = `<xs:schema targetNamespace="urn:stock" elementFormDefault="qualified" xmlns:m="urn:schemas-microsoft-com:xml-msdata" xmlns:p="urn:schemas-microsoft-com:xml-msprop">
<xs:element name="Stock" m:IsDataSet="true" p:Generator_DataSetName="Stock"><xs:complexType><xs:choice maxOccurs="unbounded">${element("Bins", typed("Bin_x0020_Id", "xs:int"))}</xs:choice></xs:complexType></xs:element></xs:schema>`;
  const Do = element("a", '<xs:element ref="xs:schema"/><xs:any/>') + element("b", '<xs:any namespace="urn:stock"/>');
  const description = await imported(wsdl({ Do }, { schemas }));
  expect(typeOf(description)).toBe(t.dataSet);
  expect(typeOf(description, 1).schema).toEqual({
    name: "Stock",
    namespace: "urn:stock",
    tables: { Bins: { columns: [{ name: "Bin Id", type: "int", required: true }] } },
  });
});

it("DataSets, exceptions, attachments and rectangular arrays come back from an export", async () => {
  const schema = {
    name: "Stock",
    namespace: "urn:stock",
    tables: { Bins: { columns: [{ name: "Id", type: "guid", required: true }], primaryKey: ["Id"] } },
  };
  const error = serializable({
    name: "Gone",
    namespace: "urn:t",
    extends: serializable({ name: "Base", namespace: "urn:t" }),
  });
  const grid = t.list(t.list(t.int), { name: "Grid", namespace: "urn:t", soapArray: true, rank: 2 });
  const description = await exported({
    Do: operation({
      input: { a: t.typedDataSet(schema), b: error, c: t.dataSet, d: t.dataTable, e: t.swaRef, f: t.mimePart },
      output: t.mimePart.named("g"),
    }),
    Rpc: operation({ input: { grid }, style: "rpc", use: "encoded" }),
  });
  const [Do, Rpc] = description.contracts[0].operations;
  expect(signatureOf(Do)).toBe("Do(a: Stock, b: Gone, c: DataSet, d: DataTable, e: swaRef, f: attachment): attachment");
  expect([typeOf(description).schema, typeOf(description, 1).serializable]).toEqual([schema, true]);
  expect(`${Do.request.toMessage(sampleOf(Do.request))}`).toContain("diffgram");
  expect(`${Rpc.request.toMessage({ grid: [[1], [2]] })}`).toContain("int[2,1]");
});

it("a nillable element as a bare body takes nil", async () => {
  const text = wsdl(
    { Do: "" },
    { types: '<xs:complexType name="T"/><xs:element name="Bare" type="t:T" nillable="true"/>' },
  );
  const [{ request }] = (await imported(text.replace('element="t:Do"', 'element="t:Bare"'))).contracts[0].operations;
  expect(request.fromMessage(request.toMessage(null))).toBeNull();
});
