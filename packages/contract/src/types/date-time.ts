import {
  codeAt,
  detached,
  formatInstant,
  formatSeconds,
  type QName,
  valueToText,
  XmlName,
  type XmlReader,
  type XmlValue,
  type XmlWriter,
} from "@indigojs/xml";
import { mismatch, SerializationError } from "../errors.ts";
import { SYSTEM_NAMESPACE } from "./namespaces.ts";
import { IntegerType, SimpleType } from "./simple.ts";
import { Type } from "./type.ts";

class Itself {
  constructor(target: object) {
    // biome-ignore lint/correctness/noConstructorReturn: it makes the subclass put its private fields on the target
    return target;
  }
}

/** Keeps the exact text on a plain `Date`, out of sight of comparisons and at a fraction of a WeakMap's cost. */
class ExactForm extends Itself {
  readonly #text: string;
  readonly #time: number;

  constructor(date: Date, text: string) {
    super(date);
    this.#text = text;
    this.#time = date.getTime();
  }

  static of(date: Date): string | undefined {
    return #text in date && (date as ExactForm).#time === (date as Date).getTime()
      ? (date as ExactForm).#text
      : undefined;
  }
}

/** A copy that is sent as the same text. */
export function copyDate(date: Date): Date {
  const text = ExactForm.of(date);
  const copy = new Date(date.getTime());
  if (text !== undefined) new ExactForm(copy, text);
  return copy;
}

const DATE_TIME = /^(-?\d{4,6})-(\d\d)-(\d\d)T(\d\d):(\d\d):(\d\d)(\.\d+)?(Z|[+-]\d\d:\d\d)?$/;
const EXPECTED = "a date and time such as 2024-05-31T13:45:00Z";
const MINUTE = 60_000;
const DAYS = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];

function zoneMinutes(zone: string | undefined): number {
  if (zone === undefined || zone === "Z") return 0;
  const minutes = Number(zone.slice(4));
  return minutes > 59 ? Number.NaN : (zone[0] === "-" ? -1 : 1) * (Number(zone.slice(1, 3)) * 60 + minutes);
}

/**
 * Creates a `Date` that is sent as exactly this text, including its 100 ns ticks and its time zone or lack of one, as
 * long as it is not modified. Text with no zone is treated as UTC.
 *
 * @example
 * ```ts
 * exactDateTime("2024-05-31T13:45:00.1234567+02:00");
 * ```
 */
export function exactDateTime(text: string): Date {
  const match = DATE_TIME.exec(text);
  if (!match) throw mismatch(EXPECTED, text);
  const year = Number(match[1]);
  const month = Number(match[2]);
  const day = Number(match[3]);
  const hour = Number(match[4]);
  const minute = Number(match[5]);
  const second = Number(match[6]);
  const fraction = match[7];
  const millisecond = fraction === undefined ? 0 : Number(fraction.slice(1, 4).padEnd(3, "0"));
  const offset = zoneMinutes(match[8]);
  const leap = month === 2 && year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
  const validDay = day >= 1 && day <= (DAYS[month - 1] ?? 0) + (leap ? 1 : 0);
  const validTime = hour < 24 ? minute < 60 && second < 60 : hour === 24 && minute + second + millisecond === 0;
  // Date.UTC would take the years 0 to 99 for 1900 to 1999.
  const midnight = new Date(0).setUTCFullYear(year, month - 1, day);
  const date = new Date(midnight + (hour * 60 + minute - offset) * MINUTE + second * 1000 + millisecond);
  if (!validDay || !validTime || Math.abs(offset) > 14 * 60 || Number.isNaN(date.getTime()))
    throw mismatch(EXPECTED, text);
  new ExactForm(date, text);
  return date;
}

// From the year 1000 on, with a zone that needs no checking.
const COMMON_FORM =
  /^[1-9]\d{3}-\d\d-\d\dT(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d+)?(?:Z|[+-](?:0\d|1[0-3]):[0-5]\d)?$/;
const [DASH, ZERO, COLON, Z] = [0x2d, 0x30, 0x3a, 0x5a];

function digits(text: string, start: number, end: number): number {
  let value = 0;
  for (let at = start; at < end; at++) value = value * 10 + codeAt(text, at) - 48;
  return value;
}

