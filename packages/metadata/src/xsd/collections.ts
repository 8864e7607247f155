import {
  type ListOptions,
  Member,
  type MemberSpec,
  SimpleType,
  SOAP_ENCODING_NAMESPACE,
  type Type,
  t,
} from "@indigojs/contract";
import { sameName } from "@indigojs/xml";
import { isTrue } from "../names.ts";
import { WSDL } from "../namespaces.ts";
import { appInfo, typeAnnotationsOf } from "./annotations.ts";
import type { TypeBuilder } from "./builder.ts";
import { type Particle, ParticleReader } from "./particles.ts";
import { type Component, childOf, type Declaration, inside } from "./schema-set.ts";

const itemOf = ({ type, traits }: MemberSpec): MemberSpec => new Member(type, { nullable: traits.nullable });

/** In SOAP encoding anything may be nil, but for what no toolkit holds by reference. */
export function encodedSpec(type: Type): MemberSpec {
  return type instanceof SimpleType && type.isValueType ? type : type.nullable();
}

/** The list or the map that a type stands for, when it is only a wrapper around one repeating element. */
export function asCollection(
  builder: TypeBuilder,
  component: Component,
  content: Particle | undefined,
  isReference: boolean,
): Type | undefined {
  const { node, name } = component;
  if (
    content?.kind !== "element" ||
    content.max <= 1 ||
    node.attribute("name") === undefined ||
    builder.set.isBase(component)
  )
    return undefined;
  // WCF declares a nillable element beside each collection, whatever its name.
  const twin = builder.set.find("element", name);
  const fromWcf = twin && isTrue(twin.node.attribute("nillable")) && content.min === 0 && content.max === Infinity;
  if (!fromWcf && !/^ArrayOf/i.test(name.localName)) return undefined;
  const options: ListOptions = {
    name: name.localName,
    namespace: name.namespace,
    itemName: content.name.localName,
    itemNamespace: content.name.namespace,
    isReference,
    annotations: typeAnnotationsOf(node),
  };
  const holder = childOf(component, "sequence");
  const item = holder && isTrue(appInfo(node, "IsDictionary")?.text) ? childOf(holder, "element") : undefined;
  const entry = item && childOf(item, "complexType");
  const sequence = entry && childOf(entry, "sequence");
  const pair = sequence && new ParticleReader(builder).read(sequence);
  const [key, value] = pair?.kind === "sequence" && pair.items.length === 2 ? pair.items : [];
  if (key?.kind !== "element" || value?.kind !== "element") return t.list(itemOf(content.spec), options);
  return t.map(itemOf(key.spec), itemOf(value.spec), {
    ...options,
    keyName: key.name.localName,
    valueName: value.name.localName,
  });
}

/** The list that a type stands for, when it derives from `soapenc:Array`. */
export function asSoapArray(
  builder: TypeBuilder,
  component: Component,
  derivation: Declaration,
  content: Particle | undefined,
): Type | undefined {
  const base = builder.set.nameOf(derivation, derivation.node.attribute("base") ?? "", "type");
  if (!base || !sameName(base, { localName: "Array", namespace: SOAP_ENCODING_NAMESPACE })) return undefined;
  const { localName, namespace } = component.name;
  const list = (item: MemberSpec, name: string, rank?: number): Type =>
    t.list(item, { name, namespace, itemName: "item", itemNamespace: "", soapArray: true, rank });
  const attribute = derivation.node
    .elements("attribute")
    .find((node) => node.attribute("arrayType", WSDL) !== undefined);
  if (!attribute) return list(encodedSpec(content?.kind === "element" ? content.spec.type : t.anyType), localName);
  const [itemType = "", ...ranks] = (attribute.attribute("arrayType", WSDL) ?? "").split("[");
  let item = encodedSpec(builder.named(inside(derivation, attribute), itemType));
  let rows = 0;
  for (const [index, brackets] of ranks.entries()) {
    const rank = brackets.split(",").length;
    for (let level = 1; level < rank; level++) item = list(item, `${localName}Row${++rows}`);
    const isLast = index === ranks.length - 1;
    const array = list(item, isLast ? localName : `${localName}Row${++rows}`, rank > 1 ? rank : undefined);
    if (isLast) return array;
    item = array.nullable();
  }
  return list(item, localName);
}
