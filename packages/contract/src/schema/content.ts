import { ConfigurationError, SOAP_NAMESPACES } from "@indigojs/core";
import {
  formatName,
  type NamespaceScope,
  sameName,
  XmlName,
  type XmlReader,
  type XmlValue,
  type XmlWriter,
  XSI_NAMESPACE,
} from "@indigojs/xml";
import { mismatch, SerializationError, within, withinMember } from "../errors.ts";
import { canUnroll } from "../types/code.ts";
import { departed } from "../types/departures.ts";
import type { Field } from "../types/field.ts";
import { asRecord, checkKeys, keyTaken, missing, notSent } from "../types/members.ts";
import { SERIALIZATION_NAMESPACE } from "../types/namespaces.ts";
import type { ReadContext, WriteContext } from "../types/references.ts";
import { SimpleType } from "../types/simple.ts";
import { Usage } from "../types/usage.ts";
import { ChildReader, parseMember } from "./child-reader.ts";
import { ChildWriter } from "./child-writer.ts";
import { ContentModel, type ContentOptions } from "./model.ts";
import { type UnrolledReader, unrollReader } from "./unrolled-reader.ts";
import { type UnrolledWriter, unrollWriter } from "./unrolled-writer.ts";

const NO_TEXTS: readonly string[] = [];
const FOREIGN = new Set([XSI_NAMESPACE, SERIALIZATION_NAMESPACE, ...Object.values(SOAP_NAMESPACES)]);

/** Writes and reads all that a complex type can hold: attributes, text, groups, wildcards and repeating elements. */
export class SchemaContent {
  readonly #options: ContentOptions;
  readonly #attributes: readonly Field[];
  readonly #anyAttribute: Field | undefined;
  readonly #text: Field | undefined;
  readonly #model: ContentModel;
  readonly #keys: Set<string>;
  /** Its attributes and its text, in the order of writing. */
  readonly #beside: readonly Field[];
  readonly #reads: Usage;
  readonly #writes: Usage;
  #reader: UnrolledReader | undefined;
  #writer: UnrolledWriter | undefined;

