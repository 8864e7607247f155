import { XSD_NAMESPACE } from "@indigojs/xml";
import { exactDateTime } from "./date-time.ts";
import type { Field } from "./field.ts";
import { SERIALIZATION_NAMESPACE } from "./namespaces.ts";
import type { SimpleType } from "./simple.ts";
import type { MemberSpec, Type } from "./type.ts";

const TEXTS: ReadonlyMap<string, string> = new Map([
  ..."boolean byte short int long unsignedByte unsignedShort unsignedInt unsignedLong float double decimal char"
    .split(" ")
    .map((name) => [name, "0"] as const),
  ["guid", "00000000-0000-0000-0000-000000000000"],
  ["duration", "PT0S"],
  ["dateTime", "0001-01-01T00:00:00"],
]);

/** Returns the value of `default(T)` in C#, or `undefined` if the type has no such value on the wire. */
export function zeroOf({ type: declared, traits }: Pick<MemberSpec, "type" | "traits">): unknown {
  if (traits.nullable) return null;
  const type: Type & { values?: ReadonlyMap<string, bigint>; fields?: readonly Field[] } = declared.resolved;
  if (type.values) {
    const names = [...type.values].flatMap(([name, number]) => (number === 0n ? name : []));
    return type.kind === "flags" ? [] : names[0];
  }
  if (type.kind === "dateTimeOffset") return exactDateTime("0001-01-01T00:00:00+00:00");
  if (type.fields && type.isValueType) {
    const entries = type.fields.filter((field) => !field.optional).map((field) => [field.key, zeroOf(field)]);
    return entries.every(([, value]) => value !== undefined) ? Object.fromEntries(entries) : undefined;
  }
  const { localName, namespace } = type.name;
  const text = namespace === XSD_NAMESPACE || namespace === SERIALIZATION_NAMESPACE ? TEXTS.get(localName) : undefined;
  return text === undefined ? undefined : (type as SimpleType).parse(text);
}

/** Returns the value of a member that was not sent, if it has `.orDefault()`. */
export function absentValue(field: Field): unknown {
  return field.traits.orDefault ? zeroOf(field) : undefined;
}
