import {
  type DataContract,
  type EnumType,
  type Field,
  type FlagsType,
  type GenericType,
  type ListType,
  type MapType,
  type MemberTraits,
  type RestrictedType,
  SERIALIZATION_NAMESPACE,
  SOAP_ENCODING_NAMESPACE,
  type Type,
  t,
} from "@indigojs/contract";
import { ConfigurationError } from "@indigojs/core";
import { sameName, XSD_NAMESPACE } from "@indigojs/xml";
import { WSDL } from "../namespaces.ts";
import { is } from "../walk.ts";
import { dataSetType, isDataSet } from "./data-sets.ts";
import { tag, textTag } from "./markup.ts";
import type { SchemaWriter } from "./schemas.ts";

const MANY = { minOccurs: 0, maxOccurs: "unbounded" };

// The types that WCF itself defines, as its tools know them.
const WCF_TYPES: Readonly<Record<string, string>> = {
  char: tag("xs:restriction", { base: "xs:int" }),
  duration: tag("xs:restriction", { base: "xs:duration" }),
  guid: tag("xs:restriction", { base: "xs:string" }, [
    tag("xs:pattern", { value: "[\\da-fA-F]{8}(-[\\da-fA-F]{4}){3}-[\\da-fA-F]{12}" }),
  ]),
  swaRef: tag("xs:restriction", { base: "xs:anyURI" }),
  StreamBody: tag("xs:restriction", { base: "xs:base64Binary" }),
};

const WCF = { xmlns: SERIALIZATION_NAMESPACE };

/** An annotation, with what WCF says in `appinfo`. */
function annotation(documentation: string | undefined, ...given: (string | false | undefined)[]): string {
  const appinfo = given.some(Boolean) && tag("xs:appinfo", {}, given);
  if (documentation === undefined && !appinfo) return "";
  return tag("xs:annotation", {}, [textTag("xs:documentation", documentation), appinfo]);
}

function genericTag(element: string, { name, namespace, nestedLevel, parameters = [] }: GenericType): string {
  return tag(
    element,
    { Name: name, Namespace: namespace, NestedLevel: nestedLevel, ...(element === "GenericType" && WCF) },
    parameters.map((parameter) => genericTag("GenericParameter", parameter)),
  );
}

function typeAnnotation(type: Type): string {
  const { isValueType = type.kind === "dateTimeOffset", genericType, actualType } = type.annotations ?? {};
  return annotation(
    (type as { documentation?: string }).documentation,
    type.kind === "map" && textTag("IsDictionary", "true", WCF),
    actualType &&
      (type as EnumType).publishNumbers !== false &&
      tag("ActualType", { Name: actualType, Namespace: XSD_NAMESPACE, ...WCF }),
    genericType && genericTag("GenericType", genericType),
    isValueType && textTag("IsValueType", "true", WCF),
  );
}

/** The annotation of an element or an attribute. */
export function memberAnnotation({ documentation, annotations }: MemberTraits): string {
  const omitted = annotations?.emitDefaultValue === false;
  return annotation(documentation, omitted && tag("DefaultValue", { EmitDefaultValue: false, ...WCF }));
}

function facetsOf({ facets }: RestrictedType): string[] {
  return Object.entries(facets).flatMap(([name, values]) =>
    [values ?? []].flat().map((value) => tag(`xs:${name}`, { value })),
  );
}

export function restrictionOf(schema: SchemaWriter, type: RestrictedType): string {
  return schema.typed("xs:restriction", {}, "base", type.base, facetsOf(type));
}

/** The global declaration of a type. */
export function declareType(schema: SchemaWriter, type: Type): string {
  const name = type.name.localName;
  const documentation = typeAnnotation(type);
  const simple = (content: string) => tag("xs:simpleType", { name }, [documentation, content]);
  if (is(type, "dataContract")) return record(schema, type, documentation);
  if (is(type, "list")) return type.options.soapArray ? soapArray(schema, type) : collection(schema, type);
  if (isDataSet(type)) return dataSetType(type, name);
  if (is(type, "map")) return collection(schema, type);
  if (is(type, "enum")) return simple(names(type));
  if (is(type, "flags")) return simple(tag("xs:list", {}, [tag("xs:simpleType", {}, [names(type)])]));
  if (is(type, "restriction")) return simple(restrictionOf(schema, type));
  if (is(type, "simpleList")) return simple(schema.typed("xs:list", {}, "itemType", type.item));
  if (is(type, "union")) {
    const inner = type.members.filter(
      (member): member is RestrictedType => is(member, "restriction") && member.anonymous,
    );
    const memberTypes = type.members
      .filter((member) => !inner.includes(member as RestrictedType))
      .map((member) => schema.reference(member));
    const children = inner.map((member) => tag("xs:simpleType", {}, [restrictionOf(schema, member)]));
    return simple(tag("xs:union", { memberTypes: memberTypes.join(" ") || undefined }, children));
  }
  if (type.kind === "dateTimeOffset") {
    const parts = [
      schema.declaration("element", "DateTime", t.dateTime),
      schema.declaration("element", "OffsetMinutes", t.short),
    ];
    return tag("xs:complexType", { name }, [documentation, tag("xs:sequence", {}, parts)]);
  }
  if (Object.hasOwn(WCF_TYPES, name)) return simple(WCF_TYPES[name] as string);
  throw new ConfigurationError(`The type ${name} is of the kind "${type.kind}", which has no schema. Build it from t.`);
}

