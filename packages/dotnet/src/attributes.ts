// The attributes that decide a contract. The readers pass over all others.
import { type Annotated, type Attribute, invalid, type Place, type TypeRef, type Value } from "./model.ts";

const KNOWN: Readonly<Record<string, string>> = {
  System: "Flags Serializable NonSerialized",
  "System.CodeDom.Compiler": "GeneratedCode",
  "System.ComponentModel": "DefaultValue",
  "System.Runtime.CompilerServices": "ReferenceAssembly",
  "System.Runtime.Serialization": `CollectionDataContract ContractNamespace DataContract DataMember EnumMember
    IgnoreDataMember KnownType OnDeserializing OptionalField`,
  "System.ServiceModel": `DataContractFormat FaultContract MessageBodyMember MessageContract MessageHeader
    MessageHeaderArray MessageParameter MessageProperty OperationBehavior OperationContract ServiceBehavior
    ServiceContract ServiceKnownType TransactionFlow XmlSerializerFormat`,
  "System.ServiceModel.Web": "WebGet WebInvoke",
  "System.Security.Permissions": "PrincipalPermission",
  "System.Web.Services": "WebMethod WebService WebServiceBinding",
  "System.Web.Services.Protocols": "SoapDocumentMethod SoapDocumentService SoapHeader SoapRpcMethod SoapRpcService",
  "System.Xml.Serialization": `SoapAttribute SoapElement SoapEnum SoapIgnore SoapInclude SoapType XmlAnyAttribute
    XmlAnyElement XmlArray XmlArrayItem XmlAttribute XmlChoiceIdentifier XmlElement XmlEnum XmlIgnore XmlInclude
    XmlNamespaceDeclarations XmlRoot XmlSchemaProvider XmlText XmlType`,
};

/** The namespace of each, by its name without `Attribute`. */
export const ATTRIBUTES: ReadonlyMap<string, string> = new Map(
  Object.entries(KNOWN).flatMap(([namespace, names]) => names.split(/\s+/).map((name) => [name, namespace] as const)),
);

/** CoreWCF has WCF's names under a namespace of its own. */
export const inWcf = (name: string): string => name.replace(/^CoreWCF(?=\.|$)/, "System.ServiceModel");

/** The short name of an attribute's class, if it is one that matters. */
export function knownAttribute(namespace: string, className: string): string | undefined {
  const name = className.replace(/Attribute$/, "");
  return ATTRIBUTES.get(name) === inWcf(namespace) ? name : undefined;
}

/** An attribute with no arguments. */
export const marker = (name: string, place: Place): Attribute => ({ name, place, args: [], named: new Map() });

export const attributeOf = ({ attributes }: Annotated, ...names: string[]): Attribute | undefined =>
  attributes.find(({ name }) => names.includes(name));

export const attributesOf = ({ attributes }: Annotated, ...names: string[]): Attribute[] =>
  attributes.filter(({ name }) => names.includes(name));

function property<T extends Value>(attribute: Attribute | undefined, name: string, kind: string): T | undefined {
  const value = attribute?.named.get(name) ?? undefined;
  if (attribute === undefined || value === undefined || typeof value === kind) return value as T | undefined;
  throw invalid(attribute.place, `The ${name} of [${attribute.name}] is not of the right type.`);
}

export const textOf = (attribute: Attribute | undefined, name: string): string | undefined =>
  property(attribute, name, "string");

export const flagOf = (attribute: Attribute | undefined, name: string): boolean | undefined =>
  property(attribute, name, "boolean");

export function numberOf(attribute: Attribute | undefined, name: string): number | undefined {
  const value = property<bigint>(attribute, name, "bigint");
  return value === undefined ? undefined : Number(value);
}

/** The word for an enum's value, given the words in the order of their numbers. */
export function choiceOf<const T>(attribute: Attribute | undefined, name: string, words: readonly T[]): T | undefined {
  return words[numberOf(attribute, name) ?? -1];
}

/** A property that the constructor's string argument sets too. */
export function textArgument(attribute: Attribute | undefined, name = ""): string | undefined {
  return textOf(attribute, name) ?? attribute?.args.find((arg) => typeof arg === "string");
}

/** The property `Type`, or the constructor's argument that is a type. */
export function typeArgument(attribute: Attribute | undefined): TypeRef | undefined {
  return [attribute?.named.get("Type"), ...(attribute?.args ?? [])].find(
    (arg): arg is TypeRef => typeof arg === "object" && arg !== null && "kind" in arg,
  );
}
