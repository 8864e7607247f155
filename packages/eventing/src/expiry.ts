const DURATION = /^(-?)P(?=.)(?:(\d+)Y)?(?:(\d+)M)?(?:(\d+)D)?(?:T(?=.)(?:(\d+)H)?(?:(\d+)M)?(?:(\d+(?:\.\d+)?)S)?)?$/;
const DATE_TIME = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(?:\.\d+)?(Z|[+-]\d\d:\d\d)?$/;

/** The time that is left of a lease, and how it was said. An answer is given in the form of its question. */
export interface Expiry {
  readonly ms: number;
  readonly form: "duration" | "dateTime";
}

/** Reads the content of `<Expires>`. A time with no zone is taken as UTC. */
export function parseExpiry(text: string, now: number): Expiry | undefined {
  const duration = DURATION.exec(text);
  if (duration) {
    const [years = 0, months = 0, days = 0, hours = 0, minutes = 0, seconds = 0] = duration
      .slice(2)
      .map((part) => Number(part ?? 0));
    const later = new Date(now);
    const calendarMs = later.setUTCMonth(later.getUTCMonth() + 12 * years + months) - now;
    const ms = calendarMs + (((days * 24 + hours) * 60 + minutes) * 60 + seconds) * 1000;
    // Beyond the range of a date, it is as good as never.
    return { ms: (duration[1] ? -1 : 1) * (Number.isNaN(ms) ? Infinity : Math.round(ms)), form: "duration" };
  }
  const time = DATE_TIME.exec(text);
  const ms = time ? Date.parse(time[1] ? text : `${text}Z`) - now : NaN;
  return Number.isNaN(ms) ? undefined : { ms, form: "dateTime" };
}

/** The content of `<Expires>`, or `undefined` for a lease without end. */
export function formatExpiry({ ms, form }: Expiry, now: number): string | undefined {
  if (Number.isNaN(new Date(now + ms).getTime())) return undefined;
  return form === "duration" ? `PT${Math.max(0, Math.ceil(ms)) / 1000}S` : new Date(now + ms).toISOString();
}
