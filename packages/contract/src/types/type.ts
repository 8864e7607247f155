import type { BodyType } from "@indigojs/core";
import {
  formatName,
  type PackedKind,
  type QName,
  sameName,
  XmlName,
  type XmlReader,
  type XmlWriter,
  XSI_NAMESPACE,
} from "@indigojs/xml";
import { SerializationError, unexpectedNull, withinMember } from "../errors.ts";
import type { MemberAnnotations, TypeAnnotations } from "./annotations.ts";
import { type Departures, NO_VALUE } from "./departures.ts";
import { isBuiltIn, SERIALIZATION_NAMESPACE, XSI_NIL, XSI_TYPE } from "./namespaces.ts";
import { ReadContext, type Reading, WriteContext } from "./references.ts";
import type { Inline, InputOf, Typed } from "./values.ts";

/** The modifiers of a member, as set by methods such as `.optional()` and `.named()`. */
export interface MemberTraits {
  readonly nullable?: boolean | undefined;
  readonly optional?: boolean | undefined;
  /** Whether a missing element reads as its type's default value in C#. */
  readonly orDefault?: boolean | undefined;
  readonly annotations?: MemberAnnotations | undefined;
  /** The element's name, if it differs from the member's key. */
  readonly name?: string | undefined;
  /** The element's namespace, if it differs from its parent's. */
  readonly namespace?: string | undefined;
  readonly order?: number | undefined;
  /** Its field number in protobuf. */
  readonly field?: number | undefined;
  /** Whether a header is sent with `mustUnderstand`. */
  readonly mustUnderstand?: boolean | undefined;
  /** How often its element or group may occur. The value is then an array. */
  readonly repeated?: { readonly min: number; readonly max: number } | undefined;
  /** Serializes the member as an attribute or as text, instead of a child element. */
  readonly place?: "attribute" | "text" | undefined;
  /** The text to use if the element is empty. */
  readonly default?: string | undefined;
  readonly documentation?: string | undefined;
  /** Whether the value is masked in logs. */
  readonly sensitive?: boolean | undefined;
}

/** Implements Standard Schema (standardschema.dev) for a type. It accepts a value or that value's JSON form. */
export interface StandardProperties<Out> {
  readonly version: 1;
  readonly vendor: string;
  readonly validate: (
    value: unknown,
  ) =>
    | { readonly value: Out; readonly issues?: undefined }
    | { readonly issues: readonly { readonly message: string; readonly path: readonly (string | number)[] }[] };
  readonly types?: { readonly input: unknown; readonly output: Out } | undefined;
}

type Item<Value> = Value extends Inline<infer Members> ? Members : Value;

/** A type, with or without modifiers. It can be used as a member, a parameter or a collection item. */
export abstract class MemberSpec<Out = unknown, In = unknown> implements Typed<Out, In> {
  declare readonly "~types": { readonly out: Out; readonly in: In };
  declare readonly "~standard": StandardProperties<Out>;
  abstract readonly type: Type;
  abstract readonly traits: MemberTraits;

  /** Allows `null`, which is sent as `xsi:nil`. */
  nullable(): Member<Out | null, In | null> {
    return this.with({ nullable: true });
  }

  /** Allows the member to be absent, which reads as `undefined`. */
  optional(): Member<Out | undefined, In | undefined> {
    return this.with({ optional: true });
  }

  /**
   * Behaves like a C# parameter or data member: if the sender omits it, it reads as `null` if it is nullable, and
   * otherwise as a default such as 0 or `false`. When writing, only a nullable member can be omitted.
   */
  orDefault<O, I>(this: MemberSpec<O, I>): Member<O, I | (null extends I ? undefined : never)> {
    return this.with({ orDefault: true });
  }

  /** Adds WCF's schema annotations to the member. They affect only metadata. */
  annotated(annotations: MemberAnnotations): Member<Out, In> {
    return this.with({ annotations });
  }

  /** Sets the name, and optionally the namespace, of the member's element. */
  named(name: string, namespace?: string): Member<Out, In> {
    return this.with({ name, namespace });
  }

  /** Like `[DataMember(Order = n)]`: places the member after those with no order, and those with a lower one. */
  order(order: number): Member<Out, In> {
    return this.with({ order });
  }

  /** Sets the member's protobuf field number. By default it is derived from the name. */
  field(number: number): Member<Out, In> {
    return this.with({ field: number });
  }

  /** Sends a header with `mustUnderstand`. */
  mustUnderstand(): Member<Out, In> {
    return this.with({ mustUnderstand: true });
  }

  /** Lets the element repeat without a wrapper element, like `maxOccurs`. It always reads as an array. */
  repeated<O, I, const Min extends number = 0>(
    this: MemberSpec<O, I>,
    bounds: { readonly min?: Min; readonly max?: number } = {},
  ): Member<Item<O>[], readonly Item<I>[] | (Min extends 0 ? undefined : never)> {
    return this.with({ repeated: { min: bounds.min ?? 0, max: bounds.max ?? Infinity } });
  }

