import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { dataContract, t } from "../index.ts";
import { read, record, roundTrip, write, XSI, Z } from "../xml.fixture.ts";

const Line = record("Line", { Qty: t.int });
const Order = record("order", { Lines: t.list(Line) });

describe("members", () => {
  it("gives the same bytes for every order of keys: base first, then by ordinal name, then by order", () => {
    const Derived = record(
      "D",
      { y: t.int.order(1), b: t.int, x: t.int.order(0), C: t.int },
      { extends: record("B", { z: t.int }) },
    );
    const entries = Object.entries({ z: 1, C: 2, b: 3, x: 4, y: 5 });
    const property = fc.property(fc.shuffledSubarray(entries, { minLength: 5 }), (shuffled) => {
      expect(write(Derived, Object.fromEntries(shuffled))).toBe("<D><z>1</z><C>2</C><b>3</b><x>4</x><y>5</y></D>");
      expect(read(Derived, `<D>${shuffled.map(([key, value]) => `<${key}>${value}</${key}>`).join("\n")}</D>`)).toEqual(
        Object.fromEntries(entries),
      );
    });
    fc.assert(property);
  });

  it.each([
    [{ Qty: "3" }, 'order.Lines[2].Qty must be an integer from -2147483648 to 2147483647, but is "3".'],
    [{}, "order.Lines[2].Qty is missing."],
    [{ qty: 3 }, "order.Lines[2].qty is not in the contract. Did you mean Qty?"],
    [{ Qty: 3, Price: 1 }, "order.Lines[2].Price is not in the contract. It has Qty."],
    [{ Qty: null }, "order.Lines[2].Qty is null"],
    [[], "order.Lines[2] must be an object, but is an array."],
  ])("gives the path of %j", (line, message) => {
    expect(() => write(Order, { Lines: [{ Qty: 1 }, { Qty: 2 }, line] })).toThrow(message);
  });

  it("finds a stray key that stands in for an inherited getter", () => {
    const value = Object.assign(Object.create(Object.defineProperty({}, "Qty", { get: () => 1 })), { Stray: 1 });
    expect(() => write(Line, value)).toThrow("Line.Stray is not in the contract");
  });

  it.each([
    ["<Line/>", "Line.Qty is missing"],
    ["<Line><Qty>1</Qty><Qty>2</Qty></Line>", "Line.Qty occurs twice"],
    [`<Line ${XSI}><Qty i:nil="true"/></Line>`, "Line.Qty is nil"],
    ["<Other/>", "The element Line was expected, but found Other"],
  ])("refuses to read %s", (text, message) => {
    expect(() => read(Line, text)).toThrow(message);
  });

  it("keeps nil, absent and empty apart", () => {
    const loose = (type) => type.nullable().optional();
    const Blanks = record("B", {
      a: loose(t.string),
      b: loose(t.string),
      c: loose(t.string),
      d: loose(Line),
      e: loose(Line),
    });
    const text = `<B><a ${XSI} i:nil="true"/><c/><d ${XSI} i:nil="true"/></B>`;
    expect(write(Blanks, { a: null, b: undefined, c: "", d: null })).toBe(text);
    expect(read(Blanks, text)).toStrictEqual({ a: null, c: "", d: null });
  });

  it("treats names that objects inherit as ordinary ones", () => {
    const Odd = record("Odd", { constructor: t.string.optional(), proto: t.string.named("__proto__") });
    expect(roundTrip(Odd, { proto: "p" })).toStrictEqual({ proto: "p" });
  });

  it("skips a newer version's members, or writes them back in their places", () => {
    const text = '<V><a k="1"><x/></a><m>1</m><z>2</z></V>';
    const Extensible = record("V", { m: t.int }, { extensible: true });
    expect(read(record("V", { m: t.int }), text)).toStrictEqual({ m: 1 });
    expect(write(Extensible, read(Extensible, text))).toBe(text);
  });
});

describe("collections", () => {
  it.each([[[]], [[1]], [[1, 2]]])("reads %j as an array", (items) => {
    expect(roundTrip(t.list(t.int), items)).toStrictEqual(items);
  });

  it("gives the path of a bad number among good ones", () => {
    expect(() => write(t.list(t.int), [1, 2.5])).toThrow("ArrayOfint[1] must be an integer");
  });

  it("names them as WCF does", () => {
    const arrays = "http://schemas.microsoft.com/2003/10/Serialization/Arrays";
    expect(write(t.list(t.string), ["a"])).toBe(`<ArrayOfstring xmlns="${arrays}"><string>a</string></ArrayOfstring>`);
    expect(write(t.map(t.string, t.int), new Map([["a", 1]]))).toBe(
      `<ArrayOfKeyValueOfstringint xmlns="${arrays}"><KeyValueOfstringint><Key>a</Key><Value>1</Value></KeyValueOfstringint></ArrayOfKeyValueOfstringint>`,
    );
    expect(t.map(t.string, t.int.nullable()).itemName.localName).toBe("KeyValueOfstringNullableOfintU6ho3Bhd");
    expect(t.map(t.string, t.list(t.string)).itemName.localName).toBe("KeyValueOfstringArrayOfstringty7Ep6D1");
  });

  it("refuses items of another name and repeated keys, which it would otherwise lose", () => {
    const Pairs = t.map(t.int, t.int, { name: "M", namespace: "", itemName: "e" });
    expect(() => read(Order, "<order><Lines><Row/></Lines></order>")).toThrow(
      "order.Lines[0] must be the element Line, but is Row",
    );
    expect(() => read(Pairs, `<M>${"<e><Key>1</Key><Value>1</Value></e>".repeat(2)}</M>`)).toThrow(
      "M[1] repeats the key 1",
    );
  });
});

