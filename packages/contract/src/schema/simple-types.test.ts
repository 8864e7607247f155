import { expect, it } from "vitest";
import { compileXsdPattern, complexType, t } from "../index.ts";
import { read, roundTrip, write } from "../xml.fixture.ts";

const name = { name: "S", namespace: "" };

it.each([
  [t.string, { maxLength: 2 }, "😀😀", "abc", "of length 2 or less"],
  [t.bytes, { length: 2 }, new Uint8Array(2), new Uint8Array(3), "of length 2"],
  [t.string, { pattern: "\\d{3}" }, "123", "1234", "of the pattern"],
  [t.int, { enumeration: ["01", "2"] }, 1, 3, "one of 01, 2"],
  [t.long, { maxExclusive: "9007199254740993" }, 9007199254740992n, 9007199254740993n, "less than"],
  [t.decimal, { minInclusive: "-0.5" }, "-0.50", "-0.51", "-0.5 or more"],
  [t.decimal, { totalDigits: 3, fractionDigits: 1 }, "12.50", "1.25", "at most 1 decimal places"],
  [t.date, { minExclusive: "2020-01-01" }, "2020-01-02", "2020-01-01", "more than"],
])("checks facets when it writes (%#)", (base, facets, good, bad, message) => {
  const type = t.restrict(base, { ...name, ...facets });
  expect(roundTrip(type, good)).toEqual(good);
  expect(() => write(type, bad)).toThrow(message);
});

it("reads a value that has outgrown its facets", () => {
  expect(read(t.restrict(t.string, { ...name, maxLength: 1 }), "<S>long</S>")).toBe("long");
});

it.each([
  ["a|b", "b", "ab"],
  ["^a$", "^a$", "a"],
  ["[\\i-[:]][\\c-[:]]*", "é-1", "a:b"],
  ["[a-z-[aeiou]]+", "xyz", "xa"],
  ["[^a-c-[x]]", "d", "x"],
  ["[\\w\\-. ]{1,3}", "a-.", "a,"],
  ["[a-z0-9-_]+", "a-_", "A"],
  ["[+-]?\\d\\S", "-1x", "1 "],
  ["\\p{Lu}\\p{IsBasicLatin}", "É~", "Éé"],
  ["[(){}/|&&]{2}.", "({x", "({\n"],
])("takes the pattern %s as a schema means it", (pattern, good, bad) => {
  expect([good, bad].map((text) => compileXsdPattern(pattern).test(text))).toEqual([true, false]);
});

it("carries lists, unions, hexadecimal bytes and names", () => {
  const Numbers = t.simpleList(t.int, name);
  expect([write(Numbers, [1, 2]), read(Numbers, "<S> 1\n2 </S>")]).toEqual(["<S>1 2</S>", [1, 2]]);
  expect(() => write(t.simpleList(t.string, name), ["a b"])).toThrow("S[0] must be one word");
  const Limit = t.union([t.int, t.enum({ name: "Word", values: ["none"] })], name);
  expect(["5", "none"].map((text) => roundTrip(Limit, text))).toEqual(["5", "none"]);
  expect(() => write(Limit, "many")).toThrow("the text of int or Word");
  const Holder = complexType({ ...name, members: { hex: t.xs.hexBinary.attribute(), $value: t.xs.QName.text() } });
  const value = { hex: new Uint8Array([10, 255]), $value: { localName: "n", namespace: "urn:n" } };
  expect(write(Holder, value)).toBe('<S hex="0AFF" xmlns:b="urn:n">b:n</S>');
  expect(roundTrip(Holder, value)).toEqual(value);
});
