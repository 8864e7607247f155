import { type Type, t } from "@indigojs/contract";
import type { QName } from "@indigojs/xml";
import { attributeOf } from "../attributes.ts";
import type { EnumMember, TypeDef } from "../model.ts";
import { BUILT_IN } from "./data-contract-names.ts";
import { primitiveOf } from "./mapping.ts";

/**
 * The contract type of a C# enum. It keeps each member's number and C# name, which JSON and addresses use.
 *
 * @param nameOf Returns a member's name in XML. Of several members with the same one, the first counts.
 * @param publishNumbers Whether the serializer's schemas show the numbers.
 */
export function enumOf(
  def: TypeDef,
  { localName, namespace }: QName,
  members: readonly EnumMember[],
  nameOf: (member: EnumMember) => string,
  publishNumbers: boolean,
): Type {
  const named = new Map<string, EnumMember>();
  for (const member of members) if (!named.has(nameOf(member))) named.set(nameOf(member), member);
  const renamed = [...named].filter(([name, member]) => name !== member.name);
  const numbers = def.base && primitiveOf(def.base, BUILT_IN);
  const annotations = numbers && numbers !== t.int ? { actualType: numbers.name.localName } : undefined;
  return t[attributeOf(def, "Flags") ? "flags" : "enum"]({
    name: localName,
    namespace,
    values: Object.fromEntries(Array.from(named, ([name, member]) => [name, member.value])),
    dotnetNames: Object.fromEntries(renamed.map(([name, member]) => [name, member.name])),
    documentation: def.documentation,
    publishNumbers,
    annotations,
  });
}
