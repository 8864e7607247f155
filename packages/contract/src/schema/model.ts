// The rules of a content model, apart from reading and writing: which keys it has, and which branch a value takes.
import { formatName, type QName } from "@indigojs/xml";
import { SerializationError } from "../errors.ts";
import type { Field } from "../types/field.ts";
import { keyTaken } from "../types/members.ts";
import type { AnyElementType } from "./groups.ts";

type Value = Readonly<Record<string, unknown>>;

/** A place for child elements: an element, a wildcard, or a group that repeats. */
export interface Slot {
  readonly field: Field;
  readonly index: number;
  /** The branch that it lies in, of each choice around it. */
  readonly branches: ReadonlyMap<Field, Field>;
  /** The model of one item of a group. */
  readonly item: ContentModel | undefined;
}

const NO_SLOTS: readonly Slot[] = [];

/** Whether two slots lie in different branches of one choice. */
export function exclude(a: Slot, b: Slot): boolean {
  if (a.branches.size === 0) return false;
  for (const [choice, branch] of a.branches) if ((b.branches.get(choice) ?? branch) !== branch) return true;
  return false;
}

/** The fields that hold a field's values in the object around it. */
export function leavesOf(field: Field): readonly Field[] {
  return field.inline ? field.members.flatMap(leavesOf) : [field];
}

function holds(field: Field, value: Value): boolean {
  const member = field.valueIn(value);
  return member !== undefined && !(field.traits.repeated && Array.isArray(member) && member.length === 0);
}

/** Whether a value has anything for a field. */
export function isPresent(field: Field, value: Value): boolean {
  return field.inline ? field.members.some((member) => isPresent(member, value)) : holds(field, value);
}

/** Whether a field may put nothing on the wire. */
export function mayBeEmpty(field: Field): boolean {
  if (field.optional || field.traits.repeated?.min === 0) return true;
  if (field.role === "sequence") return field.members.every(mayBeEmpty);
  return field.role === "choice" && (field.members.length === 0 || field.members.some(mayBeEmpty));
}

function isWhole(field: Field, value: Value): boolean {
  if (!isPresent(field, value)) return mayBeEmpty(field);
  return !(field.inline && field.role === "sequence") || field.members.every((member) => isWhole(member, value));
}

/** The branch of a choice that a value takes, or `undefined` when it rightly takes none. */
export function branchOf(branches: readonly Field[], value: Value): Field | undefined {
  const present = branches.filter((branch) => isPresent(branch, value));
  if (present.length === 1) return present[0];
  const keysOf = (fields: readonly Field[]) => [...new Set(fields.map((field) => field.key))];
  if (present.length === 0) {
    if (branches.length === 0 || branches.some(mayBeEmpty)) return undefined;
    throw new SerializationError(`needs one of ${keysOf(branches.flatMap(leavesOf)).slice(0, 20).join(", ")}`);
  }
  // Branches may share a key.
  const given = keysOf(present.flatMap(leavesOf).filter((field) => holds(field, value)));
  const covering = present.filter((branch) => given.every((key) => leavesOf(branch).some((leaf) => leaf.key === key)));
  const chosen = covering.find((branch) => isWhole(branch, value)) ?? covering[0];
  if (chosen) return chosen;
  throw new SerializationError(`has ${given.join(" and ")}, but its contract allows only one of them`);
}

/** The slots of some fields, for a reader that meets elements one by one. */
export class ContentModel {
  readonly kind: "choice" | "sequence";
  readonly fields: readonly Field[];
  readonly slots: Slot[] = [];
  readonly keys: Set<string> = new Set();
  readonly #byLocalName = new Map<string, Slot[]>();
  readonly #wild: Slot[] = [];

  constructor(fields: readonly Field[], group?: Field) {
    this.kind = group?.role === "choice" ? "choice" : "sequence";
    this.fields = fields;
    this.#add(fields, this.kind === "choice" ? group : undefined, new Map());
  }

  /** The slots that name an element. With `loose`, its namespace does not count. */
  named(name: QName, loose: boolean): readonly Slot[] {
    const slots = this.#byLocalName.get(name.localName) ?? NO_SLOTS;
    if (loose || slots.length === 0) return slots;
    const { field, item } = slots[0] as Slot;
    if (slots.length === 1 && !item) return field.name.namespace === name.namespace ? slots : NO_SLOTS;
    return slots.filter(({ field, item }) =>
      item ? item.named(name, false).length > 0 : field.name.namespace === name.namespace,
    );
  }

  /** The slots that take an element whatever its local name. */
  wild(namespace: string): readonly Slot[] {
    return this.#wild.filter(({ field, item }) =>
      item ? item.wild(namespace).length > 0 : (field.type as AnyElementType).accepts(namespace),
    );
  }

  #add(fields: readonly Field[], choice: Field | undefined, outer: Slot["branches"]): void {
    for (const field of fields) {
      const branches = choice ? new Map([...outer, [choice, field]]) : outer;
      if (field.inline) {
        this.#add(field.members, field.role === "choice" ? field : undefined, branches);
        continue;
      }
      const item =
        field.role === "choice" || field.role === "sequence" ? new ContentModel(field.members, field) : undefined;
      const slot = { field, index: this.slots.length, branches, item };
      const clashes = (other: Slot): boolean =>
        other.field.key === field.key &&
        !(exclude(slot, other) && formatName(other.field.name) === formatName(field.name));
      if (this.keys.has(field.key) && this.slots.some(clashes)) throw keyTaken(field.key);
      this.keys.add(field.key);
      this.slots.push(slot);
      if (field.role === "anyElement" || (item && item.#wild.length > 0)) this.#wild.push(slot);
      for (const name of item ? item.#byLocalName.keys() : field.role === "element" ? [field.name.localName] : []) {
        this.#byLocalName.set(name, [...(this.#byLocalName.get(name) ?? []), slot]);
      }
    }
  }
}

/** How content treats what lies beside its fields. */
export interface ContentOptions {
  readonly mixed?: boolean | undefined;
  /** Keeps unknown elements in `$unknown`, in place of skipping them. */
  readonly extensible?: boolean | undefined;
  /** Keys that the value may have beside the fields'. */
  readonly otherKeys?: readonly string[] | undefined;
  /** The fields are a message's parts, each with references of its own. */
  readonly parts?: boolean | undefined;
  /** The fields are the parts of an RPC, which toolkits name and qualify as they please. */
  readonly rpc?: boolean | undefined;
}
