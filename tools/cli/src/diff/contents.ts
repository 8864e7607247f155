import type { AnyType, DataContract, Type } from "@indigojs/contract";
import { formatName, sameName } from "@indigojs/xml";
import { canRead, describeChange } from "./simple-values.ts";
import { type Slot, slotsOf, textSlots } from "./slots.ts";

type Content = Slot["content"];

/** Takes a difference. */
export type Report = (path: string, message: string, breaking: boolean) => void;

const isType = (content: Content): content is Type => !Array.isArray(content);
const isText = (content: Content): content is Type =>
  isType(content) && ("parse" in content || content.kind === "stream");
const idOf = ({ role, name }: Slot): string => `${role} ${formatName(name)}`;
const kindOf = (content: Content): string => (isType(content) ? content.name.localName : "a record");

/** Slots by their names. One that repeats a name, as a derived type's may, gets a number. */
function byName(slots: readonly Slot[]): Map<string, Slot> {
  const map = new Map<string, Slot>();
  for (const slot of slots) {
    let id = idOf(slot);
    while (map.has(id)) id += "+";
    map.set(id, slot);
  }
  return map;
}

/**
 * Compares what one message holds under the old contract and under the new. Each pair of types is compared once, at
 * its shortest path.
 */
export class ContentComparison {
  readonly #oldWrites: boolean;
  readonly #report: Report;
  readonly #queue: [path: string, old: Content, fresh: Content][] = [];
  readonly #seen = new Map<Content, Set<Content>>();

  /** @param oldWrites Whether the old client sends the message. Otherwise it reads what the new service sends. */
  constructor(oldWrites: boolean, report: Report) {
    this.#oldWrites = oldWrites;
    this.#report = report;
  }

  run(path: string, old: Content, fresh: Content): void {
    this.#queue.push([path, old, fresh]);
    for (const [at, before, after] of this.#queue) this.#compare(at, before, after);
  }

  /** The writer's and the reader's, of the old and the new. */
  #roles<T>(old: T, fresh: T): [writer: T, reader: T] {
    return this.#oldWrites ? [old, fresh] : [fresh, old];
  }

