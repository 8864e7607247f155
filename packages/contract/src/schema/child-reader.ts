import {
  formatName,
  type NamespaceScope,
  type QName,
  valueToText,
  XmlElement,
  type XmlReader,
  type XmlValue,
  XSI_NAMESPACE,
} from "@indigojs/xml";
import { SerializationError, within, withinMember } from "../errors.ts";
import { type Departures, departed, NO_VALUE } from "../types/departures.ts";
import type { Field } from "../types/field.ts";
import type { UnknownMember } from "../types/members.ts";
import type { ReadContext } from "../types/references.ts";
import { SimpleType } from "../types/simple.ts";
import { inPlaceOfValue, readValue } from "../types/type.ts";
import { completeModel } from "./complete.ts";
import { type ContentModel, type ContentOptions, exclude, type Slot } from "./model.ts";

type Value = Record<string, unknown>;

const SOAP12_RPC = "http://www.w3.org/2003/05/soap-rpc";

/** Reads the children of one element. They may come in any order, but for those of a group that repeats. */
export class ChildReader {
  readonly #reader: XmlReader;
  readonly #context: ReadContext;
  readonly #rpc: boolean;
  readonly #encoded: boolean;
  readonly #texts: string[] | undefined;
  readonly #extensible: boolean;
  #count = 0;
  /** The members that were taken from another namespace, each with the error if that failed. */
  #guessed: Map<Field, { readonly name: QName; readonly error: unknown }> | undefined;
  #firstUnknown: QName | undefined;

  constructor(reader: XmlReader, context: ReadContext, { mixed, rpc = false, extensible = false }: ContentOptions) {
    this.#extensible = extensible;
    this.#reader = reader;
    this.#context = context;
    this.#rpc = rpc;
    this.#encoded = context.multiRefs !== undefined;
    this.#texts = mixed ? [] : undefined;
  }

  /** @param read The slot of the last child that has been read already. */
  read(model: ContentModel, into: Value, read?: Slot): void {
    const reader = this.#reader;
    let last = read;
    if (last) this.#count++;
    while (this.#atChild()) {
      const named = model.named(reader, this.#rpc || this.#encoded);
      // What was guessed gives way to the real thing.
      if (this.#guessed) for (const { field } of named) if (this.#guessed.delete(field)) delete into[field.key];
      const slot =
        this.#ahead(named, last, into) ??
        named.find(({ field }) => hasRoom(field, into)) ??
        this.#ahead(model.wild(reader.namespace), last, into) ??
        // A server that sends more than its schema's bound loses nothing by it.
        [...named, ...model.wild(reader.namespace)].find(({ field }) => field.traits.repeated) ??
        this.#soleResult(model, into);
      if (slot) this.#take(slot, into);
      else if (named[0]) this.#repeated(named[0].field, into);
      else if (!this.#guess(model, into)) this.#passOver(into, last);
      last = slot ?? last;
    }
    this.#finish(model, into);
    if (this.#texts?.length) into.$text = Array.from(this.#texts, (text) => text ?? "");
  }

  #repeated(field: Field, into: Value): void {
    const { key } = field;
    const { departures } = this.#context;
    if (!departures) throw new SerializationError("occurs twice", key);
    const list = field.valueIn(into);
    if (field.type.kind === "list" && Array.isArray(list)) {
      departures.note("occurs twice, and is read as one list", key);
      const rest: Value = {};
      this.#take({ field, item: undefined }, rest);
      // A reference may give the same list again.
      if (rest[key] !== list) for (const item of (rest[key] ?? []) as unknown[]) list.push(item);
      return;
    }
    // .NET's serializers keep the first too.
    departures.note("occurs twice, and only the first is read", key);
    this.#reader.skip();
  }

  /** In a reply, takes an element of the wrong namespace for the one member that has its local name. */
  #guess(model: ContentModel, into: Value): boolean {
    const reader = this.#reader;
    const { watchful, departures } = this.#context;
    const [slot, ...others] = watchful || departures ? model.named(reader, true) : [];
    if (!slot || others.some(({ field }) => field.key !== slot.field.key)) return false;
    if (!departures) throw departed();
    const { field } = slot;
    const earlier = this.#guessed?.get(field);
    if (earlier?.error || (!earlier && field.valueIn(into) !== undefined)) return false;
    if (!hasRoom(field, into) && !field.traits.repeated) {
      this.#repeated(field, into);
      return true;
    }
    const { localName, namespace, depth } = reader;
    let error: unknown;
    try {
      this.#take(slot, into);
    } catch (thrown) {
      if (!(thrown instanceof SerializationError)) throw thrown;
      // It may be an extension that only shares the name. That is known when the member itself follows.
      error = thrown;
      while (reader.depth > depth || (reader.depth === depth && reader.kind !== "start")) reader.next();
    }
    this.#guessed ??= new Map();
    this.#guessed.set(field, { name: { localName, namespace }, error });
    return true;
  }

  #passOver(into: Value, last: Slot | undefined): void {
    const reader = this.#reader;
    this.#firstUnknown ??= { localName: reader.localName, namespace: reader.namespace };
    if (!this.#extensible) {
      reader.skip();
      return;
    }
    into.$unknown ??= [];
    (into.$unknown as UnknownMember[]).push({ after: last?.field.key, element: XmlElement.read(reader) });
    if (this.#context.departures) this.#context.departures.values++;
  }

  #finish(model: ContentModel, into: Value): void {
    const { watchful, departures } = this.#context;
    for (const [{ key }, { name, error }] of this.#guessed ?? []) {
      if (error) throw error;
      departures?.note(`is sent in another namespace, as ${name.namespace ? "" : "{}"}${formatName(name)}`, key);
    }
    const unknown = this.#count === 0 && model.slots.length > 0 ? this.#firstUnknown : undefined;
    if (unknown && watchful) throw departed();
    const stranger = unknown && departures?.stranger(unknown);
    try {
      completeModel(model, into, this.#context);
    } catch (thrown) {
      throw stranger ?? thrown;
    }
  }

  #atChild(): boolean {
    const reader = this.#reader;
    const texts = this.#texts;
    for (; texts && reader.kind === "text"; reader.next())
      texts[this.#count] = (texts[this.#count] ?? "") + valueToText(reader.value);
    return reader.moveToElement();
  }

  /** The first slot that can follow the last one in the schema's order. */
  #ahead(slots: readonly Slot[], last: Slot | undefined, into: Value): Slot | undefined {
    for (const slot of slots)
      if ((!last || (slot.index >= last.index && !exclude(slot, last))) && hasRoom(slot.field, into)) return slot;
    return undefined;
  }

  // SOAP 1.1, section 7.1: the name of the return value is not significant.
  #soleResult({ slots }: ContentModel, into: Value): Slot | undefined {
    const [slot] = slots;
    const fits = this.#rpc && this.#reader.namespace !== SOAP12_RPC && slot?.field.key === "result";
    return fits && hasRoom(slot.field, into) ? slot : undefined;
  }

