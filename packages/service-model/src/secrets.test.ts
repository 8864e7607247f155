import { Writable } from "node:stream";
import { inspect } from "node:util";
import { hosted } from "@indigojs/testing/hosting";
import * as indigo from "indigojs";
import { expect, it } from "vitest";

const { basicHttp, complexType, dataContract, implement, messageContract, operation, serviceContract, t } = indigo;
const SECRET = "4111111111111111x";
const holder = (members) => dataContract({ name: "Holder", namespace: "urn:till", members });
const schemaType = (members) => complexType({ name: "Typed", namespace: "urn:till", members });

// Each gives an input that holds a type, and the value in which the secret lies.
const PLACES = {
  "a parameter": [(type) => ({ card: type.sensitive() }), { card: SECRET }],
  "a member": [(type) => ({ a: holder({ Pan: type.sensitive() }) }), { a: { Pan: SECRET } }],
  "a member of a sensitive member": [
    (type) => ({ wallet: holder({ Inner: type }).sensitive() }),
    { wallet: { Inner: SECRET } },
  ],
  "a list": [
    (type) => ({ cards: t.list(type, { name: "L", namespace: "urn:till", itemName: "I" }).sensitive() }),
    { cards: [SECRET] },
  ],
  "an element of a schema type": [(type) => ({ a: schemaType({ Cvv: type.sensitive() }) }), { a: { Cvv: SECRET } }],
  "an attribute": [(type) => ({ a: schemaType({ pin: type.attribute().sensitive() }) }), { a: { pin: SECRET } }],
  "a header": [(type) => messageContract({ name: "M", headers: { Key: type.sensitive() }, body: {} }), { Key: SECRET }],
  "a member with a common name": [(type) => ({ newPassword: type }), { newPassword: SECRET }],
};
const TYPES = [
  t.long,
  t.int,
  t.guid,
  t.dateTime,
  t.restrict(t.string, { maxLength: 4 }),
  t.restrict(t.string, { pattern: "\\d+" }),
  t.enum({ name: "E", values: ["A"] }),
];

function collector() {
  const chunks = [];
  return { chunks, stream: new Writable({ write: (chunk, _encoding, done) => done(void chunks.push(`${chunk}`)) }) };
}

it.each(Object.entries(PLACES))(
  "quotes nothing of %s that does not fit, in errors, faults or logs",
  async (_name, [inputOf, value]) => {
    const till = (type) => serviceContract({ name: "ITill", operations: { Pay: operation({ input: inputOf(type) }) } });
    for (const type of TYPES) {
      const { chunks, stream } = collector();
      const { connect, errors } = await hosted(
        implement(till(type), { Pay() {} }),
        indigo.withLogging(basicHttp(), { console: stream }),
      );
      const failures = [];
      // Readers and writers are compiled after some uses.
      for (const client of [connect({}, till(t.string)), connect()])
        for (let count = 0; count < (type === t.long ? 80 : 1); count++)
          failures.push(await client.Pay(value).catch((error) => error));
      // Facets are checked only on the way out.
      for (const error of failures.slice(type.facets ? 1 : 0))
        expect(error.message).toContain("Its value is sensitive");
      expect(chunks.join("")).toContain("***");
      expect(
        inspect([failures, errors.map(({ error }) => error), chunks], { depth: 6, maxArrayLength: null }),
      ).not.toContain("41111");
    }
  },
);

it("does not quote the key of a sensitive map", () => {
  const type = holder({ Limits: t.map(t.string, t.int).sensitive() });
  const write = () => indigo.MessageBody.of(type, { Limits: new Map([[SECRET, "many"]]) }).elements();
  expect(write).toThrow(/^Holder.Limits must be .*Its value is sensitive, and is not shown.$/);
});

it.each([
  ['<Pay><card href="#a"/><name href="#b"/></Pay><multiRef id="a">4111</multiRef><multiRef id="b">Ann</multiRef>'],
  [
    '<Pay><card href="#a"/><name href="#b"/></Pay><multiRef id="c">4111</multiRef><multiRef id="a"><n href="#c"/></multiRef><multiRef id="b">Ann</multiRef>',
  ],
])("masks a value that SOAP encoding sends by reference: %s", async (body) => {
  const { chunks, stream } = collector();
  const Any = serviceContract({ name: "IAny", operations: { Pay: operation({}) } });
  const { endpoint } = await hosted(
    implement(Any, { Pay() {} }),
    indigo.withLogging(basicHttp(), { console: stream, mask: ["card"] }),
  );
  const envelope = `<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/"><s:Body>${body}</s:Body></s:Envelope>`;
  await (
    await fetch(endpoint.address, { method: "POST", headers: { "content-type": "text/xml" }, body: envelope })
  ).text();
  await expect.poll(() => chunks.join("")).toContain("Ann");
  expect(chunks.join("")).not.toContain(">4111");
});
