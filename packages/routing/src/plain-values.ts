// Values and XML as trees of text, in which two that mean the same are equal.
import {
  type AnyType,
  type DataContract,
  dateTimeText,
  type Field,
  type ListType,
  type MapType,
  type RestrictedType,
  type Type,
} from "@indigojs/contract";
import { asBuffer, formatName, XmlElement, XSI_NAMESPACE } from "@indigojs/xml";

/** A leaf, a list, or members by their keys. It may have cycles. */
export type Plain = string | number | boolean | null | undefined | Plain[] | Map<string, Plain>;

const plainDecimal = (text: string): string =>
  text
    .replace(/(\.\d*?)0*$/, "$1")
    .replace(/\.$/, "")
    .replace(/^\+?(-?)0*(?=\d)/, "$1")
    .replace(/^(-?)\./, "$10.")
    .replace(/^-?0?$/, "0");

/** A duration in seconds. Years and months have no fixed length, so they stay. */
function plainDuration(text: string): string {
  const [, sign, long = "", ...parts] =
    /^(-?)P((?:\d+Y)?(?:\d+M)?)(?:(\d+)D)?(?:T(?:(\d+)H)?(?:(\d+)M)?(?:(\d+)(\.\d+)?S)?)?$/.exec(text) ?? [];
  const seconds = [86_400n, 3600n, 60n, 1n].reduce((sum, unit, index) => sum + unit * BigInt(parts[index] ?? 0), 0n);
  return sign === undefined ? text : `${sign}P${long}T${plainDecimal(`${seconds}${parts[4] ?? ""}`)}S`;
}

/** The instant with all its digits. A time with no zone means something else to .NET than one in UTC. */
function plainDate(date: Date, keepsOffset: boolean): string {
  const [, fraction = "", zone] = /(\.\d+)?(Z|[+-]\d\d:\d\d)?$/.exec(dateTimeText(date)) ?? [];
  const instant = date.toISOString().replace(/\.\d+Z$/, fraction.replace(/\.?0*$/, ""));
  return instant + (zone ? "Z" : "") + (keepsOffset && zone && !/^(?:Z|.00:00)$/.test(zone) ? ` at ${zone}` : "");
}

/** Elements by their local names. Prefixes, the order of attributes and white space between elements do not count. */
export function plainElements(elements: readonly XmlElement[], namespace?: string): Map<string, Plain> {
  const members = new Map<string, Plain[]>();
  for (const element of elements) {
    const list = members.get(element.localName) ?? [];
    members.set(element.localName, list);
    list.push(plainElement(element, namespace));
  }
  return new Map(Array.from(members, ([name, list]) => [name, list.length === 1 ? list[0] : list]));
}

function plainElement(element: XmlElement, around?: string): Plain {
  if (/^\s*(?:true|1)\s*$/.test(element.attribute("nil", XSI_NAMESPACE) ?? "")) return null;
  const children = element.elements();
  const members = plainElements(children, element.namespace);
  if (element.namespace !== around) members.set("@xmlns", element.namespace);
  for (const { localName, namespace, value } of element.attributes) {
    const type = namespace === XSI_NAMESPACE && localName === "type" ? element.scope.resolve(value) : undefined;
    if (type || namespace !== XSI_NAMESPACE) members.set(`@${localName}`, type ? formatName(type) : value);
  }
  if (members.size === 0) return element.text;
  const text = element.children.filter((child) => typeof child === "string").join("");
  return children.length === 0 || text.trim() ? members.set("#text", text) : members;
}

/** Makes the trees of the values of one message. */
export class PlainValues {
  readonly #made = new Map<unknown, Map<string, Plain>>();

  members(
    fields: readonly Field[],
    value: Record<string, unknown>,
    into: Map<string, Plain> = new Map(),
  ): Map<string, Plain> {
    for (const field of fields) {
      if (field.inline) this.members(field.members, value, into);
      else into.set(field.key, this.member(field, field.valueIn(value)));
    }
    return into;
  }

  member(field: Field, value: unknown): Plain {
    const one = (item: unknown) =>
      field.members.length > 0 ? this.members(field.members, item as never) : this.of(field.type, item);
    // .NET leaves such a member out when it is null.
    if (value === undefined)
      return field.nullable && field.traits.annotations?.emitDefaultValue === false ? null : undefined;
    return field.traits.repeated ? (value as unknown[]).map(one) : one(value);
  }

  /** `type` is absent for what lies within a value that has no members, such as a data set. */
  of(type: Type | undefined, value: unknown): Plain {
    if (type?.kind === "restriction") return this.of((type as RestrictedType).base, value);
    const name = type?.name.localName;
    if (typeof value === "bigint") return `${value}`;
    if (typeof value === "string" && type?.kind === "simple")
      return name === "decimal"
        ? plainDecimal(value)
        : name === "duration"
          ? plainDuration(value)
          : name === "guid"
            ? value.toLowerCase()
            : value;
    if (typeof value !== "object" || value === null) return value as Plain;
    if (value instanceof Date) return plainDate(value, name === "DateTimeOffset");
    if (value instanceof Uint8Array) return asBuffer(value).toString("base64");
    if (value instanceof XmlElement) return plainElements([value]);
    if (Array.isArray(value))
      return type?.kind === "flags"
        ? value.toSorted().join(" ")
        : value.map((item) => this.of((type as ListType | undefined)?.item?.type.resolved, item));
    const known = this.#made.get(value);
    if (known) return known;
    const members = new Map<string, Plain>();
    this.#made.set(value, members);
    return value instanceof Map
      ? this.#entries(type as MapType | undefined, value, members)
      : this.#record(type, value as never, members);
  }

  #entries(type: MapType | undefined, map: Map<unknown, unknown>, into: Map<string, Plain>): Plain {
    for (const [index, [key, item]] of [...map].entries()) {
      const [name, value] = [this.of(type?.key?.type.resolved, key), this.of(type?.value?.type.resolved, item)];
      // Keys that are records have no text, so those entries go by their order.
      if (typeof name === "object" && name !== null) into.set(`[${index}]`, [name, value]);
      else into.set(`[${JSON.stringify(name)}]`, value);
    }
    return into;
  }

  #record(type: Type | undefined, value: Record<string, unknown>, into: Map<string, Plain>): Plain {
    const family = (type as DataContract | undefined)?.derived ?? (type as AnyType | undefined)?.knownTypes ?? [];
    const actual = family.find(({ name }) => name.localName === value.$type || formatName(name) === value.$type);
    const { fields } = (actual ?? type ?? {}) as Partial<DataContract>;
    if (fields) this.members(fields, value, into);
    for (const [key, item] of Object.entries(value))
      if (!into.has(key)) into.set(key, this.of(key === "value" ? actual : undefined, item));
    return into;
  }
}
