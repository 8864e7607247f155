import { once } from "node:events";
import { get } from "node:http";
import { text } from "node:stream/consumers";
import { basicHttp } from "@indigojs/bindings/basic-http";
import { netHttp } from "@indigojs/bindings/net-http";
import { netTcp } from "@indigojs/bindings/net-tcp";
import { dataContract, elementMessage, operation, serviceContract, t } from "@indigojs/contract";
import { Message } from "@indigojs/core";
import { plugin } from "@indigojs/encoder-text";
import { createClient, implement, ServiceHost } from "@indigojs/service-model";
import { httpTransport } from "@indigojs/transport-http";
import { XmlElement } from "@indigojs/xml";
import { expect, it, onTestFinished } from "vitest";
import { openHost, Shop } from "../contracts.fixture.ts";
import { exportMetadata, importMetadata, sampleOf, serviceMetadata } from "../index.ts";
import { MetadataExchange, mexBinding } from "../mex.ts";
import { MEX } from "../namespaces.ts";

const web = { address: "http://127.0.0.1:0/shop", binding: basicHttp() };

async function fetchText(url, headers = {}) {
  const [response] = await once(get(url, { headers, agent: false }), "response");
  return { status: response.statusCode, type: response.headers["content-type"], body: await text(response) };
}

const locations = (body) => [...body.matchAll(/[lL]ocation="([^"?]*)/g)].map(([, location]) => location);

it("shows a browser the endpoints, the operations and the command, with all text as text", async () => {
  const [{ address }] = await openHost([web]);
  const { type, body } = await fetchText(address);
  expect(type).toBe("text/html; charset=utf-8");
  for (const part of [
    `npx --no-install indigo generate ${address} --out client.ts`,
    "Add(a: int, b: int): int",
    "BasicHttpBinding_IShop",
    "Sells &lt;script&gt;things",
  ])
    expect(body).toContain(part);
  expect(body).not.toContain("<script");
});

it("shows an input's members, the values of its enums, and its faults", async () => {
  const Role = t.enum({ name: "Role", values: ["Reader", "<Writer>"] });
  const login = dataContract({ name: "login", members: { user: t.string, roles: t.list(Role).optional() } });
  const Locked = dataContract({ name: "Locked", members: { Until: t.dateTime } });
  const input = elementMessage({ name: "login", namespace: "urn:a", type: login });
  const Gate = serviceContract({ name: "IGate", operations: { login: operation({ input, faults: [Locked] }) } });
  const host = new ServiceHost(implement(Gate, { login() {} }), { behaviors: [serviceMetadata()] });
  const endpoint = host.addEndpoint(web);
  await host.open();
  onTestFinished(() => host.abort());
  const { body } = await fetchText(endpoint.address);
  const linked = (pattern) => new RegExp(`<h3 id="${pattern.exec(body)[1]}">.*`).exec(body)[0];
  expect(body).toContain("login(roles?: Role[], user: string)");
  expect(linked(/<dd>.*roles.*?href="#(.*?)"/)).toContain("One of <code>Reader</code>, <code>&lt;Writer&gt;</code>");
  expect(linked(/Faults: <a href="#(.*?)"/)).toMatch(/Locked.*Until.*dateTime/);
});

it("gives a command that works for a WebSocket endpoint", async () => {
  const [{ address }] = await openHost([
    { address: "ws://127.0.0.1:0/shop", binding: netHttp({ webSocket: "always" }) },
  ]);
  const page = address.replace("ws:", "http:");
  const [, source] = /indigo generate (\S+)/.exec((await fetchText(page)).body);
  expect([source, (await importMetadata(source)).endpoint().address]).toEqual([page, address]);
});

it("shows the public address behind a proxy, whatever the Host header says", async () => {
  const [{ address }] = await openHost([{ ...web, publicAddress: "https://shop.example/api" }]);
  const { body } = await fetchText(`${address}?WSDL`, { host: "other.example" });
  expect(new Set(locations(body))).toEqual(new Set(["https://shop.example/api"]));
  expect(body).toContain("HttpsToken");
});

it("never shows 0.0.0.0, but the name that it was asked by", async () => {
  const [{ listenAddress }] = await openHost([
    { ...web, address: "http://0.0.0.0:8080/shop", listenAddress: web.address },
  ]);
  const { body } = await fetchText(`${listenAddress}?wsdl`, { host: "shop.internal:8080" });
  expect(new Set(locations(body))).toEqual(new Set(["http://shop.internal:8080/shop"]));
});

