import { formatName, valueToText, XmlElement, type XmlReader, XSI_NAMESPACE } from "@indigojs/xml";
import { SerializationError, within, withinMember } from "../errors.ts";
import type { Field } from "../types/field.ts";
import { notSent } from "../types/members.ts";
import type { ReadContext } from "../types/references.ts";
import { SimpleType } from "../types/simple.ts";
import { readValue } from "../types/type.ts";
import { absentValue } from "../types/zero.ts";
import type { ContentOptions } from "./model.ts";
import { branchOf, type ContentModel, exclude, isPresent, mayBeEmpty, type Slot } from "./model.ts";

type Value = Record<string, unknown>;

const SOAP12_RPC = "http://www.w3.org/2003/05/soap-rpc";

/** Reads the children of one element. They may come in any order, but for those of a group that repeats. */
export class ChildReader {
  readonly #reader: XmlReader;
  readonly #context: ReadContext;
  readonly #rpc: boolean;
  readonly #encoded: boolean;
  readonly #texts: string[] | undefined;
  #count = 0;

  constructor(reader: XmlReader, context: ReadContext, { mixed, rpc = false }: ContentOptions) {
    this.#reader = reader;
    this.#context = context;
    this.#rpc = rpc;
    this.#encoded = context.multiRefs !== undefined;
    this.#texts = mixed ? [] : undefined;
  }

  read(model: ContentModel, into: Value): void {
    const reader = this.#reader;
    let last: Slot | undefined;
    while (this.#atChild()) {
      const named = model.named(reader, this.#rpc || this.#encoded);
      const slot =
        this.#ahead(named, last, into) ??
        named.find(({ field }) => hasRoom(field, into)) ??
        this.#ahead(model.wild(reader.namespace), last, into) ??
        // A server that sends more than its schema's bound loses nothing by it.
        [...named, ...model.wild(reader.namespace)].find(({ field }) => field.traits.repeated) ??
        this.#soleResult(model, into);
      if (slot) this.#take(slot, into);
      else if (named[0]) throw new SerializationError("occurs twice", named[0].field.key);
      else reader.skip();
      last = slot ?? last;
    }
    this.#complete(model.kind, model.fields, into, true);
    if (this.#texts?.length) into.$text = Array.from(this.#texts, (text) => text ?? "");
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
    return slots.find(
      (slot) => (!last || (slot.index >= last.index && !exclude(slot, last))) && hasRoom(slot.field, into),
    );
  }

  // SOAP 1.1, section 7.1: the name of the return value is not significant.
  #soleResult({ slots }: ContentModel, into: Value): Slot | undefined {
    const [slot] = slots;
    const fits = this.#rpc && this.#reader.namespace !== SOAP12_RPC && slot?.field.key === "result";
    return fits && hasRoom(slot.field, into) ? slot : undefined;
  }

  #take({ field, item }: Slot, into: Value): void {
    const items = field.traits.repeated ? ((field.valueIn(into) as unknown[] | undefined) ?? []) : undefined;
    try {
      const value = item ? this.#item(item) : this.#child(field);
      items?.push(value);
      if (items || value !== undefined) into[field.key] = items ?? value;
    } catch (thrown) {
      throw withinMember(field, items ? within(items.length, thrown) : thrown);
    }
  }

  /** One round of a group. It ends at the first element that cannot follow in order. */
  #item(model: ContentModel): Value {
    const reader = this.#reader;
    const value: Value = {};
    const before = this.#count;
    let last: Slot | undefined;
    while (this.#atChild()) {
      const named = model.named(reader, this.#encoded);
      const slot = this.#ahead(named.length > 0 ? named : model.wild(reader.namespace), last, value);
      if (!slot) break;
      this.#take(slot, value);
      last = slot;
    }
    if (this.#count === before) throw new SerializationError(`cannot begin with ${formatName(reader)}`);
    this.#complete(model.kind, model.fields, value, true);
    return value;
  }

  #child(field: Field): unknown {
    const reader = this.#reader;
    this.#count++;
    if (field.role === "anyElement") return XmlElement.read(reader);
    const { type, traits } = field;
    const holdsText = () => !reader.attribute("nil", XSI_NAMESPACE) && !this.#context.multiRefs?.hrefOf(reader);
    if (traits.default !== undefined && type instanceof SimpleType && holdsText()) {
      const { scope } = reader;
      const raw = reader.readValue();
      return type.parse(raw === "" ? traits.default : raw, scope);
    }
    // SOAP encoding makes no difference between nil and absent.
    const asAbsent = this.#encoded && field.optional && !field.nullable;
    const value = readValue(reader, type, field.nullable || asAbsent, this.#context);
    return asAbsent ? (value ?? undefined) : value;
  }

  /** Checks that nothing is missing. An element that repeats gets its empty array unless it lies in a branch. */
  #complete(kind: string, fields: readonly Field[], into: Value, certain: boolean): void {
    const branch = kind === "choice" ? branchOf(fields, into) : undefined;
    for (const field of kind === "choice" ? (branch ? [branch] : []) : fields) {
      if (field.inline) {
        if (!field.optional || isPresent(field, into))
          this.#complete(field.role, field.members, into, certain && kind !== "choice" && !field.optional);
        continue;
      }
      if (field.valueIn(into) !== undefined) continue;
      if (absentValue(field) !== undefined) {
        if (certain) into[field.key] = absentValue(field);
      } else if (mayBeEmpty(field)) {
        if (field.traits.repeated && certain) into[field.key] = [];
      } else if (this.#encoded && field.nullable && !field.traits.repeated) {
        into[field.key] = null;
      } else {
        throw notSent(field);
      }
    }
  }
}

function hasRoom(field: Field, value: Value): boolean {
  const held = field.valueIn(value);
  return (
    held === undefined ||
    (field.traits.repeated !== undefined && (held as unknown[]).length < field.traits.repeated.max)
  );
}
