import { hosted } from "@indigojs/testing/hosting";
import { expect, it } from "vitest";
import {
  binaryEncoder,
  customBinding,
  dataContract,
  implement,
  Message,
  memoryTransport,
  mtomEncoder,
  operation,
  protobufEncoder,
  serviceContract,
  t,
  textEncoder,
  XmlElement,
} from "./index.ts";

const NAMES = ["__proto__", "constructor", "toString", "hasOwnProperty"];
const Item = dataContract({ name: "Item", namespace: "urn:t", members: { N: t.int.optional() } });
const Table = t.map(t.string, t.enum({ name: "Name", values: NAMES }));
const Names = serviceContract({
  name: "INames",
  namespace: "urn:t",
  operations: {
    Table: operation({ input: { table: Table }, output: Table }),
    Item: operation({ input: { item: Item }, output: t.list(t.string) }),
  },
});
const Raw = serviceContract({
  name: "IRaw",
  operations: { Send: operation({ input: Message, output: Message, action: "*", replyAction: "*" }) },
});

it.each([textEncoder, binaryEncoder, mtomEncoder, protobufEncoder])(
  "names that mean something to JavaScript stay data with %o",
  async (encoder) => {
    const seen = [];
    const service = implement(Names, { Table: ({ table }) => table, Item: ({ item }) => seen.push(item) && [] });
    const { connect } = await hosted(service, customBinding(encoder(), memoryTransport()));
    const table = new Map(NAMES.map((name) => [name, name]));
    expect(await connect().Table({ table })).toEqual(table);

    const raw = connect({}, Raw);
    const send = (action, content) =>
      raw.Send(
        new Message({
          action,
          body: `<Item xmlns="urn:t">${content}</Item>`,
          headers: [XmlElement.parse("<__proto__/>")],
        }),
      );
    for (const name of NAMES) {
      const stray = `<${name} xmlns:${name}="urn:${name}" ${name}:${name}="1"><N>2</N></${name}>`;
      await send("urn:t/INames/Item", `${stray}<item>${stray}</item>`);
      const outcome = await send(name, "").catch((error) => error);
      expect(outcome.fault.hasSubcode("ActionNotSupported")).toBe(true);
    }
    expect(seen.map((item) => [Object.getPrototypeOf(item), Object.getOwnPropertyNames(item)])).toEqual(
      NAMES.map(() => [Object.prototype, []]),
    );
    expect({}.N).toBeUndefined();
  },
);
