// Walks the types of a description. They are told apart by `kind`, since a module's contracts may come from another
// copy of the library.
import {
  type AnyType,
  type DataContract,
  type DataSetType,
  type ElementFormat,
  type EnumType,
  type Field,
  type FlagsType,
  type ListType,
  type MapType,
  Member,
  type MemberSpec,
  type MemberTraits,
  type MessageFormat,
  type OperationDescription,
  type PartsFormat,
  type RestrictedType,
  type SimpleListType,
  type Type,
  type UnionType,
} from "@indigojs/contract";
import { formatName } from "@indigojs/xml";

interface Kinds {
  dataContract: DataContract;
  dataSet: DataSetType;
  list: ListType;
  map: MapType;
  enum: EnumType;
  flags: FlagsType;
  restriction: RestrictedType;
  simpleList: SimpleListType;
  union: UnionType;
  any: AnyType;
}

/** Whether a type is of a kind. */
export function is<Kind extends keyof Kinds>(
  type: Type,
  kind: Kind,
): type is Type & Kinds[Kind] & { readonly kind: Kind } {
  return type.kind === kind;
}

export function isParts(format: MessageFormat | undefined): format is PartsFormat {
  return format?.kind === "parts";
}

export function isElement(format: MessageFormat | undefined): format is ElementFormat {
  return format?.kind === "element";
}

/** The fields that hold a field's values in the object around it. */
export function leavesOf(field: Field): readonly Field[] {
  return field.inline ? field.members.flatMap(leavesOf) : [field];
}

/** A member with more traits. `Object.assign` is several times faster than a spread over objects of many shapes. */
export function withTraits({ type, traits }: MemberSpec | Field, more: MemberTraits): MemberSpec {
  return new Member(type, Object.assign({}, traits, more));
}

/** A field as a member of something else. It keeps its name on the wire. */
export function specOf(field: Field): MemberSpec {
  return withTraits(field, { name: field.name.localName, namespace: field.name.namespace });
}

/** The types of fields, and of the members of those that are groups. */
export function typesIn(fields: readonly Field[], into: Type[] = []): Type[] {
  for (const field of fields) {
    if (field.role === "element" || field.role === "attribute" || field.role === "text") into.push(field.type);
    else typesIn(field.members, into);
  }
  return into;
}

/** The types that a type is made of, its base first. */
export function partsOf(type: Type): readonly Type[] {
  if (is(type, "dataContract")) return typesIn(type.ownFields, type.base ? [type.base] : []);
  if (is(type, "list")) return [type.item.type.resolved];
  if (is(type, "map")) return [type.key.type.resolved, type.value.type.resolved];
  if (is(type, "restriction")) return [type.base];
  if (is(type, "simpleList")) return [type.item];
  return is(type, "union") ? type.members : [];
}

/** The types that may stand in a type's place. */
export function variantsOf(type: Type): readonly Type[] {
  return is(type, "dataContract") ? type.derived : is(type, "any") ? type.knownTypes : [];
}

/** The `$type` of each of some types: its name, with its namespace where two share the name. */
export function tagsOf(types: readonly Type[]): Map<Type, string> {
  const namespaces = new Map<string, Set<string>>();
  for (const { name } of types)
    namespaces.set(name.localName, (namespaces.get(name.localName) ?? new Set<string>()).add(name.namespace));
  const isShared = ({ name }: Type) => (namespaces.get(name.localName)?.size ?? 0) > 1;
  return new Map(types.map((type) => [type, isShared(type) ? formatName(type.name) : type.name.localName]));
}

/** The fields of a message: its body's and its headers. */
export function fieldsIn(format: MessageFormat | undefined): readonly Field[] {
  if (isParts(format)) return [...format.body, ...format.headers];
  return isElement(format) ? [format.element, ...format.headers] : [];
}

/** The types that an operation's messages and faults name directly. */
export function typesOfOperation({ request, reply, faults }: OperationDescription): Type[] {
  return [
    ...typesIn([...fieldsIn(request), ...fieldsIn(reply)]),
    ...faults.map(({ contract }) => contract.type.resolved),
  ];
}

/** Every type that some lead to, each after its parts wherever no cycle forbids it. */
export function reachableFrom(roots: readonly Type[]): Type[] {
  const order: Type[] = [];
  const seen = new Set<Type>();
  const starts = [...roots];
  // A loop with a stack of its own, since a schema's chains can be longer than the call stack.
  const stack = [{ type: undefined as Type | undefined, parts: starts as readonly Type[], index: 0 }];
  for (let top = stack.at(-1); top; top = stack.at(-1)) {
    const next = top.parts[top.index++];
    if (next === undefined) {
      stack.pop();
      if (top.type) order.push(top.type);
    } else if (!seen.has(next)) {
      seen.add(next);
      for (const variant of variantsOf(next)) starts.push(variant);
      stack.push({ type: next, parts: partsOf(next), index: 0 });
    }
  }
  return order;
}
