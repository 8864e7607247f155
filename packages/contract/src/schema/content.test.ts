import { XmlElement } from "@indigojs/xml";
import { describe, expect, it } from "vitest";
import { complexType, t } from "../index.ts";
import { read, roundTrip, write, XSI } from "../xml.fixture.ts";

const type = (members, more = {}) => complexType({ name: "T", namespace: "", members, ...more });
const both = (schema, value, text) => {
  expect(write(schema, value)).toBe(text);
  expect(read(schema, text)).toEqual(value);
};

it("keeps the order of its definition, with attributes and text", () => {
  both(type({ z: t.int, a: t.int, id: t.long.attribute() }), { a: 1, z: 2, id: 3n }, '<T id="3"><z>2</z><a>1</a></T>');
  const Price = type({ $value: t.decimal.text(), currency: t.string.attribute().optional() });
  both(Price, { $value: "1.50", currency: '"€"' }, '<T currency="&quot;€&quot;">1.50</T>');
  expect(() => read(type({ id: t.int.attribute() }), "<T/>")).toThrow("T.id is missing");
  expect(() => write(type({ id: t.int.attribute() }), { id: "x" })).toThrow("T.id must be an integer");
});

it("puts unqualified elements and attributes in no namespace", () => {
  const members = { a: t.int, b: t.int.named("b", "urn:t"), c: t.int.attribute().named("c", "urn:t") };
  const root = XmlElement.parse(write(type(members, { namespace: "urn:t", qualified: false }), { a: 1, b: 2, c: 3 }));
  expect([...root.elements(), ...root.attributes].map((node) => node.namespace)).toEqual(["", "urn:t", "urn:t"]);
});

it("reads a repeating element as an array of 0, 1 or 2 items, and checks its bounds", () => {
  const Many = type({ a: t.int.repeated({ max: 2 }) });
  expect([[], [1], [1, 2]].map((a) => roundTrip(Many, { a }).a)).toEqual([[], [1], [1, 2]]);
  expect(roundTrip(Many, {})).toEqual({ a: [] });
  expect(() => write(Many, { a: [1, 2, 3] })).toThrow("T.a has 3 items, but must have at most 2");
  expect(() => write(Many, { a: [1, "x"] })).toThrow("T.a[1] must be an integer");
  expect(() => write(type({ a: t.int.repeated({ min: 1 }) }), { a: [] })).toThrow("at least 1");
  expect(read(Many, "<T><a>1</a><a>2</a><a>3</a></T>").a).toEqual([1, 2, 3]);
});

describe("a choice", () => {
  const Pay = type({
    how: t.choice({ card: t.string, bank: t.sequence({ iban: t.string, bic: t.string.optional() }) }),
  });

  it("lies in the object around it", () => {
    both(Pay, { card: "c" }, "<T><card>c</card></T>");
    both(Pay, { bic: "b", iban: "i" }, "<T><iban>i</iban><bic>b</bic></T>");
  });

  it.each([
    [{}, "T needs one of card, iban, bic"],
    [{ card: "c", iban: "i" }, "T has card and iban, but its contract allows only one of them"],
    [{ bic: "b" }, "T.iban is missing"],
    [{ Card: "c" }, "Did you mean card?"],
  ])("refuses %j", (value, message) => expect(() => write(Pay, value)).toThrow(message));

  it("may have one element in two branches", () => {
    const Either = type({ c: t.choice({ s: t.sequence({ a: t.int, b: t.int.optional() }), b: t.int }) });
    both(Either, { b: 2 }, "<T><b>2</b></T>");
    both(Either, { a: 1, b: 2 }, "<T><a>1</a><b>2</b></T>");
    expect(() => type({ s: t.sequence({ a: t.int }), a: t.int })).toThrow("Two members have the key a");
  });

  it("keeps the order of its rounds when it repeats", () => {
    const Steps = type({ steps: t.choice({ a: t.int, b: t.int }).repeated() });
    both(Steps, { steps: [{ b: 1 }, { a: 2 }, { a: 3 }, { b: 4 }] }, "<T><b>1</b><a>2</a><a>3</a><b>4</b></T>");
  });
});

it("splits a repeating sequence into its rounds", () => {
  const Pairs = type({ pairs: t.sequence({ k: t.string, v: t.int.optional() }).repeated(), end: t.int });
  both(Pairs, { pairs: [{ k: "a" }, { k: "b", v: 1 }], end: 0 }, "<T><k>a</k><k>b</k><v>1</v><end>0</end></T>");
  expect(() => read(Pairs, "<T><v>1</v><end>0</end></T>")).toThrow("T.pairs[0].k is missing");
});

it("tells two elements of one name by their place, and reads the others in any order", () => {
  const Twice = type({ a: t.int, b: t.int, again: t.string.named("a") });
  both(Twice, { a: 1, b: 2, again: "x" }, "<T><a>1</a><b>2</b><a>x</a></T>");
  expect(read(type({ a: t.int, b: t.int.repeated() }), "<T><b>1</b><new/><a>2</a><b>3</b></T>")).toEqual({
    a: 2,
    b: [1, 3],
  });
  expect(() => read(type({ a: t.int, b: t.int.repeated() }), "<T><a>1</a><a>2</a></T>")).toThrow("T.a occurs twice");
});

it("gives wildcards what no member names", () => {
  const Open = type({ a: t.int, rest: t.anyElement({ except: ["urn:no"] }).repeated(), more: t.anyAttribute });
  const value = read(Open, '<T x="1" xml:lang="en"><a>1</a><a>2</a><n xmlns="urn:no"/><y xmlns="urn:y"/></T>');
  expect(value.more).toEqual({ x: "1", "{http://www.w3.org/XML/1998/namespace}lang": "en" });
  expect(write(Open, value)).toBe('<T x="1" xml:lang="en"><a>1</a><a>2</a><y xmlns="urn:y"/></T>');
  expect(() => write(Open, { a: 1, rest: ["<x/>"] })).toThrow("T.rest[0] must be an XmlElement");
});

it("keeps mixed text in its places", () => {
  const Note = type({ b: t.string.repeated() }, { mixed: true });
  both(Note, { b: ["x", "y"], $text: ["one ", "", " three"] }, "<T>one <b>x</b><b>y</b> three</T>");
});

it("reads an empty element as its default, and leaves an absent one absent", () => {
  const Sized = type({ n: t.int.default("5").optional() });
  expect(["<T><n/></T>", "<T/>"].map((text) => read(Sized, text))).toEqual([{ n: 5 }, {}]);
});

it("lets an extension and a restriction stand for their base", () => {
  const Base = type({ a: t.int.optional(), id: t.int.attribute().optional() });
  type({ b: t.int }, { name: "More", extends: Base });
  type({ a: t.int }, { name: "Less", restricts: Base });
  both(Base, { $type: "More", a: 1, b: 2, id: 3 }, `<T ${XSI} i:type="More" id="3"><a>1</a><b>2</b></T>`);
  expect(() => write(Base, { $type: "Less" })).toThrow("T.a is missing");
});

it("refuses definitions that cannot work", () => {
  expect(() => type({ v: t.string.text(), a: t.int })).toThrow("use mixed: true");
  expect(() => write(type({ a: t.list(t.int).attribute() }), { a: [] })).toThrow("must have a simple type");
  expect(() => write(t.list(t.choice({ a: t.int })), [{ a: 1 }])).toThrow("Make it a member of a complexType()");
});
