import { dataContract, faultContract, messageContract, operation, serviceContract, t } from "@indigojs/contract";
import { FaultError, Message } from "@indigojs/core";
import { implement, ServiceHost } from "@indigojs/service-model";
import { onTestFinished } from "vitest";
import { serviceMetadata } from "./index.ts";

const record = (name, members, more = {}) => dataContract({ name, namespace: "urn:shop:types", members, ...more });
const text = t.string.nullable();

export const Problem = record("Problem", { Why: text });
const Shape = record("Shape", { Name: text }, { namespace: "urn:shop:base", documentation: "A <shape>." });
record("Circle", { Radius: t.double }, { extends: Shape });
const Node = record("Node", { Next: t.lazy(() => Node).nullable() }, { isReference: true });
const Order = record("Order", {
  Id: t.long.order(2),
  Color: t.enum({ name: "Color", values: { Red: 0, Green: 33, Blue: 2 } }),
  Access: t.flags({ name: "Access", values: { Read: 1, Write: 8 } }).optional(),
  State: t.enum({ name: "State", values: ["New"], open: true }),
  Shapes: t.list(Shape.nullable()),
  Stock: t.map(t.guid, t.int.nullable()),
  Tags: t.list(t.char, { name: "Tags", namespace: "urn:shop:tags", itemName: "Tag" }),
  When: t.dateTimeOffset,
  Wait: t.duration,
  Price: t.decimal.named("Price", "urn:shop:money"),
  Node,
});

export const Shop = serviceContract({
  name: "IShop",
  namespace: "urn:shop",
  documentation: "Sells <script>things</script>.",
  operations: {
    Add: operation({ input: { a: t.int, b: t.int }, output: t.int, documentation: "Adds & returns." }),
    Save: operation({
      input: { order: Order },
      output: Order.nullable(),
      faults: [Problem, t.string, faultContract(t.int, { name: "Code", action: "urn:code" })],
    }),
    Split: operation({ input: { n: t.int }, output: t.int, out: { rest: t.int } }),
    Download: operation({ output: t.stream, action: "urn:get", replyAction: "urn:got" }),
    Store: operation({
      input: messageContract({ name: "Upload", headers: { File: text }, body: { Data: t.stream } }),
      output: messageContract({ name: "Receipt", wrapped: false, body: { Size: t.int, Hash: text } }),
    }),
    Raw: operation({ input: Message, output: Message }),
    Rpc: operation({ style: "rpc", input: { a: t.int }, output: t.int }),
    Log: operation({ input: { line: text }, oneWay: true }),
  },
});

const Events = serviceContract({
  name: "IEvents",
  operations: { Said: operation({ input: { line: text }, oneWay: true }), Ask: operation({ output: t.int }) },
});

export const Chat = serviceContract({
  name: "IChat",
  namespace: "urn:chat",
  session: true,
  callback: Events,
  operations: {
    Add: operation({ input: { a: t.int, b: t.int }, output: t.int }),
    Leave: operation({ initiating: false, terminating: true }),
  },
});

/** Opens a host with its metadata on, for as long as the test lasts. */
export async function openHost(endpoints, options) {
  const services = [...new Set(endpoints.map(({ contract = Shop }) => contract))].map((contract) =>
    implement(contract, () => ({
      Add: ({ a, b }) => a + b,
      Save() {
        throw new FaultError("No", { type: Problem, detail: { Why: "closed" } });
      },
      ...Object.fromEntries(
        contract.operations
          .filter(({ key }) => key !== "Add" && key !== "Save")
          .map(({ key }) => [key, () => undefined]),
      ),
    })),
  );
  const host = new ServiceHost(services, { behaviors: [serviceMetadata(options)], onError() {} });
  const added = endpoints.map((endpoint) => host.addEndpoint({ contract: Shop, ...endpoint }));
  onTestFinished(() => host.abort());
  await host.open();
  return added;
}
