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
