import {
  complexType,
  DataContract,
  type Field,
  ListType,
  Member,
  type MemberSpec,
  SERIALIZATION_NAMESPACE,
  type SimpleType,
  type Type,
  t,
} from "@indigojs/contract";
import { formatName, type QName } from "@indigojs/xml";
import { invalid } from "../errors.ts";
import { isTrue } from "../names.ts";
import { specOf } from "../walk.ts";
import { typeAnnotationsOf } from "./annotations.ts";
import type { TypeBuilder } from "./builder.ts";
import { asCollection, asSoapArray } from "./collections.ts";
import { asDataSet, asSerializable } from "./dotnet-types.ts";
import { Keys, membersOf } from "./members.ts";
import { PARTICLES, ParticleReader } from "./particles.ts";
import { type Component, childOf, type Declaration, documentationOf, inside } from "./schema-set.ts";
import { facetsOf } from "./simple.ts";
import { defaultOf, withFixed } from "./values.ts";

/** The attributes that a type declares. A prohibited one has no spec. */
class Attributes {
  readonly declared = new Map<string, { name: QName; spec: MemberSpec | undefined }>();
  wildcard = false;
  isReference = false;
  readonly #builder: TypeBuilder;
  readonly #groups = new Set<Component>();

  constructor(builder: TypeBuilder, holder: Declaration) {
    this.#builder = builder;
    this.#collect(holder);
  }

  #collect(holder: Declaration): void {
    for (const node of holder.node.children) {
      if (typeof node === "string") continue;
      if (node.localName === "anyAttribute") this.wildcard = true;
      if (node.localName === "attribute") this.#add(inside(holder, node));
      if (node.localName !== "attributeGroup") continue;
      const group = this.#builder.set.require("attributeGroup", inside(holder, node), node.attribute("ref") ?? "");
      if (this.#groups.size < this.#groups.add(group).size) this.#collect(group);
    }
  }

  #add(where: Declaration): void {
    const { node, schema } = where;
    const ref = node.attribute("ref");
    const global = ref === undefined ? undefined : this.#builder.set.require("attribute", where, ref);
    const form = node.attribute("form");
    const qualified = form ? form === "qualified" : schema?.qualifiesAttributes;
    const name = global?.name ?? {
      localName: node.attribute("name")?.trim() ?? "",
      namespace: qualified ? (schema?.namespace ?? "") : "",
    };
    if (name.namespace === SERIALIZATION_NAMESPACE) {
      this.isReference ||= name.localName === "Id";
      return;
    }
    const use = node.attribute("use");
    const declared = this.#builder.simple(global ?? where, "type", name.localName);
    const traits = {
      default: defaultOf((global ?? where).node),
      documentation: documentationOf(where) ?? (global && documentationOf(global)),
      place: "attribute",
      name: name.localName,
      namespace: name.namespace,
      optional: use !== "required" || undefined,
    } as const;
    const type = withFixed(declared, node.attribute("fixed") === undefined ? (global ?? where).node : node);
    this.declared.set(formatName(name), { name, spec: use === "prohibited" ? undefined : new Member(type, traits) });
  }
}

/** The type of the text, for `simpleContent` that has text of its own to declare. */
function textType(builder: TypeBuilder, derivation: Declaration, base: Type, hint: string): SimpleType | undefined {
  if (derivation.node.localName === "extension")
    return base instanceof DataContract ? undefined : builder.asSimple(derivation, base);
  const inner = childOf(derivation, "simpleType");
  const inherited =
    base instanceof DataContract ? (base.fields.find((field) => field.role === "text")?.type ?? t.string) : base;
  const type = builder.asSimple(
    derivation,
    inner ? builder.typeOf(builder.anonymous(inner, `${hint}Value`)) : inherited,
  );
  const facets = facetsOf(derivation.node);
  return Object.keys(facets).length > 0 ? t.restrict(type, facets) : type;
}

/** Makes the type of an `xs:complexType`. */
export function buildComplex(builder: TypeBuilder, component: Component): Type {
  const { node, name, schema } = component;
  const dataSet = asDataSet(builder.set, component);
  if (dataSet) return dataSet;
  const wrapper = childOf(component, "simpleContent", "complexContent");
  const derivation = wrapper && childOf(wrapper, "extension", "restriction");
  if (wrapper && !derivation)
    throw invalid(wrapper, `<${wrapper.node.localName}> needs an extension or a restriction.`);
  const holder = derivation ?? component;
  const model = childOf(holder, ...PARTICLES);
  const content = model && new ParticleReader(builder).read(model);
  const array = derivation && asSoapArray(builder, component, derivation, content);
  if (array) return array;
  const attributes = new Attributes(builder, holder);
  const mixedText = wrapper?.node.attribute("mixed") ?? node.attribute("mixed");
  const plain = !derivation && attributes.declared.size === 0 && !attributes.wildcard && !isTrue(mixedText);
  const collection = plain && asCollection(builder, component, content, attributes.isReference);
  if (collection) return collection;

  const base = derivation && builder.named(derivation, derivation.node.attribute("base") ?? "").resolved;
  const custom = asSerializable(component, base, content !== undefined);
  if (custom) return custom;
  if (base instanceof ListType)
    return t.list(base.item, { ...base.options, name: name.localName, namespace: name.namespace });
  const parent = base instanceof DataContract ? base : undefined;
  const restricts = derivation?.node.localName === "restriction" ? parent : undefined;
  const inherited: readonly Field[] = parent && !restricts ? parent.fields : [];
  const keys = new Keys(inherited);
  const items =
    content?.kind === "sequence" && content.min === 1 && content.max === 1 ? content.items : content ? [content] : [];
  const members = membersOf(items, keys);
  const hasText = wrapper?.node.localName === "simpleContent" || (base && !parent && base.kind !== "any");
  const text = hasText && derivation && base && textType(builder, derivation, base, name.localName);
  if (text) members.$value = text.text();

  // A restriction restates its elements, but keeps the attributes that it does not mention.
  const all = new Map<string, { name: QName; spec: MemberSpec | undefined }>();
  for (const field of restricts?.fields ?? [])
    if (field.role === "attribute") all.set(formatName(field.name), { name: field.name, spec: specOf(field) });
  for (const [key, attribute] of attributes.declared) all.set(key, attribute);
  for (const field of inherited) if (field.role === "attribute") all.delete(formatName(field.name));
  for (const {
    name: { localName },
    spec,
  } of all.values()) {
    if (spec) members[keys.claim(keys.has(localName) ? `${localName}Attribute` : localName)] = spec;
  }
  if (attributes.wildcard && !keys.has("$attributes")) members.$attributes = t.anyAttribute;
  return complexType({
    name: name.localName,
    namespace: name.namespace,
    members,
    extends: restricts ? undefined : parent,
    restricts,
    abstract: isTrue(node.attribute("abstract")),
    isReference: attributes.isReference || undefined,
    qualified: schema?.qualifiesElements,
    mixed: (isTrue(mixedText) && !hasText) || undefined,
    all: model?.node.localName === "all" || undefined,
    documentation: documentationOf(component),
    annotations: typeAnnotationsOf(node),
  });
}