  #take({ field, item }: Pick<Slot, "field" | "item">, into: Value): void {
    const items = field.traits.repeated ? ((field.valueIn(into) as unknown[] | undefined) ?? []) : undefined;
    try {
      const { departures } = this.#context;
      const value = departures
        ? departures.within(items ? `${field.key}[]` : field.key, () => this.#one(field, item))
        : this.#one(field, item);
      items?.push(value ?? null);
      if (items || value !== undefined) into[field.key] = items ?? value;
    } catch (thrown) {
      throw withinMember(field, items ? within(items.length, thrown) : thrown);
    }
  }

  #one(field: Field, item: ContentModel | undefined): unknown {
    if (item) return this.#item(item);
    this.#count++;
    return readChild(this.#reader, field, this.#context);
  }

  /** One round of a group. It ends at the first element that cannot follow in order. */
  #item(model: ContentModel): Value {
    const reader = this.#reader;
    const value: Value = {};
    const before = this.#count;
    let last: Slot | undefined;
    while (this.#atChild()) {
      const named = model.named(reader, this.#encoded);
      const exact = named.length > 0 ? named : model.wild(reader.namespace);
      const { departures } = this.#context;
      const slot = this.#ahead(exact.length === 0 && departures ? model.named(reader, true) : exact, last, value);
      if (!slot) break;
      if (exact.length === 0) departures?.note("is sent in another namespace", slot.field.key);
      this.#take(slot, value);
      last = slot;
    }
    if (this.#count === before) throw new SerializationError(`cannot begin with ${formatName(reader)}`);
    completeModel(model, value, this.#context);
    return value;
  }
}

/** Reads one element of a field. */
export function readChild(reader: XmlReader, field: Field, context: ReadContext): unknown {
  const { departures, multiRefs } = context;
  if (field.role === "anyElement") {
    if (departures) departures.values++;
    return XmlElement.read(reader);
  }
  const { type, traits } = field;
  const holdsText = () => !reader.attribute("nil", XSI_NAMESPACE) && !multiRefs?.hrefOf(reader);
  if (traits.default !== undefined && type instanceof SimpleType && holdsText()) {
    const { scope } = reader;
    const raw = reader.readValue();
    return parseMember(field, type, raw === "" ? traits.default : raw, scope, departures);
  }
  // SOAP encoding makes no difference between nil and absent.
  const asAbsent = multiRefs !== undefined && field.optional && !field.nullable;
  const value = readValue(reader, type, field.nullable || asAbsent, context, field.optional);
  return asAbsent ? (value ?? undefined) : value;
}

/** The value of an attribute, a text or an element with a default. */
export function parseMember(
  { nullable, optional }: Field,
  type: SimpleType,
  raw: XmlValue,
  scope: NamespaceScope,
  departures: Departures | undefined,
): unknown {
  if (!departures) return type.parse(raw, scope);
  departures.values++;
  const value = type.parseDeparting(raw, scope, departures);
  return value === NO_VALUE ? inPlaceOfValue(departures, nullable, optional) : value;
}

function hasRoom(field: Field, value: Value): boolean {
  const held = field.valueIn(value);
  return (
    held === undefined ||
    (field.traits.repeated !== undefined && (held as unknown[]).length < field.traits.repeated.max)
  );
}
