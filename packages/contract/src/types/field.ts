import { ConfigurationError } from "@indigojs/core";
import { markSensitive } from "@indigojs/core/diagnostics";
import { XmlName } from "@indigojs/xml";
import { MemberSpec, type MemberTraits, type Type } from "./type.ts";

/** A type's members, by key. */
export type Members = Readonly<Record<string, MemberSpec>>;

/** The kind of XML that a member is serialized as. */
export type FieldRole = "element" | "attribute" | "text" | "choice" | "sequence" | "anyElement" | "anyAttribute";

const NO_FIELDS: readonly Field[] = [];
const NAMELESS: ReadonlySet<string> = new Set(["text", "choice", "sequence", "anyElement", "anyAttribute"]);

/** A resolved member: its key in the JavaScript value, and its XML name. */
export class Field {
  readonly key: string;
  readonly role: FieldRole;
  /** The members of a choice or a sequence. */
  readonly members: readonly Field[];
  /** The name of the element or attribute. For other roles, it is the name of the role. */
  readonly name: XmlName;
  readonly traits: MemberTraits;
  readonly nullable: boolean;
  readonly optional: boolean;
  /** Whether the member can be omitted from a value that is written. */
  readonly omissible: boolean;
  readonly #declared: Type;
  readonly #inherited: boolean;
  #type: Type | undefined;

  constructor(key: string, spec: MemberSpec, namespace: string) {
    if (!(spec instanceof MemberSpec)) {
      throw new ConfigurationError(
        `The member ${key} has no type. Give it one from t; for a type defined later, use t.lazy(() => …).`,
      );
    }
    if (key === "__proto__")
      throw new ConfigurationError('A member cannot have the key __proto__. Use another, with .named("__proto__").');
    this.key = key;
    const { type, traits } = spec;
    this.role = traits.place ?? (NAMELESS.has(type.kind) ? (type.kind as FieldRole) : "element");
    this.name = NAMELESS.has(this.role)
      ? new XmlName(this.role)
      : new XmlName(traits.name ?? key, traits.namespace ?? (this.role === "element" ? namespace : ""));
    if (NAMELESS.has(this.role)) refuseSensitive(spec, `The member ${key}`);
    else if (traits.sensitive) markSensitive(this.name);
    const isGroup = this.role === "choice" || this.role === "sequence";
    this.members = isGroup ? fieldsOf((type as Type & { members: Members }).members, namespace) : NO_FIELDS;
    this.traits = spec.traits;
    this.nullable = spec.traits.nullable === true;
    this.optional = spec.traits.optional === true;
    this.omissible = this.optional || (this.nullable && spec.traits.orDefault === true);
    this.#declared = spec.type;
    this.#inherited = key in Object.prototype;
  }

  get type(): Type {
    this.#type ??= this.#declared.resolved;
    return this.#type;
  }

  /** Whether the member is sent as an attachment instead of an element. */
  get isMimePart(): boolean {
    return this.#declared.kind === "mimePart";
  }

  /** Whether the member is a group whose members appear directly in the enclosing object. */
  get inline(): boolean {
    return (this.role === "choice" || this.role === "sequence") && this.traits.repeated === undefined;
  }

  /** Returns the member's value in an object. A key such as `constructor` counts only as an own property. */
  valueIn(object: Readonly<Record<string, unknown>>): unknown {
    return this.#inherited && !Object.hasOwn(object, this.key) ? undefined : object[this.key];
  }
}

/** Logs are masked by name, so what has no name of its own cannot be marked. */
export function refuseSensitive({ traits }: MemberSpec, what: string): void {
  if (traits?.sensitive)
    throw new ConfigurationError(`${what} cannot be .sensitive() by itself. Mark the member that holds it.`);
}

/** Makes fields, in the order of their keys. */
export function fieldsOf(members: Members, namespace: string): Field[] {
  return Object.keys(members).map((key) => new Field(key, members[key] as MemberSpec, namespace));
}
