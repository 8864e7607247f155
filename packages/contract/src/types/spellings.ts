// Non-standard spellings of simple values that services send. Only unambiguous ones are accepted, so no date is in
// day-first or month-first order.

const ZONE = String.raw`(?: ?(Z|UTC|GMT|[+-]\d\d(?::?\d\d)?))?`;
const CLOCK = String.raw`(\d\d?):?(\d\d)(?::?(\d\d)(?:[.,](\d+))?)?`;
const DATE_TIME = new RegExp(
  String.raw`^(\d{4})(?:[-/](\d\d?)(?:[-/](\d\d?))?|(\d\d)(\d\d))?(?:[T ]?${CLOCK})??${ZONE}$`,
  "i",
);
const TIME = new RegExp(`^${CLOCK}${ZONE}$`, "i");
const INTEGERS = /^(?:byte|short|int|long|unsigned\w+|\w*[iI]nteger)$/;
const MAX_EXPONENT = 400;

const padded = (digits = "0"): string => digits.padStart(2, "0");

function zoneOf(zone: string | undefined): string {
  if (zone === undefined) return "";
  return /^[+-]/.test(zone) ? `${zone.slice(0, 3)}:${zone.length > 3 ? zone.slice(-2) : "00"}` : "Z";
}

function clockOf([hour, minute, second, fraction]: readonly (string | undefined)[]): string {
  return `${padded(hour)}:${padded(minute)}:${padded(second)}${fraction ? `.${fraction}` : ""}`;
}

function calendarOf(text: string): { date: string; clock: string; zone: string } | undefined {
  const match = DATE_TIME.exec(text);
  if (!match) return undefined;
  const [, year, month = match[4], day = match[5]] = match;
  // Digits behind a part of a date could be anything, such as seconds since 1970.
  if (match[6] !== undefined && (day === undefined || (/^\d+$/.test(text) && text.length !== 14))) return undefined;
  const date = `${year}-${padded(month ?? "1")}-${padded(day ?? "1")}`;
  return { date, clock: clockOf(match.slice(6, 10)), zone: zoneOf(match[10]) };
}

/** Rewrites a number that has an exponent in plain digits. Returns `undefined` for any other text. */
export function withoutExponent(text: string): string | undefined {
  const [, sign, whole = "", fraction = "", exponent] = /^([+-]?)(\d+)(?:\.(\d*))?e([+-]?\d+)$/i.exec(text) ?? [];
  if (exponent === undefined || Math.abs(Number(exponent)) > MAX_EXPONENT) return undefined;
  const point = whole.length + Number(exponent);
  const digits = "0".repeat(Math.max(1 - point, 0)) + (whole + fraction).padEnd(point, "0");
  const cut = Math.max(point, 1);
  const [before, after] = [digits.slice(0, cut).replace(/^0+(?=\d)/, ""), digits.slice(cut)];
  return `${sign}${before}${after && `.${after}`}`;
}

/** Whether a text is the date that databases give for none. */
export function isZeroDate(text: string): boolean {
  return /^0000-?00-?00(?:[T ]00:00:00(?:\.0+)?)?(?:Z|[+-]\d\d:\d\d)?$/.test(text);
}

/** A text as XML Schema spells it for a built-in type, if it has one reading. The type still checks the result. */
export function respell(type: string, text: string): string | undefined {
  if (type === "boolean") return text.toLowerCase();
  if (type === "decimal") return withoutExponent(text);
  if (INTEGERS.test(type)) return (withoutExponent(text) ?? text).replace(/\.0*$/, "");
  if (type === "guid") {
    const digits = /^[{(]?([\da-f]{8})-?([\da-f]{4})-?([\da-f]{4})-?([\da-f]{4})-?([\da-f]{12})[})]?$/i.exec(text);
    return digits?.slice(1).join("-").toLowerCase();
  }
  if (type === "time") {
    const match = TIME.exec(text);
    return match ? clockOf(match.slice(1, 5)) + zoneOf(match[5]) : undefined;
  }
  const parts = type === "dateTime" || type === "date" ? calendarOf(text) : undefined;
  if (!parts) return undefined;
  const { date, clock, zone } = parts;
  return type === "date" && !/[1-9]/.test(clock) ? date + zone : `${date}T${clock}${zone}`;
}
