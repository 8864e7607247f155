import { XmlElement } from "@indigojs/xml";
import { Ajv2020 } from "ajv/dist/2020.js";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import {
  complexType,
  exactDateTime,
  fromJson,
  JsonNumber,
  jsonOfReceived,
  jsonSchemaOf,
  parseJson,
  t,
  toJson,
} from "../index.ts";
import { read, record, write } from "../xml.fixture.ts";
import { valueOfJson } from "./from-json.ts";

const Shape = record("Shape", { Name: t.string });
const Circle = record("Circle", { Radius: t.double }, { extends: Shape });
const Link = record("Link", { Id: t.long, Next: t.lazy(() => Link).nullable() }, { isReference: true });
const Size = t.enum({ name: "Size", values: ["S", "L"] });
const Rights = t.flags({ name: "Rights", values: ["Read", "Write"] });
const Payment = complexType({
  name: "Payment",
  namespace: "",
  members: {
    id: t.int.attribute(),
    how: t.choice({ card: t.string, iban: t.string }),
    note: t.string.repeated(),
    more: t.anyElement().optional(),
  },
});
const loop = { Id: 1n, Next: { Id: 2n, Next: null } };
loop.Next.Next = loop;
const columns = [
  { name: "Id", type: "long", required: true },
  { name: "When", type: "dateTime" },
];

const CASES = [
  [t.long, 9223372036854775807n, "9223372036854775807"],
  [t.long, 7, "7"],
  [t.decimal, "79228162514264337593543950.330", "79228162514264337593543950.330"],
  [t.list(t.double), [0.1, -0, Number.NaN, -Infinity], [0.1, "-0", "NaN", "-INF"]],
  [t.char, "7", "7"],
  [t.bytes, new Uint8Array([0, 255]), "AP8="],
  [t.xs.hexBinary, new Uint8Array([0, 255]), "AP8="],
  [t.dateTime, exactDateTime("2024-05-31T13:45:00.1234567"), "2024-05-31T13:45:00.1234567"],
  [t.dateTimeOffset, exactDateTime("2024-05-31T13:45:00+02:00"), "2024-05-31T13:45:00+02:00"],
  [t.list(Size.nullable()), ["L", null], ["L", null]],
  [Rights, ["Read", "Write"], ["Read", "Write"]],
  [t.map(t.long, t.boolean), new Map([[5n, true]]), { 5: true }],
  [t.map(t.string, t.int), new Map([["__proto__", 1]]), JSON.parse('{"__proto__":1}')],
  [t.map(Shape, t.int), new Map([[{ Name: "a" }, 1]]), [[{ Name: "a" }, 1]]],
  [t.map(t.dateTime, t.int), new Map(), {}],
  [t.known(Shape, Circle), { $type: "Circle", Name: "c", Radius: 2 }, { $type: "Circle", Name: "c", Radius: 2 }],
  [t.anyType, { $type: "long", value: 5n }, { $type: "long", value: "5" }],
  [Link, loop, { Id: "1", Next: { Id: "2", Next: { $ref: "$" } } }],
  [
    Payment,
    { id: 1, iban: "DE", note: ["a"], more: XmlElement.parse("<x>1</x>") },
    { id: 1, iban: "DE", note: ["a"], more: "<x>1</x>" },
  ],
  [
    t.typedDataSet({ name: "Set", tables: { Rows: { columns } } }),
    { tables: { Rows: { rows: [{ Id: 5n, When: null }] } } },
    { tables: { Rows: { rows: [{ Id: "5", When: null }] } } },
  ],
];

describe.each(CASES.map((each) => [each[0].name.localName, ...each]))(
  "the JSON of %s (%#)",
  (_name, type, value, json) => {
    it("has its form, and fits its schema", () => {
      expect(JSON.stringify(toJson(type, value))).toBe(JSON.stringify(json));
      const validate = new Ajv2020({ strictTypes: false, validateFormats: false }).compile(jsonSchemaOf(type));
      expect([validate(json), validate.errors]).toEqual([true, null]);
    });

    it("gives a value that is sent as the first was", () => {
      expect(write(type, fromJson(type, parseJson(JSON.stringify(json))))).toBe(write(type, value));
    });
  },
);

const Order = record("Order", {
  Lines: t.list(record("Line", { Qty: t.int, Price: t.decimal.optional(), Pin: t.int.sensitive().optional() })),
});

it.each([
  ['{"Lines":[{"Qty":1},{"Qty":"many"}]}', ["Lines", 1, "Qty"]],
  ['{"Lines":[{"Qty":1.5}]}', ["Lines", 0, "Qty"]],
  ['{"Lines":[{}]}', ["Lines", 0, "Qty"]],
  ['{"Lines":[{"Qty":null}]}', ["Lines", 0, "Qty"]],
  ['{"Lines":{}}', ["Lines"]],
  ['{"Lines":[],"__proto__":{"x":1}}', ["__proto__"]],
])("refuses %s with its path, as its schema does", (text, path) => {
  const json = JSON.parse(text);
  expect(Order["~standard"].validate(json)).toEqual({ issues: [{ message: expect.any(String), path }] });
  expect(new Ajv2020().validate(jsonSchemaOf(Order), json)).toBe(false);
  expect({}.x).toBeUndefined();
});

