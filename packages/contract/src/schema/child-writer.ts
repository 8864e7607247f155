import { XmlElement, type XmlWriter } from "@indigojs/xml";
import { mismatch, SerializationError, within, withinMember } from "../errors.ts";
import type { Field } from "../types/field.ts";
import { asRecord, checkKeys } from "../types/members.ts";
import type { WriteContext } from "../types/references.ts";
import { writeElement } from "../types/type.ts";
import { branchOf, type ContentModel, isPresent, mayBeEmpty } from "./model.ts";

type Value = Readonly<Record<string, unknown>>;

/** Writes the children of one element, in the schema's order. */
export class ChildWriter {
  readonly #writer: XmlWriter;
  readonly #context: WriteContext;
  readonly #texts: readonly string[];
  readonly #parts: boolean;
  #count = 0;

  constructor(writer: XmlWriter, context: WriteContext, texts: readonly string[], parts: boolean) {
    this.#writer = writer;
    this.#context = context;
    this.#texts = texts;
    this.#parts = parts;
  }

  write(model: ContentModel, value: Value): void {
    this.writeGroup(model, model.kind, model.fields, value);
    for (let index = this.#count; index < this.#texts.length; index++) this.#writer.text(this.#texts[index] as string);
  }

  writeGroup(model: ContentModel, kind: string, fields: readonly Field[], value: Value): void {
    for (const field of kind === "choice" ? this.#branches(fields, value) : fields) {
      if (field.inline) {
        if (!field.optional || isPresent(field, value)) this.writeGroup(model, field.role, field.members, value);
        continue;
      }
      try {
        this.#member(model, field, field.valueIn(value));
      } catch (thrown) {
        throw withinMember(field, thrown);
      }
    }
  }

  #branches(fields: readonly Field[], value: Value): readonly Field[] {
    try {
      const branch = branchOf(fields, value);
      return branch ? [branch] : [];
    } catch (thrown) {
      if (!this.#context.unchecked) throw thrown;
      return fields;
    }
  }

  #member(model: ContentModel, field: Field, member: unknown): void {
    if (member === undefined) {
      if (field.omissible || this.#context.unchecked || mayBeEmpty(field)) return;
      throw new SerializationError("is missing");
    }
    const { repeated } = field.traits;
    if (!repeated) {
      this.#child(field, member);
      return;
    }
    if (!Array.isArray(member)) throw mismatch("an array", member);
    const { min, max } = repeated;
    const isOutOfBounds = member.length > max || (member.length < min && !(member.length === 0 && mayBeEmpty(field)));
    if (isOutOfBounds && !this.#context.unchecked) {
      const bound = member.length > max ? `at most ${max}` : `at least ${min}`;
      throw new SerializationError(`has ${member.length} items, but must have ${bound}`);
    }
    const item = field.members.length > 0 ? model.slots.find((slot) => slot.field === field)?.item : undefined;
    for (let index = 0; index < member.length; index++) {
      try {
        if (item) {
          const record = asRecord(member[index]);
          checkKeys(record, item.keys);
          this.writeGroup(item, item.kind, item.fields, record);
        } else {
          this.#child(field, member[index]);
        }
      } catch (thrown) {
        throw within(index, thrown);
      }
    }
  }

  #child(field: Field, member: unknown): void {
    const text = this.#count < this.#texts.length ? this.#texts[this.#count++] : undefined;
    if (text) this.#writer.text(text);
    if (this.#parts) this.#context.reset();
    if (field.role === "element")
      writeElement(this.#writer, field.name, field.type, field.nullable, member, this.#context);
    else if (member instanceof XmlElement) member.write(this.#writer);
    else throw mismatch("an XmlElement", member);
  }
}
