import { expect, it } from "vitest";
import { queueAddress } from "./address.ts";

it.each([
  ["net.amqp://h/orders", { port: 5672, tls: false, exchange: "", queue: "orders", routingKey: "orders" }],
  [
    "net.amqps://h/amq.direct/orders",
    { port: 5671, tls: true, exchange: "amq.direct", queue: "orders", routingKey: "orders" },
  ],
  [
    "soap.amqp://[::1]:9/shop/Orders#eu.new",
    { host: "::1", port: 9, exchange: "shop", queue: "Orders", routingKey: "eu.new" },
  ],
  ["net.amqp://h/shop/#eu.new", { exchange: "shop", queue: "", routingKey: "eu.new" }],
])("reads %s", (address, parts) => {
  expect(queueAddress(new URL(address))).toMatchObject(parts);
});

it.each([
  ["net.amqp://h", /names no queue/],
  ["net.amqp://h/a/b/c", /more than an exchange and a queue/],
  ["net.amqp://h/orders#key", /no exchange/],
  ["net.amqp://ann:secret@h/orders", /^(?!.*secret).*Pass credentials/],
])("refuses %s", (address, message) => {
  expect(() => queueAddress(new URL(address))).toThrow(message);
});
