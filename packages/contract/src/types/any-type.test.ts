import { Message } from "@indigojs/core";
import { XmlElement } from "@indigojs/xml";
import { expect, it } from "vitest";
import { exactDateTime, operation, serializable, serviceContract, t } from "../index.ts";
import { read, roundTrip, write, XSI } from "../xml.fixture.ts";

const PREFIXES = `${XSI} xmlns:x="http://www.w3.org/2001/XMLSchema" xmlns:e="http://schemas.xmlsoap.org/soap/encoding/" xmlns:m="http://xml.apache.org/xml-soap"`;

function encoded(type) {
  const Call = operation({ input: { a: type }, style: "rpc", use: "encoded" });
  const [{ request }] = serviceContract({ name: "I", operations: { Call } }).operations;
  return {
    write: (a) => request.toMessage({ a }).body.elements()[0].element(),
    read: (xml) => request.fromMessage(new Message({ body: `<Call ${PREFIXES}>${xml}</Call>` })).a,
  };
}

const array = (...value) => ({ $type: "array", value });
const int = (value) => ({ $type: "int", value });

it("an encoded anyType holds arrays and Apache maps", () => {
  const any = encoded(t.anyType);
  const value = any.read(
    '<a i:type="m:Map"><item><key i:type="x:string">ids</key><value i:type="e:Array" e:arrayType="x:int[2]"><n>1</n><n i:nil="true"/></value></item></a>',
  );
  expect(value).toEqual({ $type: "map", value: new Map([["ids", array(int(1), null)]]) });
  for (const given of [value, { ids: [1, null] }, new Map([["ids", [1, null]]])])
    expect(any.read(`${any.write(given)}`)).toEqual(value);
  expect(any.read('<a e:arrayType="x:int[2,1]"><n>1</n><n>2</n></a>')).toEqual(array(array(int(1)), array(int(2))));
  const cycle = [];
  cycle.push(cycle);
  expect(() => any.write(cycle)).toThrow(/levels deep/);
});

it("an array of two dimensions has rows (SOAP 1.1, 5.4.2)", () => {
  const grid = encoded(t.list(t.list(t.string), { soapArray: true, rank: 2 }));
  const cells = ["r1c1", "r1c2", "r1c3", "r2c1", "r2c2", "r2c3"];
  const sent = (sizes) =>
    `<a e:arrayType="x:string[${sizes}]">${cells.map((cell) => `<item>${cell}</item>`).join("")}</a>`;
  const rows = [cells.slice(0, 3), cells.slice(3)];
  expect(grid.read(sent("2,3"))).toEqual(rows);
  expect(`${grid.write(rows)}`).toMatch(/arrayType="xsd:string\[2,3\]"/);
  expect(
    grid
      .write(rows)
      .elements()
      .map(({ text }) => text),
  ).toEqual(cells);
  expect(() => grid.read(sent("2,2"))).toThrow(/6 items, which do not make 2 dimensions/);
  expect(() => grid.read('<a e:arrayType="x:string[999999999,0]"/>')).toThrow(/do not make/);
  expect(() => grid.write([["a"], []])).toThrow(/rectangular/);
});

it("a name in an anyType keeps its namespace, also when its type is not known", () => {
  const sent = (type) =>
    `<anyType xmlns="http://schemas.microsoft.com/2003/10/Serialization/" ${PREFIXES} xmlns:q="urn:q" i:type="${type}">q:a</anyType>`;
  expect(read(t.anyType, sent("x:QName"))).toEqual({ $type: "QName", value: { localName: "a", namespace: "urn:q" } });
  for (const type of ["x:QName", "m:Other"]) {
    const { scope, text } = XmlElement.parse(write(t.anyType, read(t.anyType, sent(type))));
    expect(scope.resolve(text)).toEqual({ localName: "a", namespace: "urn:q" });
  }
});

it("an ISerializable value is an object, with an inner exception of a type that is not known", () => {
  const Failure = serializable({ name: "Failure", namespace: "urn:f" });
  const inner = '<InnerException xmlns="" i:type="m:Other"><Message i:type="x:string">inner</Message></InnerException>';
  const value = read(
    Failure,
    `<Failure xmlns="urn:f" ${PREFIXES}><Order_x0020_Id xmlns="" i:type="x:int">7</Order_x0020_Id><Total xmlns="" i:type="x:decimal">1.50</Total>${inner}</Failure>`,
  );
  expect(value).toEqual({
    "Order Id": 7,
    Total: { $type: "decimal", value: "1.50" },
    InnerException: { $type: "{http://xml.apache.org/xml-soap}Other", Message: "inner" },
  });
  expect(roundTrip(Failure, value)).toEqual(value);
});

it("flags that are worth nothing are an empty array", () => {
  const Rights = t.flags({ name: "Rights", namespace: "", values: { None: 0, Read: 1 } });
  expect(["<Rights>None</Rights>", "<Rights/>"].map((text) => read(Rights, text))).toEqual([[], []]);
  expect(write(Rights, [])).toBe("<Rights>None</Rights>");
});

it("a plain date and time is sent with no zone", () => {
  for (const date of [new Date("2024-05-31T00:00:00Z"), exactDateTime("2024-05-31T00:00:00+02:00")])
    expect(t.plainDateTime.format(date)).toBe("2024-05-31T00:00:00");
});
