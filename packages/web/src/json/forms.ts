// What the reader and the writer of DataContractJsonSerializer's JSON share.
import {
  arePlain,
  DATA_CONTRACT_NAMESPACE,
  type DataContract,
  dateTimeText,
  type EnumType,
  exactDateTime,
  type Field,
  type FlagsType,
  isJsonObject,
  JsonNumber,
  mismatch,
  SerializationError,
  type Type,
  t,
} from "@indigojs/contract";
import { decodeXmlName, formatInstant, type QName, XSD_NAMESPACE } from "@indigojs/xml";

/** Holds, as JSON text, a member that an extensible contract did not know. */
export const UNKNOWN_MEMBER: QName = { localName: "Member", namespace: "urn:indigojs:json" };

const NUMBERS = /^(?:(?:unsigned)?(?:byte|short|int|long)|\w*integer|decimal|float|double)$/i;
const MINUTE = 60_000;

export function isNumeric({ name }: Type): boolean {
  return name.namespace === XSD_NAMESPACE && NUMBERS.test(name.localName);
}

export function memberName({ name }: Field): string {
  return decodeXmlName(name.localName);
}

/** A contract's `__type`. */
export function typeHint({ localName, namespace }: QName): string {
  if (namespace === "") return localName;
  if (namespace.startsWith(DATA_CONTRACT_NAMESPACE))
    return `${localName}:#${namespace.slice(DATA_CONTRACT_NAMESPACE.length)}`;
  return `${localName}:${namespace.replace(/^[#\\]/, "\\$&")}`;
}

export function noJsonForm({ name }: Type, why = ""): SerializationError {
  return new SerializationError(`has the type ${name.localName}, which has no JSON form on webHttp()${why}. Use XML`);
}

/** Throws for a contract that DataContractJsonSerializer would not take. */
export function checkPlain(type: DataContract): void {
  if (type.isReference) throw noJsonForm(type, ", since it has isReference");
  if (type.serializable || type.mixed || !arePlain(type.fields)) throw noJsonForm(type);
}

/** The number of an enum's name, or of a set of flags. An open type has a number that it lacks as its digits. */
export function numberOfNames(type: EnumType | FlagsType, value: unknown): bigint {
  type.format(value as never);
  return ([value].flat() as string[]).reduce((all, name) => {
    const number = type.values.get(name) ?? (/^-?\d{1,20}$/.test(name) ? BigInt(name) : undefined);
    if (number === undefined) throw mismatch(`a name whose number ${type.name.localName} knows`, name);
    return all | number;
  }, 0n);
}

/** The reverse of {@link numberOfNames}. As in .NET, a name that has the whole number goes before its parts. */
export function namesOfNumber(type: EnumType | FlagsType, text: string): unknown {
  const number = t.integer.parse(text);
  if (number < -(2n ** 63n) || number >= 2n ** 64n) throw mismatch("a number of at most 64 bits", text);
  const [whole] = [...type.values].find(([, each]) => each === number) ?? [];
  if (whole !== undefined || type.kind === "enum") return type.parse(whole ?? `${number}`);
  let rest = number;
  const names = [];
  for (const [name, bits] of type.values) {
    if (bits === 0n || (rest & bits) !== bits) continue;
    names.push(name);
    rest &= ~bits;
  }
  return type.parse([...names, ...(rest === 0n ? [] : [rest])].join(" "));
}

/** The minutes by which a date's text is ahead of UTC, `"Z"` for UTC itself, or `undefined` when it has no zone. */
export function zoneOf(date: Date): number | "Z" | undefined {
  const [zone, sign, hours, minutes] = /Z$|([+-])(\d\d):(\d\d)$/.exec(dateTimeText(date)) ?? [];
  return sign ? Number(`${sign}1`) * (Number(hours) * 60 + Number(minutes)) + 0 : (zone as "Z" | undefined);
}

function offsetText(minutes: number, colon: string): string {
  const size = Math.abs(minutes);
  const [hours, rest] = [Math.floor(size / 60), size % 60].map((part) => `${part}`.padStart(2, "0"));
  return `${minutes < 0 ? "-" : "+"}${hours}${colon}${rest}`;
}

/** What stands in `/Date(…)/`. As in .NET, a time with no zone is one of this machine's zone. */
export function dateTicks(type: Type, given: Date): string {
  const date = type === t.plainDateTime ? exactDateTime(t.plainDateTime.format(given)) : given;
  const zone = zoneOf(date);
  if (zone === "Z") return `${date.getTime()}`;
  if (zone !== undefined) return date.getTime() + offsetText(zone, "");
  const wall = new Date(date.toISOString().slice(0, -1));
  // DateTime.MinValue and MaxValue must stay within .NET's range.
  const offset = date.getUTCFullYear() > 1 && date.getUTCFullYear() < 9999 ? -Math.round(wall.getTimezoneOffset()) : 0;
  return date.getTime() - offset * MINUTE + offsetText(offset, "");
}

/** An instant, which is sent on with this offset. */
export function dateAt(time: number, offset: number): Date {
  if (!(Math.abs(time) < 1e15)) throw mismatch("a time within the years 1 to 9999", time);
  return exactDateTime(formatInstant(time + offset * MINUTE).slice(0, -1) + offsetText(offset, ":"));
}

/** Reads `/Date(…)/`, or the text that XML has. */
export function dateOf(type: Type, text: string): Date {
  const [, time, sign, hours, minutes] = /^\s*\/Date\((-?\d{1,15})(?:([+-])(\d\d)(\d\d))?\)\/\s*$/.exec(text) ?? [];
  if (time === undefined) return exactDateTime(text);
  if (sign === undefined) return new Date(Number(time));
  const date = dateAt(Number(time), Number(`${sign}1`) * (Number(hours) * 60 + Number(minutes)));
  return type === t.plainDateTime ? exactDateTime(t.plainDateTime.format(date)) : date;
}

/** Parsed JSON as text again, with every digit. */
export function stringify(json: unknown): string {
  if (json instanceof JsonNumber) return json.text;
  if (Array.isArray(json)) return `[${json.map(stringify).join(",")}]`;
  if (!isJsonObject(json)) return JSON.stringify(json);
  return `{${Object.entries(json)
    .map(([key, item]) => `${JSON.stringify(key)}:${stringify(item)}`)
    .join(",")}}`;
}

const NEEDS_NO_ESCAPE = /^[ !#-.0-[\]-~]*$/;

/** A string, with the escape of `/` by which ASP.NET's scripts tell dates from it. */
export function quoted(text: string): string {
  if (NEEDS_NO_ESCAPE.test(text)) return `"${text}"`;
  return JSON.stringify(text).replace(/[/\u2028\u2029]/g, (char) =>
    char === "/" ? "\\/" : `\\u${char.charCodeAt(0).toString(16)}`,
  );
}
