import type { XmlElement } from "@indigojs/xml";
import { readableName } from "../names.ts";
import type { Component, Declaration } from "./schema-set.ts";

const MAX_LENGTH = 100;

function joined(outer: string, inner: string): string {
  // GetOrderResult says all that GetOrderResponseGetOrderResult would.
  if (inner !== outer && inner.startsWith(outer.replace(/(?<=.)(?:Request|Response|Type)$/, ""))) return inner;
  const name = inner.replace(/^./, (first) => first.toUpperCase());
  return outer.length + name.length > MAX_LENGTH ? name : outer + name;
}

/** Names the types that have none after the declarations around them: `OrderLineDiscount`. */
export class Places {
  readonly #visited = new Set<Component>();
  readonly #names = new Map<XmlElement, string>();

  /** The name for the type of an element or an attribute. */
  nameOf({ node, owner }: Declaration): string | undefined {
    if (owner && this.#visited.size < this.#visited.add(owner).size) this.#visit(owner.node, owner.name.localName);
    return this.#names.get(node);
  }

  #visit(parent: XmlElement, place: string): void {
    const declares = (node: XmlElement): boolean => node.localName === "element" || node.localName === "attribute";
    for (const node of parent.elements()) {
      if (declares(parent)) this.#names.set(node, place);
      const name = declares(node) ? node.attribute("name")?.trim() : undefined;
      if (node.children.length > 0) this.#visit(node, name ? joined(place, readableName(name)) : place);
    }
  }
}
