import type { AnyElementType, Field, MemberSpec, MemberTraits, Type } from "@indigojs/contract";
import { ConfigurationError } from "@indigojs/core";
import { formatName, isXmlName, type QName, XSD_NAMESPACE } from "@indigojs/xml";
import { is, variantsOf } from "../walk.ts";
import { dataSetDeclarations, dataSetType, isDataSet } from "./data-sets.ts";
import { declareType, memberAnnotation, restrictionOf } from "./declarations.ts";
import { type Attributes, Prefixes, tag } from "./markup.ts";

/** The declarations of one namespace. */
export class SchemaWriter {
  readonly namespace: string;
  readonly prefixes: Prefixes;
  readonly #all: Schemas;
  readonly #globals = new Map<string, string>();

  constructor(all: Schemas, namespace: string) {
    this.#all = all;
    this.namespace = namespace;
    this.prefixes = new Prefixes(namespace);
  }

  has(kind: string, localName: string): boolean {
    return this.#globals.has(`${kind} ${localName}`);
  }

  /** Adds a global declaration. Of two that differ only in what may be nil, the wider stands for both. */
  declare(kind: string, localName: string, markup: string): void {
    const known = this.#globals.get(`${kind} ${localName}`) ?? markup;
    const bare = (text: string) => text.replaceAll(' nillable="true"', "");
    if (known !== markup && bare(known) !== bare(markup)) {
      throw new ConfigurationError(
        `Two different ${kind}s are named ${formatName({ localName, namespace: this.namespace })}, and a schema can hold only one. Give one another name or namespace.`,
      );
    }
    this.#globals.set(`${kind} ${localName}`, known.length > markup.length ? known : markup);
  }