  constructor(fields: readonly Field[], options: ContentOptions) {
    const having = (role: string) => fields.filter((field) => field.role === role);
    const beside = [...having("attribute"), ...having("anyAttribute"), ...having("text")];
    this.#options = options;
    this.#reads = new Usage("read", fields);
    this.#writes = new Usage("write", fields);
    this.#beside = [...having("attribute"), ...having("anyAttribute").slice(0, 1), ...having("text")];
    this.#attributes = having("attribute");
    this.#anyAttribute = having("anyAttribute")[0];
    this.#text = having("text")[0];
    this.#model = new ContentModel(fields.filter((field) => !beside.includes(field)));
    this.#keys = new Set(this.#model.keys);
    const others = [...(options.otherKeys ?? []), ...(options.mixed ? ["$text"] : [])];
    for (const key of [...beside.map((field) => field.key), ...others]) {
      if (this.#keys.size === this.#keys.add(key).size) throw keyTaken(key);
    }
    if (this.#text && (this.#model.slots.length > 0 || having("text").length > 1)) {
      throw new ConfigurationError(
        `The member ${this.#text.key} is its owner's text, so the others must be attributes. For text between elements, use mixed: true.`,
      );
    }
  }

  /** Writes a value into the open start tag. */
  write(writer: XmlWriter, value: Readonly<Record<string, unknown>>, context: WriteContext): void {
    if (!context.unchecked && !context.encoded && (this.#writer ?? this.#countWrite())) {
      this.#writer?.(writer, value, context);
      return;
    }
    checkKeys(value, this.#keys);
    for (const field of this.#beside) this.#writeBeside(writer, field, value, context);
    const texts = this.#options.mixed ? (value.$text ?? NO_TEXTS) : NO_TEXTS;
    if (!Array.isArray(texts) || texts.some((item) => typeof item !== "string"))
      throw within("$text", mismatch("an array of strings", texts));
    new ChildWriter(writer, context, texts, this.#options.parts === true).write(this.#model, value);
  }

  /** Reads child elements up to the end tag that closes them, and stays on it. */
  read(reader: XmlReader, into: Record<string, unknown>, context: ReadContext): void {
    this.#readChildren(reader, into, context, this.#unrolledReader(context));
  }

  #readChildren(
    reader: XmlReader,
    into: Record<string, unknown>,
    context: ReadContext,
    unrolled: UnrolledReader | undefined,
  ): void {
    const last = unrolled?.children(reader, into, context) ?? -1;
    if (reader.kind === "end" && unrolled?.complete(into)) return;
    new ChildReader(reader, context, this.#options).read(
      this.#model,
      into,
      last < 0 ? undefined : this.#model.slots[last],
    );
  }

  /** From a start tag, reads attributes and content, and moves past the end tag. */
  readElement(reader: XmlReader, into: Record<string, unknown>, context: ReadContext): void {
    const unrolled = this.#unrolledReader(context);
    if (unrolled) unrolled.attributes(reader, into, context);
    else for (const field of this.#attributes) this.#readAttribute(reader, field, into, context);
    if (this.#anyAttribute) {
      const others = reader.attributes.filter(
        (other) => !FOREIGN.has(other.namespace) && !this.#attributes.some(({ name }) => sameName(name, other)),
      );
      if (others.length > 0)
        into[this.#anyAttribute.key] = Object.fromEntries(others.map((other) => [formatName(other), other.value]));
    }
    const text = this.#text;
    if (text) {
      const { scope } = reader;
      const raw = at(text, () => reader.readValue());
      if (raw !== "" || !text.optional) parseInto(into, text, raw, scope, context);
      return;
    }
    reader.next();
    this.#readChildren(reader, into, context, unrolled);
    reader.next();
  }

  #readAttribute(reader: XmlReader, field: Field, into: Record<string, unknown>, context: ReadContext): void {
    const text = reader.attribute(field.name.localName, field.name.namespace) ?? this.#guess(reader, field, context);
    if (text !== undefined) parseInto(into, field, text, reader.scope, context);
    else if (field.optional) return;
    else if (context.departures) context.departures.breach(missing(field), field.key);
    else throw notSent(field);
  }

  #canUnroll(): boolean {
    const { mixed, rpc } = this.#options;
    const isSimple = ({ role, type }: Field): boolean => role === "anyAttribute" || type instanceof SimpleType;
    return !mixed && !rpc && this.#beside.every(isSimple) && canUnroll([...this.#beside, ...this.#model.fields]);
  }

  #unrolledReader({ departures, multiRefs }: ReadContext): UnrolledReader | undefined {
    if (departures || multiRefs) return undefined;
    if (this.#reader === undefined && this.#reads.count() && this.#canUnroll())
      this.#reader = unrollReader(this.#model, this.#attributes, this.#readAttribute.bind(this));
    return this.#reader;
  }

  #countWrite(): UnrolledWriter | undefined {
    if (!this.#writes.count() || !this.#canUnroll()) return undefined;
    this.#writer = unrollWriter({
      model: this.#model,
      beside: this.#beside,
      keys: this.#keys,
      parts: this.#options.parts === true,
      writeBeside: this.#writeBeside.bind(this),
    });
    return this.#writer;
  }

  /** In a reply, the attribute of another namespace that has a member's local name. */
  #guess(reader: XmlReader, { name, key }: Field, { watchful, departures }: ReadContext): string | undefined {
    if (!(watchful || departures) || this.#anyAttribute) return undefined;
    const found = reader.attributes.find(
      (other) =>
        other.localName === name.localName &&
        !FOREIGN.has(other.namespace) &&
        other.prefix !== "xml" &&
        !this.#attributes.some((field) => sameName(field.name, other)),
    );
    if (found && !departures) throw departed();
    if (found) departures?.note("is sent in another namespace", key);
    return found?.value;
  }

  #writeBeside(writer: XmlWriter, field: Field, value: Readonly<Record<string, unknown>>, context: WriteContext): void {
    const type = field.role === "anyAttribute" ? undefined : simpleOf(field);
    const member = field.valueIn(value);
    const { unchecked } = context;
    if (member === undefined) {
      if (!field.optional && !unchecked) throw new SerializationError("is missing", field.key);
      return;
    }
    at(field, () => {
      if (type === undefined) this.#writeOthers(writer, member);
      else if (field.role === "text") type[unchecked ? "writeUnchecked" : "writeContent"](writer, member);
      else
        writer.attribute(
          field.name,
          (unchecked ? type.forbiddenText(member, writer) : undefined) ?? type.format(member, writer),
        );
    });
  }

  #writeOthers(writer: XmlWriter, attributes: unknown): void {
    for (const [key, text] of Object.entries(asRecord(attributes))) {
      const split = key.lastIndexOf("}");
      const name = new XmlName(key.slice(split + 1), key.slice(1, Math.max(split, 1)));
      if (typeof text !== "string") throw within(key, mismatch("a string", text));
      if (this.#attributes.some((field) => sameName(field.name, name)))
        throw new SerializationError("has a member of its own in the contract. Give it there", key);
      writer.attribute(name, text);
    }
  }
}

function parseInto(
  into: Record<string, unknown>,
  field: Field,
  raw: XmlValue,
  scope: NamespaceScope,
  { departures }: ReadContext,
): void {
  const parse = (): unknown => parseMember(field, simpleOf(field), raw, scope, departures);
  const value = at(field, departures ? () => departures.within(field.key, parse) : parse);
  if (value !== undefined) into[field.key] = value;
}

function at<T>(field: Field, work: () => T): T {
  try {
    return work();
  } catch (thrown) {
    throw withinMember(field, thrown);
  }
}

function simpleOf({ type, key, role }: Field): SimpleType {
  if (type instanceof SimpleType) return type;
  throw new ConfigurationError(`The ${role} ${key} must have a simple type, not ${type.name.localName}.`);
}
