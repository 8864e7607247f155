import { expect, it } from "vitest";
import { formatExpiry, parseExpiry } from "./expiry.ts";

const NOW = Date.parse("2004-02-01T00:00:00Z");
const DAY = 86_400_000;

it.each([
  ["PT1H", 3_600_000, "duration"],
  ["P0Y0M0DT30H0M0S", 30 * 3_600_000, "duration"],
  ["PT0.25S", 250, "duration"],
  ["P1M", 29 * DAY, "duration"],
  ["-PT1S", -1000, "duration"],
  ["P99999999Y", Infinity, "duration"],
  ["2004-02-02T00:00:00", DAY, "dateTime"],
  ["2004-01-31T16:00:01.000-08:00", 1000, "dateTime"],
])("reads %s", (text, ms, form) => {
  expect(parseExpiry(text, NOW)).toEqual({ ms, form });
});

it.each(["", "P", "PT", "P1DT", "P1H", "1000", "2004-13-01T00:00:00Z", "tomorrow"])("refuses %j", (text) => {
  expect(parseExpiry(text, NOW)).toBeUndefined();
});

it("writes each form, and nothing for no end", () => {
  const expiries = [
    { ms: 1500, form: "duration" },
    { ms: DAY, form: "dateTime" },
    { ms: Infinity, form: "duration" },
  ];
  expect(expiries.map((each) => formatExpiry(each, NOW))).toEqual(["PT1.5S", "2004-02-02T00:00:00.000Z", undefined]);
});
