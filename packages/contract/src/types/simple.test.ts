import fc from "fast-check";
import { afterEach, describe, expect, it, vi } from "vitest";
import { dateTimeText, exactDateTime, t } from "../index.ts";
import { read, record, roundTrip, write } from "../xml.fixture.ts";

const toText = (type, v) => /<v>(.*)<\/v>/s.exec(write(record("R", { v: type }), { v }))?.[1];
const fromText = (type, text) => read(record("R", { v: type }), `<R><v>${text}</v></R>`).v;
const Color = t.enum({ name: "Color", values: { Red: 0, Green: 33 } });
const Access = t.flags({ name: "Access", values: ["Read", "Write"] });

it.each([
  ["double", -0, "-0"],
  ["double", -Infinity, "-INF"],
  ["double", Number.NaN, "NaN"],
  ["float", 0.1, "0.1"],
  ["long", 9223372036854775807n, "9223372036854775807"],
  ["long", 9007199254740993n, "9007199254740993"],
  ["decimal", "79228162514264337593543950335", "79228162514264337593543950335"],
  ["decimal", "1.50", "1.50"],
  ["char", "A", "65"],
  ["string", " a ", " a "],
  ["bytes", Uint8Array.of(1, 2, 3), "AQID"],
  ["dateTime", new Date("2024-05-31T13:45:00.120Z"), "2024-05-31T13:45:00.12Z"],
])("writes and reads the %s %s", (name, value, text) => {
  expect(toText(t[name], value)).toBe(text);
  expect(fromText(t[name], text)).toStrictEqual(value);
});

it("reads the other spellings that XML Schema allows", () => {
  expect([
    fromText(t.int, " +007\n"),
    fromText(t.boolean, " 1 "),
    fromText(t.double, "1E+21"),
    fromText(t.long, " +5 "),
  ]).toEqual([7, true, 1e21, 5n]);
});

it("reads a double of any few digits as the nearest number", () => {
  const texts = fc.stringMatching(/^\d{1,9}(\.\d{0,9})?$/);
  fc.assert(
    fc.property(texts, (text) => t.double.parse(text) === Number(text)),
    { numRuns: 20_000 },
  );
});

it.each(["", ".", "1.2.3", "1..", "1/2", "1:2", "0x10"])("refuses the double %j", (text) => {
  expect(() => fromText(t.double, text)).toThrow(/must be a number/);
});

it("takes a safe integer for a long", () => {
  expect(toText(t.long, 5)).toBe("5");
});

it.each([
  ["int", 2 ** 31],
  ["int", 1.5],
  ["int", "1"],
  ["unsignedByte", -1],
  ["long", 2 ** 53],
  ["long", 2n ** 63n],
  ["float", 1e39],
  ["double", 1n],
  ["decimal", 1.5],
  ["decimal", "1e3"],
  ["boolean", 0],
  ["string", 1],
  ["char", "ab"],
  ["guid", "nope"],
  ["duration", "1h"],
  ["date", "2024-13-01"],
  ["time", "25:00:00"],
  ["dateTime", "2024-01-01"],
  ["dateTime", new Date(Number.NaN)],
  ["bytes", [1]],
])("refuses to write as %s the value %s", (name, value) => {
  expect(() => toText(t[name], value)).toThrow(/^R\.v must be/);
});

it.each([
  ["int", ""],
  ["int", "0x10"],
  ["int", "1e3"],
  ["short", "32768"],
  ["long", ""],
  ["unsignedLong", "-1"],
  ["double", ""],
  ["double", "1,5"],
  ["boolean", "yes"],
  ["dateTime", "2023-02-29T00:00:00"],
  ["dateTime", "2024-01-01T00:00:00+15:00"],
  ["bytes", "*"],
  ["string", "<b/>"],
])("refuses to read as %s the text %j", (name, text) => {
  expect(() => fromText(t[name], text)).toThrow(/^R\.v /);
});

it("round-trips any double, float, long and date", () => {
  const property = fc.property(
    fc.double(),
    fc.float(),
    fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n),
    fc.date({ noInvalidDate: true, min: new Date(-8e15), max: new Date(8e15) }),
    (double, float, long, date) => {
      expect([
        roundTrip(t.double, double),
        Math.fround(roundTrip(t.float, float)),
        roundTrip(t.long, long),
        roundTrip(t.dateTime, date),
      ]).toEqual([double, float, long, date]);
    },
  );
  fc.assert(property, { numRuns: 1000 });
});

