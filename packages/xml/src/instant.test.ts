import fc from "fast-check";
import { expect, it } from "vitest";
import { formatInstant } from "./instant.ts";

it("agrees with Date on every time of the years 0 to 9999", () => {
  const dates = fc.date({
    min: new Date("0000-01-01Z"),
    max: new Date("9999-12-31T23:59:59.999Z"),
    noInvalidDate: true,
  });
  fc.assert(
    fc.property(dates, (date) => formatInstant(date.getTime()) === date.toISOString().replace(/\.?0*Z$/, "Z")),
    { numRuns: 5000 },
  );
});

it.each([
  ["2000-02-29T23:59:59.9Z", "2000-02-29T23:59:59.900Z"],
  ["1900-03-01T00:00:00Z", "1900-03-01T00:00:00Z"],
  ["-0001-12-31T00:00:00Z", "-000001-12-31T00:00:00Z"],
  ["-271821-04-20T00:00:00Z", "-271821-04-20T00:00:00Z"],
  ["275760-09-13T00:00:00Z", "+275760-09-13T00:00:00Z"],
  ["10000-01-01T00:00:00.12Z", "+010000-01-01T00:00:00.120Z"],
  ["12345-01-01T00:00:00.001Z", "+012345-01-01T00:00:00.001Z"],
])("writes %s", (text, iso) => expect(formatInstant(Date.parse(iso))).toBe(text));
