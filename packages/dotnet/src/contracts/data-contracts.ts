import {
  DataContract,
  dataContract,
  type MemberSpec,
  serializable,
  type Type,
  type TypeAnnotations,
  t,
} from "@indigojs/contract";
import { formatName, type QName } from "@indigojs/xml";
import { attributeOf, attributesOf, flagOf, numberOf, textArgument, textOf, typeArgument } from "../attributes.ts";
import {
  type DataMember,
  display,
  type EnumMember,
  invalid,
  isNamed,
  isValueType,
  keyOf,
  lineageOf,
  type NamedType,
  nestingOf,
  type Place,
  required,
  substitute,
  type TypeDef,
  type TypeRef,
  unwrapped,
} from "../model.ts";
import { BUILT_IN, DataContractNames, KEY_VALUE, SERIALIZABLE } from "./data-contract-names.ts";
import { enumOf } from "./enums.ts";
import {
  ancestorNamed,
  claim,
  encodeName,
  type Mapping,
  type Part,
  primitiveOf,
  type Serializer,
  withTraits,
} from "./mapping.ts";
import { xmlContentOf } from "./xml-content.ts";

const NEVER_SENT = [
  "System.IO.Stream",
  "System.ServiceModel.Channels.Message",
  "System.Threading.CancellationToken",
  "System.Void",
];

function enumMembersOf(def: TypeDef): EnumMember[] {
  const isContract = attributeOf(def, "DataContract");
  return def.enumMembers.filter((member) =>
    isContract ? attributeOf(member, "EnumMember") : !attributeOf(member, "NonSerialized"),
  );
}

/** Whether what C# gives a variable that is not set can be sent. An enum may have no name for it. */
function hasZero(type: TypeRef): boolean {
  if (type.kind !== "named" || type.def.kind !== "enum" || attributeOf(type.def, "Flags")) return true;
  return enumMembersOf(type.def).some(({ value }) => value === 0n);
}

/** Turns .NET types into contract types, by the rules of DataContractSerializer. */
export class DataContracts implements Serializer {
  readonly #mapping: Mapping;
  readonly #names: DataContractNames;
  readonly #types = new Map<string, Type>();

  constructor(mapping: Mapping) {
    this.#mapping = mapping;
    this.#names = new DataContractNames(mapping);
  }

  part({ role, name, namespace, type, place, documentation }: Part): readonly [string, MemberSpec] {
    const key = encodeName(name);
    const isStream = isNamed(type, "System.IO.Stream");
    const spec = isStream ? t.stream : this.#spec(type, place);
    // WCF gives a method the default value of whatever a request lacks.
    const orDefault = (role !== "result" && !isStream && hasZero(type)) || undefined;
    return [key, withTraits(spec, { name: key, namespace, documentation, orDefault })];
  }

  detail(type: TypeRef, place: Place): { type: Type; element: QName } {
    const { resolved } = this.#type(type, place);
    return { type: resolved, element: resolved.rootName };
  }

  include(type: TypeRef, place: Place): void {
    this.#type(type, place);
  }

