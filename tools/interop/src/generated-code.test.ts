import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { EVERYTHING } from "@indigojs/testing/documents";
import { importMetadata } from "indigojs";
import { expect, it } from "vitest";
import { Interop } from "./contract.fixture.ts";
import { describeWith } from "./peers.fixture.ts";
import {
  compile,
  roundTrips,
  saveDocuments,
  saveWsdl,
  scratch,
  validate,
  writeCode,
  XMLLINT,
} from "./wsdl-check.fixture.ts";

const USE = `import { complexType, createClient, type Infer, implement, type InputOf, ServiceHost, t } from "indigojs";
import { endpoints, type Order, Shop } from "./client.js";

const order: InputOf<Order> = { id: "a", Item: [{ $type: "Book", Pages: 1 }], Card: "", Total: { $value: "1", currency: "EUR" }, Version: 26 };
const reply = await createClient(Shop, endpoints.P).Do(order);
export const pages: bigint[] = reply.Item.flatMap((item) => (item.$type === "Book" ? [item.Pages] : []));
export const events: number = reply.Event.length;
new ServiceHost(implement(Shop, { Do: (input) => input })).addEndpoint(endpoints.P);
// @ts-expect-error An abstract type needs a $type.
order.Item = [{ Sku: "" }];
// @ts-expect-error A required member is missing.
await createClient(Shop, endpoints.P).Do({ id: "a" });

const Pay = complexType({
  name: "Pay",
  namespace: "",
  members: { id: t.long.attribute(), notes: t.string.repeated(), how: t.choice({ card: t.string, cash: t.int }), steps: t.sequence({ n: t.int }).repeated({ min: 1 }) },
});
export const pay: Infer<typeof Pay> = { id: 1n, notes: [], card: "", steps: [{ n: 1 }] };
export const input: (typeof Pay)["~types"]["in"] = { id: 1, cash: 1, steps: [] };
// @ts-expect-error A choice has no key of its own.
pay.how;
// @ts-expect-error A member of a choice keeps its type.
pay.cash = "";
`;

it("compiles under strict with troublesome names, and types both a client and a service", async () => {
  const [everything, interop] = [scratch("everything-code"), scratch("interop-code")];
  writeCode(await importMetadata(saveDocuments("everything", Object.entries(EVERYTHING))), everything);
  writeFileSync(join(everything, "use.ts"), USE);
  const other = writeCode(await importMetadata(saveWsdl("interop", Interop)), interop);
  expect(await compile([join(everything, "use.ts"), other])).toBe("");
}, 240_000);

describeWith(XMLLINT, "xmllint", () => {
  const check = async (entry, contracts) => {
    const elements = [];
    for await (const trip of roundTrips(contracts)) {
      expect(trip.read, trip.what).toEqual(trip.sent);
      elements.push(...trip.elements);
    }
    expect(await validate(entry, elements, scratch("xmllint"))).toBeGreaterThan(2);
  };

  it("finds samples of every construct valid, against the schema and against its export", async () => {
    const entry = saveDocuments("everything", Object.entries(EVERYTHING));
    const { contracts } = await importMetadata(entry);
    await check(entry, contracts);
    await check(saveWsdl("again", contracts[0]), contracts);
  });

  it("finds the messages of data contracts valid against their exported schemas", () =>
    check(saveWsdl("interop", Interop), [Interop]));
});
