import { leavesOf } from "../schema/model.ts";
import { AnyType } from "../types/any-type.ts";
import { ListType, MapType } from "../types/collections.ts";
import { DataContract } from "../types/data-contract.ts";
import { hasTag } from "../types/family.ts";
import type { Field } from "../types/field.ts";
import { isRecord } from "../types/members.ts";
import type { Type } from "../types/type.ts";
import { ElementFormat } from "./element-message.ts";
import { type MessageFormat, PartsFormat } from "./format.ts";

// Beyond this, encoding refuses the value anyway, with its path.
const MAX_DEPTH = 300;

/** Copies values without the properties that their types lack. What does not fit is left for encoding to refuse. */
class Projection {
  readonly #copies = new Map<Type, Map<unknown, Record<string, unknown>>>();

  value(type: Type, value: unknown, depth: number): unknown {
    if (typeof value !== "object" || value === null || depth > MAX_DEPTH) return value;
    const inner = (part: { type: Type }, item: unknown) => this.value(part.type.resolved, item, depth + 1);
    if (type instanceof ListType && Array.isArray(value)) return value.map((item) => inner(type.item, item));
    if (type instanceof MapType && value instanceof Map)
      return new Map(Array.from(value, ([key, item]) => [inner(type.key, key), inner(type.value, item)]));
    if (!isRecord(value)) return value;
    const family =
      type instanceof DataContract ? [type, ...type.derived] : type instanceof AnyType ? type.knownTypes : [];
    const { $type } = value;
    const actual = $type === undefined ? type : family.find(hasTag($type));
    if (actual instanceof DataContract) return actual.serializable ? value : this.#record(actual, value, depth);
    return actual && $type !== undefined ? { $type, value: inner(actual, value.value) } : value;
  }

  members(fields: readonly Field[], value: unknown, depth: number, into: Record<string, unknown> = {}): unknown {
    if (!isRecord(value)) return value;
    for (const field of fields.flatMap(leavesOf)) {
      const member = field.valueIn(value);
      const one = (item: unknown) =>
        field.members.length > 0
          ? this.members(field.members, item, depth + 1)
          : this.value(field.type, item, depth + 1);
      if (member !== undefined)
        into[field.key] = field.traits.repeated && Array.isArray(member) ? member.map(one) : one(member);
    }
    return into;
  }

  #record(type: DataContract, value: Record<string, unknown>, depth: number): unknown {
    const copies = this.#copies.get(type) ?? new Map<unknown, Record<string, unknown>>();
    this.#copies.set(type, copies);
    const known = copies.get(value);
    if (known) return known;
    // A derived contract's members stay, so that a missing $type is still an error, and does not lose them.
    const derived =
      value.$type === undefined ? type.derived.flatMap(({ ownFields }) => ownFields.flatMap(leavesOf)) : [];
    const kept = ["$type", type.mixed && "$text", type.extensible && "$unknown", ...derived.map(({ key }) => key)];
    const copy = Object.fromEntries(
      kept.flatMap((key) => (key && Object.hasOwn(value, key) ? [[key, value[key]]] : [])),
    );
    if (value.$type !== undefined) copy.$type = value.$type;
    copies.set(value, copy);
    return this.members(type.fields, value, depth, copy);
  }
}

/**
 * Returns a message's value without the properties that its contract does not declare, at any depth. It does not modify
 * the input.
 */
export function onlyMembers(format: MessageFormat, value: unknown): unknown {
  const projection = new Projection();
  if (format instanceof ElementFormat) {
    const content = projection.value(format.element.type, value, 0);
    return isRecord(content) && content !== value ? projection.members(format.headers, value, 0, content) : content;
  }
  if (!(format instanceof PartsFormat)) return value;
  if (!format.single) return projection.members([...format.body, ...format.headers], value, 0);
  const [only] = format.body;
  return only && (projection.members([only], { [only.key]: value }, 0) as Record<string, unknown>)[only.key];
}
