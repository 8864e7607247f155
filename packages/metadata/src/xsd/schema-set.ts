import { SERIALIZATION_NAMESPACE, SOAP_ENCODING_NAMESPACE, type Type, t } from "@indigojs/contract";
import { formatName, type QName, type XmlElement, XSD_NAMESPACE } from "@indigojs/xml";
import { invalid, type Located, type MetadataError } from "../errors.ts";
import { builtInSchemas } from "../load/built-in.ts";

import type { Documents } from "../load/loader.ts";
import { append, documentationIn } from "../names.ts";
import { usualNamespace } from "../namespaces.ts";

/** What the declarations of one schema share. */
interface Schema {
  readonly namespace: string;
  readonly qualifiesElements: boolean;
  readonly qualifiesAttributes: boolean;
  /** It has no namespace of its own, and takes that of the schema that includes it. */
  readonly chameleon: boolean;
  readonly builtIn: boolean;
}

/** An element of a schema, or of a WSDL that refers to one. */
export interface Declaration extends Located {
  readonly schema: Schema | undefined;
  /** The global declaration that it lies in. */
  readonly owner?: Component | undefined;
}

/** A global declaration, or a type that lies inside one. */
export interface Component extends Declaration {
  readonly name: QName;
  owner?: Component | undefined;
  /** What it replaces, when it lies in `xs:redefine`. */
  original?: Component | undefined;
}

/** The kinds of global declaration, each with names of its own. */
export type Space = "type" | "element" | "attribute" | "group" | "attributeGroup";

const SPACES: Readonly<Record<string, Space>> = {
  complexType: "type",
  simpleType: "type",
  element: "element",
  attribute: "attribute",
  group: "group",
  attributeGroup: "attributeGroup",
};

const BUILT_IN_TYPES = new Map<string, Type>();
for (const type of [...Object.values(t), ...Object.values(t.xs)] as Type[]) {
  if (typeof type === "object" && "kind" in type && type !== t.plainDateTime && type !== t.mimePart)
    BUILT_IN_TYPES.set(formatName(type.name), type);
}
for (const [alias, type] of Object.entries({
  timeInstant: t.dateTime,
  "ur-type": t.anyType,
  dateTimeStamp: t.dateTime,
}))
  BUILT_IN_TYPES.set(`{${XSD_NAMESPACE}}${alias}`, type);
for (const [alias, type] of Object.entries({ base64: t.bytes, Struct: t.anyType }))
  BUILT_IN_TYPES.set(`{${SOAP_ENCODING_NAMESPACE}}${alias}`, type);
BUILT_IN_TYPES.set(
  `{${SOAP_ENCODING_NAMESPACE}}Array`,
  t.list(t.anyType.nullable(), {
    name: "Array",
    namespace: SOAP_ENCODING_NAMESPACE,
    itemName: "item",
    itemNamespace: "",
    soapArray: true,
  }),
);

const BUILT_IN_NAMESPACES = new Set([...BUILT_IN_TYPES.values()].map(({ name }) => name.namespace));

/** The type that `t` has for a name. */
export function builtInType(name: QName): Type | undefined {
  if (!BUILT_IN_NAMESPACES.has(name.namespace)) return undefined;
  const twin = name.namespace === SOAP_ENCODING_NAMESPACE ? `{${XSD_NAMESPACE}}${name.localName}` : "";
  return BUILT_IN_TYPES.get(formatName(name)) ?? BUILT_IN_TYPES.get(twin);
}

/** An element that lies inside a declaration. */
export function inside(parent: Declaration, node: XmlElement): Declaration {
  return { node, document: parent.document, schema: parent.schema, owner: parent.owner };
}

/** The first child with one of these local names. */
export function childOf(parent: Declaration, ...names: string[]): Declaration | undefined {
  const node = parent.node.children.find((child) => typeof child !== "string" && names.includes(child.localName));
  return node ? inside(parent, node as XmlElement) : undefined;
}

export function documentationOf({ node }: Declaration): string | undefined {
  const annotation = node.children.length > 0 && node.element("annotation");
  return annotation ? documentationIn(annotation.elements("documentation")) : undefined;
}

/** The global declarations of all schemas, by name. Of two with one name, the first counts. */
export class SchemaSet {
  // By local name first, so that a look-up builds no key.
  readonly #components = new Map<string, Component[]>();
  readonly #ordered = new Set<Component>();
  readonly #unmet: Documents["unmet"];
  readonly #roots: Documents["schemas"];
  readonly #substitutes = new Map<Component, Component[]>();
  readonly #bases = new Set<Component>();

