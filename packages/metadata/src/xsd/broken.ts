import type { XmlElement } from "@indigojs/xml";
import type { MetadataError } from "../errors.ts";
import { append } from "../names.ts";
import { isXsd, WSDL } from "../namespaces.ts";
import { builtInType, type Component, inside, type SchemaSet, type Space } from "./schema-set.ts";

const SPACES: readonly Space[] = ["type", "element", "attribute", "group", "attributeGroup"];
const TYPE_ATTRIBUTES = new Set(["type", "base", "itemType", "memberTypes"]);

/**
 * The global declarations that refer, directly or not, to something that is not defined, or to one of
 * those that have failed, each with the cause.
 */
export function findBroken(
  set: SchemaSet,
  failed: ReadonlyMap<Component, MetadataError>,
): Map<Component, MetadataError> {
  const broken = new Map(failed);
  const users = new Map<Component, Component[]>();
  const visit = (owner: Component, node: XmlElement): void => {
    for (const { localName, namespace, value } of node.attributes) {
      const isType =
        namespace === "" ? TYPE_ATTRIBUTES.has(localName) : namespace === WSDL && localName === "arrayType";
      if (!isType && (localName !== "ref" || namespace !== "")) continue;
      const space = isType ? "type" : (node.localName as Space);
      const where = inside(owner, node);
      for (const text of value.replace(/\[.*/, "").match(/\S+/g) ?? []) {
        const name = set.nameOf(where, text, space);
        if (name && (isType ? builtInType(name) : isXsd(name.namespace))) continue;
        const target = set.lookup(space, where, text);
        if (target) append(users, target, owner);
        else if (!broken.has(owner)) broken.set(owner, set.unresolved(space, where, text));
      }
    }
    for (const child of node.children)
      if (typeof child !== "string" && child.localName !== "annotation") visit(owner, child);
  };
  for (const component of SPACES.flatMap((space) => set.all(space))) {
    visit(component, component.node);
    for (const substitute of set.substitutesOf(component)) append(users, substitute, component);
  }
  // A Map's iterator also gives the entries that are added while it runs.
  for (const [component, cause] of broken) {
    for (const user of users.get(component) ?? []) if (!broken.has(user)) broken.set(user, cause);
  }
  return broken;
}
