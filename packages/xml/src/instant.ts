const DAY_MS = 86_400_000;
const ZERO = 0x30;
const [DASH, T, COLON, DOT, Z] = [0x2d, 0x54, 0x3a, 0x2e, 0x5a];

const tens = (n: number): number => ZERO + ((n / 10) | 0);
const units = (n: number): number => ZERO + (n % 10);

/** As `0000-00-00T00:00:00.000Z`, with a sign or more digits where the year needs them. */
function fullForm(time: number): string {
  // This arithmetic is several times faster than Date's getters. Its years begin in March, so a leap day comes last.
  const days = Math.floor(time / DAY_MS) | 0;
  const inDay = (time - days * DAY_MS) | 0;
  const era = Math.floor((days + 719_468) / 146_097) | 0;
  const inEra = days + 719_468 - era * 146_097;
  const years = ((inEra - ((inEra / 1460) | 0) + ((inEra / 36_524) | 0) - ((inEra / 146_096) | 0)) / 365) | 0;
  const inYear = inEra - 365 * years - (years >> 2) + ((years / 100) | 0);
  const months = ((5 * inYear + 2) / 153) | 0;
  const day = inYear - (((153 * months + 2) / 5) | 0) + 1;
  const month = ((months + 2) % 12) + 1;
  const year = era * 400 + years + (months < 10 ? 0 : 1);
  const size = Math.abs(year);
  const century = ((size / 100) | 0) % 100;
  const hour = (inDay / 3_600_000) | 0;
  const minute = ((inDay / 60_000) | 0) % 60;
  const second = ((inDay / 1000) | 0) % 60;
  const ms = inDay % 1000;
  // One call makes one string, where a template would make a dozen.
  // biome-ignore format: a line for each part
  const text = String.fromCharCode(
    tens(century), units(century), tens(size % 100), units(size), DASH,
    tens(month), units(month), DASH,
    tens(day), units(day), T,
    tens(hour), units(hour), COLON,
    tens(minute), units(minute), COLON,
    tens(second), units(second), DOT,
    ZERO + ((ms / 100) | 0), tens(ms % 100), units(ms), Z,
  );
  return year >= 0 && year <= 9999 ? text : `${year < 0 ? "-" : ""}${(size / 10_000) | 0 || ""}${text}`;
}

/** Formats milliseconds since 1970 as an `xs:dateTime` in UTC, to whole seconds and with no time zone. */
export function formatSeconds(time: number): string {
  return fullForm(time).slice(0, -".000Z".length);
}

/** Formats milliseconds since 1970 as an `xs:dateTime` in UTC, with no trailing zeros. */
export function formatInstant(time: number): string {
  const text = fullForm(time);
  const ms = (time - Math.floor(time / 1000) * 1000) | 0;
  return ms % 10 !== 0 ? text : `${text.slice(0, ms === 0 ? -5 : ms % 100 === 0 ? -3 : -2)}Z`;
}
