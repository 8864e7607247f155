import { ConfigurationError, defineOptions, option } from "@indigojs/core";
import {
  formatName,
  isXmlName,
  type QName,
  sameName,
  type XmlName,
  type XmlReader,
  type XmlWriter,
  XSI_NAMESPACE,
} from "@indigojs/xml";
import { SerializationError } from "../errors.ts";
import { SchemaContent } from "../schema/content.ts";
import { annotationsOption, type TypeAnnotations } from "./annotations.ts";
import { Family, nameBeside, tagOf } from "./family.ts";
import { type Field, fieldsOf, type Members } from "./field.ts";
import { closeGeneric } from "./generic.ts";
import { arePlain, asRecord, inContractOrder, Sequence, type UnknownMember } from "./members.ts";
import { DATA_CONTRACT_NAMESPACE, XSI_TYPE } from "./namespaces.ts";
import type { ReadContext, WriteContext } from "./references.ts";
import { type MemberSpec, Type } from "./type.ts";
import type { InputOf, ObjectOf, Simplify } from "./values.ts";

const MAX_DEPTH = 256;
let derivedCount = 0;

/** How many contracts with a base have been defined so far. */
export function derivations(): number {
  return derivedCount;
}

/** The `xsi:type` of the start tag on which the reader stands. */
export function readTypeName(reader: XmlReader): QName | undefined {
  const text = reader.attributes.length > 0 ? reader.attribute("type", XSI_NAMESPACE) : undefined;
  if (text === undefined) return undefined;
  const name = reader.scope.resolve(text);
  if (name === undefined) throw new SerializationError(`has the type "${text}", whose prefix is not declared`);
  return name;
}

/** The options of {@link dataContract}. */
export interface DataContractDefinition<
  Name extends string = string,
  M extends Members = Members,
  Base = DataContract,
  Extensible extends boolean = boolean,
  Args = readonly MemberSpec[] | undefined,
> {
  readonly name: Name;
  /** WCF's default is `http://schemas.datacontract.org/2004/07/` followed by the class's .NET namespace. */
  readonly namespace?: string | undefined;
  readonly members: M;
  /**
   * The base contract. A value of this contract can then be used wherever the base is expected, tagged with `$type`.
   */
  readonly extends?: Base | undefined;
  /** Makes the contract abstract: only its derived contracts have values. */
  readonly abstract?: boolean | undefined;
  /** Like `[DataContract(IsReference = true)]`: an object that occurs twice is sent once, and cycles are allowed. */
  readonly isReference?: boolean | undefined;
  /** Like `IExtensibleDataObject`: unknown members from a newer version are kept in `$unknown` and written back. */
  readonly extensible?: Extensible | undefined;
  /**
   * The type arguments of a generic class, which is named as in WCF: `Page` with `[Order]` becomes `PageOfOrder` plus a
   * hash. `name` can be a pattern, as in C#: `"{0}Page{#}"`.
   */
  readonly typeArguments?: Args;
  readonly annotations?: TypeAnnotations | undefined;
  readonly documentation?: string | undefined;
}

/** The features of an XML Schema complex type that a data contract lacks. */
export interface SchemaLayout {
  /** Set to `false` to put the type's own elements in no namespace, like `elementFormDefault="unqualified"`. */
  readonly qualified?: boolean | undefined;
  /** Allows text between the elements. `$text[n]` is the text before child n, or after the last child. */
  readonly mixed?: boolean | undefined;
  /** Allows the elements in any order in the schema, like `xs:all`. */
  readonly all?: boolean | undefined;
  /**
   * A base type that this type restricts. This type lists all its members itself, and can be used wherever the base
   * can.
   */
  readonly restricts?: DataContract | undefined;
}

/** An object type with named members: a .NET class with `[DataContract]`, or a schema's complex type. */
export class DataContract<Out = unknown, In = InputOf<Out>, Name extends string = string> extends Type<Out, In> {
  readonly kind: string = "dataContract";
  readonly name: { readonly localName: Name; readonly namespace: string };
  readonly base: DataContract | undefined;
  /** The members declared by this contract, in wire order. */
  readonly ownFields: readonly Field[];
  readonly abstract: boolean;
  readonly extensible: boolean;
  readonly documentation: string | undefined;
  override readonly isReference: boolean;
  override readonly isValueType: boolean;
  override readonly annotations: TypeAnnotations | undefined;
  /** All members, with inherited ones first. */
  readonly fields: readonly Field[];
  /** The schema layout, if the type was created by `complexType`. */
  readonly layout: SchemaLayout | undefined;
  readonly mixed: boolean;
  /** Whether the type was created by `serializable()`, so that its values can have any members. */
  readonly serializable: boolean = false;
  readonly #plain: boolean;
  // The fast path, for the members of a plain data contract.
  #sequence: Sequence | undefined;
  #content: SchemaContent | undefined;
  readonly #derived: DataContract[] = [];
  #family: Family<DataContract> | undefined;