describe("derived types and anyType", () => {
  const Shape = dataContract({ name: "Shape", namespace: "urn:base", members: { Name: t.string } });
  const Circle = dataContract({ name: "Circle", namespace: "urn:round", extends: Shape, members: { Radius: t.int } });
  const circle = { $type: "Circle", Name: "c", Radius: 2 };

  it("puts each member in its own contract's namespace", () => {
    expect(write(Shape, circle)).toBe(
      `<Shape xmlns="urn:base" xmlns:b="urn:round" ${XSI} i:type="b:Circle"><Name>c</Name><b:Radius>2</b:Radius></Shape>`,
    );
  });

  it("reads xsi:type under any prefix", () => {
    const text =
      '<q:Shape xmlns:q="urn:base" xmlns="urn:round" xmlns:odd="http://www.w3.org/2001/XMLSchema-instance" odd:type="Circle"><q:Name>c</q:Name><Radius>2</Radius></q:Shape>';
    expect(read(Shape, text)).toStrictEqual(circle);
  });

  it("refuses a type that it does not know, and an abstract one", () => {
    expect(() => write(Shape, { $type: "Star", Name: "" })).toThrow(
      'Shape.$type must be one of Shape, Circle, but is "Star"',
    );
    expect(() => read(Shape, `<Shape xmlns="urn:base" ${XSI} i:type="Star"/>`)).toThrow(
      "{urn:base}Star, which is not known",
    );
    expect(() => write(record("A", {}, { abstract: true }), {})).toThrow("A needs a $type");
  });

  it("writes a derived type that is in no namespace", () => {
    const Base = dataContract({ name: "Base", namespace: "urn:base", members: {} });
    record("Plain", { n: t.int }, { extends: Base });
    const Holder = dataContract({ name: "Holder", namespace: "urn:base", members: { item: Base } });
    expect(roundTrip(Holder, { item: { $type: "Plain", n: 1 } })).toEqual({ item: { $type: "Plain", n: 1 } });
  });

  it.each([
    [5, "int"],
    [2.5, "double"],
    [5n, "long"],
    ["s", "string"],
    [true, "boolean"],
  ])("gives %s an xsi:type", (value, name) => {
    expect(write(t.anyType, value)).toMatch(new RegExp(`i:type="\\w+:${name}"`));
    expect(roundTrip(t.anyType, value)).toEqual({ $type: name, value });
  });

  it("holds known contracts, and keeps a value of an unknown type as it came", () => {
    const Known = t.known(t.anyType, Circle);
    const unknown = read(t.anyType, write(Known, circle));
    expect(unknown.$type).toBe("$xml");
    expect(read(Known, write(t.anyType, unknown))).toStrictEqual(circle);
  });
});

describe("references", () => {
  const node = (more) => {
    const Node = record(
      "N",
      {
        a: t
          .lazy(() => Node)
          .nullable()
          .optional(),
        b: t.lazy(() => Node).optional(),
        n: t.int.optional(),
      },
      more,
    );
    return Node;
  };
  const cycle = {};
  cycle.a = cycle;

  it("sends a cycle once", () => {
    const Node = node({ isReference: true });
    expect(write(Node, cycle)).toBe(`<N ${Z} z:Id="i1"><a z:Ref="i1"/></N>`);
    const back = roundTrip(Node, cycle);
    expect(back.a).toBe(back);
  });

  it("gives the identical object for a reference that is marked nil", () => {
    const value = read(node(), `<N ${Z} ${XSI}><a z:Id="2"/><b z:Ref="2" i:nil="true"/></N>`);
    expect(value.b).toBe(value.a);
  });

  it("refuses a dangling reference, and one to another type", () => {
    expect(() => read(node(), `<N ${Z}><a z:Ref="9"/></N>`)).toThrow('N.a refers to the id "9"');
    expect(() => read(node(), `<N ${Z} z:Id="1"><n z:Ref="1"/></N>`)).toThrow(
      "N.n has the type int, but refers to a value of the type N",
    );
  });

  it("explains a cycle in a contract that has no references", () => {
    expect(() => write(node(), cycle)).toThrow(/give N isReference: true/);
  });

  it("refuses references that would explode when written out", () => {
    let text = '<a z:Id="0"/><b z:Ref="0"/>';
    for (let level = 1; level < 60; level++) text = `<a z:Id="${level}">${text}</a><b z:Ref="${level}"/>`;
    expect(() => read(node(), `<N ${Z}>${text}</N>`)).toThrow(/too many references/);
  });
});
