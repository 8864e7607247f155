import { EnumType, type Facets, RestrictedType, type SimpleType, type Type, t } from "@indigojs/contract";
import type { XmlElement } from "@indigojs/xml";
import { invalid } from "../errors.ts";
import { appInfo, typeAnnotationsOf } from "./annotations.ts";
import type { TypeBuilder } from "./builder.ts";
import { type Component, childOf, type Declaration, documentationOf, inside } from "./schema-set.ts";

const COUNTS = ["length", "minLength", "maxLength", "totalDigits", "fractionDigits"];
const BOUNDS = ["minInclusive", "maxInclusive", "minExclusive", "maxExclusive"];
const STRINGS: ReadonlySet<Type> = new Set([
  t.string,
  t.anyURI,
  t.xs.normalizedString,
  t.xs.token,
  t.xs.NMTOKEN,
  t.xs.NCName,
  t.xs.Name,
  t.xs.language,
]);

export function facetsOf(restriction: XmlElement): Facets {
  const facets: Record<string, unknown> & { enumeration?: string[] } = {};
  for (const facet of restriction.elements()) {
    const { localName } = facet;
    const value = facet.attribute("value") ?? "";
    if (localName === "enumeration") {
      facets.enumeration ??= [];
      facets.enumeration.push(value);
    } else if (localName === "pattern")
      facets.pattern = facets.pattern === undefined ? value : `${facets.pattern}|${value}`;
    else if (COUNTS.includes(localName) && /^\s*\+?\d+\s*$/.test(value)) facets[localName] = Number(value);
    else if (BOUNDS.includes(localName)) facets[localName] = value.trim();
  }
  return facets;
}

function isText(type: Type): boolean {
  return type instanceof RestrictedType ? isText(type.base) : type instanceof EnumType || STRINGS.has(type);
}

/** An enum's names, with their numbers where WCF gives any. */
function valuesOf(restriction: XmlElement, numberAt: (index: bigint) => bigint): string[] | Record<string, bigint> {
  const facets = restriction.elements("enumeration");
  const names = facets.map((facet) => facet.attribute("value") ?? "");
  const numbers = facets.map((facet) => appInfo(facet, "EnumerationValue")?.text.trim());
  if (numbers.every((text) => text === undefined)) return [...new Set(names)];
  const numberOf = (text: string | undefined, index: number) =>
    /^-?\d+$/.test(text ?? "") ? BigInt(text ?? "") : numberAt(BigInt(index));
  return Object.fromEntries(numbers.map((text, index) => [names[index], numberOf(text, index)]));
}

/** The restriction that lists an enum's names, and whether a union with a plain string leaves the enum open. */
function enumIn(builder: TypeBuilder, type: Declaration): { names: XmlElement; open: boolean } | undefined {
  const union = childOf(type, "union");
  const members = union?.node.attribute("memberTypes")?.trim();
  const inner = union?.node.elements("simpleType") ?? [];
  if (union && !(inner.length === 1 && members && !/\s/.test(members) && builder.named(union, members) === t.string))
    return undefined;
  const restriction = childOf(union ? inside(type, inner[0] as XmlElement) : type, "restriction");
  if (!restriction?.node.element("enumeration") || !isText(builder.simple(restriction, "base", "Base")))
    return undefined;
  return { names: restriction.node, open: union !== undefined };
}

/** Makes the type of an `xs:simpleType`. */
export function buildSimple(builder: TypeBuilder, component: Component): SimpleType {
  const documentation = documentationOf(component);
  const naming = () => ({ name: component.name.localName, namespace: component.name.namespace, documentation });
  const names = enumIn(builder, component);
  const annotations = typeAnnotationsOf(component.node);
  if (names)
    return t.enum({ ...naming(), values: valuesOf(names.names, (index) => index), open: names.open, annotations });
  const content = childOf(component, "restriction", "list", "union");
  if (!content) throw invalid(component, "A simple type needs a restriction, a list or a union.");
  if (content.node.localName === "list") {
    const item = childOf(content, "simpleType");
    const flags = item && enumIn(builder, item);
    if (flags)
      return t.flags({
        ...naming(),
        values: valuesOf(flags.names, (index) => 1n << index),
        open: flags.open,
        annotations,
      });
    return t.simpleList(builder.simple(content, "itemType", `${component.name.localName}Item`), naming());
  }
  if (content.node.localName === "union") {
    const members = [
      ...(content.node.attribute("memberTypes")?.match(/\S+/g) ?? []).map((text) => builder.named(content, text)),
      ...content.node
        .elements("simpleType")
        .map((node) => builder.typeOf(builder.anonymous(inside(content, node), `${component.name.localName}Member`))),
    ];
    return t.union(
      members.map((member) => builder.asSimple(content, member)),
      naming(),
    );
  }
  const base = builder.simple(content, "base", `${component.owner?.name.localName}Base`);
  const facets = facetsOf(content.node);
  if (component.node.attribute("name") !== undefined) return t.restrict(base, { ...naming(), ...facets });
  return Object.keys(facets).length > 0 ? t.restrict(base, facets) : base;
}
