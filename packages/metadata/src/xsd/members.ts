// Turns particles into the members of an object, and chooses their keys.
import { type Field, Member, type MemberSpec, t } from "@indigojs/contract";
import { formatName } from "@indigojs/xml";
import { append, claimName, readableName } from "../names.ts";
import type { Particle } from "./particles.ts";

type Branches = ReadonlyMap<Particle, Particle>;

/** The keys of one object. Two elements share a key only where they are alike and lie in different branches. */
export class Keys {
  readonly #taken = new Set<string>().add("__proto__");
  readonly #claims = new Map<string, { key: string; particle: Particle; branches: Branches }[]>();

  /** @param fields Those that the object has already. */
  constructor(fields: readonly Field[] = []) {
    const all = [...fields];
    for (const field of all) {
      this.#taken.add(field.key);
      if (field.inline) all.push(...field.members);
    }
  }

  has(key: string): boolean {
    return this.#taken.has(key);
  }

  claim(name: string): string {
    return claimName(this.#taken, name);
  }

  forElement(particle: Particle & { kind: "element" }, branches: Branches): string {
    if (branches.size === 0) return this.claim(readableName(particle.name.localName));
    const claims = this.#claims.get(formatName(particle.name)) ?? [];
    const shares = (other: (typeof claims)[number]): boolean =>
      other.particle.kind === "element" &&
      other.particle.spec.type === particle.spec.type &&
      other.particle.max > 1 === particle.max > 1 &&
      [...branches].some(([choice, branch]) => (other.branches.get(choice) ?? branch) !== branch);
    const free = claims.find(({ key }) => claims.every((other) => other.key !== key || shares(other)));
    const key = free?.key ?? this.claim(readableName(particle.name.localName));
    append(this.#claims, formatName(particle.name), { key, particle, branches });
    return key;
  }
}

/** The members of the items of a sequence or a choice. */
export function membersOf(
  items: readonly Particle[],
  keys: Keys,
  choice?: Particle,
  outer: Branches = new Map(),
): Record<string, MemberSpec> {
  const members: Record<string, MemberSpec> = {};
  for (const particle of items) {
    const { min, max } = particle;
    const branches = choice ? new Map([...outer, [choice, particle]]) : outer;
    const repeated = max > 1 ? { min, max } : undefined;
    const optional = (min === 0 && !repeated) || undefined;
    if (particle.kind === "element") {
      const { name, spec } = particle;
      members[keys.forElement(particle, branches)] = new Member(spec.type, {
        nullable: spec.traits.nullable,
        default: spec.traits.default,
        documentation: spec.traits.documentation,
        annotations: spec.traits.annotations,
        repeated,
        optional,
        name: name.localName,
        namespace: name.namespace,
      });
    } else if (particle.kind === "any") {
      members[keys.claim("$any")] = new Member(t.anyElement(particle.options), { repeated, optional });
    } else {
      const { kind, label = "$items" } = particle;
      const own = kind === "choice" ? particle : undefined;
      const key = keys.claim(max > 1 ? label : `$${kind}`);
      const inner =
        max > 1 ? membersOf(particle.items, new Keys(), own) : membersOf(particle.items, keys, own, branches);
      members[key] = new Member(t[kind](inner), { repeated, optional });
    }
  }
  return members;
}
