import { fileURLToPath } from "node:url";
import { basicHttp } from "@indigojs/bindings/basic-http";
import { Message } from "@indigojs/core";
import { EVERYTHING, files, schema } from "@indigojs/testing/documents";
import { expect, it } from "vitest";
import { exportMetadata, generateCode, importMetadata, sampleOf } from "../index.ts";
import { outline } from "../outline.fixture.ts";

const ORDER = `<Order xmlns="urn:t" xmlns:o="urn:o" xmlns:i="http://www.w3.org/2001/XMLSchema-instance" id="a" o:rank="2" Total="S __proto__">
<Item i:type="Book" old="true"><Pages>9007199254740993</Pages></Item><Item i:type="o:Item"><Far xmlns="">2024</Far></Item>
<o:Note i:nil="true"/><Iban>DE</Iban><Sent>2024-01-02T00:00:00Z</Sent><Paid>2024-01-01T00:00:00Z</Paid>
<Key>AB-123456</Key><Key>AB-654321</Key><Value>11</Value><Total currency="EUR">1.50</Total>
<Text>a<q>o:x</q>b</Text><Tags><Tag>x</Tag></Tags><Version/></Order>`;

const everything = () => importMetadata(files(EVERYTHING)("shop.wsdl"));

/** Runs generated code against the library's source. */
function load(code) {
  const library = fileURLToPath(new URL("../../../indigojs/src/index.ts", import.meta.url));
  return import(files({ "client.ts": code.replace('"indigojs"', JSON.stringify(library)) })("client.ts"));
}

it("reads a document of every construct into plain values, and writes them back", async () => {
  const { request } = (await everything()).contracts[0].operations[0];
  const value = request.fromMessage(new Message({ body: ORDER }));
  expect(value).toEqual({
    id: "a",
    rank: 2n,
    TotalAttribute: ["S", "__proto__"],
    Item: [
      { $type: "Book", old: true, Pages: 9007199254740993n },
      { $type: "{urn:o}Item", Far: "2024" },
    ],
    Note: null,
    Iban: "DE",
    Event: [{ Sent: new Date("2024-01-02") }, { Paid: new Date("2024-01-01") }],
    $items: [{ Key: "AB-123456" }, { Key: "AB-654321", Value: "11" }],
    Total: { $value: "1.50", currency: "EUR" },
    Text: { $items: [{ q: { localName: "x", namespace: "urn:o" } }], $text: ["a", "b"] },
    Tags: ["x"],
    Version: 26,
    $any: [],
  });
  expect(request.fromMessage(request.toMessage(value))).toEqual(value);
  expect(() => `${request.toMessage({ ...value, Version: 25 })}`).toThrow("Order.Version must be one of 26");
});

it("generates code with the same description, in which the schema's text stays text", async () => {
  const description = await everything();
  const code = generateCode(description);
  const module = await load(code);
  expect(outline(module.Shop)).toEqual(outline(description.contracts[0]));
  expect([module.class_, module.a_b, module.a_b2, module.Shop2, module.t2].map(({ name }) => name.localName)).toEqual([
    "class",
    "a.b",
    "a_b",
    "Shop",
    "t",
  ]);
  expect(module.endpoints.P).toMatchObject({
    contract: module.Shop,
    address: "http://127.0.0.1:9/",
    binding: { name: "basicHttp" },
  });
  expect(code).toContain("An order. *\\/ globalThis.broken = 1;");
  expect(globalThis.broken).toBeUndefined();
});

it("exports every construct so that it imports the same", async () => {
  const [contract] = (await everything()).contracts;
  const documents = exportMetadata({ endpoints: [{ contract, binding: basicHttp() }] });
  const again = await importMetadata(
    files(Object.fromEntries(documents.map(({ fileName, text }) => [fileName, text])))(),
  );
  const common = ({
    operations,
    types: { "{urn:t}Order": order, "{urn:t}Text": text, "{urn:t}Plain": plain, "{urn:t}class": all },
  }) => [operations[0].request, order, text, plain, all];
  expect(common(outline(again.contracts[0]))).toEqual(common(outline(contract)));
});

it("makes samples that meet their facets, through every branch", async () => {
  const { request } = (await everything()).contracts[0].operations[0];
  const samples = [0, 1, 2].map((variant) => sampleOf(request, { variant }));
  for (const sample of samples) expect(request.fromMessage(request.toMessage(sample))).toEqual(sample);
  expect(samples[0].Card).toMatch(/^[A-Z]{2}-\d{6,}$/);
  expect(samples[1]).toHaveProperty("Iban");
  expect(Object.keys(sampleOf(request, { depth: 0 }))).not.toContain("Tags");
});

it("gives a schema alone its global elements", async () => {
  const module = await load(generateCode(await importMetadata(files(EVERYTHING)("order.xsd"))));
  expect(new Message({ body: ORDER }).body.read(module.OrderElement).Iban).toBe("DE");
});

it("imports, generates and exports a cycle of types that is longer than the call stack", async () => {
  const count = 12_000;
  const link = (_, n) =>
    `<xs:complexType name="T${n}"><xs:sequence><xs:element name="next" type="t:T${(n + 1) % count}" minOccurs="0"/></xs:sequence></xs:complexType>`;
  const description = await importMetadata(
    files({ "chain.xsd": schema(Array.from({ length: count }, link).join("")) })(),
  );
  expect(generateCode(description).match(/t\.lazy/g)).toHaveLength(1);
  expect(exportMetadata(description)[0].text.match(/<xs:complexType/g)).toHaveLength(count);
});
