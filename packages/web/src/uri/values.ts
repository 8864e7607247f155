// Parameters as text in an address, as WCF's QueryStringConverter has them.
import {
  AnyType,
  dateTimeText,
  EnumType,
  exactDateTime,
  type Field,
  FlagsType,
  mismatch,
  RestrictedType,
  SerializationError,
  SimpleType,
  type Type,
  t,
  zeroOf,
} from "@indigojs/contract";
import { isNumeric, namesOfNumber, numberOfNames } from "../json/forms.ts";
import { parseWcfJson, readJson } from "../json/reader.ts";
import { PLAIN } from "../json/writer.ts";

/** Whether a parameter of this type can stand in an address without being JSON. */
export function fitsAddress(type: Type): boolean {
  return type instanceof SimpleType || type instanceof AnyType || type === t.dateTimeOffset;
}

/** ISO 8601 with parts left off its end, HTTP's form, or the month first, as .NET's invariant culture has it. */
function dateOf(text: string): Date {
  if (/^\w{3}, \d\d? \w{3} \d{4} \d\d:\d\d:\d\d GMT$/.test(text) && !Number.isNaN(Date.parse(text)))
    return new Date(text);
  const iso = text.trim().replace(/^(\d\d?)\/(\d\d?)\/(\d{4})/, "$3-$1-$2");
  // A plus sign that was not escaped arrives as a space.
  const [, year, month, day, hour = "0", minute = "00", seconds = ":00", half, zone = ""] =
    /^(\d{4})[-/](\d\d?)[-/](\d\d?)(?:[T ](\d\d?):(\d\d)(:\d\d(?:\.\d+)?)?(?: ?([AP])M)?)? ?(Z|[ +-]\d\d:\d\d)?$/i.exec(
      iso,
    ) ?? [];
  const hours = half ? (Number(hour) % 12) + (/p/i.test(half) ? 12 : 0) : hour;
  const [mm, dd, hh] = [month, day, hours].map((part) => `${part}`.padStart(2, "0"));
  return exactDateTime(year ? `${year}-${mm}-${dd}T${hh}:${minute}${seconds}${zone.replace(" ", "+")}` : text);
}

/** As `Enum.Parse`: a number, or C# names in any case. A name in the contract is accepted where no C# name matches. */
function namesOf(type: EnumType | FlagsType, text: string): unknown {
  if (/^\s*[+-]?\d+\s*$/.test(text)) return namesOfNumber(type, text);
  const known = [...type.values.keys()];
  const spellings = [known.map((name) => type.dotnetNames.get(name) ?? name), known];
  const memberOf = (given: string): string => {
    const matches = spellings.flatMap((names) => [
      names.indexOf(given),
      names.findIndex((name) => name.toLowerCase() === given.toLowerCase()),
    ]);
    return known[matches.find((index) => index >= 0) ?? -1] ?? given;
  };
  const parts = type instanceof FlagsType ? text.split(",") : [text];
  return type.parse(parts.map((part) => memberOf(part.trim())).join(" "));
}

/** C# names, or the number where those are not known. WCF reads only a number for an enum that is not based on `int`. */
function textOfNames(type: EnumType | FlagsType, value: unknown): string {
  const text = type.format(value as never);
  const names = type instanceof FlagsType ? text.split(" ").filter(Boolean) : [text];
  const dotnetNames = names.map((name) => type.dotnetNames.get(name) ?? name);
  const byName =
    (type.annotations?.actualType ?? "int") === "int" &&
    dotnetNames.every((name) => /^[\p{L}_][\p{L}\d_]*$/u.test(name));
  if (!byName && names.every((name) => type.values.has(name))) return `${numberOfNames(type, value)}`;
  return names.length > 0 ? dotnetNames.join(", ") : "0";
}

function parse(type: Type, text: string): unknown {
  if (type instanceof RestrictedType) return parse(type.base, text);
  if (type instanceof EnumType || type instanceof FlagsType) return namesOf(type, text);
  if (type === t.dateTime || type === t.plainDateTime || type === t.dateTimeOffset) return dateOf(text);
  if (type === t.char) return t.char.format(text) && text;
  if (type === t.boolean) return t.boolean.parse(text.toLowerCase());
  if (type === t.bytes) return t.bytes.parse(text.replaceAll(" ", "+"));
  if (type === t.guid)
    return t.guid.parse(text.replace(/^[{(]?(\w{8})-?(\w{4})-?(\w{4})-?(\w{4})-?(\w{12})[})]?$/, "$1-$2-$3-$4-$5"));
  if (type === t.duration)
    return t.duration.parse(
      text.replace(
        /^(-?)(?:(\d+)\.)?(\d+):(\d+)(?::([\d.]+))?$/,
        (_all, sign, days = 0, hours, minutes, seconds = 0) => `${sign}P${days}DT${hours}H${minutes}M${seconds}S`,
      ),
    );
  return type instanceof SimpleType ? type.parse(text) : { $type: "string", value: text };
}

/**
 * The value of a parameter. As in WCF, one that an address lacks is its type's default.
 *
 * @param asJson A script writes JSON there, and may leave the quotes off.
 */
export function valueOfText(
  field: Field,
  text: string | null | undefined,
  asJson: boolean,
  maxDepth: number | undefined,
): unknown {
  const { type } = field;
  if (text === undefined || text === null || (text === "" && (field.optional || field.nullable) && type.isValueType)) {
    const value = field.optional ? undefined : zeroOf(field);
    if (value === undefined && !field.optional) throw new SerializationError("is missing");
    return value;
  }
  const opens = type === t.bytes ? "[" : type === t.dateTimeOffset || type instanceof AnyType ? "{" : '"';
  const isJson =
    asJson && (!fitsAddress(type) || text.trimStart()[0] === opens || (text === "null" && isNumeric(type)));
  return isJson ? readJson(field, parseWcfJson(text, maxDepth)) : parse(type, text);
}

/** The text of a parameter, or `null` when it is left out. */
export function textOfValue(field: Field, value: unknown, asJson: boolean): string | null {
  const { type } = field;
  if ((value === undefined && field.omissible) || (value === null && field.nullable)) return null;
  if (asJson || value === undefined || value === null) return PLAIN.of(field)(value, 0);
  if (type === t.dateTimeOffset) return dateTimeText(value as Date);
  if (!(type instanceof SimpleType)) {
    const { $type, value: inner } = value as { $type?: unknown; value?: unknown };
    const text = $type === "string" ? inner : value;
    if (typeof text !== "string") throw mismatch("a string, since an address cannot say its type", value);
    return text;
  }
  const text = type instanceof EnumType || type instanceof FlagsType ? textOfNames(type, value) : type.format(value);
  if (!text.isWellFormed()) throw new SerializationError("holds half of a surrogate pair");
  return type === t.char ? (value as string) : text;
}
