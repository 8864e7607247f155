import { Message, MessageBody } from "@indigojs/core";
import { XmlElement } from "@indigojs/xml";
import { expect, it } from "vitest";
import { complexType, elementMessage, operation, serviceContract, t } from "../index.ts";
import { XSI } from "../xml.fixture.ts";

const one = (definition) =>
  serviceContract({ name: "S", namespace: "urn:s", operations: { get: operation(definition) } }).operations[0];
const Node = complexType({
  name: "Node",
  namespace: "urn:t",
  qualified: false,
  members: { n: t.int, note: t.string.nullable(), next: t.lazy(() => Node).optional() },
});
const Nodes = t.list(Node, { name: "Nodes", namespace: "urn:t", itemName: "item", itemNamespace: "", soapArray: true });
const encoded = one({ style: "rpc", use: "encoded", input: { nodes: Nodes }, output: Nodes });
const reply = (text) =>
  encoded.reply.fromMessage(
    new Message({ body: MessageBody.xml(...XmlElement.parse(`<b ${XSI}>${text}</b>`).elements()) }),
  );

it("puts the parts of an RPC in no namespace", () => {
  const { request } = one({ style: "rpc", input: { a: t.int } });
  expect(request.toMessage({ a: 1 }).body.elements().join("")).toBe('<m:get xmlns:m="urn:s"><a>1</a></m:get>');
});

it("says each value's type in SOAP encoding", () => {
  const [call] = encoded.request.toMessage({ nodes: [{ n: 1, note: null }] }).body.elements();
  const said = (element, name = "type") =>
    element.scope.resolve(element.attributes.find((a) => a.localName === name).value).localName;
  const nodes = call.element("nodes", "");
  expect(call.attribute("encodingStyle", "http://schemas.xmlsoap.org/soap/envelope/")).toBe(
    "http://schemas.xmlsoap.org/soap/encoding/",
  );
  expect([said(nodes), said(nodes, "arrayType"), said(nodes.element()), said(nodes.element().element("n"))]).toEqual([
    "Nodes",
    "Node[1]",
    "Node",
    "int",
  ]);
});

it("follows references forward, to one object, and round a cycle", () => {
  const [first, second] = reply(`<r><anyName href="#list"/></r>
    <multiRef id="list"><x href="#a"/><y href="#a"/></multiRef>
    <multiRef id="a"><n href="#n"/><next href="#a"/></multiRef><multiRef id="n">7</multiRef>`);
  expect([first.n, first.note]).toEqual([7, null]);
  expect(second).toBe(first);
  expect(first.next).toBe(first);
});

it("refuses a dangling reference, a loop of references, and references that multiply", () => {
  expect(() => reply('<r><x href="#no"/></r>')).toThrow('refers to the id "no", which no element has');
  expect(() => reply('<r><x href="#a"/></r><m id="a" href="#a"/>')).toThrow("more than 256 references");
  const big = `<m id="a"><n>1</n><note>${"x".repeat(1 << 20)}</note></m>`;
  expect(() => reply(`<r><x>${'<i href="#a"/>'.repeat(100)}</x></r>${big}`)).toThrow("too many references");
});

it("lays headers beside the members of a message's element, and collects its stream", async () => {
  const Upload = complexType({ name: "U", namespace: "urn:t", members: { size: t.int.attribute(), Data: t.stream } });
  const { request } = one({
    input: elementMessage({ name: "Put", namespace: "urn:t", type: Upload, headers: { Key: t.string } }),
  });
  async function* chunks() {
    yield new Uint8Array([1, 2, 3]);
  }
  const message = request.toMessage(await request.buffer({ Key: "k", size: 3, Data: chunks() }));
  expect(message.body.elements().join("")).toBe('<Put xmlns="urn:t" size="3"><Data>AQID</Data></Put>');
  expect(message.headers.find("Key", "urn:t").element.text).toBe("k");
  expect(request.fromMessage(message)).toMatchObject({ Key: "k", size: 3 });
  expect(() => elementMessage({ name: "Put", namespace: "", type: Upload, headers: { size: t.int } })).toThrow(
    "key size",
  );
});

it("collects a stream whose source fills one buffer again and again", async () => {
  async function* chunks() {
    const chunk = new Uint8Array(2);
    for (let count = 1; count <= 3; count++) yield chunk.fill(count);
  }
  expect([...(await t.stream.buffer(chunks()))]).toEqual([1, 1, 2, 2, 3, 3]);
});
