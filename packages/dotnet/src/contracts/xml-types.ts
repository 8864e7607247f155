import { complexType, DataContract, type MemberSpec, SimpleType, type Type, t } from "@indigojs/contract";
import { formatName, type QName } from "@indigojs/xml";
import { attributeOf, attributesOf, flagOf, numberOf, textArgument, textOf, typeArgument } from "../attributes.ts";
import {
  type Annotated,
  type Attribute,
  display,
  type EnumMember,
  invalid,
  isNamed,
  isValueType,
  keyOf,
  lineageOf,
  type NamedType,
  named,
  type Place,
  required,
  substitute,
  type TypeRef,
  unwrapped,
  type Value,
} from "../model.ts";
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
  XML_SERIALIZABLE,
} from "./mapping.ts";
import { xmlContentOf } from "./xml-content.ts";
import { layOut, namespaceOf, orderOf, type XmlMember } from "./xml-members.ts";

const namespace = "http://microsoft.com/wsdl/types/";
const hex = (count: number) => `[0-9a-fA-F]{${count}}`;
const BUILT_IN: ReadonlyMap<string, Type> = new Map<string, Type>([
  ["System.Guid", t.restrict(t.string, { name: "guid", namespace, pattern: [8, 4, 4, 4, 12].map(hex).join("-") })],
  ["System.Char", t.restrict(t.unsignedShort, { name: "char", namespace })],
]);
const SOAP_HEADER = "System.Web.Services.Protocols.SoapHeader";
const UNSUPPORTED = ["System.Uri", "System.IO.Stream", "System.ServiceModel.Channels.Message", "System.Void"];
// .NET Framework sends these as empty elements, and .NET as text.
const DEPENDS_ON_RUNTIME = ["System.TimeSpan", "System.DateTimeOffset"];

/** A type's name in .NET, as the serializer writes it where no attribute gives one. */
function runtimeName(type: TypeRef): string {
  if (type.kind !== "named")
    return type.kind === "array" ? `ArrayOf${runtimeName(type.element)}` : display(required(type));
  return type.def.name + (type.args.length > 0 ? `Of${type.args.map(runtimeName).join("")}` : "");
}

const pascal = (name: string): string =>
  name.length <= 2 ? name.toUpperCase() : name.replace(/^./, (first) => first.toUpperCase());

/** Turns .NET types into contract types, by the rules of XmlSerializer. A type with no namespace takes that of its use. */
export class XmlTypes {
  readonly #mapping: Mapping;
  readonly #encoded: boolean;
  /** `Xml` or `Soap`, which begins the names of the attributes that count. */
  readonly #prefix: string;
  readonly #types = new Map<string, Type>();
  readonly #arrayNames = new Set<string>();
  #choices = 0;

  constructor(mapping: Mapping, encoded: boolean) {
    this.#mapping = mapping;
    this.#encoded = encoded;
    this.#prefix = encoded ? "Soap" : "Xml";
  }

  /** The serializer of operations whose types are in a namespace by default. */
  in(namespace: string): Serializer {
    return {
      part: (part) => this.#part(part, namespace),
      include: (type, place) => void this.typeOf(type, namespace, place),
      detail: (type, place) => {
        const { resolved } = this.typeOf(type, namespace, place);
        return { type: resolved, element: this.rootOf(type, namespace) };
      },
    };
  }

  /** The element that holds a type when it stands alone. */
  rootOf(type: TypeRef, namespace: string): QName {
    const root = type.kind === "named" ? attributeOf(type.def, "XmlRoot") : undefined;
    return {
      localName: textArgument(root, "ElementName") || this.#typeName(type),
      namespace: textOf(root, "Namespace") ?? namespace,
    };
  }

  /** Includes the types of `[XmlInclude]`. */
  includeAll(owner: Annotated, namespace: string): void {
    for (const attribute of attributesOf(owner, `${this.#prefix}Include`)) {
      const type = typeArgument(attribute);
      if (type) this.typeOf(type, namespace, attribute.place);
    }
  }