  /** The prefixed name of a type, which is then declared too. */
  reference(type: Type): string {
    return this.prefixes.qualify(this.#all.use(type));
  }

  /** A declaration of a type: by name in `attribute`, or as a child when the type has no name. */
  typed(name: string, attributes: Attributes, attribute: string, type: Type, children: readonly string[] = []): string {
    if (isDataSet(type)) {
      this.#all.useTables(type);
      if (is(type, "dataSet") && type.schema) this.prefixes.used.add(type.name.namespace);
      return tag(name, attributes, [...children, dataSetType(type)]);
    }
    if (!(is(type, "restriction") && type.anonymous))
      return tag(name, { ...attributes, [attribute]: this.reference(type) }, children);
    const inner = tag("xs:simpleType", {}, [restrictionOf(this, type)]);
    return tag(name, attributes, attribute === "type" ? [...children, inner] : [inner, ...children]);
  }

  /** The declaration of an element or an attribute of this namespace or of none. */
  declaration(
    role: string,
    localName: string,
    { type, traits }: Pick<MemberSpec, "type" | "traits">,
    more: Attributes = {},
  ): string {
    const required = more.use === "required";
    const attributes = {
      name: localName,
      ...more,
      nillable: (role === "element" && traits.nullable) || undefined,
      default: required ? undefined : traits.default,
    };
    return this.typed(`xs:${role}`, attributes, "type", type.resolved, [memberAnnotation(traits)]);
  }

  /** An element or an attribute inside a type. One of another namespace is declared there, and referred to. */
  local(
    role: "element" | "attribute",
    name: QName,
    spec: Pick<MemberSpec, "type" | "traits">,
    more: Attributes,
  ): string {
    if (name.namespace !== "" && name.namespace !== this.namespace) {
      this.#all.global(role, name, spec);
      return tag(`xs:${role}`, { ref: this.prefixes.qualify(name), ...more });
    }
    const qualified = name.namespace === this.namespace;
    const form =
      role === "element" ? (qualified ? undefined : "unqualified") : name.namespace === "" ? undefined : "qualified";
    return this.declaration(role, name.localName, spec, { ...more, form });
  }

  /** The particles of the fields that are child elements. */
  particles(fields: readonly Field[]): string[] {
    return fields.map((field) => {
      const { role, traits } = field;
      if (role === "element") return this.local(role, field.name, field, occurs(traits));
      if (role === "choice" || role === "sequence") return this.#group(field);
      if (role !== "anyElement") return "";
      const { only, except } = (field.type as AnyElementType).options;
      const namespace =
        only?.map((each) => each || "##local").join(" ") ?? (except?.includes(this.namespace) ? "##other" : undefined);
      return tag("xs:any", { ...occurs(traits), namespace, processContents: "lax" });
    });
  }

  /** A group that repeats is declared under its key where that is free, so that an import gives the same key. */
  #group({ role, key, traits, members }: Field): string {
    const particles = this.particles(members);
    const named = tag("xs:group", { name: key }, [tag(`xs:${role}`, {}, particles)]);
    const isFree = traits.repeated && isXmlName(key) && (this.#globals.get(`group ${key}`) ?? named) === named;
    if (!isFree) return tag(`xs:${role}`, occurs(traits), particles);
    this.declare("group", key, named);
    return tag("xs:group", {
      ref: this.prefixes.qualify({ localName: key, namespace: this.namespace }),
      ...occurs(traits),
    });
  }

  /** The schema as markup. `locate` gives the place of another namespace's schema, if it has one. */
  markup(locate: (namespace: string) => string | undefined): string {
    const others = [...this.prefixes.used].filter(
      (namespace) => namespace !== this.namespace && namespace !== XSD_NAMESPACE,
    );
    const imports = others.map((namespace) =>
      tag("xs:import", { namespace: namespace || undefined, schemaLocation: locate(namespace) }),
    );
    const attributes = {
      ...this.prefixes.declarations(),
      elementFormDefault: "qualified",
      targetNamespace: this.namespace || undefined,
    };
    return tag("xs:schema", attributes, [...imports, ...this.#globals.values()]);
  }
}

function occurs({ optional, orDefault, repeated }: MemberTraits): Attributes {
  const min = optional || orDefault ? 0 : (repeated?.min ?? 1);
  return {
    minOccurs: min === 1 ? undefined : min,
    maxOccurs: repeated?.max === Infinity ? "unbounded" : repeated?.max,
  };
}

/** The schemas of some contracts, one for each namespace. */
export class Schemas {
  readonly writers: Map<string, SchemaWriter> = new Map();
  readonly #types = new Set<Type>();
  readonly #wrappers = new Set<string>();

  of(namespace: string): SchemaWriter {
    const writer = this.writers.get(namespace) ?? new SchemaWriter(this, namespace);
    this.writers.set(namespace, writer);
    return writer;
  }

  /** Notes that a type must be declared, and gives its name. One with no name goes by its base's. */
  use(type: Type): QName {
    if (is(type, "restriction") && type.anonymous) return this.use(type.base);
    this.#types.add(type);
    return type.name;
  }

  /** Declares the tables of a typed DataSet. */
  useTables(type: Type): void {
    if (!is(type, "dataSet")) return;
    for (const node of dataSetDeclarations(type))
      this.of(type.name.namespace).declare(node.localName, type.name.localName, `${node}`);
  }

  /** Whether an element can be declared with its members inside it. Other uses of it then refer to that declaration. */
  claimWrapper(name: QName): boolean {
    if (!this.of(name.namespace).has("element", name.localName)) this.#wrappers.add(formatName(name));
    return this.#wrappers.has(formatName(name));
  }

  /** Declares a global element or attribute. */
  global(role: "element" | "attribute", name: QName, { type, traits }: Pick<MemberSpec, "type" | "traits">): void {
    if (role === "element" && this.#wrappers.has(formatName(name))) return;
    const writer = this.of(name.namespace);
    const spec = {
      type,
      traits: { nullable: traits.nullable, default: role === "element" ? traits.default : undefined },
    };
    writer.declare(role, name.localName, writer.declaration(role, name.localName, spec));
  }

  /** Declares every type that has been used, and those that they lead to. */
  finish(): void {
    // A Set's iterator also gives the entries that are added while it runs.
    for (const type of this.#types) {
      for (const variant of variantsOf(type)) this.use(variant);
      if (type.name.namespace === XSD_NAMESPACE) continue;
      const writer = this.of(type.name.namespace);
      this.useTables(type);
      writer.declare("type", type.name.localName, declareType(writer, type));
    }
    // WCF declares an element beside each data contract, and its tools look for it.
    for (const type of this.#types) {
      const isContract = is(type, "dataContract")
        ? !type.layout || type.serializable
        : /^(?:list|map|enum|flags|dateTimeOffset)$/.test(type.kind);
      if (isContract && !this.of(type.name.namespace).has("element", type.name.localName))
        this.global("element", type.name, { type, traits: { nullable: true } });
    }
  }
}
