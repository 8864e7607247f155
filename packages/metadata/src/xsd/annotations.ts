// What WCF says in `appinfo` for .NET's code generators. It is kept so that an export says the same.
import {
  type GenericType,
  type MemberAnnotations,
  SERIALIZATION_NAMESPACE,
  type TypeAnnotations,
} from "@indigojs/contract";
import type { XmlElement } from "@indigojs/xml";
import { isTrue } from "../names.ts";

const appInfoOf = (node: XmlElement): XmlElement | undefined => node.element("annotation")?.element("appinfo");

/** One of WCF's elements in a declaration's `appinfo`. */
export function appInfo(node: XmlElement, localName: string): XmlElement | undefined {
  return appInfoOf(node)?.element(localName, SERIALIZATION_NAMESPACE);
}

function genericOf(node: XmlElement): GenericType {
  const level = Number(node.attribute("NestedLevel"));
  const parameters = node.elements("GenericParameter", SERIALIZATION_NAMESPACE).map(genericOf);
  return {
    name: node.attribute("Name") ?? "",
    namespace: node.attribute("Namespace") ?? "",
    ...(Number.isSafeInteger(level) && { nestedLevel: level }),
    ...(parameters.length > 0 && { parameters }),
  };
}

export function typeAnnotationsOf(node: XmlElement): TypeAnnotations | undefined {
  const info = appInfoOf(node);
  if (!info) return undefined;
  const generic = info.element("GenericType", SERIALIZATION_NAMESPACE);
  const actualType = info.element("ActualType", SERIALIZATION_NAMESPACE)?.attribute("Name") || undefined;
  const isValueType = isTrue(info.element("IsValueType", SERIALIZATION_NAMESPACE)?.text) || undefined;
  return generic || actualType || isValueType
    ? { isValueType, genericType: generic && genericOf(generic), actualType }
    : undefined;
}

export function memberAnnotationsOf(node: XmlElement): MemberAnnotations | undefined {
  const emits = appInfo(node, "DefaultValue")?.attribute("EmitDefaultValue");
  return emits === undefined || isTrue(emits) ? undefined : { emitDefaultValue: false };
}
