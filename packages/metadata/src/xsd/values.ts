import { SimpleType, type Type, t } from "@indigojs/contract";
import type { XmlElement } from "@indigojs/xml";

/** A `fixed` value is a type with one value. */
export function withFixed(type: Type, node: XmlElement): Type {
  const fixed = node.attribute("fixed");
  return fixed !== undefined && type instanceof SimpleType ? t.restrict(type, { enumeration: [fixed] }) : type;
}

/** The text that an empty element or an absent attribute stands for. */
export function defaultOf(node: XmlElement): string | undefined {
  return node.attribute("default") ?? node.attribute("fixed");
}
