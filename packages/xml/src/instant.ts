const DAY_MS = 86_400_000;
const TWO_DIGITS = Array.from({ length: 60 }, (_, n) => `${n}`.padStart(2, "0"));

/** A time, in milliseconds since 1970, as `xs:dateTime` in UTC up to its whole seconds and with no zone. */
export function formatSeconds(time: number): string {
  // This arithmetic is several times faster than Date's getters. Its years begin in March, so a leap day comes last.
  const days = Math.floor(time / DAY_MS);
  const seconds = ((time - days * DAY_MS) / 1000) | 0;
  const era = Math.floor((days + 719_468) / 146_097);
  const inEra = days + 719_468 - era * 146_097;
  const years = ((inEra - ((inEra / 1460) | 0) + ((inEra / 36_524) | 0) - ((inEra / 146_096) | 0)) / 365) | 0;
  const inYear = inEra - 365 * years - (years >> 2) + ((years / 100) | 0);
  const months = ((5 * inYear + 2) / 153) | 0;
  const day = inYear - (((153 * months + 2) / 5) | 0) + 1;
  const year = era * 400 + years + (months < 10 ? 0 : 1);
  const yearText = year >= 1000 ? `${year}` : `${year < 0 ? "-" : ""}${`${Math.abs(year)}`.padStart(4, "0")}`;
  const clock = `${TWO_DIGITS[(seconds / 3600) | 0]}:${TWO_DIGITS[((seconds / 60) | 0) % 60]}:${TWO_DIGITS[seconds % 60]}`;
  return `${yearText}-${TWO_DIGITS[((months + 2) % 12) + 1]}-${TWO_DIGITS[day]}T${clock}`;
}

/** A time, in milliseconds since 1970, as `xs:dateTime` in UTC with no trailing zeros. */
export function formatInstant(time: number): string {
  const ms = time - Math.floor(time / 1000) * 1000;
  if (ms === 0) return `${formatSeconds(time)}Z`;
  return `${formatSeconds(time)}.${`${1000 + ms}`.slice(1, ms % 100 === 0 ? 2 : ms % 10 === 0 ? 3 : 4)}Z`;
}
