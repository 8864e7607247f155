// Code that reads the attributes and children of a complex type for as long as they are as its schema says.
import type { XmlReader } from "@indigojs/xml";
import { Code, literal } from "../types/code.ts";
import type { Field } from "../types/field.ts";
import type { ReadContext } from "../types/references.ts";
import { readChild } from "./child-reader.ts";
import { completeModel } from "./complete.ts";
import { type ContentModel, exclude, leavesOf, mayBeEmpty, type Slot } from "./model.ts";

type Value = Record<string, unknown>;
type Read<T> = (reader: XmlReader, into: Value, context: ReadContext) => T;

/** The usual case of reading a complex type. It has the same results and errors as the loops. */
export interface UnrolledReader {
  readonly attributes: Read<void>;
  /** Reads children for as long as they come in order, and returns the index of the last one's slot, or -1. */
  readonly children: Read<number>;
  /** Fills in what is absent, and returns false if anything may be missing. */
  complete(into: Value): boolean;
}

/** An expression for whether an object has anything for a field, as `isPresent` says. */
export function presence(field: Field, object: string): string {
  const tests = leavesOf(field).map(({ key, traits }) => {
    const member = `${object}[${literal(key)}]`;
    return `${member} !== undefined${traits.repeated ? ` && !(Array.isArray(${member}) && ${member}.length === 0)` : ""}`;
  });
  return `(${tests.join(" || ") || false})`;
}

/**
 * Generates code that runs the statements of the branch that an object has. `otherwise` runs if it has several
 * branches, or none when one is required.
 */
export function branching(
  branches: readonly Field[],
  object: string,
  statements: (branch: Field) => string,
  otherwise: string,
): string {
  const found = branches.map((branch, n) => `if ${presence(branch, object)} taken = taken === -1 ? ${n} : -2;`);
  const cases = branches.map((branch, n) => `case ${n}: { ${statements(branch)} break; }`);
  const none = branches.length === 0 || branches.some(mayBeEmpty) ? "case -1: break;" : "";
  return `{ let taken = -1; ${found.join("")} switch (taken) { ${cases.join("")} ${none} default: ${otherwise} } }`;
}

function completing(kind: string, fields: readonly Field[], certain: boolean): string {
  const one = (field: Field): string => {
    if (field.inline) {
      const inner = completing(field.role, field.members, certain && kind !== "choice" && !field.optional);
      return field.optional ? `if ${presence(field, "into")} { ${inner} }` : inner;
    }
    const member = `into[${literal(field.key)}]`;
    if (field.traits.orDefault || !mayBeEmpty(field)) return `if (${member} === undefined) return false;`;
    return field.traits.repeated && certain ? `if (${member} === undefined) ${member} = [];` : "";
  };
  return kind === "choice" ? branching(fields, "into", one, "return false;") : fields.map(one).join("");
}

class ReaderCode {
  readonly code = new Code();
  readonly functions: string[] = [];
  readonly #model: ContentModel;

  constructor(model: ContentModel) {
    this.#model = model;
  }

  /** Statements that read the slots in their order, and keep the last one's index in `last`. */
  slots(model: ContentModel): string {
    const { code } = this;
    const each = model.slots.map((slot) => {
      if (!this.#isSure(slot)) return "";
      // Outside a group that repeats, a child is taken even if it lies in another branch than the last.
      const excluded = [false, ...model.slots.map((other) => model !== this.#model && exclude(slot, other))];
      const follows = excluded.includes(true) ? ` && !${code.constant(excluded)}[last + 1]` : "";
      const { field, item, index } = slot;
      const { repeated } = field.traits;
      const isAt = item
        ? namesOf(item)
            .map((leaf) => code.isAt(leaf))
            .join(" || ") || "false"
        : code.isAt(field);
      const read = item ? `member = ${this.#item(item)}(reader, context);` : this.#element(field);
      const store = `into[${literal(field.key)}]`;
      const take = repeated
        ? `const items = ${store} = [];
          do { ${code.at(field)} index = items.length; ${read} items.push(member); index = -1; ${code.next} }
          while ((${isAt}) && items.length < ${code.constant(repeated.max)});`
        : `${code.at(field)} ${read} ${store} = member; ${code.next}`;
      return `if ((${isAt})${follows}) { ${take} last = ${index}; }`;
    });
    return `let name, last = -1; ${code.guarded(code.next + each.join("\n"))}`;
  }

  /** Whether no other place in the content can take the slot's elements. */
  #isSure({ field, item }: Slot): boolean {
    if (item) return item.slots.every((slot) => this.#isSure(slot));
    const { localName } = field.name;
    return (
      field.role === "element" && namesOf(this.#model).filter(({ name }) => name.localName === localName).length === 1
    );
  }

  #element(field: Field): string {
    const { code } = this;
    if (field.traits.default === undefined) return code.read(field);
    return `member = ${code.constant(readChild)}(reader, ${code.constant(field)}, context);`;
  }

  /** Adds a function that reads one round of a group, and returns its name. */
  #item(model: ContentModel): string {
    const { code } = this;
    const slots = this.slots(model);
    const name = `item${this.functions.length}`;
    this.functions.push(`
      const ${name}Complete = (into) => { ${completing(model.kind, model.fields, true)} return true; };
      const ${name} = (reader, context) => {
        const into = {};
        ${slots}
        if (!${name}Complete(into)) ${code.constant(completeModel)}(${code.constant(model)}, into, context);
        return into;
      };`);
    return name;
  }
}

function namesOf(model: ContentModel): Field[] {
  return model.slots.flatMap(({ field, item }) => (item ? namesOf(item) : field.role === "element" ? [field] : []));
}

/** @param absent Called for an attribute that is absent, if that may matter. */
export function unrollReader(
  model: ContentModel,
  attributes: readonly Field[],
  absent: (reader: XmlReader, field: Field, into: Value, context: ReadContext) => void,
): UnrolledReader | undefined {
  const reading = new ReaderCode(model);
  const { code } = reading;
  const children = reading.slots(model);
  const reads = attributes.map((field) => {
    const { key, name, type, optional } = field;

    return `
      at = -1; member = reader.attribute(${literal(name.localName)}, ${literal(name.namespace)});
      if (member !== undefined) { ${code.at(field)} into[${literal(key)}] = ${code.constant(type)}.parse(member, reader.scope); others--; }
      else if (${optional ? "others > 0 && context.watchful" : true}) ${code.constant(absent)}(reader, ${code.constant(field)}, into, context);`;
  });
  return code.compileShared(`(() => {
    ${reading.functions.join("")}
    return {
      attributes(reader, into, context) { let others = reader.attributes.length; ${code.guarded(reads.join(""))} },
      children(reader, into, context) { ${children} return last; },
      complete(into) { ${completing(model.kind, model.fields, true)} return true; },
    };
  })()`);
}
