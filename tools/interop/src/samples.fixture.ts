// The values that peers/shared/Samples.cs has too.
import { dateTimeText, exactDateTime } from "indigojs";
import { expect } from "vitest";

const id = "6f9619ff-8b86-d011-b42d-00c04fc964ff";
const doubles = [
  0,
  -0,
  0.5,
  0.1,
  1 / 3,
  2 ** -20,
  2 ** 32,
  1e21,
  Number.MAX_VALUE,
  Number.MIN_VALUE,
  Infinity,
  -Infinity,
  Number.NaN,
];
const first = { Name: "first" };
first.Next = first.Other = { Name: "second", Next: first, Other: null };

export const samples = {
  Integers: [
    {
      Boolean: false,
      SByte: -128,
      Byte: 0,
      Short: -32768,
      UShort: 0,
      Int: -(2 ** 31),
      UInt: 0,
      Long: -(2n ** 63n),
      ULong: 0n,
    },
    {
      Boolean: true,
      SByte: 127,
      Byte: 255,
      Short: 32767,
      UShort: 65535,
      Int: 2 ** 31 - 1,
      UInt: 2 ** 32 - 1,
      Long: 9223372036854775807n,
      ULong: 2n ** 64n - 1n,
    },
    {
      Boolean: false,
      SByte: -1,
      Byte: 1,
      Short: 128,
      UShort: 32768,
      Int: -129,
      UInt: 2 ** 31,
      Long: 9007199254740993n,
      ULong: 1n,
    },
  ],
  Reals: {
    Floats: [0, -0, 0.1, 16777216, 3.4028235e38, 1e-45, -Infinity, Number.NaN],
    Doubles: doubles,
    Singly: doubles.slice(2),
    Decimals: [
      "0",
      "1.50",
      "-0.0000000000000000000000000001",
      "79228162514264337593543950335",
      "-79228162514264337593543950335",
      "1234567890.1234567890123456780",
    ],
  },
  Texts: {
    Strings: [
      "",
      " ",
      "  lead and trail\t",
      "a\r\nb\rc\nd",
      "<&>\"']]>",
      "héllo 世界 😀",
      "\u0001\u001f",
      "true",
      null,
    ],
    Chars: ["\0", "A", "\ud800", "\uffff"],
    Guids: ["00000000-0000-0000-0000-000000000000", id],
    Uri: "http://example.com/a?b=c&d=e",
    Bytes: [
      new Uint8Array(),
      Uint8Array.of(0),
      Uint8Array.of(255, 0, 13, 10),
      Uint8Array.from({ length: 70000 }, (_, index) => index),
    ],
  },
  Times: {
    Dates: [
      "0001-01-01T00:00:00",
      "9999-12-31T23:59:59.9999999",
      "2024-02-29T13:45:00Z",
      "1969-12-31T23:59:59.1234567Z",
      "2024-05-31T01:02:03.0000001",
    ].map(exactDateTime),
    Offsets: ["2024-05-31T13:45:00.1234567+05:30", "2000-01-01T00:00:00-14:00", "0001-01-01T00:00:00+00:00"].map(
      exactDateTime,
    ),
    Spans: ["PT0S", "PT0.0000001S", "-PT1H30M", "P2D", "P10675199DT2H48M5.4775807S"],
  },
  SchemaTypes: { Date: "2024-02-29", Integer: -123456789012345678901234567890n, Time: "13:45:01.0000000Z" },
  Choices: { Colors: ["Red", "Green", "dark-blue"], Rights: [[], ["Write"], ["Read", "Delete"]] },
  Collections: {
    Lengths: [[], [7], [-1, 70000]],
    Booleans: [true, false],
    Holes: [1, null],
    MaybeColors: [null, "Green"],
    Counts: new Map([
      ["a", 1],
      ["", 0],
    ]),
    Shapes: new Map([
      [1, { $type: "Circle", Name: "c", Radius: 2 }],
      [2, null],
    ]),
    Maybe: new Map([[id, null]]),
    Groups: new Map([["g", ["x", "y"]]]),
    Tags: ["one", "two"],
    Stock: new Map([["bolt", 40]]),
  },
  Blanks: { Nil: null, Empty: "", NilNumber: null, NilShape: null },
  Variants: {
    Shapes: [
      { Name: "plain" },
      { $type: "Circle", Name: "c", Radius: 1.5 },
      { $type: "Square", Name: "s", Side: 4 },
      null,
    ],
    Objects: [
      null,
      ...Object.entries({
        string: "text",
        boolean: true,
        int: 5,
        short: 5,
        long: 5n,
        double: 2,
        float: 0.1,
        decimal: "1.50",
        char: "x",
        guid: id,
        duration: "PT1H",
        bytes: Uint8Array.of(1, 2),
        dateTime: new Date("2024-01-02T03:04:05Z"),
      }).map(([$type, value]) => ({ $type, value })),
      { $type: "Circle", Name: "boxed", Radius: 3 },
      { $type: "Color", value: "Green" },
    ],
  },
  Graph: first,
};

/** Checks a received value in every way that it can differ: types, the exact form of dates, and identity. */
export function expectSample(name, value, expected = samples[name]) {
  expect(value).toStrictEqual(expected);
  if (name === "Times") {
    for (const key of ["Dates", "Offsets"])
      expect(value[key].map(dateTimeText)).toEqual(samples.Times[key].map(dateTimeText));
  }
  if (name === "Graph") {
    expect(value.Next).toBe(value.Other);
    expect(value.Next.Next).toBe(value);
  }
}
