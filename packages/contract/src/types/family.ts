import { formatName, type QName, sameName, XmlName } from "@indigojs/xml";
import { mismatch, SerializationError } from "../errors.ts";
import { leavesOf } from "../schema/model.ts";
import type { Field } from "./field.ts";
import type { Type } from "./type.ts";

interface Relative<Contract> extends Type {
  readonly derived: readonly Contract[];
  readonly abstract: boolean;
  readonly fields: readonly Field[];
}

/** A contract with those that derive from it, indexed by `$type` and by `xsi:type`. */
export class Family<Contract extends Relative<Contract>> {
  /** Whether one of the derived contracts is in no namespace. */
  readonly hasUnqualified: boolean;
  readonly #base: Contract;
  readonly #types: readonly Contract[];
  readonly #byTag = new Map<unknown, Contract>();
  readonly #byLocalName = new Map<string, { readonly type: Contract; tag: string | undefined }[]>();
  #derivedKeys: Map<string, Contract[]> | undefined;

  constructor(base: Contract) {
    this.#base = base;
    this.#types = [base, ...base.derived];
    this.hasUnqualified = base.derived.some(({ name }) => name.namespace === "");
    for (const type of base.derived) {
      const { localName } = type.name;
      this.#byLocalName.set(localName, [{ type, tag: undefined }, ...(this.#byLocalName.get(localName) ?? [])]);
    }
  }

  /** Returns the contract that a `$type` names, or throws. */
  tagged(tag: unknown): Contract {
    let type = this.#byTag.get(tag);
    if (type === undefined) {
      type = findByTag(this.#types, tag);
      this.#byTag.set(tag, type);
    }
    return type;
  }

  /** Returns the derived contract of this name, with its `$type`. */
  named({ localName, namespace }: QName): { readonly type: Contract; readonly tag: string | undefined } | undefined {
    for (const found of this.#byLocalName.get(localName) ?? []) {
      if (found.type.name.namespace !== namespace) continue;
      found.tag ??= tagOf(this.#types, found.type);
      return found;
    }
    return undefined;
  }

  /** Throws for a value with no `$type` that has a member of a derived contract. */
  checkNotDerived(value: Record<string, unknown>): void {
    if (this.#base.abstract) return;
    this.#derivedKeys ??= this.#keysOfDerived();
    for (const key in value) {
      const owners = value[key] === undefined ? undefined : this.#derivedKeys.get(key);
      if (!owners) continue;
      const tags = owners.slice(0, 10).map((type) => JSON.stringify(tagOf(this.#types, type)));
      throw new SerializationError(
        `is not in the contract ${this.#base.name.localName}, but in one derived from it, and the value has no $type. Add $type: ${tags.join(" or ")}`,
        key,
      );
    }
  }

  #keysOfDerived(): Map<string, Contract[]> {
    const own = new Set(this.#base.fields.flatMap(leavesOf).map(({ key }) => key));
    const keys = new Map<string, Contract[]>();
    for (const type of this.#types.filter(({ abstract }) => !abstract))
      for (const { key } of type.fields.flatMap(leavesOf))
        if (!own.has(key)) keys.set(key, [...(keys.get(key) ?? []), type]);
    return keys;
  }
}

/**
 * An `xsi:type` can name a type in no namespace only if there is no default namespace, so the element then needs a
 * prefix.
 */
export function nameBeside(types: readonly Type[], name: XmlName): XmlName {
  const unqualified = name.namespace !== "" && types.some((type) => type.name.namespace === "");
  return unqualified ? new XmlName(name.localName, name.namespace, "e") : name;
}

/** Returns a contract's `$type` tag within a set of types: its name, plus its namespace if two share the name. */
export function tagOf(types: readonly Type[], type: Type): string {
  const { localName, namespace } = type.name;
  const shared = types.some(({ name }) => name.localName === localName && name.namespace !== namespace);
  return shared ? formatName(type.name) : localName;
}

/** Returns a test for the types that a `$type` tag names, by local name or by `{namespace}name`. */
export function hasTag(tag: unknown): (type: Type) => boolean {
  return ({ name }) => name.localName === tag || formatName(name) === tag;
}

/** Returns the type that a `$type` tag refers to. */
export function findByTag<T extends Type>(types: readonly T[], tag: unknown): T {
  const found = types.filter(hasTag(tag));
  const last = found.at(-1);
  if (last && found.every((type) => sameName(type.name, last.name))) return last;
  const { problem } = mismatch(
    `one of ${[...new Set(types.map((type) => tagOf(types, type)))].slice(0, 30).join(", ")}`,
    tag,
  );
  throw new SerializationError(problem, "$type");
}