  constructor({ schemas, unmet }: Documents) {
    this.#unmet = unmet;
    this.#roots = schemas;
    const redefined: [Space, Component][] = [];
    const carried = builtInSchemas().map((node) => ({
      node,
      document: "",
      namespace: node.attribute("targetNamespace") ?? "",
    }));
    for (const { node: root, document, namespace } of [...schemas, ...carried]) {
      const schema = {
        namespace,
        qualifiesElements: root.attribute("elementFormDefault") === "qualified",
        qualifiesAttributes: root.attribute("attributeFormDefault") === "qualified",
        chameleon: !root.attribute("targetNamespace"),
        builtIn: document === "" || namespace === SERIALIZATION_NAMESPACE || namespace === SOAP_ENCODING_NAMESPACE,
      };
      for (const child of root.elements()) {
        const redefines = child.localName === "redefine";
        for (const node of redefines ? child.elements() : [child]) {
          const space = Object.hasOwn(SPACES, node.localName) ? SPACES[node.localName] : undefined;
          if (!space) continue;
          const localName = node.attribute("name")?.trim();
          if (!localName) throw invalid({ node, document }, `A global <${node.localName}> needs a name.`);
          const component = selfOwned({ node, document, schema, name: { localName, namespace } });
          if (redefines) redefined.unshift([space, component]);
          else if (!this.find(space, component.name)) this.#add(component);
        }
      }
    }
    for (const [space, component] of redefined) {
      const original = this.find(space, component.name);
      const name = { ...component.name, localName: `${original?.name.localName}Original` };
      component.original = original && selfOwned({ ...original, name });
      if (original) this.#ordered.delete(original);
      this.#add(component);
    }
    for (const element of this.all("element")) {
      const head = this.lookup("element", element, element.node.attribute("substitutionGroup"));
      if (head) append(this.#substitutes, head, element);
    }
    for (const component of this.#ordered) this.#findBases(component, component.node);
  }

  find(space: Space, name: QName): Component | undefined {
    return this.#components
      .get(name.localName)
      ?.findLast((each) => each.name.namespace === name.namespace && SPACES[each.node.localName] === space);
  }

  all(space: Space): Component[] {
    return [...this.#ordered].filter(({ node }) => SPACES[node.localName] === space);
  }

  /** The root of each document that is a schema of this namespace. */
  rootsOf(namespace: string): XmlElement[] {
    return this.#roots.flatMap((each) => (each.namespace === namespace ? each.node : []));
  }

  /** The elements that name this one as their substitution group. */
  substitutesOf(head: Component): readonly Component[] {
    return this.#substitutes.get(head) ?? [];
  }

  /** Whether a complex type derives from this one. */
  isBase(type: Component): boolean {
    return this.#bases.has(type);
  }

  /** The name that a prefixed text stands for. */
  nameOf(where: Declaration, text: string, space: Space): QName | undefined {
    const name = where.node.scope.resolve(text);
    if (!name || (name.namespace === where.schema?.namespace && text.includes(":"))) return name;
    const { localName } = name;
    const own = { localName, namespace: where.schema?.namespace ?? "" };
    const meant = { localName, namespace: usualNamespace(name.namespace) };
    if (where.schema?.chameleon && name.namespace === "" && this.find(space, own)) return own;
    if (text.includes(":") || this.find(space, meant) || (space === "type" && builtInType(meant))) return meant;
    // Schemas written by hand often leave the prefix out.
    const plain = { localName, namespace: XSD_NAMESPACE };
    return this.find(space, own) ? own : space === "type" && builtInType(plain) ? plain : meant;
  }

  /** The declaration that a prefixed text refers to. */
  lookup(space: Space, where: Declaration, text: string | undefined): Component | undefined {
    const name = text === undefined ? undefined : this.nameOf(where, text, space);
    const found = name && this.find(space, name);
    const selfReference =
      where.node.localName !== "element" && where.owner?.original && found?.node === where.owner.node;
    return selfReference ? where.owner?.original : found;
  }

  /** As {@link lookup}, for a reference that must be met. */
  require(space: Space, where: Declaration, text: string): Component {
    const found = this.lookup(space, where, text);
    if (found) return found;
    throw this.unresolved(space, where, text);
  }

  unresolved(space: Space, where: Declaration, text: string): MetadataError {
    const name = where.node.scope.resolve(text);
    if (!name) return invalid(where, `The prefix of the ${space} ${text} is not declared.`);
    const imported = this.#unmet.get(name.namespace);
    const remedy = imported
      ? `Its namespace is imported with no location (${imported.document}, line ${imported.node.line}), and no loaded schema has it. Put that schema beside the file, or name it as another source.`
      : "Check its name, and that the schema which defines it is imported.";
    return invalid(where, `The ${space} ${text.trim()} (${formatName(name)}) is not defined. ${remedy}`);
  }

  #add(component: Component): void {
    append(this.#components, component.name.localName, component);
    this.#ordered.add(component);
  }

  #findBases(owner: Component, node: XmlElement): void {
    for (const child of node.children) {
      if (typeof child === "string" || child.localName === "annotation" || child.localName === "simpleType") continue;
      const base = child.attribute("base") && this.lookup("type", inside(owner, child), child.attribute("base"));
      if (base) this.#bases.add(base);
      this.#findBases(owner, child);
    }
  }
}

function selfOwned({ node, document, schema, name }: Component): Component {
  const component: Component = { node, document, schema, name, owner: undefined, original: undefined };
  component.owner = component;
  return component;
}
