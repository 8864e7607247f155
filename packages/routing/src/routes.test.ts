import { basicHttp } from "@indigojs/bindings/basic-http";
import { Message } from "@indigojs/core";
import { XmlElement } from "@indigojs/xml";
import { expect, it } from "vitest";
import { RoutingTable } from "./routes.ts";

const to = { address: "http://127.0.0.1/", binding: basicHttp() };
const endpoint = { name: "front", address: "http://127.0.0.1:81/front" };
const order = new Message({
  action: "urn:shop/Order",
  to: "http://127.0.0.1/Shop/North/",
  headers: [XmlElement.parse('<Tenant xmlns="urn:t"> gold </Tenant>')],
  body: '<Order xmlns="urn:shop"><Qty>12</Qty></Order>',
});
const tenant = { localName: "Tenant", namespace: "urn:t" };
const matches = (match, message = order) => new RoutingTable([{ match, to }]).select({ message, endpoint }).length > 0;

it.each([
  [{ action: "urn:shop/Order" }, { action: "urn:shop/Ord" }],
  [{ action: ["urn:a", "urn:shop/*"] }, { action: ["urn:a", "urn:bank/*"] }],
  [{ address: "http://127.0.0.1/shop/north" }, { address: "http://127.0.0.1/shop" }],
  [{ address: "/shop/*" }, { address: "/north*" }],
  [{ header: tenant }, { header: { ...tenant, namespace: "" } }],
  [{ header: { ...tenant, text: "gold" } }, { header: { ...tenant, text: "tin" } }],
  [{ body: { localName: "Order", namespace: "urn:shop" } }, { body: { localName: "Order", namespace: "" } }],
  [{ body: (body) => body.element("Qty").text > 10 }, { body: (body) => body.element("Qty").text > 20 }],
  [{ endpoint: "front" }, { endpoint: "front", action: "urn:other" }],
  [(message) => message.headers.size === 1, (message) => message.headers.size === 2],
])("tells a match from a near miss (%#)", (hit, miss) => {
  expect([matches(hit), matches(miss)]).toEqual([true, false]);
});

it("takes the endpoint's address for a message with no To, and no body for no match", () => {
  expect([{ address: "/front" }, { body: () => true }].map((match) => matches(match, new Message()))).toEqual([
    true,
    false,
  ]);
});

it("gives all matching routes of the highest priority that has one", () => {
  const routes = [{ to, priority: -1 }, { to }, { to, priority: 5, match: () => false }, { to, priority: 0 }];
  expect(new RoutingTable(routes).select({ message: order, endpoint }).map((route) => routes.indexOf(route))).toEqual([
    1, 3,
  ]);
});

it.each([
  [[], /needs routes/],
  [[{ to: "http://127.0.0.1/" }], /Route 1 needs an address and a binding/],
  [[{ to }, { to, match: { action: undefined } }], /Route 2 has no value for action/],
  [[{ to, priority: "high" }], /priority/],
])("refuses routes that cannot work (%#)", (routes, message) => {
  expect(() => new RoutingTable(routes)).toThrow(message);
});