  /** Serializes the member as an attribute. It has no namespace unless `.named()` sets one. */
  attribute(): Member<Out, In> {
    return this.with({ place: "attribute" });
  }

  /** Serializes the member as the text of its parent element, as in `simpleContent`. */
  text(): Member<Out, In> {
    return this.with({ place: "text" });
  }

  /** Sets the text to use if the element is empty. An absent element still reads as `undefined`. */
  default(text: string): Member<Out, In> {
    return this.with({ default: text });
  }

  /** Adds a description to the member, which is published in metadata. */
  documented(documentation: string): Member<Out, In> {
    return this.with({ documentation });
  }

  /** Masks the value in message logs. This applies to every element or attribute with the same name and namespace. */
  sensitive(): Member<Out, In> {
    return this.with({ sensitive: true });
  }

  protected with<NewOut, NewIn>(traits: MemberTraits): Member<NewOut, NewIn> {
    return new Member(this.type, { ...this.traits, ...traits });
  }
}

/** A type with modifiers, such as `t.string.optional()`. */
export class Member<Out = unknown, In = Out> extends MemberSpec<Out, In> {
  readonly type: Type;
  readonly traits: MemberTraits;

  constructor(type: Type, traits: MemberTraits) {
    super();
    this.type = type;
    this.traits = traits;
  }
}

const NO_TRAITS: MemberTraits = Object.freeze({});

/**
 * A schema type, which validates, writes and reads values. It can also be used as a message body, with one root
 * element.
 *
 * @typeParam Out What reading gives.
 * @typeParam In What writing takes.
 */
export abstract class Type<Out = unknown, In = InputOf<Out>> extends MemberSpec<Out, In> implements BodyType<Out, In> {
  /** Identifies the type's class, for tools that inspect a contract. */
  abstract readonly kind: string;
  /** Its name in a schema, and in `xsi:type`. */
  abstract readonly name: QName;
  /** Whether it is a .NET value type. If so, its nullable form appears in collection names as `NullableOf…`. */
  readonly isValueType: boolean = false;
  /** WCF's schema annotations for .NET's code generators. */
  readonly annotations: TypeAnnotations | undefined = undefined;
  /** Whether its objects keep their identity, through `z:Id` and `z:Ref`. */
  readonly isReference: boolean = false;
  /** Set if a list of this type can be packed into one binary array record. */
  readonly packed: PackedKind | undefined = undefined;
  #root: XmlName | undefined;

  /** Validates a value that is neither null nor undefined, and writes it. The start tag is already open. */
  abstract writeContent(writer: XmlWriter, value: In, context: WriteContext): void;

  /** Reads the value of a non-nil element, from its start tag to past its end tag. */
  abstract readContent(reader: XmlReader, context: ReadContext): Out;

  /** Like {@link readContent}, for a reply that deviates from its contract. It can return `NO_VALUE`. */
  readDeparting(reader: XmlReader, context: ReadContext, _departures: Departures): unknown {
    return this.readContent(reader, context);
  }

  /** Like {@link writeContent}, but also writes values that violate only the schema. */
  writeUnchecked(writer: XmlWriter, value: In, context: WriteContext): void {
    this.writeContent(writer, value, context);
  }

  get type(): Type {
    return this;
  }

  get traits(): MemberTraits {
    return NO_TRAITS;
  }

  /** The type itself, or the target of a lazy type. */
  get resolved(): Type {
    return this;
  }

  /** The name of the root element when the type is serialized on its own. */
  get rootName(): XmlName {
    const { localName, namespace } = this.name;
    this.#root ??= new XmlName(localName, isBuiltIn(namespace) ? SERIALIZATION_NAMESPACE : namespace);
    return this.#root;
  }

  /** Returns the name to write an element with. A type that needs the default namespace to be free adds a prefix. */
  elementName(name: XmlName): XmlName {
    return name;
  }

  /** Writes the type's name on the open start tag, as SOAP encoding requires for every value. */
  writeEncodedType(writer: XmlWriter): void {
    writer.attribute(XSI_TYPE, writer.qualify(this.name));
  }

  /** Converts the target of a `z:Ref`, which was read as `type`, to a value of this type. */
  fromReference(type: Type, value: unknown): Out {
    if (sameName(type.name, this.name)) return value as Out;
    throw new SerializationError(
      `has the type ${this.name.localName}, but refers to a value of the type ${type.name.localName}`,
    );
  }

  write(writer: XmlWriter, value: In): void {
    writeRoot(writer, this.rootName, this, value);
  }

  read(reader: XmlReader): Out {
    return readRoot(reader, this.rootName, this) as Out;
  }
}

/** Writes a value as one element. */
export function writeRoot(writer: XmlWriter, name: XmlName, spec: MemberSpec, value: unknown): void {
  try {
    writeElement(writer, name, spec.type.resolved, spec.traits.nullable === true, value, new WriteContext());
  } catch (thrown) {
    throw withinMember({ key: name.localName, name }, thrown);
  }
}

