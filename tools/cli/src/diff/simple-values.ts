// Whether one simple type can read every text that another writes.
import type { EnumType, Facets, RestrictedType, SimpleListType, Type, UnionType } from "@indigojs/contract";

const between = (bits: number, signed: boolean) => (signed ? [-(2 ** (bits - 1)), 2 ** (bits - 1)] : [0, 2 ** bits]);

// The least integer of each, and one more than the greatest. Both are exact as doubles.
const INTEGERS: Readonly<Record<string, readonly number[]>> = {
  byte: between(8, true),
  short: between(16, true),
  int: between(32, true),
  long: between(64, true),
  unsignedByte: between(8, false),
  unsignedShort: between(16, false),
  char: between(16, false),
  unsignedInt: between(32, false),
  unsignedLong: between(64, false),
  integer: [-Infinity, Infinity],
  positiveInteger: [1, Infinity],
  nonNegativeInteger: [0, Infinity],
  negativeInteger: [-Infinity, 0],
  nonPositiveInteger: [-Infinity, 1],
};
// The integers that the other numbers hold exactly.
const HOLDS: Readonly<Record<string, readonly number[]>> = {
  float: between(25, true),
  double: between(54, true),
  decimal: [-Infinity, Infinity],
};
const ANY_TEXT = ["string", "anyURI", "anySimpleType"];

interface Domain {
  readonly base: Type;
  readonly name: string;
  readonly facets: Facets;
}

function domainOf(type: Type, facets: Facets = {}): Domain {
  if (type.kind === "restriction")
    return domainOf((type as RestrictedType).base, { ...(type as RestrictedType).facets, ...facets });
  return { base: type, name: type.kind === "stream" ? "base64Binary" : type.name.localName, facets };
}

const isNamed = ({ base }: Domain): boolean => base.kind === "enum" || base.kind === "flags";

/** The texts that a type has, where they can be listed. */
function textsOf(domain: Domain): readonly string[] | undefined {
  const { values, open } = domain.base as EnumType;
  return domain.facets.enumeration ?? (isNamed(domain) && !open ? [...values.keys()] : undefined);
}

function boundsOf({ name, base, facets }: Domain): [low: number, high: number] {
  const whole = base.kind === "simple" ? INTEGERS[name] : undefined;
  const step = (text: string | undefined, by: number) =>
    text === undefined ? [] : [Number(text) + (whole ? by : by * 1e-12 * (Math.abs(Number(text)) || 1))];
  return [
    Math.max(whole?.[0] ?? -Infinity, ...step(facets.minInclusive, 0), ...step(facets.minExclusive, 1)),
    Math.min(whole?.[1] ?? Infinity, ...step(facets.maxInclusive, 1), ...step(facets.maxExclusive, 0)),
  ];
}

function meetsFacets(written: Domain, read: Domain): boolean {
  const [ours, theirs] = [written.facets, read.facets];
  const atMost = (a: number | undefined, b: number | undefined) => (a ?? Infinity) <= (b ?? Infinity);
  const [[low, high], [least, most]] = [boundsOf(written), boundsOf(read)];
  // The bounds of dates are no numbers, and count only when they are the same.
  const sameBounds = (["minInclusive", "minExclusive", "maxInclusive", "maxExclusive"] as const).every(
    (facet) => theirs[facet] === undefined || theirs[facet] === ours[facet],
  );
  return (
    (Number.isNaN(least) || Number.isNaN(most) ? sameBounds : low >= least && high <= most) &&
    (theirs.pattern === undefined || theirs.pattern === ours.pattern) &&
    (ours.length ?? ours.minLength ?? 0) >= (theirs.length ?? theirs.minLength ?? 0) &&
    atMost(ours.length ?? ours.maxLength, theirs.length ?? theirs.maxLength) &&
    atMost(ours.totalDigits, theirs.totalDigits) &&
    atMost(written.name in INTEGERS ? 0 : ours.fractionDigits, theirs.fractionDigits)
  );
}

/** Whether each value of `writer` is read by `reader`, and is then the same on the wire. */
export function canRead(writer: Type, reader: Type): boolean {
  const [written, read] = [domainOf(writer), domainOf(reader)];
  if (written.base.kind === "union")
    return (written.base as UnionType).members.every((member) => canRead(member, reader));
  if (read.base.kind === "union") return (read.base as UnionType).members.some((member) => canRead(writer, member));
  const allowed = textsOf(read);
  if (written.base.kind === "flags" && isNamed(read) && read.base.kind !== "flags" && allowed) return false;
  if (allowed) return textsOf(written)?.every((text) => allowed.includes(text)) ?? false;
  if (isNamed(read)) return read.base.kind === "enum" || isNamed(written);
  if (read.base.kind === "simpleList")
    return canRead(
      written.base.kind === "simpleList" ? (written.base as SimpleListType).item : writer,
      (read.base as SimpleListType).item,
    );
  if (!meetsFacets(written, read)) return false;
  if (ANY_TEXT.includes(read.name)) return true;
  if (isNamed(written) || written.base.kind === "simpleList") return false;
  if (written.name === read.name) return true;
  const [least = 0, most = 0] = INTEGERS[read.name] ?? HOLDS[read.name] ?? [];
  const [low, high] = boundsOf(written);
  return written.name in INTEGERS ? low >= least && high <= most : written.name === "float" && read.name === "double";
}

/** What has changed between two simple types, in words. */
export function describeChange(before: Type, after: Type): string {
  const [old, fresh] = [domainOf(before), domainOf(after)];
  const [had, has] = [textsOf(old), textsOf(fresh)];
  if (had && has && old.base.kind === fresh.base.kind) {
    const only = (a: readonly string[], b: readonly string[]) => a.filter((text) => !b.includes(text)).join(", ");
    return [
      only(has, had) && `gains the values ${only(has, had)}`,
      only(had, has) && `loses the values ${only(had, has)}`,
    ]
      .filter(Boolean)
      .join(", and ");
  }
  const text = ({ name, base, facets }: Domain) => {
    const details = Object.entries({ ...facets, open: (base as EnumType).open || undefined }).flatMap(
      ([facet, value]) => (value === undefined ? [] : `${facet} ${value}`),
    );
    return `${base.kind === "flags" ? "flags " : ""}${name}${details.length > 0 ? ` (${details.join(", ")})` : ""}`;
  };
  return `changes from ${text(old)} to ${text(fresh)}`;
}