  constructor(definition: DataContractDefinition<Name>, layout?: SchemaLayout) {
    super();
    const { namespace = DATA_CONTRACT_NAMESPACE, extends: extended, typeArguments, annotations } = definition;
    const generic = typeArguments && closeGeneric(`${definition.name}`, namespace, typeArguments);
    const name = (generic?.localName ?? definition.name) as Name;
    const base = extended ?? layout?.restricts;
    if (extended && layout?.restricts) throw new ConfigurationError(`${name} cannot both extend and restrict a type.`);
    if (typeof name !== "string" || !isXmlName(name)) {
      throw new ConfigurationError(`A data contract's name must be an XML name, not ${JSON.stringify(name)}.`);
    }
    this.name = { localName: name, namespace };
    this.annotations = generic ? { genericType: generic.genericType, ...annotations } : annotations;
    this.isValueType = annotations?.isValueType ?? false;
    this.base = base;
    const own = fieldsOf(definition.members, layout?.qualified === false ? "" : namespace);
    this.ownFields = layout ? own : inContractOrder(own);
    this.fields = [...(extended?.fields ?? []), ...this.ownFields];
    this.layout = layout;
    this.mixed = layout?.mixed ?? extended?.mixed ?? false;
    this.abstract = definition.abstract ?? false;
    this.extensible = definition.extensible ?? base?.extensible ?? false;
    this.isReference = definition.isReference ?? base?.isReference ?? false;
    this.documentation = definition.documentation;
    this.#plain = !this.mixed && arePlain(this.fields);
    if (this.extensible && !this.#plain) {
      throw new ConfigurationError(
        `${name} has more than plain elements, so it cannot be extensible. Add t.anyElement().`,
      );
    }
    // A program uses few of a large schema's types, so readers and writers are built on first use. If the members may
    // clash, the writer is built now, so that the definition throws.
    if (mayClash(this.fields)) this.#writer();
    if (base) derivedCount++;
    for (let ancestor = base; ancestor; ancestor = ancestor.base) {
      ancestor.#derived.push(this);
      ancestor.#family = undefined;
    }
  }

  /** Every contract that extends it, directly or not. */
  get derived(): readonly DataContract[] {
    return this.#derived;
  }