  #compare(path: string, old: Content, fresh: Content): void {
    if (isText(old) && isText(fresh)) {
      if (!canRead(old, fresh) || !canRead(fresh, old))
        this.#report(path, describeChange(old, fresh), !canRead(...this.#roles(old, fresh)));
      return;
    }
    const seen = this.#seen.get(old) ?? new Set();
    if (seen.has(fresh)) return;
    this.#seen.set(old, seen.add(fresh));
    const [before, after] = [old, fresh].map((content) =>
      isText(content) ? textSlots(content) : isType(content) ? slotsOf(content) : content,
    );
    const holdsText = (slots: readonly Slot[] | undefined) => slots?.some(({ role }) => role === "text");
    if (before && after && (!(isText(old) || isText(fresh)) || (holdsText(before) && holdsText(after))))
      this.#slots(path, before, after);
    else if (before || after || !sameName((old as Type).name, (fresh as Type).name)) {
      this.#report(path, `changes from ${kindOf(old)} to ${kindOf(fresh)}`, true);
      return;
    }
    this.#variants(path, old as Partial<DataContract & AnyType>, fresh as Partial<DataContract & AnyType>);
  }

  /** The types that may stand in a type's place. They travel with their names. */
  #variants(path: string, old: Partial<DataContract & AnyType>, fresh: Partial<DataContract & AnyType>): void {
    const [before, after] = [old, fresh].map((type) => {
      const variants: readonly Type[] = type.derived ?? type.knownTypes ?? [];
      return new Map(
        variants.filter((each) => !(each as DataContract).abstract).map((each) => [formatName(each.name), each]),
      );
    }) as [Map<string, Type>, Map<string, Type>];
    for (const [name, type] of before) {
      const other = after.get(name);
      if (other) this.#queue.push([`${path}<${type.name.localName}>`, type, other]);
      else this.#report(path, `can no longer be a ${name}`, this.#oldWrites);
    }
    for (const name of after.keys())
      if (!before.has(name)) this.#report(path, `can now be a ${name}`, !this.#oldWrites);
    if (!old.abstract !== !fresh.abstract)
      this.#report(
        path,
        fresh.abstract ? "becomes abstract" : "is no longer abstract",
        this.#roles(old, fresh)[1].abstract === true,
      );
    if (!old.isReference !== !fresh.isReference)
      this.#report(path, fresh.isReference ? "now keeps references" : "no longer keeps references", false);
  }

  #slots(path: string, oldSlots: readonly Slot[], newSlots: readonly Slot[]): void {
    const [before, after] = [byName(oldSlots), byName(newSlots)];
    const added = new Set([...after].flatMap(([id, slot]) => (before.has(id) ? [] : slot)));
    const pairs: [old: Slot, fresh: Slot][] = [];
    for (const [id, old] of before) {
      const at = path + old.step;
      const fresh =
        after.get(id) ??
        [...added].find(({ step, name }) => step === old.step || name.localName === old.name.localName);
      if (!fresh) this.#report(at, `${labelOf(old)} is removed`, !this.#oldWrites || !absorbs(newSlots, old));
      else if (added.delete(fresh)) this.#report(at, `${labelOf(old)} becomes ${labelOf(fresh)}`, true);
      else pairs.push([old, fresh]);
    }
    for (const slot of added) {
      // An old reader passes over what it does not know, unless that takes the place of something that it needs.
      const displaces =
        slot.choice && pairs.some(([old, fresh]) => fresh.choice?.group === slot.choice?.group && old.choice?.required);
      const isNeeded =
        slot.min > 0 ||
        (slot.choice?.required === true && !pairs.some(([, fresh]) => fresh.choice?.group === slot.choice?.group));
      this.#report(
        path + slot.step,
        `${labelOf(slot)} is added${isNeeded ? ", and is required" : ""}`,
        this.#oldWrites ? isNeeded : displaces === true,
      );
    }
    for (const [old, fresh] of pairs) this.#pair(path + old.step, old, fresh);
    this.#arrangement(path, pairs, newSlots);
  }

  #pair(path: string, old: Slot, fresh: Slot): void {
    const [writer, reader] = this.#roles(old, fresh);
    const lacks = writer.mayLack && !(writer.isUsual && !this.#oldWrites);
    if (old.min !== fresh.min) {
      const change =
        fresh.min === 0
          ? "becomes optional"
          : old.min === 0
            ? "becomes required"
            : `must occur ${fresh.min} times, not ${old.min}`;
      this.#report(path, change, (lacks ? 0 : Math.max(writer.min, 1)) < reader.min);
    }
    if (old.max !== fresh.max) {
      const times = (max: number) => (max === 1 ? "once" : max === Infinity ? "any number of times" : `${max} times`);
      this.#report(path, `may occur ${times(fresh.max)}, and could ${times(old.max)}`, writer.max > reader.max);
    }
    if (old.nullable !== fresh.nullable)
      this.#report(path, fresh.nullable ? "may now be nil" : "may no longer be nil", writer.nullable);
    this.#queue.push([path, old.content, fresh.content]);
  }

  /** The order of the elements, and which exclude each other. */
  #arrangement(path: string, pairs: readonly [Slot, Slot][], newSlots: readonly Slot[]): void {
    const excludes = (a: Slot, b: Slot) =>
      a.choice !== undefined && a.choice.group === b.choice?.group && a.choice.branch !== b.choice.branch;
    const places = new Map(newSlots.map((slot, index) => [slot, index]));
    const ordered = pairs.filter((pair) => !this.#roles(...pair)[1].floats);
    // .NET's serializers read in order, and silently lose a member that comes too early.
    const index = ordered.findIndex(([old, fresh], at) => {
      const [previous, its] = ordered[at - 1] ?? [];
      return (
        previous &&
        its &&
        (places.get(its) ?? 0) > (places.get(fresh) ?? 0) &&
        !excludes(this.#roles(old, fresh)[0], this.#roles(previous, its)[0])
      );
    });
    if (index > 0)
      this.#report(
        path + ordered[index]?.[0].step,
        `now comes before ${ordered[index - 1]?.[0].name.localName}, and .NET reads members in order`,
        true,
      );
    const roles = pairs.map((pair) => this.#roles(...pair));
    for (const [writer, reader] of roles.filter(([, each]) => each.choice)) {
      const [other] = roles.find(([its, theirs]) => excludes(reader, theirs) && !excludes(writer, its)) ?? [];
      if (other)
        this.#report(
          path + writer.step,
          `and ${other.name.localName} may be sent together, but are read as a choice`,
          true,
        );
      else if (reader.choice?.required && writer.choice && !writer.choice.required)
        this.#report(path + writer.step, "lies in a choice that may be left out, but is read as required", true);
    }
  }
}

/** Whether a wildcard keeps what has no slot of its own any more. */
function absorbs(slots: readonly Slot[], { role }: Slot): boolean {
  return slots.some(
    (slot) =>
      (role === "element" && slot.role === "anyElement") || (role === "attribute" && slot.role === "anyAttribute"),
  );
}

function labelOf({ role, name }: Slot): string {
  return role === "text" ? "the text" : role.startsWith("any") ? "the wildcard" : `the ${role} ${formatName(name)}`;
}