it("round-trips a date in every year from -1000 to 1000, and the first and last that a Date can hold", () => {
  const years = Array.from({ length: 2001 }, (_, index) => new Date(0).setUTCFullYear(index - 1000, 2, 1) - 1);
  const dates = [...years, -8.64e15, 8.64e15].map((time) => new Date(time));
  expect(dates.map((date) => roundTrip(t.dateTime, date))).toEqual(dates);
});

describe.each(["UTC", "Asia/Kolkata", "America/Los_Angeles"])("dates under TZ=%s", (zone) => {
  afterEach(() => vi.unstubAllEnvs());

  it.each([
    ["2024-05-31T13:45:00.1234567", "2024-05-31T13:45:00.123Z"],
    ["2024-05-31T13:45:00.1234567Z", "2024-05-31T13:45:00.123Z"],
    ["2024-05-31T13:45:00.1000000-03:30", "2024-05-31T17:15:00.100Z"],
    ["0001-01-01T00:00:00", "0001-01-01T00:00:00.000Z"],
  ])("keeps the form of %s", (text, instant) => {
    vi.stubEnv("TZ", zone);
    const date = fromText(t.dateTime, text);
    expect([date.toISOString(), toText(t.dateTime, date)]).toEqual([instant, text]);
  });
});

it("drops a date's exact form once the date is changed", () => {
  const date = exactDateTime("2024-05-31T13:45:00.1234567+02:00");
  date.setUTCFullYear(2025);
  expect(dateTimeText(date)).toBe("2025-05-31T11:45:00.123Z");
});

it("writes a DateTimeOffset as a UTC time and minutes", () => {
  expect(write(t.dateTimeOffset, exactDateTime("2024-05-31T13:45:00.1234567+05:30"))).toContain(
    "<DateTime>2024-05-31T08:15:00.1234567Z</DateTime><OffsetMinutes>330</OffsetMinutes>",
  );
});

it("sends enums and flags by name, and knows their numbers", () => {
  expect([toText(Color, "Green"), toText(Access, ["Read", "Write"]), fromText(Access, "")]).toEqual([
    "Green",
    "Read Write",
    [],
  ]);
  expect([Color.values.get("Green"), Access.values.get("Write")]).toEqual([33n, 2n]);
});

it("refuses an unknown name with its path, unless the enum is open", () => {
  expect(() => fromText(Color, "Blue")).toThrow('R.v must be one of Red, Green, but is "Blue".');
  expect(() => toText(Access, ["Read", "Fly"])).toThrow(/^R\.v\[1\] must be one of/);
  expect(fromText(t.enum({ name: "Color", values: ["Red"], open: true }), "Blue")).toBe("Blue");
});

it("reads a UTC time as exactDateTime does, and sends it back as it came", () => {
  const part = (max, width = 2) => fc.integer({ min: 0, max }).map((n) => `${n}`.padStart(width, "0"));
  const fraction = fc.stringMatching(/^(\.[019]{1,4})?$/);
  const texts = fc
    .tuple(part(9999, 4), part(13), part(32), part(25), part(61), part(61), fraction)
    .map(
      ([year, month, day, hour, minute, second, rest]) => `${year}-${month}-${day}T${hour}:${minute}:${second}${rest}Z`,
    );
  const outcome = (parse) => {
    try {
      const date = parse();
      return [date.getTime(), dateTimeText(date)];
    } catch (error) {
      return error.message;
    }
  };
  fc.assert(
    fc.property(texts, (text) => {
      expect(outcome(() => t.dateTime.parse(text))).toEqual(outcome(() => exactDateTime(text)));
    }),
    { numRuns: 5000, examples: [["2023-02-29T00:00:00Z"], ["2024-02-29T00:00:00Z"], ["2024-04-31T00:00:00Z"]] },
  );
});

it("reads an integer of any length, and nothing that only begins as one", () => {
  const texts = ["0", "007", "999999999", "1000000000", "2147483647", "+12", "-12", " 12 ", "0000000000012"];
  expect(texts.map((text) => t.int.parse(text))).toEqual(texts.map(Number));
  for (const text of ["1/", "1:", "1 2", "123456789x", "2147483648"])
    expect(() => t.int.parse(text)).toThrow(/must be an integer/);
});