/** Reads a value from one element, whose name is checked. */
export function readRoot(reader: XmlReader, name: QName, spec: MemberSpec, reading?: Reading): unknown {
  expectElement(reader, name);
  try {
    return readValue(reader, spec.type.resolved, spec.traits.nullable === true, new ReadContext(undefined, reading));
  } catch (thrown) {
    throw withinMember({ key: name.localName, name }, thrown);
  }
}

/** Throws unless the next element has this name. */
export function expectElement(reader: XmlReader, name: QName): void {
  if (reader.moveToElement() && sameName(reader, name)) return;
  const found = reader.kind === "start" ? `found ${formatName(reader)}` : "found nothing";
  throw new SerializationError(
    `was expected, but ${found}. Check that both sides have the same contract`,
    `The element ${formatName(name)}`,
  );
}

/** Writes a value, or nil, as an element. */
export function writeElement(
  writer: XmlWriter,
  name: XmlName,
  type: Type,
  nullable: boolean,
  value: unknown,
  context: WriteContext,
): void {
  writer.startElement(type.elementName(name));
  writeValue(writer, type, nullable, value, context);
  writer.endElement();
}

/** Writes a value, or nil, into the open start tag. */
export function writeValue(
  writer: XmlWriter,
  type: Type,
  nullable: boolean,
  value: unknown,
  context: WriteContext,
): void {
  if (value !== null && value !== undefined) {
    if (context.encoded) type.writeEncodedType(writer);
    if (context.unchecked) type.writeUnchecked(writer, value, context);
    else type.writeContent(writer, value, context);
  } else if (value === undefined) throw new SerializationError("is missing");
  else if (nullable || context.unchecked) writer.attribute(XSI_NIL, "true");
  else throw unexpectedNull();
}

/** What stands for a simple value that a reply has sent without content. */
export function inPlaceOfValue(departures: Departures, nullable: boolean, optional: boolean): null | undefined {
  if (nullable || optional) departures.note("is empty, which its type does not allow");
  else departures.breach("is empty, which its type does not allow");
  return nullable && !optional ? null : undefined;
}

function isTrue(text: string): boolean {
  return text === "true" || text.trim() === "true" || text.trim() === "1";
}

function readNil(nullable: boolean, optional: boolean, { departures }: ReadContext): null | undefined {
  if (departures) departures.values++;
  if (nullable) return null;
  const problem = "is nil, which its contract does not allow";
  if (!departures) throw new SerializationError(`${problem}. Mark it .nullable() if it may be`);
  if (optional) departures.note(problem);
  else departures.breach(problem);
  return departures.isLenient ? null : undefined;
}

function readDeparting(reader: XmlReader, type: Type, context: ReadContext, departures: Departures): unknown {
  const { strangers } = departures;
  const value = type.readDeparting(reader, context, departures);
  if (departures.strangers === strangers) departures.values++;
  return value;
}

/** From a start tag, reads a value, nil or a reference, and moves past the end tag. */
export function readValue(
  reader: XmlReader,
  type: Type,
  nullable: boolean,
  context: ReadContext,
  optional = false,
): unknown {
  const before = context.weight++;
  let id: string | undefined;
  if (reader.attributes.length > 0) {
    const href = context.multiRefs?.hrefOf(reader);
    if (href !== undefined) {
      reader.skip();
      if (context.has(href)) return context.resolve(href, type);
      return context.multiRefs?.follow(href, (target) => readValue(target, type, nullable, context, optional));
    }
    let reference: string | undefined;
    let isNil = false;
    for (const { localName, namespace, value } of reader.attributes) {
      if (namespace === XSI_NAMESPACE) isNil ||= localName === "nil" && isTrue(value);
      else if (namespace !== SERIALIZATION_NAMESPACE) continue;
      else if (localName === "Ref") reference = value;
      else if (localName === "Id") id = value;
    }
    // WCF marks a reference as nil too.
    if (reference !== undefined) {
      reader.skip();
      return context.resolve(reference, type);
    }
    if (isNil) {
      const none = readNil(nullable, optional, context);
      reader.skip();
      return none;
    }
  }
  const { departures } = context;
  const value = departures ? readDeparting(reader, type, context, departures) : type.readContent(reader, context);
  if (departures && value === NO_VALUE) return inPlaceOfValue(departures, nullable, optional);
  if (typeof value === "string" || value instanceof Uint8Array) context.weight += value.length >> 5;
  if (id !== undefined && type.kind !== "any") context.define(id, type, value, context.weight - before);
  return value;
}

/** Stands for a type that is defined later, so that contracts can refer to themselves and to each other. */
export class LazyType<Out, In> extends Type<Out, In> {
  readonly kind = "lazy";
  readonly #get: () => Type<Out, In>;
  #target: Type | undefined;

  constructor(get: () => Type<Out, In>) {
    super();
    this.#get = get;
  }

  override get resolved(): Type {
    this.#target ??= this.#get().resolved;
    return this.#target;
  }

  get name(): QName {
    return this.resolved.name;
  }

  writeContent(writer: XmlWriter, value: In, context: WriteContext): void {
    this.resolved.writeContent(writer, value, context);
  }

  readContent(reader: XmlReader, context: ReadContext): Out {
    return this.resolved.readContent(reader, context) as Out;
  }
}
