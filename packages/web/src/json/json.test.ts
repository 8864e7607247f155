import { dataContract, exactDateTime, t } from "@indigojs/contract";
import { IndigoError } from "@indigojs/core";
import { XmlElement } from "@indigojs/xml";
import fc from "fast-check";
import { expect, it, onTestFinished, vi } from "vitest";
import { parseWcfJson, readJson } from "./reader.ts";
import { PLAIN } from "./writer.ts";

const read = (type, text) => readJson(type, parseWcfJson(text));
const write = (type, value) => PLAIN.of(type)(value, 0);
const Kept = dataContract({ name: "Kept", members: { A: t.int.optional() }, extensible: true });

it.each([
  [Kept, '{"A":1,"__proto__":{"x":[9007199254740993]}}'],
  [t.anyType, '{"__proto__":[1,9007199254740993,1.50,"INF",null,true]}'],
  [t.list(t.double), "[NaN,INF,-INF,-0,1e+21]"],
  [t.enum({ name: "E", values: ["A"], open: true }), "7"],
  [t.dateTime, '"\\/Date(-86400000-0530)\\/"'],
  [t.xs.QName, '"a:urn:b"'],
])("gives back what it has read (%#)", (type, text) => {
  expect(write(type, read(type, text)).toLowerCase()).toBe(text.toLowerCase());
  expect({}.x).toBeUndefined();
});

it.each([
  ["2147483647", "int"],
  ["-2147483648", "int"],
  ["2147483648", "long"],
  ["-2147483649", "long"],
  ["9223372036854775807", "long"],
  ["-9223372036854775808", "long"],
  ["9223372036854775808", "decimal"],
  ["-9223372036854775809", "decimal"],
  ["79228162514264337593543950335", "decimal"],
  ["-79228162514264337593543950335", "decimal"],
  ["79228162514264337593543950336", "double"],
  ["1.0", "decimal"],
  ["1e-28", "decimal"],
  ["1e-30", "double"],
  ["1e29", "double"],
])("reads %s as an object of the type %s, as .NET does", (text, $type) => {
  expect(read(t.anyType, text).$type).toBe($type);
});

it("lets no kept element stand for a member", () => {
  const element = new XmlElement("Member", "urn:indigojs:json", { children: ['"A":2,"__type":"B","C":3'] });
  expect(write(Kept, { A: 1, $unknown: [{ element }, { element }] })).toBe('{"A":1,"C":3}');
});

it("writes and refuses the same once a contract has been much used", () => {
  const members = {
    I: t.int,
    D: t.double.optional(),
    S: t.string.nullable(),
    B: t.boolean,
    L: t.list(t.int).optional(),
  };
  const [busy, fresh] = [1, 2].map(() => dataContract({ name: "R", members }));
  const outcome = (type, value) => {
    try {
      return write(type, value);
    } catch (thrown) {
      return thrown.message;
    }
  };
  const good = { I: 1, S: "a/", B: true };
  write(t.list(busy), Array(200).fill(good));
  for (const key of ["I", "D", "S", "B", "L", "X"])
    for (const member of [undefined, null, -0, 1.5, 2 ** 31, Number.NaN, '"', false, [1], ["x"]])
      expect(outcome(busy, { ...good, [key]: member })).toBe(outcome(fresh, { ...good, [key]: member }));
});

it("writes each spelling of a decimal as a JSON number", () => {
  expect(write(t.list(t.decimal), ["+1.50", "-.5", "007.", "0", "00.10", "-0.0", "100"])).toBe(
    "[1.50,-0.5,7,0,0.10,-0.0,100]",
  );
});

it("takes a time with no zone for one of this machine's zone", () => {
  vi.stubEnv("TZ", "Europe/Berlin");
  onTestFinished(vi.unstubAllEnvs);
  const text = write(t.dateTime, exactDateTime("2024-05-31T00:00:00"));
  expect(text).toBe(`"\\/Date(${Date.UTC(2024, 4, 30, 22)}+0200)\\/"`);
  expect(read(t.plainDateTime, text)).toEqual(exactDateTime("2024-05-31T00:00:00"));
});

it("refuses a cycle, a type with an identity, and a member that the contract lacks", () => {
  const Link = dataContract({ name: "Link", members: { Next: t.lazy(() => Link) } });
  const loop = {};
  loop.Next = loop;
  expect(() => write(Link, loop)).toThrow("levels deep");
  expect(() => write(dataContract({ name: "R", members: {}, isReference: true }), {})).toThrow("isReference");
  expect(() => write(Kept, { Password: "x" })).toThrow("Password is not in the contract");
});

it("reads any JSON as any type or refuses it, and can write what it has read", () => {
  const simple = Object.values(t).filter((type) => type?.name?.localName);
  const types = [
    ...simple,
    Kept,
    t.map(t.string, t.anyType),
    t.list(t.dateTime),
    t.flags({ name: "F", values: ["A", "B"] }),
  ];
  const odd = fc.constantFrom(
    '"/Date(999999999999999+9999)/"',
    '"/Date(-1)/"',
    "1e999",
    "NaN",
    '"\\',
    '{"DateTime":"/Date(0)/","OffsetMinutes":9999}',
    '{"__type":1}',
    '[{"Key":"a"}]',
  );
  const check = (type, text) => {
    let value = null;
    try {
      value = read(type, text);
    } catch (thrown) {
      if (thrown instanceof IndigoError) return;
      throw thrown;
    }
    const written = write(type, value);
    expect(write(type, read(type, written))).toBe(written);
  };
  fc.assert(fc.property(fc.constantFrom(...types), fc.oneof(fc.json({ maxDepth: 3 }), odd), check), {
    numRuns: 10_000,
  });
});
