import { AnyType, Member, type MemberSpec, SimpleType, type Type, t } from "@indigojs/contract";
import { formatName, type NamespaceScope, type QName, type XmlElement } from "@indigojs/xml";
import { invalid, locating, MetadataError } from "../errors.ts";
import { claimName, isTrue } from "../names.ts";
import { memberAnnotationsOf } from "./annotations.ts";
import { buildComplex } from "./complex.ts";
import { Places } from "./places.ts";
import {
  builtInType,
  type Component,
  childOf,
  type Declaration,
  documentationOf,
  type SchemaSet,
} from "./schema-set.ts";
import { buildSimple } from "./simple.ts";
import { defaultOf, withFixed } from "./values.ts";

/** An element's declaration, as a member would have it. */
export interface DeclaredElement {
  readonly name: QName;
  readonly spec: MemberSpec;
}

const MAX_DERIVATION = 200;

/** Makes contract types of a schema's declarations. A complex type is made when first needed, so no chain of them recurses. */
export class TypeBuilder {
  readonly set: SchemaSet;
  /** The types that `anyType` may hold, which are known only once all are made. */
  readonly known: Type[] = [];
  readonly #anyType = new AnyType(this.known);
  readonly #built = new Map<Component, Type>();
  readonly #lazy = new Map<Component, Type>();
  readonly #building = new Set<Component>();
  readonly #anonymous = new Map<Declaration["schema"], Map<XmlElement, Component>>();
  /** What each prefixed text meant where it was last met. */
  readonly #references = new Map<string, { schema: Declaration["schema"]; scope: NamespaceScope; type: Type }>();
  readonly #names = new Map<string, Set<string>>();

  readonly #failed: Map<Component, MetadataError>;
  readonly #places = new Places();

  /** @param failed Where it notes the global declaration that a type which cannot be made lies in. */
  constructor(set: SchemaSet, failed: Map<Component, MetadataError> = new Map()) {
    this.#failed = failed;
    this.set = set;
    for (const { name } of set.all("type")) this.#namesIn(name.namespace).add(name.localName);
  }

  /** The type that a prefixed text refers to. A complex one may be lazy. */
  named(where: Declaration, text: string): Type {
    const { schema, node, owner } = where;
    // In a redefinition, a type's own name means the original.
    if (owner?.original) return this.#resolve(where, text);
    const last = this.#references.get(text);
    if (last && last.schema === schema && last.scope === node.scope) return last.type;
    const type = this.#resolve(where, text);
    this.#references.set(text, { schema, scope: node.scope, type });
    return type;
  }

  #resolve(where: Declaration, text: string): Type {
    const name = this.set.nameOf(where, text, "type");
    const builtIn = name && builtInType(name);
    if (builtIn) return builtIn === t.anyType ? this.#anyType : builtIn;
    return this.typeOf(this.set.require("type", where, text));
  }

  /** The type of a component. A complex one may be lazy. */
  typeOf(component: Component): Type {
    if (component.node.localName === "simpleType") return this.#build(component);
    const lazy = this.#lazy.get(component) ?? t.lazy(() => this.#build(component));
    this.#lazy.set(component, lazy);
    return lazy;
  }

  /** Makes every type that has been referred to. */
  finish(): void {
    // A Map's iterator also gives the entries that are added while it runs.
    for (const component of this.#lazy.keys()) this.#build(component);
  }

  /** The type that a declaration gives by an attribute or as its child. `hint` names one that has no name. */
  declared(where: Declaration, attribute: string, hint: string): Type | undefined {
    const text = where.node.attribute(attribute);
    if (text !== undefined) return this.named(where, text);
    const inner = childOf(where, "complexType", "simpleType");
    return inner && this.typeOf(this.anonymous(inner, hint));
  }

  /** As {@link declared}, where only a simple type may stand. */
  simple(where: Declaration, attribute: string, hint: string): SimpleType {
    return this.asSimple(where, this.declared(where, attribute, hint) ?? t.xs.anySimpleType);
  }

  asSimple(where: Declaration, given: Type): SimpleType {
    const type = given.resolved;
    if (type instanceof SimpleType) return type;
    if (type === t.stream) return t.bytes;
    if (type === t.swaRef) return t.anyURI;
    if (type instanceof AnyType) return t.xs.anySimpleType;
    throw invalid(where, `The type ${formatName(type.name)} is complex, and only a simple type is allowed here.`);
  }

  /** A component for a type with no name. It is named after its place, or else takes the hint. */
  anonymous(where: Declaration, hint: string): Component {
    const inSchema = this.#anonymous.get(where.schema) ?? new Map<XmlElement, Component>();
    this.#anonymous.set(where.schema, inSchema);
    let component = inSchema.get(where.node);
    if (!component) {
      const namespace = where.schema?.namespace ?? "";
      let claimed: QName | undefined;
      const claim = (): QName => {
        const names = this.#namesIn(namespace);
        const place = this.#places.nameOf(where) ?? hint;
        const isGlobal = place === where.owner?.name.localName;
        return { localName: claimName(names, isGlobal && names.has(place) ? `${place}Element` : place), namespace };
      };
      component = {
        node: where.node,
        document: where.document,
        schema: where.schema,
        owner: where.owner,
        // Claimed on first use, since a mere restriction needs no name.
        get name() {
          claimed ??= claim();
          return claimed;
        },
      };
      inSchema.set(where.node, component);
    }
    return component;
  }

  /** A global element, or a local one with its name. */
  element(where: Declaration, name: QName): DeclaredElement {
    const { node } = where;
    let type = this.declared(where, "type", name.localName);
    // An element with no type takes that of its substitution group.
    for (let head: Declaration | undefined = where, hops = 0; !type && head && hops < MAX_DERIVATION; hops++) {
      head = this.set.lookup("element", head, head.node.attribute("substitutionGroup"));
      type = head && this.declared(head, "type", head.node.attribute("name") ?? name.localName);
    }
    const nullable = isTrue(node.attribute("nillable")) || undefined;
    const traits = {
      nullable,
      default: defaultOf(node),
      documentation: documentationOf(where),
      annotations: memberAnnotationsOf(node),
    };
    return { name, spec: new Member(withFixed(type ?? this.#anyType, node), traits) };
  }

  #build(component: Component): Type {
    let type = this.#built.get(component);
    if (type) return type;
    if (this.#building.has(component) || this.#building.size > MAX_DERIVATION)
      throw invalid(component, `The type ${component.name.localName} derives from itself, or through too many others.`);
    this.#building.add(component);
    try {
      type = locating(component, () =>
        (component.node.localName === "simpleType" ? buildSimple : buildComplex)(this, component),
      );
    } catch (thrown) {
      if (thrown instanceof MetadataError && component.owner) this.#failed.set(component.owner, thrown);
      throw thrown;
    } finally {
      this.#building.delete(component);
    }
    this.#built.set(component, type);
    return type;
  }

  #namesIn(namespace: string): Set<string> {
    const names = this.#names.get(namespace) ?? new Set();
    this.#names.set(namespace, names);
    return names;
  }
}
