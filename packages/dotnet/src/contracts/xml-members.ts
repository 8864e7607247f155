// What XmlSerializer's attributes make of one field, property or parameter.

import { type MemberSpec, SimpleType, type Type, t } from "@indigojs/contract";
import { XML_NAMESPACE } from "@indigojs/xml";
import { attributeOf, attributesOf, flagOf, numberOf, textArgument, textOf, typeArgument } from "../attributes.ts";
import {
  type Annotated,
  type Attribute,
  display,
  invalid,
  isValueType,
  type Place,
  type TypeRef,
  unwrapped,
} from "../model.ts";
import { claim, encodeName, withTraits } from "./mapping.ts";
import type { XmlTypes } from "./xml-types.ts";

/** A member to lay out. */
export interface XmlMember extends Annotated {
  readonly name: string;
  readonly type: TypeRef;
  readonly place: Place;
  readonly documentation?: string | undefined;
  /** It has a twin named `…Specified`, and so may be absent. */
  readonly specified?: boolean | undefined;
}

const [QUALIFIED, UNQUALIFIED] = [1, 2];

/** The namespace of the element that an attribute describes. */
export function namespaceOf(attribute: Attribute | undefined, around: string): string {
  return numberOf(attribute, "Form") === UNQUALIFIED ? "" : (textOf(attribute, "Namespace") ?? around);
}

/** The text of `[DefaultValue]`. The serializer leaves such a value out. */
function defaultOf(types: XmlTypes, member: XmlMember): string | undefined {
  const value = attributeOf(member, "DefaultValue")?.args.at(-1);
  if (value === undefined || typeof value === "object" || unwrapped(member.type) !== member.type) return undefined;
  return types.enumText(member.type, value) ?? `${value}`;
}

function simpleOf(types: XmlTypes, member: XmlMember, attribute: Attribute, namespace: string): SimpleType {
  const item = types.itemOf(member.type);
  const { resolved } = types.typeOf(item ?? member.type, namespace, member.place, textOf(attribute, "DataType"));
  if (!(resolved instanceof SimpleType))
    throw invalid(member.place, `A ${display(member.type)} cannot be an attribute or text.`);
  return item ? t.simpleList(resolved, { name: `${encodeName(member.name)}List`, namespace }) : resolved;
}

function asAttribute(
  types: XmlTypes,
  member: XmlMember,
  attribute: Attribute,
  namespace: string,
): [string, MemberSpec] {
  const given = textArgument(attribute, "AttributeName") || member.name;
  const name = encodeName(given.replace(/^xml:/, ""));
  const own = given.startsWith("xml:") ? XML_NAMESPACE : (textOf(attribute, "Namespace") ?? namespace);
  const text = defaultOf(types, member);
  return [
    name,
    withTraits(simpleOf(types, member, attribute, namespace), {
      place: "attribute",
      name,
      namespace: own !== namespace || numberOf(attribute, "Form") === QUALIFIED ? own : "",
      default: text,
      optional: !isValueType(member.type) || member.specified || text !== undefined || undefined,
    }),
  ];
}

function asElement(
  types: XmlTypes,
  member: XmlMember,
  attribute: Attribute | undefined,
  declared: TypeRef,
  namespace: string,
  alone: boolean,
) {
  const type = typeArgument(attribute) ?? declared;
  const made = types.typeOf(
    type,
    textOf(attribute, "Namespace") ?? namespace,
    member.place,
    textOf(attribute, "DataType"),
  );
  const name = encodeName(textArgument(attribute, "ElementName") || (alone ? member.name : made.name.localName));
  const nullable = flagOf(attribute, "IsNullable") ?? unwrapped(type) !== type;
  const text = alone && made.kind !== "any" && !types.itemOf(member.type) ? defaultOf(types, member) : undefined;
  const optional = (!nullable && !isValueType(type)) || member.specified || text !== undefined;
  const traits = { name, namespace: namespaceOf(attribute, namespace), default: text };
  return [
    name,
    withTraits(made, { ...traits, nullable: nullable || undefined, optional: optional || undefined }),
  ] as const;
}

function asArray(types: XmlTypes, member: XmlMember, namespace: string): [string, MemberSpec] {
  const attribute = attributeOf(member, "XmlArray");
  const name = encodeName(textArgument(attribute, "ElementName") || member.name);
  const items = attributesOf(member, "XmlArrayItem");
  const list: Type = types.arrayOf(member.type, textOf(attribute, "Namespace") ?? namespace, member.place, items);
  const nullable = flagOf(attribute, "IsNullable") || undefined;
  return [
    name,
    withTraits(list, {
      name,
      namespace: namespaceOf(attribute, namespace),
      nullable,
      optional: !nullable || member.specified || undefined,
    }),
  ];
}

/** A member's key and layout, or `undefined` for one that is only text between others. */
export function layOut(
  types: XmlTypes,
  member: XmlMember,
  namespace: string,
): readonly [string, MemberSpec] | undefined {
  if (attributeOf(member, "XmlAnyAttribute")) return ["$attributes", t.anyAttribute];
  const attribute = attributeOf(member, "XmlAttribute");
  if (attribute) return asAttribute(types, member, attribute, namespace);
  const [elements, wildcards] = [attributesOf(member, "XmlElement"), attributesOf(member, "XmlAnyElement")];
  const item = types.itemOf(member.type);
  const text = attributeOf(member, "XmlText");
  if (elements.length + wildcards.length === 0) {
    if (text) return item ? undefined : ["$value", simpleOf(types, member, text, namespace).text()];
    return item ? asArray(types, member, namespace) : asElement(types, member, undefined, member.type, namespace, true);
  }
  const alone = elements.length + Math.min(wildcards.length, 1) === 1;
  const branches = [
    ...elements.map((each) => asElement(types, member, each, item ?? member.type, namespace, alone)),
    ...(wildcards.length > 0 ? [["$any", t.anyElement().optional()] as const] : []),
  ];
  const repeated = { repeated: { min: 0, max: Infinity }, optional: undefined };
  const [first] = branches;
  if (first && alone) return item ? [first[0], withTraits(first[1], repeated)] : first;
  const keys = new Set<string>();
  const choice = t.choice(Object.fromEntries(branches.map(([key, spec]) => [claim(keys, key), spec])));
  return item ? ["$items", withTraits(choice, repeated)] : ["$choice", choice];
}

/** The place that `Order` gives a member among the elements, if it has one. */
export function orderOf(member: Annotated): number | undefined {
  return numberOf(attributeOf(member, "XmlElement", "XmlArray", "XmlAnyElement"), "Order");
}
