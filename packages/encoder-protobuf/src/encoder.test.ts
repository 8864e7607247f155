import { isDeepStrictEqual } from "node:util";
import {
  complexType,
  dataContract,
  dateTimeText,
  exactDateTime,
  operation,
  serviceContract,
  t,
} from "@indigojs/contract";
import { IndigoError, Message, MessageBody } from "@indigojs/core";
import { XmlElement } from "@indigojs/xml";
import protobuf from "protobufjs";
import { describe, expect, it } from "vitest";
import { protobufEncoder, protoSchema } from "./index.ts";

const contractOf = (input) => serviceContract({ name: "I", operations: { Op: operation({ input }) } });
const formatOf = (input) => contractOf(input).operations[0].request;
const encoder = (options?) => protobufEncoder(options).createEncoder();
const bytesOf = (format, value) => encoder().encode(format.toMessage(value)).bytes;
const pass = (from, value, to = from) => to.fromMessage(encoder().decode(bytesOf(from, value)));
const record = (members, more = {}) => dataContract({ name: "R", namespace: "urn:r", members, ...more });
const isXml = (bytes) => Buffer.from(bytes).includes("Envelope");

const Shape = dataContract({ name: "Shape", abstract: true, members: { Id: t.int } });
const Circle = dataContract({ name: "Circle", extends: Shape, members: { Radius: t.double } });
dataContract({ name: "Ring", namespace: "urn:other", extends: Circle, members: { Hole: t.double } });
const Tree = dataContract({ name: "Tree", members: { Children: t.list(t.lazy(() => Tree)) } });
const Tagged = complexType({ name: "Tagged", namespace: "urn:t", members: { id: t.int.attribute(), Text: t.string } });

const VALUES = [
  [t.boolean, false],
  [t.int, -(2 ** 31)],
  [t.unsignedInt, 2 ** 32 - 1],
  [t.byte, -128],
  [t.long, -(2n ** 63n)],
  [t.long, 9007199254740993n],
  [t.unsignedLong, 2n ** 64n - 1n],
  [t.integer, 10n ** 30n],
  [t.decimal, "79228162514264337593543950.330"],
  [t.float, 0.1],
  [t.list(t.double), [-0, Number.NaN, Infinity]],
  [t.string, " héllo \u0001 😀 \ufffd"],
  [t.string, ""],
  [t.string.nullable(), null],
  [t.string.optional(), undefined],
  [t.char, "é"],
  [t.bytes, Uint8Array.of(0, 255)],
  [t.dateTime, new Date(-1)],
  [t.dateTime, exactDateTime("2024-05-31T13:45:00.1234567")],
  [t.dateTimeOffset, exactDateTime("2024-05-31T13:45:00+02:00")],
  [t.enum({ name: "E", values: ["A", "B"] }), "B"],
  [t.flags({ name: "F", values: ["A", "B"] }), ["A", "B"]],
  [t.list(t.string), []],
  [t.list(t.int.nullable()), [null, 1, null, null, 2, null]],
  [t.list(t.list(t.int)), [[], [1, 2]]],
  [
    t.map(t.string, t.int.nullable()),
    new Map([
      ["__proto__", 1],
      ["b", null],
    ]),
  ],
  [
    t.list(Shape),
    [
      { $type: "Circle", Id: 1, Radius: 2 },
      { $type: "Ring", Id: 1, Radius: 2, Hole: 1 },
    ],
  ],
  [Tree, { Children: [{ Children: [] }] }],
  [Tagged, { id: 1, Text: "x" }],
  [t.anyType, { $type: "long", value: 5n }],
  [record({ constructor: t.int.optional() }), {}],
];

