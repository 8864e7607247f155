import { Message } from "@indigojs/core";
import { expect, it } from "vitest";
import { faultContract, messageContract, operation, serviceContract, t } from "../index.ts";
import { record } from "../xml.fixture.ts";

const one = (definition, more = {}) =>
  serviceContract({ name: "IShop", operations: { Buy: operation(definition) }, ...more }).operations[0];
const bodyOf = (format, value) => format.toMessage(value).body.elements().join("");

it("names actions and elements as WCF does", () => {
  const { action, replyAction, request, reply, faults } = one({
    input: { z: t.int, a: t.int },
    output: t.int,
    faults: [record("Stock", {}), t.int, faultContract(t.string, { name: "Why" })],
  });
  expect([action, replyAction, ...faults.map((fault) => fault.action)]).toEqual(
    ["", "Response", "StockFault", "Int32Fault", "Why"].map((end) => `http://tempuri.org/IShop/Buy${end}`),
  );
  expect(bodyOf(request, { a: 1, z: 2 })).toBe('<Buy xmlns="http://tempuri.org/"><z>2</z><a>1</a></Buy>');
  expect(bodyOf(reply, 3)).toBe('<BuyResponse xmlns="http://tempuri.org/"><BuyResult>3</BuyResult></BuyResponse>');
  expect([one({}, { namespace: "urn:shop" }).action, one({}, { namespace: "" }).action]).toEqual([
    "urn:shop/IShop/Buy",
    "urn:IShop/Buy",
  ]);
});

it("keeps an inherited operation's action, and gives callbacks the service's name", () => {
  const Base = serviceContract({ name: "IBase", namespace: "urn:b", operations: { Ping: operation() } });
  const { operations, callbacks } = serviceContract({
    name: "IMore",
    namespace: "urn:m",
    extends: [Base],
    callback: Base,
    operations: {},
  });
  expect([operations[0].action, callbacks[0].action]).toEqual(["urn:b/IBase/Ping", "urn:m/IMore/Ping"]);
});

it("lays out a message contract, wrapped or bare", () => {
  const parts = { name: "Order", headers: { Key: t.string.mustUnderstand() }, body: { b: t.int, a: t.int } };
  const value = { Key: "k", a: 1, b: 2 };
  const [wrapped, bare] = [true, false].map(
    (flag) => one({ input: messageContract({ ...parts, wrapped: flag }) }, { namespace: "" }).request,
  );
  expect([bodyOf(wrapped, value), bodyOf(bare, value)]).toEqual([
    "<Order><a>1</a><b>2</b></Order>",
    "<a>1</a><b>2</b>",
  ]);
  expect(bare.toMessage(value).headers.find("Key", "").mustUnderstand).toBe(true);
  expect(bare.fromMessage(bare.toMessage(value))).toEqual(value);
  expect(() => wrapped.fromMessage(new Message({ body: bodyOf(wrapped, value) }))).toThrow(
    "Key is missing: no header Key",
  );
});

it("keeps each parameter's references to itself", () => {
  const Shared = record("S", {}, { isReference: true });
  const value = {};
  expect(
    bodyOf(one({ input: { a: Shared, b: Shared } }).request, { a: value, b: value }).match(/z:Id="i1"/g),
  ).toHaveLength(2);
});

it.each([
  [{ oneWay: true, output: t.int }, /one-way, so it can have no output/],
  [{ input: t.int }, /needs names for its parameters/],
  [{ input: { n: undefined } }, /member n has no type/],
  [{ output: { a: t.int } }, /use out:/],
  [{ action: "*" }, /must have input: Message/],
  [{ terminating: true }, /needs session: true/],
  [{ output: t.int, out: { result: t.int } }, /Two members have the key result/],
])("refuses an operation that cannot work (%#)", (definition, message) => {
  expect(() => one(definition)).toThrow(message);
});