function names(type: EnumType | FlagsType): string {
  const facets = [...type.values].map(([value, number], index) => {
    const usual = number === (type.kind === "enum" ? BigInt(index) : 1n << BigInt(index));
    return tag("xs:enumeration", { value }, [
      !usual && type.publishNumbers && annotation(undefined, textTag("EnumerationValue", `${number}`, WCF)),
    ]);
  });
  const restriction = tag("xs:restriction", { base: "xs:string" }, facets);
  return type.open
    ? tag("xs:union", { memberTypes: "xs:string" }, [tag("xs:simpleType", {}, [restriction])])
    : restriction;
}

function referenceAttributes(schema: SchemaWriter): string[] {
  return Object.entries({ Id: t.xs.ID, Ref: t.xs.IDREF }).map(([localName, type]) =>
    schema.local("attribute", { localName, namespace: SERIALIZATION_NAMESPACE }, type, {}),
  );
}

function collection(schema: SchemaWriter, type: ListType | MapType): string {
  const entry = (map: MapType): string => {
    const parts = [map.key, map.value].map((spec, index) =>
      schema.local("element", map.partNames[index as 0 | 1], spec, {}),
    );
    const form = map.itemName.namespace === schema.namespace ? undefined : "unqualified";
    return tag("xs:element", { name: map.itemName.localName, ...MANY, form }, [
      tag("xs:complexType", {}, [tag("xs:sequence", {}, parts)]),
    ]);
  };
  return tag("xs:complexType", { name: type.name.localName }, [
    typeAnnotation(type),
    tag("xs:sequence", {}, [
      type.kind === "map" ? entry(type) : schema.local("element", type.itemName, type.item, MANY),
    ]),
    ...(type.isReference ? referenceAttributes(schema) : []),
  ]);
}

function soapArray(schema: SchemaWriter, type: ListType): string {
  const encoding = (localName: string) =>
    schema.prefixes.qualify({ localName, namespace: SOAP_ENCODING_NAMESPACE }, "soapenc");
  const attribute = tag("xs:attribute", {
    ref: encoding("arrayType"),
    "xmlns:wsdl": WSDL,
    "wsdl:arrayType": `${schema.reference(type.cell.type.resolved)}[${",".repeat((type.options.rank ?? 1) - 1)}]`,
  });
  const restriction = tag("xs:restriction", { base: encoding("Array") }, [attribute]);
  return tag("xs:complexType", { name: type.name.localName }, [tag("xs:complexContent", {}, [restriction])]);
}

function serializableType(schema: SchemaWriter, { name: { localName: name }, base }: DataContract): string {
  if (base)
    return tag("xs:complexType", { name }, [
      tag("xs:complexContent", { mixed: false }, [tag("xs:extension", { base: schema.reference(base) })]),
    ]);
  return tag("xs:complexType", { name }, [
    tag("xs:sequence", {}, [tag("xs:any", { ...MANY, namespace: "##local", processContents: "skip" })]),
    schema.local("attribute", { localName: "FactoryType", namespace: SERIALIZATION_NAMESPACE }, t.xs.QName, {}),
  ]);
}

function record(schema: SchemaWriter, type: DataContract, documentation: string): string {
  const { base, ownFields, layout } = type;
  if (type.serializable) return serializableType(schema, type);
  const having = (fields: readonly Field[], role: string) => fields.filter((field) => field.role === role);
  const own = having(ownFields, "attribute");
  const dropped = having(layout?.restricts?.fields ?? [], "attribute").filter(
    ({ name }) => !own.some((field) => sameName(field.name, name)),
  );
  const attributes = [
    ...own.map((field) =>
      schema.local("attribute", field.name, field, { use: field.optional ? undefined : "required" }),
    ),
    ...dropped.map(({ name, type: its }) => schema.local("attribute", name, its, { use: "prohibited" })),
    ...(type.isReference && !base?.isReference ? referenceAttributes(schema) : []),
    having(ownFields, "anyAttribute").length > 0 ? tag("xs:anyAttribute", { processContents: "lax" }) : "",
  ];
  const head = { name: type.name.localName, abstract: type.abstract || undefined, mixed: type.mixed || undefined };
  const derive = (content: string, from: Type, children: readonly string[]) =>
    tag("xs:complexType", head, [
      documentation,
      tag(content, {}, [
        tag(layout?.restricts ? "xs:restriction" : "xs:extension", { base: schema.reference(from) }, children),
      ]),
    ]);
  const [text] = having(type.fields, "text");
  if (text) {
    const narrowed =
      layout?.restricts && is(text.type, "restriction") && text.type.anonymous ? facetsOf(text.type) : [];
    return derive("xs:simpleContent", base ?? text.type, [...narrowed, ...attributes]);
  }
  const content = [tag(layout?.all ? "xs:all" : "xs:sequence", {}, schema.particles(ownFields)), ...attributes];
  return base ? derive("xs:complexContent", base, content) : tag("xs:complexType", head, [documentation, ...content]);
}