describe.each(VALUES.map(([type, value]) => [type.type.name.localName, type, value]))("%s", (_name, type, value) => {
  const format = formatOf({ v: type });

  it("travels as protobuf and comes back equal", () => {
    expect(isXml(bytesOf(format, { v: value }))).toBe(false);
    // Past a hundred uses, a record has code of its own.
    for (let use = 0; use < 120; use++) expect(pass(format, { v: value }).v).toEqual(value);
    const back = pass(format, { v: value }).v;
    expect(back).toEqual(value);
    if (value instanceof Date) expect(dateTimeText(back)).toBe(dateTimeText(value));
  });

  it("turns into XML that the contract reads, with no contract at hand", () => {
    const elements = encoder()
      .decode(bytesOf(format, { v: value }))
      .body.elements();
    expect(format.fromMessage(new Message({ body: `${elements[0]}` })).v).toEqual(value);
  });

  it("gives only its own errors when any bit is damaged", () => {
    const bytes = bytesOf(format, { v: value });
    const foreign = [];
    for (let bit = 0; bit < bytes.length * 8; bit += 3) {
      try {
        const message = encoder().decode(
          Buffer.from(bytes).fill(bytes[bit >> 3] ^ (1 << (bit & 7)), bit >> 3, (bit >> 3) + 1),
        );
        message.body.elements();
        format.fromMessage(message);
      } catch (error) {
        if (!(error instanceof IndigoError)) foreign.push(error);
      }
    }
    expect(foreign).toEqual([]);
  });
});

it("writes a body that protobufjs reads with the exported schema", () => {
  const contract = contractOf({ r: record({ Id: t.int.field(1), Tags: t.list(t.string), At: t.dateTime }), s: Shape });
  const { root } = protobuf.parse(protoSchema(contract), { keepCase: true });
  const value = { r: { Id: -3, Tags: ["a"], At: new Date(5) }, s: { $type: "Circle", Id: 1, Radius: 2 } };
  const { body } = root.lookupType("IndigoEnvelope").decode(bytesOf(contract.operations[0].request, value));
  expect(root.lookupType("Op").decode(body).toJSON()).toEqual({
    r: { Id: -3, Tags: { string: ["a"] }, At: { unix_ms: 5 } },
    s: { derived: { Circle: { Id: 1, Radius: 2 } } },
  });
});

it("gives a bad value the error of the other encoders", () => {
  const format = formatOf({ order: record({ Lines: t.list(record({ Qty: t.int })) }) });
  expect(() => bytesOf(format, { order: { Lines: [{ Qty: 1 }, { Qty: 0.5 }] } })).toThrow("order.Lines[1].Qty must be");
  expect(() => bytesOf(format, { order: { Lines: [], Extra: 1 } })).toThrow("order.Extra is not in the contract");
  const cycle = { Children: [] };
  cycle.Children.push(cycle);
  expect(() => bytesOf(formatOf({ v: Tree }), { v: cycle })).toThrow("isReference");
});

it("carries objects that keep their identity, as XML", () => {
  const shared = { Id: 1 };
  const { v } = pass(formatOf({ v: t.list(record({ Id: t.int }, { isReference: true })) }), { v: [shared, shared] });
  expect(v[0]).toBe(v[1]);
});

it("carries a type that is a body on its own", () => {
  const { bytes } = encoder().encode(new Message({ body: MessageBody.of(Circle, { Id: 1, Radius: 2 }) }));
  expect([isXml(bytes), encoder().decode(bytes).body.read(Circle)]).toEqual([false, { Id: 1, Radius: 2 }]);
});

it("shows the body to whoever reads the envelope again", () => {
  const message = formatOf({ v: t.int }).toMessage({ v: 7 });
  message.headers.add(XmlElement.parse("<h/>"));
  expect(XmlElement.read(encoder().decode(encoder().encode(message).bytes).source()).text).toBe("7");
});

it("sends a schema and an action once in a session", () => {
  const session = protobufEncoder().createEncoder({ session: true });
  const message = formatOf({ v: t.int.field(1) }).toMessage({ v: 7 });
  message.headers.action = "urn:a";
  session.encode(message);
  expect(Buffer.from(session.encode(message).bytes).toString("hex")).toBe("0a02080e280018017801");
});

it("bounds depth, and the values that are turned into XML", () => {
  const format = formatOf({ v: t.list(t.list(t.int)) });
  const bytes = bytesOf(format, { v: [Array(100).fill(0)] });
  expect(() => format.fromMessage(encoder({ maxDepth: 2 }).decode(bytes))).toThrow("maxDepth");
  expect(() => encoder({ maxTreeNodes: 50 }).decode(bytes).body.elements()).toThrow("maxTreeNodes");
});