  /** Includes the types of `[KnownType]` or `[ServiceKnownType]`. */
  includeKnown(
    owner: { attributes: TypeDef["attributes"] },
    kind: string,
    into: Serializer = this,
    args: readonly TypeRef[] = [],
  ): void {
    for (const attribute of attributesOf(owner, kind)) {
      const [method, type] = [textArgument(attribute), typeArgument(attribute)];
      if (method !== undefined && !this.#mapping.hasKnownTypes) {
        this.#mapping.warn(
          attribute.place,
          `The known types come from the method ${method}, which is not run. Name each with --known-type.`,
        );
      }
      if (method !== undefined || !type) continue;
      // typeof(Page<>) takes the arguments of the class that it is written on.
      const isOpen =
        type.kind === "named" &&
        type.def.typeParameters.length > 0 &&
        type.args.every(({ kind }) => kind === "parameter");
      if (!isOpen) into.include(type, attribute.place);
      else if (args.length === type.def.typeParameters.length) into.include({ ...type, args }, attribute.place);
    }
  }

  #spec(type: TypeRef, place: Place): MemberSpec {
    const inner = this.#type(type, place);
    return isValueType(type) && unwrapped(type) === type ? inner : inner.nullable();
  }

  #type(given: TypeRef, place: Place): Type {
    const type = required(unwrapped(given));
    const builtIn = primitiveOf(type, BUILT_IN) ?? (this.#names.isAny(type) ? this.#mapping.anyType : undefined);
    if (builtIn) return builtIn;
    if (type.kind === "parameter" || isNamed(type, ...NEVER_SENT) || (type.kind === "array" && type.rank > 1))
      throw invalid(place, `DataContractSerializer cannot send a ${display(type)} here.`);
    const item = this.#names.itemOf(type);
    const isPlain = this.#names.plainItemOf(type) !== undefined;
    // Arrays and lists of one item are one contract.
    const key = isPlain ? `${formatName(this.#names.nameOf(type))} ${keyOf(this.#innermost(type))}` : keyOf(type);
    let made = this.#types.get(key);
    if (!made) {
      const where = type.kind === "named" && !isPlain && type.def.assembly.name !== "System" ? type.def.place : place;
      made = xmlContentOf(this.#mapping, type, where, () => this.#names.nameOf(type));
      made ??= this.#mapping.later(where, () =>
        item ? this.#collection(type, item, where) : this.#named(type as NamedType, where),
      );
      this.#types.set(key, made);
    }
    return made;
  }

  #innermost(type: TypeRef): TypeRef {
    const item = this.#names.plainItemOf(type);
    return item ? this.#innermost(item) : type;
  }

  #annotations(type: NamedType, more: TypeAnnotations = {}): TypeAnnotations | undefined {
    const all = { ...more, genericType: type.args.length > 0 ? this.#names.describe(type) : undefined };
    return Object.values(all).some(Boolean) ? all : undefined;
  }

  #collection(type: TypeRef, item: TypeRef, place: Place): Type {
    const attribute = type.kind === "named" ? attributeOf(type.def, "CollectionDataContract") : undefined;
    const given = (property: string) => textOf(attribute, property) && encodeName(textOf(attribute, property) ?? "");
    const { localName: name, namespace } = this.#names.nameOf(type);
    if (type.kind === "named") this.includeKnown(type.def, "KnownType", this, type.args);
    const options = {
      name,
      namespace,
      itemName: given("ItemName") ?? this.#names.nameOf(unwrapped(item)).localName,
      isReference: flagOf(attribute, "IsReference"),
      annotations: attribute && this.#annotations(type as NamedType),
    };
    if (item.kind !== "named" || !isNamed(item, KEY_VALUE)) return t.list(this.#spec(item, place), options);
    const [key, value] = item.args.map((arg) => this.#spec(arg, place)) as [MemberSpec, MemberSpec];
    return t.map(key, value, { ...options, keyName: given("KeyName"), valueName: given("ValueName") });
  }

  #named(type: NamedType, place: Place): Type {
    const { def } = type;
    const { localName: name, namespace } = this.#names.nameOf(type);
    const { documentation } = def;
    if (def.kind === "enum") {
      const isContract = attributeOf(def, "DataContract");
      const nameOf = (member: EnumMember) =>
        (isContract && textOf(attributeOf(member, "EnumMember"), "Value")) || member.name;
      return enumOf(def, { localName: name, namespace }, enumMembersOf(def), nameOf, true);
    }
    const [, parent] = lineageOf(type);
    this.includeKnown(def, "KnownType", this, type.args);
    const contract = attributeOf(def, "DataContract");
    if (ancestorNamed(type, SERIALIZABLE)) {
      if (contract) throw invalid(place, `${display(type)} is ISerializable, so it cannot have [DataContract].`);
      const isException = lineageOf(type).some((each) => isNamed(each, "System.Exception"));
      if (!isException)
        this.#mapping.warn(
          place,
          `${display(type)} is ISerializable, so only its code knows its members. They are carried by name, with no types.`,
        );
      const base = parent && ancestorNamed(parent, SERIALIZABLE) && this.#type(parent, place).resolved;
      return serializable({ name, namespace, extends: base instanceof DataContract ? base : undefined });
    }
    if (parent && this.#names.itemOf(parent))
      throw invalid(place, `${display(type)} is a collection, so it needs [CollectionDataContract].`);
    for (const each of def.interfaces) {
      if (each.kind === "missing" && !each.name.startsWith("System."))
        this.#mapping.warn(
          each.place,
          `${each.name} is not known, and is taken for an interface that adds nothing to ${def.name}. ${each.advice}`,
        );
    }
    const base = parent && this.#type(parent, place).resolved;
    if (base && !(base instanceof DataContract))
      throw invalid(place, `The base of ${display(type)} is no data contract.`);
    const members = this.#members(type, base, place);
    const repeats =
      Object.entries(members).some(([key, { traits }]) => key !== traits.name) ||
      base?.fields.some(({ key, name }) => key !== name.localName);
    const isExtensible =
      !repeats && ancestorNamed(type, "System.Runtime.Serialization.IExtensibleDataObject") !== undefined;
    return dataContract<unknown>({
      name,
      namespace,
      members,
      extends: base,
      isReference: flagOf(contract, "IsReference") || undefined,
      extensible: isExtensible,
      documentation,
      annotations: this.#annotations(type, { isValueType: def.kind === "struct" || undefined }),
    });
  }

  /** The members that the serializer sends, by the kind of type. */
  #serialized(type: NamedType, place: Place): DataMember[] {
    const { def } = type;
    if (attributeOf(def, "DataContract"))
      return def.members.filter((member) => !member.overrides && attributeOf(member, "DataMember"));
    if (attributeOf(def, "Serializable"))
      return def.members.filter((member) => member.kind === "field" && !attributeOf(member, "NonSerialized"));
    if (def.defaultConstructor === "none" || !nestingOf(def).every(({ isPublic }) => isPublic))
      throw invalid(
        place,
        `${display(type)} cannot be sent. It needs [DataContract], or to be public with a constructor that has no parameters.`,
      );
    return def.members.filter((member) => {
      if (!member.isPublic || member.overrides || attributeOf(member, "IgnoreDataMember")) return false;
      if (member.setter !== undefined || member.kind === "field")
        return member.setter === "public" && !isNamed(member.type, "System.Runtime.Serialization.ExtensionDataObject");
      // A collection with no setter is filled in place.
      const its = required(substitute(member.type, type.args));
      return !isValueType(its) && this.#names.itemOf(its) !== undefined;
    });
  }

  #members(type: NamedType, base: DataContract | undefined, place: Place): Record<string, MemberSpec> {
    const { def } = type;
    const isContract = attributeOf(def, "DataContract") !== undefined;
    const isSerializable = !isContract && attributeOf(def, "Serializable") !== undefined;
    // Where code gives members their first values, one that is absent is not known to be 0.
    const startsAtZero = !lineageOf(type).some(
      (each) =>
        (!isContract && !isSerializable && each.def.defaultConstructor === "initializes") ||
        each.def.methods.some((method) => attributeOf(method, "OnDeserializing")),
    );
    const { namespace } = this.#names.nameOf(type);
    const keys = new Set(base?.fields.map(({ key }) => key));
    const own = new Set<string>();
    const members: Record<string, MemberSpec> = {};
    for (const member of this.#serialized(type, place)) {
      const attribute = isContract ? attributeOf(member, "DataMember") : undefined;
      const name = encodeName(textOf(attribute, "Name") ?? member.name);
      const where = def.assembly.name === "System" ? place : member.place;
      if (own.size === own.add(name).size) throw invalid(where, `${display(type)} has two members named ${name}.`);
      const its = substitute(member.type, type.args);
      const spec = this.#spec(its, where);
      const twin = base?.fields.find((field) => field.name.localName === name && field.name.namespace === namespace);
      if (twin && formatName(twin.type.name) !== formatName(this.#names.nameOf(unwrapped(its))))
        throw invalid(
          where,
          `${display(type)} and its base each have a member ${name}, of different types. Give one another Name.`,
        );
      const isRequired = isSerializable ? !attributeOf(member, "OptionalField") : flagOf(attribute, "IsRequired");
      const orDefault = !isRequired && !spec.traits.nullable && startsAtZero && hasZero(its);
      members[claim(keys, name)] = withTraits(spec, {
        name,
        order: numberOf(attribute, "Order"),
        orDefault: orDefault || undefined,
        optional: (!isRequired && !orDefault) || undefined,
        annotations: flagOf(attribute, "EmitDefaultValue") === false ? { emitDefaultValue: false } : undefined,
        documentation: member.documentation,
      });
    }
    return members;
  }
}