  writeContent(writer: XmlWriter, value: In, context: WriteContext): void {
    const record = asRecord(value);
    const tag = record.$type;
    const actual = tag === undefined ? this : this.#relatives().tagged(tag);
    if (this.#derived.length > 0 && tag === undefined) this.#relatives().checkNotDerived(record);
    actual.writeAs(writer, record, context, actual !== this || context.encoded);
  }

  /** The type is written with the content, since it depends on the value. */
  override writeEncodedType(): void {}

  override elementName(name: XmlName): XmlName {
    return this.#derived.length > 0 && this.#relatives().hasUnqualified ? nameBeside(this.#derived, name) : name;
  }

  /** Writes a value of exactly this contract, with or without `xsi:type`. */
  writeAs(writer: XmlWriter, value: Record<string, unknown>, context: WriteContext, typed: boolean): void {
    if (this.abstract) throw this.#abstractError();
    if (this.isReference && !context.identify(writer, value)) return;
    if (writer.depth > MAX_DEPTH) {
      throw new SerializationError(
        `lies more than ${MAX_DEPTH} levels deep. If the value has a cycle, give ${this.name.localName} isReference: true`,
      );
    }
    if (this.name.namespace !== "") writer.prefixFor(this.name.namespace);
    if (typed) writer.attribute(XSI_TYPE, writer.qualify(this.name));
    (this.#sequence ?? this.#writer()).write(writer, value, context);
  }

  readContent(reader: XmlReader, context: ReadContext): Out {
    const name = readTypeName(reader);
    if (name === undefined || sameName(name, this.name)) return this.readAs(reader, context, undefined);
    const actual = this.#relatives().named(name);
    if (!actual) {
      // Toolkits that use SOAP encoding name a struct as they please.
      if (context.multiRefs) return this.readAs(reader, context, undefined);
      throw new SerializationError(
        `has the type ${formatName(name)}, which is not known. Define it with extends: ${this.name.localName}`,
      );
    }
    return actual.type.readAs(reader, context, actual.tag) as Out;
  }

  /** Reads a value of exactly this contract, and sets its `$type` if `tag` is given. */
  readAs(reader: XmlReader, context: ReadContext, tag: string | undefined): Out {
    if (this.abstract) throw this.#abstractError();
    const sequence = this.#plain && !context.multiRefs && !context.departures ? this.#plainSequence() : undefined;
    const value: Record<string, unknown> = tag === undefined ? (sequence?.create() ?? {}) : { $type: tag };
    context.remember(reader, this, value);
    if (sequence) {
      reader.next();
      sequence.read(reader, value, context);
      reader.next();
    } else {
      this.#schemaContent().readElement(reader, value, context);
    }
    return value as Out;
  }

  override fromReference(type: Type, value: unknown): Out {
    if (!(type instanceof DataContract)) return super.fromReference(type, value);
    const record = value as { $type?: unknown };
    const actual = record.$type === undefined ? type : type.#relatives().tagged(record.$type);
    if (!this.#derived.includes(actual)) return super.fromReference(actual, value);
    record.$type ??= tagOf([this, ...this.#derived], actual);
    return value as Out;
  }

  #relatives(): Family<DataContract> {
    this.#family ??= new Family<DataContract>(this);
    return this.#family;
  }

  #writer(): Sequence | SchemaContent {
    return this.#plain ? this.#plainSequence() : this.#schemaContent();
  }

  #plainSequence(): Sequence {
    this.#sequence ??= new Sequence(this.fields, { extensible: this.extensible, otherKeys: ["$type"] });
    return this.#sequence;
  }

  #schemaContent(): SchemaContent {
    this.#content ??= new SchemaContent(this.fields, {
      mixed: this.mixed,
      extensible: this.extensible,
      otherKeys: ["$type"],
    });
    return this.#content;
  }

  #abstractError(): SerializationError {
    const names = this.#derived.filter((type) => !type.abstract).map((type) => type.name.localName);
    return new SerializationError(
      `needs a $type, because ${this.name.localName} is abstract: one of ${names.join(", ") || "its derived contracts"}`,
    );
  }
}

/** Whether two fields share a key, one has a reserved key, or a text field has siblings that are not attributes. */
function mayClash(fields: readonly Field[], keys: Set<string> = new Set(["$type", "$text", "$unknown"])): boolean {
  return fields.some((field) => {
    if (field.role === "text" && fields.some((other) => other !== field && !/attribute/i.test(other.role))) return true;
    if (field.inline) return mayClash(field.members, keys);
    return keys.size === keys.add(field.key).size || (field.members.length > 0 && mayClash(field.members));
  });
}

type Whole<Base, M extends Members, Extensible, Side extends "out" | "in"> = Simplify<
  (Base extends DataContract ? Base["~types"][Side] : unknown) &
    ObjectOf<M, Side> &
    (Extensible extends true ? { $unknown?: UnknownMember[] } : unknown)
>;

const OPTIONS = defineOptions<Partial<Record<keyof DataContractDefinition, unknown>>>({
  name: option.any,
  namespace: option.any,
  members: option.any,
  extends: option.any,
  abstract: option.flag,
  isReference: option.flag,
  extensible: option.any,
  typeArguments: option.listOf(option.any),
  annotations: annotationsOption,
  documentation: option.any,
});

/**
 * Defines an object type, like `[DataContract]`. Members are serialized in DataContractSerializer's order, so a class
 * copied from C# is compatible.
 *
 * @example
 * ```ts
 * const Line = dataContract({ name: "Line", namespace: "urn:shop", members: { Sku: t.string, Qty: t.int } });
 * type Line = Infer<typeof Line>; // { Sku: string; Qty: number }
 * ```
 */
export function dataContract<
  const Name extends string,
  M extends Members,
  Base extends DataContract | undefined = undefined,
  Extensible extends boolean = false,
  Args extends readonly MemberSpec[] | undefined = undefined,
>(
  definition: DataContractDefinition<Name, M, Base, Extensible, Args>,
): DataContract<
  Whole<Base, M, Extensible, "out">,
  Whole<Base, M, Extensible, "in">,
  Args extends undefined ? Name : string
>;
/**
 * Defines a data contract with an explicit TypeScript type. Generated code uses this form because it compiles faster.
 */
export function dataContract<Value>(definition: DataContractDefinition): DataContract<Value>;
export function dataContract(definition: DataContractDefinition): DataContract {
  OPTIONS.check(`The data contract ${definition.name}`, definition);
  return new DataContract(definition);
}
