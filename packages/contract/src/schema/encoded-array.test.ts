import { Message } from "@indigojs/core";
import { XmlElement } from "@indigojs/xml";
import { expect, it } from "vitest";
import { operation, serviceContract, t } from "../index.ts";

function read(item, attributes, items) {
  const Get = operation({ output: t.list(item), style: "rpc", use: "encoded" });
  const [{ reply }] = serviceContract({ name: "I", namespace: "urn:a", operations: { Get } }).operations;
  const xml = `<m:GetResponse xmlns:m="urn:a" xmlns:e="http://schemas.xmlsoap.org/soap/encoding/" xmlns:x="http://www.w3.org/2001/XMLSchema"><result ${attributes}>${items}</result></m:GetResponse>`;
  return reply.fromMessage(new Message({ body: XmlElement.parse(xml) }));
}

// The forms are those of SOAP 1.1, 5.4.2.1 and 5.4.2.2.
it.each([
  ['e:arrayType="x:int[2]"', "<a>1</a><b>2</b>", [1, 2]],
  ['e:arrayType="x:int[5]" e:offset="[2]"', "<i>1</i><i>2</i>", [null, null, 1, 2, null]],
  ['e:arrayType="x:int[4]"', '<i e:position="[2]">1</i><i e:position="[0]">2</i>', [2, null, 1, null]],
  ['e:arrayType="x:int[2,3]"', '<i e:position="[1,1]">7</i>', [null, null, null, null, 7, null]],
])("keeps the places of the items in an array with %s", (attributes, items, expected) => {
  expect(read(t.int.nullable(), attributes, items)).toEqual(expected);
});

it.each([
  [t.int, '<i e:position="[1]">1</i>', "is missing from a sparse array"],
  [t.int.nullable(), '<i e:position="[999999999]">1</i>', "leaves out more than"],
  [t.int.nullable(), '<i>1</i><i e:position="[0]">1</i>', "occurs twice"],
  [t.int.nullable(), '<i e:position="1">1</i>', "does not suit its array"],
])("refuses a sparse array that it cannot give as it is, case %#", (item, items, problem) => {
  expect(() => read(item, "", items)).toThrow(problem);
});
