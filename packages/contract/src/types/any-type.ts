import {
  formatName,
  type QName,
  sameName,
  XmlElement,
  XmlName,
  type XmlReader,
  type XmlWriter,
  XSD_NAMESPACE,
} from "@indigojs/xml";
import { mismatch, SerializationError, within } from "../errors.ts";
import { builtInTypes } from "../schema/built-in.ts";
import { dimensionsOf, reshaped } from "../schema/encoded-array.ts";
import { ListType, MapType } from "./collections.ts";
import { DataContract, derivations, readTypeName } from "./data-contract.ts";
import { findByTag, nameBeside, tagOf } from "./family.ts";
import { asRecord } from "./members.ts";
import { isBuiltIn, SERIALIZATION_NAMESPACE, SOAP_ENCODING_NAMESPACE, XSI_TYPE } from "./namespaces.ts";
import { type Primitives, primitives } from "./primitives.ts";
import type { ReadContext, WriteContext } from "./references.ts";
import { Type } from "./type.ts";
import type { BareValue, UnknownValue } from "./values.ts";

type Tagged<Side extends "out" | "in"> =
  | {
      [Name in keyof Primitives]: { $type: Name; value: Primitives[Name]["~types"][Side] };
    }[keyof Primitives]
  | { $type: "QName"; value: QName };

/** An array or an Apache map, which an `anyType` can hold in SOAP encoding. A map's keys are untagged values. */
export type EncodedValue =
  { $type: "array"; value: (AnyValue | null)[] } | { $type: "map"; value: Map<unknown, AnyValue | null> };

/** A received `anyType` value. It is tagged with its type's name, so that it can be sent back unchanged. */
export type AnyValue = Tagged<"out"> | EncodedValue | UnknownValue;

/**
 * A value to send as an `anyType`. An untagged number is sent as an `int` if it fits one, and otherwise as a `double`.
 */
export type AnyInput = Tagged<"in"> | EncodedValue | UnknownValue | BareValue;

const BY_TAG: ReadonlyMap<string, Type> = new Map(Object.entries({ ...primitives, QName: builtInTypes.QName }));
const TAGS = new Map([...BY_TAG].map(([tag, type]) => [formatName(type.name), tag]));

const ARRAY = { name: "Array", namespace: SOAP_ENCODING_NAMESPACE, itemName: "item", itemNamespace: "" };
const MAP = { ...ARRAY, name: "Map", namespace: "http://xml.apache.org/xml-soap", keyName: "key", valueName: "value" };
const MAX_DEPTH = 256;

const isNamed = (name: QName | undefined, options: typeof ARRAY): boolean =>
  name?.localName === options.name && name.namespace === options.namespace;

/** Returns the type that an untagged value is sent as. */
export function naturalType(value: unknown): Type | undefined {
  if (typeof value === "number") return Object.is(value, value | 0) ? primitives.int : primitives.double;
  if (typeof value === "string") return primitives.string;
  if (typeof value === "boolean") return primitives.boolean;
  if (typeof value === "bigint") return primitives.long;
  if (value instanceof Date) return primitives.dateTime;
  return value instanceof Uint8Array ? primitives.bytes : undefined;
}

/** The type of .NET's `object`: a value that states its own type in `xsi:type`. */
export class AnyType<Out = AnyValue, In = AnyInput> extends Type<Out, In> {
  readonly kind = "any";
  readonly name: QName = { localName: "anyType", namespace: XSD_NAMESPACE };
  readonly #declared: readonly Type[];
  #known: { readonly types: Type[]; readonly derived: number } | undefined;

  readonly #assumed: QName | undefined;

  /** @param assumed The type of a value that has no `xsi:type`, such as an item of an encoded array. */
  constructor(known: readonly Type[] = [], assumed?: QName) {
    super();
    this.#assumed = assumed;
    this.#declared = known;
  }