describe("two versions of a contract", () => {
  const between = (sender, value, receiver) =>
    pass(formatOf({ r: record(sender) }), { r: value }, formatOf({ r: record(receiver) })).r;
  const [older, newer] = [
    { Id: t.int, Name: t.string },
    { Age: t.list(Tree).optional(), Id: t.int, Name: t.string },
  ];

  it("understand each other when a member is added ahead of the others", () => {
    expect(between(newer, { Age: [{ Children: [] }], Id: 1, Name: "n" }, older)).toEqual({ Id: 1, Name: "n" });
    expect(between(older, { Id: 1, Name: "n" }, newer)).toEqual({ Id: 1, Name: "n" });
  });

  it("understand each other when only one has fixed its numbers", () => {
    expect(between({ Id: t.int.field(1) }, { Id: 5 }, { Id: t.int })).toEqual({ Id: 5 });
  });

  it.each([
    [{ A: t.int }, { A: 1 }, { A: t.unsignedInt }, 'r.A is "uint32" here, but "sint32" in the sender'],
    [{ A: t.long }, { A: 1n }, { A: t.double }, 'r.A is "double" here, but "sfixed64"'],
    [{ A: t.list(t.string) }, { A: [] }, { A: t.list(t.bytes) }, 'r.A[] is "bytes" here, but "string"'],
    [
      { A: t.int.field(1), B: t.int.field(2) },
      { A: 1, B: 2 },
      { A: t.int.field(2), B: t.int.field(1) },
      'gives to "B"',
    ],
    [{ A: t.int.field(1) }, { A: 1 }, { A: t.int.field(2).optional() }, "number 2 here, but 1"],
    [{ A: t.int }, { A: 70_000 }, { A: t.short }, "r.A must be an integer from -32768"],
    [{ A: t.int.nullable() }, { A: null }, { A: t.int }, "r.A is nil"],
    [{ A: t.int }, { A: 1 }, { A: t.int, B: t.int }, "r.B is missing"],
    [
      { A: Shape },
      { A: { $type: "Circle", Id: 1, Radius: 2 } },
      { A: dataContract({ name: "Shape", members: {} }) },
      "is not known",
    ],
  ])("give an error where they disagree: %#", (sender, value, receiver, error) => {
    expect(() => between(sender, value, receiver)).toThrow(error);
  });
});

it.each([
  [{ A: t.int.field(1), B: t.int.field(1) }, "number 1, as A has"],
  [{ A: t.int.field(19_500) }, "which is not allowed"],
])("refuses bad field numbers: %#", (members, error) => {
  expect(() => protoSchema(contractOf(members))).toThrow(error);
});

it("refuses a description whose names would be huge once each member has its namespace", () => {
  const slots = Array.from({ length: 5000 }, (_, index) => [20_000 + index, "bool", `m${index}`]);
  for (const namespace of ["n".repeat(40_000), "n".repeat(2000)]) {
    const schema = JSON.stringify([["record", ["Op", namespace], slots]]);
    const message = encoder().decode(
      protobuf.Writer.create().uint32(10).uint32(0).uint32(18).string(schema).uint32(120).uint32(1).finish(),
    );
    expect(() => formatOf({ v: t.int }).fromMessage(message)).toThrow("names in its schema are too long");
  }
});

it("reads a record alike when its type is new and when it is much used", () => {
  const members = { A: t.int, B: t.string.nullable(), C: t.int.optional(), D: t.int };
  const v = Array.from({ length: 300 }, (_, n) => ({ A: n, B: n % 2 ? null : "b", ...(n % 3 ? {} : { C: n }), D: n }));
  const format = formatOf({ v: t.list(record(members)) });
  expect(pass(format, { v }).v).toStrictEqual(v);
  const fewer = formatOf({ v: t.list(record({ ...members, A: t.int.optional() })) });
  expect(() => pass(fewer, { v: [{ B: "b", D: 1 }] }, format)).toThrow(/v\[0\]\.A is missing/);
});

it.each([
  [t.bytes, new Uint8Array(1_000_000).fill(7)],
  [t.string, "x".repeat(1_000_000)],
])("writes a long value and what follows it into little more than their size (%#)", (type, long) => {
  const format = formatOf({ before: t.string, long: type, after: t.string });
  const value = { before: "b", long, after: "a" };
  expect(bytesOf(format, value).buffer.byteLength).toBeLessThan(1_100_000);
  expect(isDeepStrictEqual(pass(format, value), value)).toBe(true);
});
