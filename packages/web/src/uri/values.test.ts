import { dateTimeText, Field, t } from "@indigojs/contract";
import { expect, it } from "vitest";
import { textOfValue, valueOfText } from "./values.ts";

const Color = t.enum({ name: "Color", values: { Red: 1, "dark green": 5 } });
const fieldOf = (type) => new Field("x", type, "");

it.each([
  ["2024-5-3", "2024-05-03T00:00:00"],
  ["5/31/2024 1:00:00 PM", "2024-05-31T13:00:00"],
  ["05/31/2024 12:30 AM", "2024-05-31T00:30:00"],
  ["2024-05-31T13:45:00.1234567 02:00", "2024-05-31T13:45:00.1234567+02:00"],
  ["Fri, 31 May 2024 13:45:00 GMT", "2024-05-31T13:45:00Z"],
])("reads the date %s", (text, exact) => {
  expect(dateTimeText(valueOfText(fieldOf(t.dateTime), text))).toBe(exact);
});

it.each([
  [Color, "RED", "Red"],
  [Color, "5", "dark green"],
  [t.boolean, "True", true],
  [t.duration, "1.02:03:04.5", "P1DT02H03M04.5S"],
  [t.guid, `{${"a".repeat(32)}}`, "aaaaaaaa-aaaa-aaaa-aaaa-aaaaaaaaaaaa"],
  [t.int.nullable(), "", null],
  [t.int, undefined, 0],
])("reads .NET's spellings (%#)", (type, text, value) => {
  expect(valueOfText(fieldOf(type), text)).toBe(value);
});

it("sends an enum's number where its name cannot be that of C#", () => {
  expect(["Red", "dark green"].map((name) => textOfValue(fieldOf(Color), name))).toEqual(["Red", "5"]);
});

const Renamed = t.enum({
  name: "Renamed",
  values: { Up: 1, Down: 2, "1st": 3, Same: 4 },
  dotnetNames: { Up: "Down", Down: "Up", "1st": "First" },
});
const Access = t.flags({
  name: "Access",
  values: { no: 0, r: 1, w: 4 },
  dotnetNames: { no: "None", r: "Read", w: "Write" },
});
const Size = t.enum({ name: "Size", values: { Small: 1, Large: 7 }, annotations: { actualType: "unsignedByte" } });

// The texts are those of QueryStringConverter in .NET Framework's source.
it.each([
  [Renamed, "Up", "Down", ["down", "1", " +1"]],
  [Renamed, "1st", "First", ["FIRST", "3", "1st"]],
  [Renamed, "Same", "Same", ["same"]],
  [Access, ["r", "w"], "Read, Write", ["read,WRITE", "5", "r,w"]],
  [Access, [], "None", ["0"]],
  [Size, "Large", "7", []],
])("writes and reads an enum as C# names it (%#)", (type, value, text, others) => {
  expect(textOfValue(fieldOf(type), value)).toBe(text);
  for (const each of [text, ...others]) expect(valueOfText(fieldOf(type), each)).toEqual(value);
});

it("refuses a C# name that belongs to no member", () => {
  expect(() => valueOfText(fieldOf(Renamed), "Second")).toThrow(/must be one of/);
  expect(() => t.enum({ name: "E", values: ["a"], dotnetNames: { A: "a" } })).toThrow(/"A" in dotnetNames/);
});