  /** The types that it can hold in addition to the built-in ones. */
  get knownTypes(): Type[] {
    // A contract may be extended at any time, so the list holds only while none has been.
    if (this.#known?.derived !== derivations()) {
      const types = this.#declared.flatMap(({ resolved }): Type[] =>
        resolved instanceof DataContract ? [resolved, ...resolved.derived] : [resolved],
      );
      this.#known = { types: [...new Set(types)], derived: derivations() };
    }
    return this.#known.types;
  }

  /** The type is written with the content, since it depends on the value. */
  override writeEncodedType(): void {}

  writeContent(writer: XmlWriter, value: In, context: WriteContext): void {
    const natural = naturalType(value);
    if (natural) {
      this.#writeAs(writer, natural, value, context);
      return;
    }
    if (context.encoded && this.#writeEncoded(writer, value, context)) return;
    const record = asRecord(value);
    if (record.$type === "$xml" && record.value instanceof XmlElement) {
      writeUnknown(writer, record.value);
      return;
    }
    if (typeof record.$type !== "string")
      throw mismatch('a primitive, or an object with a $type such as { $type: "int", value: 1 }', value);
    const type = BY_TAG.get(record.$type) ?? findByTag([...this.knownTypes, ...BY_TAG.values()], record.$type);
    if (type instanceof DataContract) {
      type.writeAs(writer, record, context, true);
      return;
    }
    try {
      this.#writeAs(writer, type, record.value, context);
    } catch (thrown) {
      throw within("value", thrown);
    }
  }

  readContent(reader: XmlReader, context: ReadContext): Out {
    const said = readTypeName(reader) ?? this.#assumed;
    // SOAP encoding has a twin of each built-in type.
    const name = said?.namespace === SOAP_ENCODING_NAMESPACE ? { ...said, namespace: XSD_NAMESPACE } : said;
    const known = this.knownTypes;
    const type =
      name && (BY_TAG.get(TAGS.get(formatName(name)) ?? "") ?? known.findLast((other) => sameName(other.name, name)));
    if (!type)
      return (
        (context.multiRefs && this.#readEncoded(reader, said, context)) ??
        ({ $type: "$xml", value: XmlElement.read(reader) } as Out)
      );
    const id = reader.attribute("Id", SERIALIZATION_NAMESPACE);
    const before = context.weight;
    const value =
      type instanceof DataContract ? type.readAs(reader, context, this.#tag(type)) : type.readContent(reader, context);
    if (id !== undefined)
      context.define(id, type, value, context.weight - before + (typeof value === "string" ? value.length >> 5 : 0));
    return this.fromReference(type, value);
  }

  /** Writes an array as `soapenc:Array`, and a `Map` or a plain object as Apache's `Map`, which PHP and Axis read. */
  #writeEncoded(writer: XmlWriter, value: unknown, context: WriteContext): boolean {
    const { $type, value: inner } = value as { $type?: unknown; value?: unknown };
    const content = $type === "array" || $type === "map" ? inner : $type === undefined ? value : undefined;
    if (typeof content !== "object" || content === null) return false;
    if (writer.depth > MAX_DEPTH) throw new SerializationError(`lies more than ${MAX_DEPTH} levels deep`);
    if (Array.isArray(content)) this.#writeAs(writer, new ListType(this.nullable(), ARRAY), content, context);
    else {
      const entries = content instanceof Map ? content : new Map(Object.entries(asRecord(content)));
      this.#writeAs(writer, new MapType(this, this.nullable(), MAP), entries, context);
    }
    return true;
  }

  #readEncoded(reader: XmlReader, name: QName | undefined, context: ReadContext): Out | undefined {
    const arrayType = reader.attribute("arrayType", SOAP_ENCODING_NAMESPACE);
    const isMap = isNamed(name, MAP);
    if (!isMap && !isNamed(name, ARRAY) && arrayType === undefined) return undefined;
    const id = reader.attribute("Id", SERIALIZATION_NAMESPACE);
    const [before, sizes] = [context.weight, dimensionsOf(reader)];
    const item = new AnyType(this.#declared, reader.scope.resolve(arrayType?.replace(/\[[^[]*$/, "") ?? ":"));
    item.#known = this.#known;
    const type = isMap ? new MapType(new MapKey(), item.nullable(), MAP) : new ListType(item.nullable(), ARRAY);
    const value = type.readContent(reader, context);
    if (Array.isArray(value) && sizes.length > 1)
      for (const row of reshaped(value.splice(0), sizes, sizes.length, (cells) => ({ $type: "array", value: cells })))
        value.push(row as AnyValue);
    if (id !== undefined) context.define(id, type, value, context.weight - before);
    return { $type: isMap ? "map" : "array", value } as Out;
  }

  override elementName(name: XmlName): XmlName {
    return nameBeside(this.knownTypes, name);
  }

  override fromReference(type: Type, value: unknown): Out {
    if (!(type instanceof DataContract)) return { $type: this.#tag(type), value } as Out;
    (value as { $type?: string }).$type ??= this.#tag(type);
    return value as Out;
  }

  #tag(type: Type): string {
    const builtIn = TAGS.get(formatName(type.name));
    if (builtIn !== undefined) return builtIn;
    if (isNamed(type.name, ARRAY)) return "array";
    if (type.kind === "map" && isNamed(type.name, MAP)) return "map";
    return BY_TAG.has(type.name.localName) ? formatName(type.name) : tagOf(this.knownTypes, type);
  }

  #writeAs(writer: XmlWriter, type: Type, value: unknown, context: WriteContext): void {
    if (isBuiltIn(type.name.namespace)) writer.prefixFor(type.name.namespace);
    writer.attribute(XSI_TYPE, writer.qualify(type.name));
    type.writeContent(writer, value, context);
  }
}

/** The key of an Apache map, which is of use only as a bare value. */
class MapKey extends AnyType<unknown, unknown> {
  override fromReference(_type: Type, value: unknown): unknown {
    return value;
  }
}

function writeUnknown(writer: XmlWriter, element: XmlElement): void {
  // Its text may be a name, whose prefix must then go along.
  const prefix = element.element() ? undefined : /^\s*([\w.-]+):\S+\s*$/.exec(element.text)?.[1];
  const meant = prefix && element.scope.lookup(prefix);
  if (prefix && meant && writer.scope.lookup(prefix) === undefined) writer.declare(prefix, meant);
  for (const { localName, namespace, prefix, value } of element.attributes) {
    const type = sameName({ localName, namespace }, XSI_TYPE) ? element.scope.resolve(value) : undefined;
    writer.attribute(new XmlName(localName, namespace, prefix), type ? writer.qualify(type) : value);
  }
  for (const child of element.children) {
    if (typeof child === "string") writer.text(child);
    else child.write(writer);
  }
}