/** Reads the forms that .NET writes. Leaves February 29 and all else. */
function commonDateTime(text: string): Date | undefined {
  if (!COMMON_FORM.test(text)) return undefined;
  const month = digits(text, 5, 7) - 1;
  const day = digits(text, 8, 10);
  if (day < 1 || day > (DAYS[month] ?? 0)) return undefined;
  const { length } = text;
  const isUtc = codeAt(text, length - 1) === Z;
  const hasOffset = !isUtc && length >= 25 && codeAt(text, length - 3) === COLON;
  const end = length - (isUtc ? 1 : hasOffset ? 6 : 0);
  const offset = hasOffset
    ? (codeAt(text, end) === DASH ? -1 : 1) * (digits(text, end + 1, end + 3) * 60 + digits(text, end + 4, length))
    : 0;
  let ms = digits(text, 20, Math.min(end, 23));
  for (let place = end; place < 23; place++) ms *= 10;
  // This is several times as fast as Date.UTC. Its years begin in March, so a leap day comes last.
  const year = digits(text, 0, 4) - (month < 2 ? 1 : 0);
  const leapDays = (year >> 2) - ((year / 100) | 0) + ((year / 400) | 0);
  const days = 365 * year + leapDays + (((153 * ((month + 10) % 12) + 2) / 5) | 0) + day - 719_469;
  const minutes = (days * 24 + digits(text, 11, 13)) * 60 + digits(text, 14, 16);
  const date = new Date((minutes - offset) * MINUTE + digits(text, 17, 19) * 1000 + ms);
  // A plain Date is sent in UTC, with up to three places and no trailing zero. That form need not be kept.
  if (!isUtc || end > 23 || (end > 19 && codeAt(text, end - 1) === ZERO)) new ExactForm(date, detached(text));
  return date;
}

function exactText(date: Date): string | undefined {
  if (!(date instanceof Date) || Number.isNaN(date.getTime())) throw mismatch("a valid Date", date);
  return ExactForm.of(date);
}

/** Returns whether a `Date` will be sent as the exact text that it was read or created from. */
export function isExactDateTime(date: Date): boolean {
  return ExactForm.of(date) !== undefined;
}

/** Returns the text that a `Date` is sent as: the text that it was read or created from, or else UTC. */
export function dateTimeText(date: Date): string {
  return exactText(date) ?? formatInstant(date.getTime());
}

export class DateTimeType extends SimpleType<Date> {
  writeContent(writer: XmlWriter, value: Date): void {
    const exact = exactText(value);
    if (exact === undefined) writer.instant(value.getTime());
    else writer.lexical("dateTime", exact);
  }

  override readContent(reader: XmlReader): Date {
    const time = reader.readInstant();
    return time === undefined ? this.parse(reader.borrowValue()) : new Date(time);
  }

  parse(raw: XmlValue): Date {
    const text = valueToText(raw);
    return commonDateTime(text) ?? exactDateTime(detached(text.trim()));
  }
}

/** A date and time that is sent with no zone, which .NET reads as `DateTimeKind.Unspecified`. */
export class PlainDateTimeType extends DateTimeType {
  override writeContent(writer: XmlWriter, value: Date): void {
    writer.lexical("dateTime", dateTimeText(value).replace(/(?:Z|[+-]\d\d:\d\d)$/, ""));
  }
}

const UTC_PART = new XmlName("DateTime", SYSTEM_NAMESPACE);
const OFFSET_PART = new XmlName("OffsetMinutes", SYSTEM_NAMESPACE);
const OFFSET = new IntegerType("short", -14 * 60, 14 * 60);

/** .NET's `DateTimeOffset`, which travels as a UTC time and an offset. The offset lives in the `Date`'s exact form. */
export class DateTimeOffsetType extends Type<Date> {
  readonly kind = "dateTimeOffset";
  readonly name: QName = { localName: "DateTimeOffset", namespace: SYSTEM_NAMESPACE };
  override readonly isValueType: boolean = true;

  writeContent(writer: XmlWriter, value: Date): void {
    const parts = DATE_TIME.exec(dateTimeText(value)) as RegExpExecArray;
    writer.prefixFor(SYSTEM_NAMESPACE);
    writer.startElement(UTC_PART);
    writer.lexical("dateTime", `${formatSeconds(value.getTime())}${parts[7] ?? ""}Z`);
    writer.endElement();
    writer.startElement(OFFSET_PART);
    writer.int(zoneMinutes(parts[8]) + 0);
    writer.endElement();
  }

  readContent(reader: XmlReader): Date {
    let text: string | undefined;
    let offset: number | undefined;
    reader.next();
    while (reader.moveToElement()) {
      if (reader.localName === UTC_PART.localName) text = reader.readText().trim();
      else if (reader.localName === OFFSET_PART.localName) offset = OFFSET.parse(reader.readValue());
      else reader.skip();
    }
    reader.next();
    if (text === undefined || offset === undefined)
      throw new SerializationError("must hold both <DateTime> and <OffsetMinutes>");
    const time = exactDateTime(text).getTime();
    const parts = DATE_TIME.exec(text) as RegExpExecArray;
    // .NET takes a time with no zone as the local time at that offset.
    const local = parts[8] === undefined ? time : time + offset * MINUTE;
    const size = Math.abs(offset);
    const zone = `${offset < 0 ? "-" : "+"}${formatSeconds(size * MINUTE).slice(11, 16)}`;
    return exactDateTime(`${formatSeconds(local)}${parts[7] ?? ""}${zone}`);
  }
}
