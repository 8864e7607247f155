import type { MemberSpec, WildcardOptions } from "@indigojs/contract";
import { type QName, XSD_NAMESPACE } from "@indigojs/xml";
import { invalid } from "../errors.ts";
import { isTrue } from "../names.ts";
import type { TypeBuilder } from "./builder.ts";
import { type Component, childOf, type Declaration, documentationOf, inside } from "./schema-set.ts";

interface Occurs {
  readonly min: number;
  readonly max: number;
}

/** A part of a content model, with references followed and needless groups taken out. */
export type Particle = Occurs &
  (
    | { readonly kind: "element"; readonly name: QName; readonly spec: MemberSpec }
    | { readonly kind: "any"; readonly options: WildcardOptions }
    | { readonly kind: "choice" | "sequence"; readonly items: readonly Particle[]; readonly label?: string | undefined }
  );

/** The elements that can stand for a content model. */
export const PARTICLES: readonly string[] = ["element", "any", "choice", "sequence", "all", "group"];

const ONCE = { min: 1, max: 1 };
const MAX_PARTICLES = 100_000;
const MAX_GROUP_DEPTH = 64;

function countOf(where: Declaration, name: string): number {
  const text = where.node.attribute(name)?.trim();
  if (text === undefined) return 1;
  if (name === "maxOccurs" && (text === "unbounded" || text === "*")) return Infinity;
  if (/^\d+$/.test(text)) return Number(text);
  throw invalid(where, `${name} must be a number, not ${JSON.stringify(text)}.`);
}

function occursOf(where: Declaration): Occurs {
  const min = countOf(where, "minOccurs");
  const max = countOf(where, "maxOccurs");
  return { min, max: max === 0 ? 0 : Math.max(min, max) };
}

function times(particle: Particle, { min, max }: Occurs): Particle {
  return min === 1 && max === 1
    ? particle
    : Object.assign({}, particle, { min: particle.min * min, max: particle.max * max });
}

function group(
  kind: "choice" | "sequence",
  given: readonly (Particle | undefined)[],
  occurs: Occurs,
): Particle | undefined {
  const present = given.filter((item) => item !== undefined);
  const items: Particle[] = [];
  for (const item of present) {
    if (item.kind === kind && item.min === 1 && item.max === 1) for (const inner of item.items) items.push(inner);
    else items.push(item);
  }
  // A branch with nothing in it lets the whole choice be left out.
  const bounds = kind === "choice" && present.length < given.length ? { min: 0, max: occurs.max } : occurs;
  return items.length > 1 ? { kind, items, min: bounds.min, max: bounds.max } : items[0] && times(items[0], bounds);
}

function wildcardOf({ node, schema }: Declaration): WildcardOptions {
  const own = schema?.namespace ?? "";
  const words = node.attribute("namespace")?.match(/\S+/g) ?? ["##any"];
  if (words.includes("##any")) return {};
  if (words.includes("##other")) return { except: [...new Set([own, ""])] };
  return { only: words.map((word) => (word === "##local" ? "" : word === "##targetNamespace" ? own : word)) };
}

/** Reads the content model of one type. */
export class ParticleReader {
  readonly #builder: TypeBuilder;
  #count = 0;

  constructor(builder: TypeBuilder) {
    this.#builder = builder;
  }

  read(where: Declaration, depth = 0): Particle | undefined {
    if (++this.#count > MAX_PARTICLES || depth > MAX_GROUP_DEPTH)
      throw invalid(where, "This group contains itself, or is too large once its references are followed.");
    const { node, schema } = where;
    const { set } = this.#builder;
    const occurs = occursOf(where);
    const ref = node.attribute("ref");
    if (occurs.max === 0) return undefined;
    if (node.localName === "any") return { kind: "any", options: wildcardOf(where), ...occurs };
    if (node.localName === "group") {
      const definition = set.require("group", where, ref ?? "");
      const content = childOf(definition, ...PARTICLES);
      const particle = content && this.read(content, depth + 1);
      return (
        particle && times("items" in particle ? { ...particle, label: definition.name.localName } : particle, occurs)
      );
    }
    if (node.localName !== "element") {
      const items: (Particle | undefined)[] = [];
      for (const child of node.elements())
        if (PARTICLES.includes(child.localName)) items.push(this.read(inside(where, child), depth + 1));
      return group(node.localName === "choice" ? "choice" : "sequence", items, occurs);
    }
    if (ref === undefined) {
      const localName = node.attribute("name")?.trim();
      if (!localName) throw invalid(where, "An element needs a name or a ref.");
      const form = node.attribute("form");
      const namespace = (form ? form === "qualified" : schema?.qualifiesElements) ? (schema?.namespace ?? "") : "";
      const { name, spec } = this.#builder.element(where, { localName, namespace });
      return { kind: "element", name, spec, min: occurs.min, max: occurs.max };
    }
    // A .NET DataSet sends its own schema ahead of its rows.
    if (set.nameOf(where, ref, "element")?.namespace === XSD_NAMESPACE)
      return { kind: "any", options: { only: [XSD_NAMESPACE] }, ...occurs };
    return this.#reference(set.require("element", where, ref), documentationOf(where), occurs);
  }

  /** A global element, or the choice of those that may stand for it. */
  #reference(head: Component, documentation: string | undefined, occurs: Occurs): Particle | undefined {
    const family = new Set([head]);
    for (const member of family)
      for (const substitute of this.#builder.set.substitutesOf(member)) family.add(substitute);
    const concrete = [...family].filter(({ node }) => !isTrue(node.attribute("abstract")));
    const items = (concrete.length > 0 ? concrete : [head]).map((element): Particle => {
      const { name, spec } = this.#builder.element(element, element.name);
      return {
        kind: "element",
        name,
        spec: documentation && element === head ? spec.documented(documentation) : spec,
        ...ONCE,
      };
    });
    const particle = group("choice", items, occurs);
    return particle && "items" in particle ? { ...particle, label: head.name.localName } : particle;
  }
}
