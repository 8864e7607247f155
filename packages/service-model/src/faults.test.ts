import { dataContract, operation, serviceContract, t } from "@indigojs/contract";
import { Fault, Message } from "@indigojs/core";
import { XmlElement, XSI_NAMESPACE } from "@indigojs/xml";
import { expect, it } from "vitest";
import { typedFault } from "./faults.ts";

const Denied = dataContract({ name: "Denied", namespace: "urn:a", members: { Who: t.string } });
const [Run] = serviceContract({ name: "IA", operations: { Run: operation({ faults: [Denied] }) } }).operations;

function detailOf(type) {
  const text = `<any.Name xmlns:i="${XSI_NAMESPACE}" xmlns:a="urn:a" i:type="${type}"><a:Who>ann</a:Who></any.Name>`;
  return typedFault(new Message({ body: new Fault("No", { detail: [XmlElement.parse(text)] }) }), Run).detail;
}

it("knows a fault's detail by its xsi:type when its element has another name", () => {
  expect([detailOf("a:Denied"), detailOf("a:Other")]).toEqual([{ Who: "ann" }, undefined]);
});
