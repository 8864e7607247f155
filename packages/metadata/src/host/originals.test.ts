import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import {
  basicHttp,
  exportMetadata,
  implement,
  importMetadata,
  messageContract,
  netTcp,
  operation,
  ServiceHost,
  serviceContract,
  serviceMetadata,
  t,
  wsHttp,
} from "indigojs";
import { expect, it, onTestFinished } from "vitest";

const input = messageContract({ name: "Order", headers: { Who: t.string }, body: { Ids: t.list(t.int) } });
const operations = { Place: operation({ input, output: t.int, messageNames: { request: "OrderMessage" } }) };
const Shop = serviceContract({ name: "IShop", namespace: "urn:shop", operations });
const [ws, tcp] = [wsHttp({ security: "none" }), netTcp({ security: "none" })];

/** Saves documents as a browser would, with the old service's addresses still in them. */
function saved() {
  const folder = mkdtempSync(join(tmpdir(), "indigo-originals-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const endpoints = [basicHttp(), ws, tcp].map((binding, index) => ({
    name: `Old${index}`,
    contract: Shop,
    binding,
    address: `${binding.transport.schemes[0]}://old.invalid/${index}`,
  }));
  const documents = exportMetadata(
    { endpoints },
    { locate: ({ index }) => `http://old.invalid/Shop.svc?xsd=xsd${index}` },
  );
  for (const { fileName, text } of documents)
    writeFileSync(
      join(folder, fileName),
      text.replace("<xs:complexType", "<xs:annotation><xs:appinfo>kept</xs:appinfo></xs:annotation>$&"),
    );
  return documents.map(({ fileName }) => join(folder, fileName));
}

async function open(documents, ...bindings) {
  const host = new ServiceHost(implement(Shop, { Place: () => 1 }), { behaviors: [serviceMetadata({ documents })] });
  const endpoints = bindings.map((binding) =>
    host.addEndpoint({ address: `${binding.transport.schemes[0]}://127.0.0.1:0/new`, binding }),
  );
  onTestFinished(() => host.abort());
  await host.open();
  return endpoints.map(({ address }) => address);
}

it("serves the old service's documents with the new addresses, by GET and by MEX", async () => {
  const addresses = await open(saved().slice(0, 1), ws, tcp);
  for (const source of [`${addresses[0]}?wsdl`, addresses[1]]) {
    const { endpoints } = await importMetadata(source);
    expect(endpoints.map(({ name, address }) => [name, address])).toEqual([
      ["Old1", addresses[0]],
      ["Old2", addresses[1]],
    ]);
  }
  const texts = await Promise.all(
    ["wsdl", "xsd=xsd0", "xsd=xsd1"].map(async (query) => (await fetch(`${addresses[0]}?${query}`)).text()),
  );
  expect([texts.join().includes("old.invalid"), texts[2].includes("<xs:appinfo>kept")]).toEqual([false, true]);
});

it("refuses to open when a document is missing, or no port fits", async () => {
  const [main, schema] = saved();
  writeFileSync(main, readFileSync(main, "utf8").replaceAll("net.tcp://", "net.pipe://"));
  await expect(open([main], tcp)).rejects.toThrow("No port in the documents");
  rmSync(schema);
  await expect(open([main], ws)).rejects.toThrow("Save it beside");
});

it("publishes the message names that a contract was imported with", async () => {
  const { contracts } = await importMetadata(saved()[0]);
  const [{ text }] = exportMetadata({ contracts: contracts.slice(0, 1) }, { inline: true });
  const names = text.match(/(?<=<wsdl:message name=")\w+/g);
  expect(names).toEqual(["OrderMessage", "OrderMessage_Headers", "IShop_Place_OutputMessage"]);
  // With another part name or a named type, .NET would generate a bare message around a new class.
  expect(text).toMatch(/<wsdl:part name="parameters" element="tns:Order"\/>/);
  expect(text).toMatch(/<xs:element name="Order">\s*<xs:complexType>/);
});