it("takes a value as a Standard Schema, as well as its JSON", () => {
  for (const given of [loop, toJson(Link, loop)]) {
    const { value } = Link["~standard"].validate(given);
    expect([value.Id, value.Next.Next]).toEqual([1n, value]);
    expect(value.Next.Next).toBe(value);
  }
});

it("refuses a long whose digits JSON.parse has lost, a dangling $ref and a value that does not fit", () => {
  expect(() => fromJson(t.long, JSON.parse("9007199254740993"))).toThrow("a bigint or a safe integer");
  expect(() => fromJson(Link, { Id: 1, Next: { $ref: "$.Last" } })).toThrow("Next is a $ref to a path");
  expect(() => toJson(t.string, 5)).toThrow("must be a string");
  expect(() => fromJson(Order, { Lines: [{ Qty: 1, Pin: "hunter2" }] })).toThrow(/^(?!.*hunter2).*Pin/);
});

describe("objects with an identity", () => {
  const members = (type) => ({ Peers: t.list(t.lazy(type)), Any: t.anyType.optional() });
  const Node = record(
    "Node",
    members(() => Node),
    { isReference: true },
  );
  const refs = (json) => JSON.stringify(json).split("$ref").length - 1;

  it.each([
    ["all refer to each other", (nodes) => nodes, 30 * 30 - 29],
    [
      "each refer twice to the next",
      (nodes, index) => nodes.slice(index + 1, index + 2).flatMap((next) => [next, next]),
      29,
    ],
  ])("are written once where 30 %s", async (_how, peersOf, count) => {
    const nodes = Array.from({ length: 30 }, () => ({}));
    for (const [index, node] of nodes.entries()) node.Peers = [...peersOf(nodes, index)];
    const xml = write(Node, nodes[0]);
    const json = toJson(Node, nodes[0]);
    expect([refs(json), write(Node, fromJson(Node, json))]).toEqual([count, xml]);
    expect(await jsonOfReceived(read(Node, xml))).toEqual(json);
  });

  it("are found under any key, and from an anyType", () => {
    const [type, node] = [t.map(t.string, Node), { Peers: [] }];
    const json = toJson(
      type,
      new Map([
        ['a.b["', node],
        ["", node],
      ]),
    );
    expect(json[""]).toEqual({ $ref: '$["a.b[\\""]' });
    expect(new Set(fromJson(type, json).values()).size).toBe(1);
    const value = valueOfJson(Node, { Peers: [], Any: { $ref: "$" } });
    expect(value.Any).toBe(value);
  });

  it.each(["", "Peers", "$.constructor", "$.Peers[1]", "$.Peers.x.y", "$Peers", "$[", '$["x"]'])(
    "refuse a $ref to %j",
    ($ref) => {
      expect(() => fromJson(Node, { Peers: [{ $ref }] })).toThrow("is a $ref to a path");
    },
  );
});

it.each([
  [t.decimal, "1e-7", "0.0000001"],
  [t.decimal, "-1.50E+1", "-15.0"],
  [t.decimal, "0.05e1", "0.5"],
  [t.decimal, "1e21", "1000000000000000000000"],
  [t.int, "1.0", 1],
  [t.int, "12e2", 1200],
  [t.long, "9.007199254740993e15", 9007199254740993n],
])("takes a number in any of JSON's spellings (%#)", (type, text, value) => {
  expect(fromJson(type, parseJson(text))).toBe(value);
});

it("refuses a number of a million digits", () => {
  expect(() => fromJson(t.long, parseJson("9".repeat(1e6)))).toThrow("at most 4096 digits");
});

describe("parseJson", () => {
  it("keeps every digit of a number", () => {
    const json = parseJson('{"Lines":[{"Qty":1,"Price":1.50}]}');
    expect(fromJson(Order, json).Lines[0]).toEqual({ Qty: 1, Price: "1.50" });
    expect(fromJson(t.long, parseJson("9007199254740993"))).toBe(9007199254740993n);
  });

  it("refuses what is too deep, and quotes nothing of what is malformed", () => {
    expect(() => parseJson(`${"[".repeat(1e5)}${"]".repeat(1e5)}`)).toThrow(/maxDepth/);
    expect(() => parseJson('{"password": hunter2}')).toThrow(/^(?!.*hunter2)The input is not valid JSON/);
  });

  it("reads any text as JSON.parse does", () => {
    const numbers = (_key, value) => (value instanceof JsonNumber ? Number(value.text) : value);
    const piece = fc.constantFrom(
      "[",
      "]",
      "{",
      "}",
      ",",
      ":",
      '"a"',
      '"\\""',
      '"[1.0"',
      '"__proto__"',
      "1.0",
      "-0",
      "1e400",
      "2",
      "null",
      '"',
    );
    const outcome = (read) => {
      try {
        return JSON.stringify(read(), numbers);
      } catch (thrown) {
        return /JSON/.test(thrown.message);
      }
    };
    const texts = fc.oneof(
      fc.json(),
      fc.array(piece).map((all) => all.join("")),
    );
    fc.assert(
      fc.property(texts, (text) => outcome(() => parseJson(text)) === outcome(() => JSON.parse(text))),
      { numRuns: 5000 },
    );
  });
});