  /** The items of an array or a collection. */
  itemOf(type: TypeRef): TypeRef | undefined {
    if (type.kind === "array") return primitiveOf(type, BUILT_IN) ? undefined : type.element;
    if (
      type.kind !== "named" ||
      !ancestorNamed(type, "System.Collections.IEnumerable") ||
      ancestorNamed(type, XML_SERIALIZABLE)
    )
      return undefined;
    const added = lineageOf(type).flatMap(({ def, args }) =>
      def.methods.flatMap(({ name, isPublic }, index) => {
        const parameters = name === "Add" && isPublic ? (def.methods[index]?.parameters ?? []) : [];
        return parameters.length === 1 ? parameters.map((parameter) => substitute(parameter.type, args)) : [];
      }),
    );
    return (
      ancestorNamed(type, "System.Collections.Generic.IEnumerable`1")?.args[0] ??
      added[0] ??
      named(this.#mapping.system("Object"))
    );
  }

  /** The text of an enum's value, or `undefined` for another type. */
  enumText(type: TypeRef, value: Value): string | undefined {
    if (type.kind !== "named" || type.def.kind !== "enum" || typeof value !== "bigint") return undefined;
    const exact = type.def.enumMembers.find((member) => member.value === value);
    const members = exact
      ? [exact]
      : type.def.enumMembers.filter((member) => member.value !== 0n && (member.value & value) === member.value);
    return members.map((member) => this.#enumName(member)).join(" ");
  }

  typeOf(given: TypeRef, namespace: string, place: Place, dataType?: string): Type {
    const type = required(unwrapped(given));
    const primitive = primitiveOf(type, BUILT_IN);
    if (primitive) {
      const special =
        dataType &&
        [t.xs, t]
          .map((table) => (table as unknown as Record<string, unknown>)[dataType])
          .find((each) => each instanceof SimpleType);
      return special || primitive;
    }
    if (isNamed(type, "System.Object")) return this.#mapping.anyType;
    if (isNamed(type, ...DEPENDS_ON_RUNTIME))
      throw invalid(
        place,
        `How XmlSerializer sends a ${display(type)} depends on the version of .NET. Pass the service's WSDL instead.`,
      );
    if (this.itemOf(type)) return this.arrayOf(type, namespace, place, []);
    if (type.kind !== "named" || type.def.kind === "interface" || isNamed(type, ...UNSUPPORTED))
      throw invalid(place, `XmlSerializer cannot send a ${display(type)}.`);
    const attributes = [
      attributeOf(type.def, `${this.#prefix}Type`),
      this.#encoded ? undefined : attributeOf(type.def, "XmlRoot"),
    ];
    const own =
      attributes.map((attribute) => textOf(attribute, "Namespace")).find((each) => each !== undefined) ?? namespace;
    const key = `${keyOf(type)} ${own}`;
    let made = this.#types.get(key);
    if (!made) {
      const name = { localName: this.#typeName(type), namespace: own };
      const where = type.def.assembly.name === "System" ? place : type.def.place;
      made = xmlContentOf(this.#mapping, type, where, () => name);
      made ??= this.#mapping.later(where, () =>
        type.def.kind === "enum" ? this.#enum(type, name) : this.#record(type, name, where),
      );
      this.#types.set(key, made);
    }
    return made;
  }

  /** An array in an element of its own. `attributes` describe its items, at each level. */
  arrayOf(type: TypeRef, around: string, place: Place, attributes: readonly Attribute[], level = 0): Type {
    const item = this.itemOf(type) as TypeRef;
    const isDictionary =
      type.kind === "named" &&
      ["IDictionary", "Generic.IDictionary`2"].some((name) => ancestorNamed(type, `System.Collections.${name}`));
    if (
      isDictionary ||
      level > 20 ||
      (type.kind === "array" && type.rank > 1) ||
      (type.kind === "named" && type.def.kind === "interface")
    )
      throw invalid(place, `XmlSerializer cannot send a ${display(type)}.`);
    const own = attributes.filter((attribute) => (numberOf(attribute, "NestingLevel") ?? 0) === level);
    const items = (own.length > 0 ? own : [undefined]).map((attribute) => {
      const its = typeArgument(attribute) ?? item;
      const namespace = textOf(attribute, "Namespace") ?? around;
      const made = this.itemOf(its)
        ? this.arrayOf(its, namespace, place, attributes, level + 1)
        : this.typeOf(its, namespace, place, textOf(attribute, "DataType"));
      const typeName = made.kind === "lazy" ? this.#typeName(unwrapped(its)) : made.name.localName;
      const nullable = (flagOf(attribute, "IsNullable") ?? (!isValueType(its) || unwrapped(its) !== its)) || undefined;
      const name = encodeName(textArgument(attribute, "ElementName") || typeName);
      return { its, made, typeName, nullable, name, namespace, wire: namespaceOf(attribute, around) };
    });
    const only = items.length === 1 ? items[0] : undefined;
    const namespace = only?.namespace ?? around;
    const attribute = type.kind === "named" ? attributeOf(type.def, `${this.#prefix}Type`) : undefined;
    const given = textArgument(attribute, "TypeName") && this.#typeName(type);
    const shape = items.map(({ its, made, nullable, name, wire }) => [
      made.kind === "lazy" ? keyOf(its) : formatName(made.name),
      nullable,
      name,
      wire,
    ]);
    const key = JSON.stringify([given, namespace, shape]);
    let made = this.#types.get(key);
    if (made) return made;
    const stem = given || `ArrayOf${only ? pascal(only.typeName) : `Choice${++this.#choices}`}`;
    let name = stem;
    for (let n = 1; this.#arrayNames.has(`${name} ${namespace}`); n++) name = `${stem}${n}`;
    this.#arrayNames.add(`${name} ${namespace}`);
    if (only) {
      const naming = this.#encoded
        ? { itemName: "item", itemNamespace: "", soapArray: true }
        : { itemName: only.name, itemNamespace: only.wire };
      made = t.list(withTraits(only.made, { nullable: only.nullable }), { name, namespace, ...naming });
    } else {
      const branches = items.map(({ its, made, nullable, name, wire }) => [
        name,
        withTraits(made, { name, namespace: wire, nullable, optional: (!nullable && !isValueType(its)) || undefined }),
      ]);
      made = complexType({ name, namespace, members: { $items: t.choice(Object.fromEntries(branches)).repeated() } });
    }
    this.#mapping.types.push(made);
    this.#types.set(key, made);
    if (type.kind === "named") this.includeAll(type.def, namespace);
    return made;
  }

  #typeName(type: TypeRef): string {
    const primitive = primitiveOf(type, BUILT_IN) ?? (isNamed(type, "System.Object") ? t.anyType : undefined);
    if (primitive || type.kind !== "named") return primitive?.name.localName ?? runtimeName(type);
    const name = textArgument(attributeOf(type.def, `${this.#prefix}Type`), "TypeName") || runtimeName(type);
    const argument = (whole: string, parameter: string) => {
      const arg = type.args[type.def.typeParameters.indexOf(parameter)];
      return arg ? this.#typeName(arg) : whole;
    };
    return encodeName(name.replace(/\{([^{}]*)\}/g, argument));
  }

  #enumName(member: EnumMember): string {
    return textArgument(attributeOf(member, `${this.#prefix}Enum`), "Name") ?? member.name;
  }

  #enum({ def }: NamedType, name: QName): Type {
    const members = def.enumMembers.filter((member) => !attributeOf(member, `${this.#prefix}Ignore`));
    return enumOf(def, name, members, (member) => this.#enumName(member), false);
  }

  #part(part: Part, typesNamespace: string): readonly [string, MemberSpec] {
    const laidOut = this.#member(part, this.#encoded ? typesNamespace : part.namespace || typesNamespace);
    if (!laidOut) throw invalid(part.place, `${part.name} cannot be text between other parts.`);
    const [key, spec] = laidOut;
    // The parts of an RPC are in no namespace, though their types are.
    const namespace = part.namespace === "" || this.#encoded ? part.namespace : spec.traits.namespace;
    // An encoded part is always sent, as nil if need be.
    const sent = this.#encoded && spec.traits.optional ? { nullable: true, optional: undefined } : {};
    const traits = { ...sent, ...(part.role === "header" && { optional: true }) };
    return [key, withTraits(spec, { namespace, ...traits, documentation: part.documentation })];
  }

  #member(member: XmlMember, namespace: string): readonly [string, MemberSpec] | undefined {
    if (!this.#encoded) return layOut(this, member, namespace);
    const attribute = attributeOf(member, "SoapElement", "SoapAttribute");
    const name = encodeName(
      textArgument(attribute, attribute?.name === "SoapElement" ? "ElementName" : "AttributeName") || member.name,
    );
    const type = this.typeOf(member.type, namespace, member.place, textOf(attribute, "DataType"));
    if (attribute?.name === "SoapAttribute")
      return [
        name,
        withTraits(type, {
          place: "attribute",
          name,
          namespace: textOf(attribute, "Namespace") ?? namespace,
          optional: true,
        }),
      ];
    const nullable = (flagOf(attribute, "IsNullable") ?? unwrapped(member.type) !== member.type) || undefined;
    const optional = (!nullable && !isValueType(member.type)) || member.specified || undefined;
    return [name, withTraits(type, { name, namespace: "", nullable, optional })];
  }

  /** The public members that can be read and set, in their order on the wire. */
  #serialized({ def, args }: NamedType): XmlMember[] {
    const flags = new Set(
      def.members.filter((member) => member.isPublic && isNamed(member.type, "System.Boolean")).map(({ name }) => name),
    );
    return def.members
      .filter(
        (member) =>
          member.isPublic &&
          !member.overrides &&
          !attributeOf(member, `${this.#prefix}Ignore`, "XmlNamespaceDeclarations"),
      )
      .map((member) => ({
        ...member,
        type: substitute(member.type, args),
        specified: flags.has(`${member.name}Specified`),
      }))
      .filter(
        ({ setter, type }) =>
          setter === "public" ||
          (required(type).kind === "named" && this.itemOf(type) && (type as NamedType).def.kind !== "interface"),
      )
      .filter(({ type }) => !isNamed(type, "System.Xml.Serialization.XmlSerializerNamespaces"))
      .sort((a, b) => (orderOf(a) ?? Number.MAX_VALUE) - (orderOf(b) ?? Number.MAX_VALUE));
  }

  #record(type: NamedType, { localName: name, namespace }: QName, place: Place): Type {
    const { def } = type;
    if (def.defaultConstructor === "none" && !def.isAbstract)
      throw invalid(place, `XmlSerializer cannot send ${display(type)}, which has no constructor without parameters.`);
    const [, parent] = lineageOf(type);
    const base = parent && !isNamed(parent, SOAP_HEADER) ? this.typeOf(parent, namespace, place).resolved : undefined;
    if (base && !(base instanceof DataContract))
      throw invalid(place, `The base of ${display(type)} is no class that XmlSerializer sends.`);
    this.includeAll(def, namespace);
    const keys = new Set(base?.fields.flatMap((field) => [field, ...field.members]).map(({ key }) => key));
    const serialized = this.#serialized(type);
    const entries = serialized.flatMap((member) => {
      const [key, spec] = this.#member(member, namespace) ?? [];
      return key && spec ? [[key, withTraits(spec, { documentation: member.documentation })] as const] : [];
    });
    const isAttribute = ([key, spec]: (typeof entries)[number]) =>
      key === "$attributes" || spec.traits.place === "attribute";
    const [attributes, content] = [entries.filter(isAttribute), entries.filter((entry) => !isAttribute(entry))];
    if (isNamed(parent, SOAP_HEADER)) attributes.push(["$attributes", t.anyAttribute]);
    const hasText = !this.#encoded && serialized.some((member) => attributeOf(member, "XmlText"));
    const mixed = hasText && (base !== undefined || content.length !== 1 || content[0]?.[0] !== "$value");
    const members = Object.fromEntries([
      ...content.filter(([key]) => !(mixed && key === "$value")).map(([key, spec]) => [claim(keys, key), spec]),
      ...attributes.map(([key, spec]) => [claim(keys, keys.has(key) ? `${key}Attribute` : key), spec]),
    ]);
    const layout = { abstract: def.isAbstract, mixed: mixed || undefined, qualified: !this.#encoded };
    return complexType({ name, namespace, members, extends: base, documentation: def.documentation, ...layout });
  }
}