it("serves only what is turned on, and is then found by MEX", async () => {
  const [quiet] = await openHost([web], { httpGet: false });
  expect((await fetchText(`${quiet.address}?wsdl`)).status).toBe(405);
  expect((await importMetadata(quiet.address)).contracts[0].name).toBe("IShop");
  const [{ address }] = await openHost([web], { mex: false, helpPage: false });
  const statuses = await Promise.all(
    ["", "?wsdl", "?xsd=xsd99", "/mex"].map(async (tail) => (await fetchText(address + tail)).status),
  );
  expect(statuses).toEqual([404, 200, 404, 404]);
});

it("answers GetMetadata with the dialect that is asked for", async () => {
  const [{ address }] = await openHost([web]);
  const client = createClient(MetadataExchange, {
    address: `${address}/mex`,
    binding: mexBinding(httpTransport(), [plugin]),
  });
  const dialect = "http://schemas.xmlsoap.org/wsdl/";
  const reply = await client.GetMetadata(
    new Message({ body: `<GetMetadata xmlns="${MEX}"><Dialect>${dialect}</Dialect></GetMetadata>` }),
  );
  await client.$close();
  expect(
    reply.body
      .elements()[0]
      .elements()
      .map((section) => section.attribute("Dialect")),
  ).toEqual([dialect]);
});

it("gives an imported client typed faults", async () => {
  const [{ address }] = await openHost([web]);
  const description = await importMetadata(address);
  const client = description.createClient();
  const error = await client.Save(sampleOf(Shop.operations[1].request)).catch((thrown) => thrown);
  await client.$close();
  expect(error.message).toBe("No");
  expect(error.is(description.types.find(({ name }) => name.localName === "Problem"))).toBe(true);
  expect(error.detail).toEqual({ Why: "closed" });
});

it("refuses two different types of one name when the host opens", async () => {
  const [a, b] = [t.int, t.string].map((type) =>
    dataContract({ name: "Twin", namespace: "urn:t", members: { A: type } }),
  );
  const contract = serviceContract({ name: "I", operations: { Add: operation({ input: { a, b } }) } });
  await expect(openHost([{ ...web, contract }])).rejects.toThrow("Two different types are named {urn:t}Twin");
});

it("writes an enum's number as WCF does", () => {
  const texts = exportMetadata({ contracts: [Shop] }).map((document) => document.text.replace(/\s*\n\s*/g, ""));
  expect(texts.join("")).toContain(
    '<xs:enumeration value="Green"><xs:annotation><xs:appinfo><EnumerationValue xmlns="http://schemas.microsoft.com/2003/10/Serialization/">33</EnumerationValue>',
  );
});

it("refuses a misspelt option, which would leave a WSDL unsigned or unchecked", async () => {
  expect(() => serviceMetadata({ signed: true })).toThrow("serviceMetadata() has no option signed.");
  const [{ address }] = await openHost([web]);
  await expect(importMetadata(address, { trustedSigner: "" })).rejects.toThrow("has no option trustedSigner.");
});

it("leads from the help page to the WSDL by DISCO", async () => {
  const [{ address }] = await openHost([web]);
  const [, link] = /<link rel="alternate" type="text\/xml" href="(.*?)">/.exec((await fetchText(address)).body);
  const root = XmlElement.parse((await fetchText(link)).body);
  expect(root.is("discovery", "http://schemas.xmlsoap.org/disco/")).toBe(true);
  expect(root.element("contractRef", "http://schemas.xmlsoap.org/disco/scl/").attribute("ref")).toBe(`${address}?wsdl`);
});

it("sends no indentation by MEX, since WCF's importer refuses it in binary XML", async () => {
  const binding = netTcp({ security: "none" });
  const [{ address }] = await openHost([{ address: "net.tcp://127.0.0.1:0/shop", binding }]);
  await using client = createClient(MetadataExchange, { address: `${address}/mex`, binding });
  const texts = (element) => element.children.flatMap((child) => (typeof child === "string" ? child : texts(child)));
  const found = texts((await client.Get(new Message())).body.elements()[0]);
  expect(found).toContain(address);
  expect(found.filter((each) => each.trim() === "")).toEqual([]);
});
