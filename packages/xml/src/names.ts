import { XmlError } from "./errors.ts";
import { interned } from "./values.ts";
import { isExpected, type Packed, pack } from "./vocabulary.ts";

/** The namespace that the prefix `xml` is always bound to. */
export const XML_NAMESPACE = "http://www.w3.org/XML/1998/namespace";
/** XML Schema's namespace. */
export const XSD_NAMESPACE = "http://www.w3.org/2001/XMLSchema";
/** The namespace of `xsi:type` and `xsi:nil`. */
export const XSI_NAMESPACE = "http://www.w3.org/2001/XMLSchema-instance";

/** A qualified name. `namespace` is `""` for no namespace. */
export interface QName {
  readonly localName: string;
  readonly namespace: string;
}

/** Whether two names have the same local name and namespace. */
export function sameName(a: QName, b: QName): boolean {
  return a.localName === b.localName && a.namespace === b.namespace;
}

/** Formats a name as `{namespace}localName`, for error messages and map keys. */
export function formatName(name: QName): string {
  return name.namespace === "" ? name.localName : `{${name.namespace}}${name.localName}`;
}

const START =
  "A-Z_a-z\\u00C0-\\u00D6\\u00D8-\\u00F6\\u00F8-\\u02FF\\u0370-\\u037D\\u037F-\\u1FFF\\u200C-\\u200D\\u2070-\\u218F" +
  "\\u2C00-\\u2FEF\\u3001-\\uD7FF\\uF900-\\uFDCF\\uFDF0-\\uFFFD\\u{10000}-\\u{EFFFF}";
const NC_NAME = new RegExp(`^[${START}][\\u0300-\\u036F${START}\\-.0-9\\u00B7\\u203F\\u2040]*$`, "u");

/** Whether the text is a legal local name or prefix (an NCName). */
export function isXmlName(text: string): boolean {
  return NC_NAME.test(text);
}

const usualNames = new Map<string, XmlName[]>();

/**
 * A validated name for writing. Create it once and reuse it, because writers cache its encoded forms on it.
 *
 * Without a `prefix`, a writer uses one that is in scope, or declares one.
 */
export class XmlName implements QName {
  readonly localName: string;
  readonly namespace: string;
  readonly prefix: string | undefined;
  #tags: Tags | undefined;

  constructor(localName: string, namespace = "", prefix?: string) {
    if (!isXmlName(localName)) throw new XmlError(`${JSON.stringify(localName)} is not a legal XML name.`);
    if (prefix && !isXmlName(prefix)) throw new XmlError(`${JSON.stringify(prefix)} is not a legal XML prefix.`);
    this.localName = localName;
    this.namespace = namespace;
    this.prefix = namespace === "" ? undefined : prefix;
  }

  /**
   * Like the constructor, for a name that is created on each use. It reuses the instance of a name that the program
   * expects.
   */
  static of(localName: string, namespace: string, prefix: string | undefined): XmlName {
    const known = usualNames.get(localName);
    const found = known?.find(
      (name) => name.namespace === namespace && name.prefix === (namespace === "" ? undefined : prefix),
    );
    if (found) return found;
    const name = new XmlName(localName, namespace, prefix);
    if (isExpected(localName) && (namespace === "" || isExpected(namespace)) && (prefix?.length ?? 0) <= 2)
      usualNames.set(interned(localName), [
        new XmlName(interned(localName), interned(namespace), prefix),
        ...(known ?? []).slice(0, 3),
      ]);
    return name;
  }

  /** Returns the start and end tags for this name with a prefix. The last result is cached. */
  tags(prefix: string): Tags {
    if (this.#tags === undefined || this.#tags.prefix !== prefix) this.#tags = new TextTags(prefix, this.localName);
    return this.#tags;
  }
}

/** An element's start tag up to its attributes, and its end tag. */
export interface Tags {
  readonly prefix: string;
  readonly open: string;
  readonly close: string;
}

export class TextTags implements Tags, Packed {
  readonly prefix: string;
  readonly words: readonly number[];
  readonly size: number;
  readonly #name: string;

  constructor(prefix: string, localName: string) {
    this.prefix = prefix;
    this.#name = prefix === "" ? localName : `${prefix}:${localName}`;
    ({ words: this.words, size: this.size } = pack(this.#name));
  }

  get open(): string {
    return `<${this.#name}`;
  }

  get close(): string {
    return `</${this.#name}>`;
  }
}

/** The namespace bindings in scope at a point in a document, innermost first. Scopes share their outer bindings. */
export class NamespaceScope {
  /** The bindings outside any element. */
  static readonly root: NamespaceScope = new NamespaceScope("", "", new NamespaceScope("xml", XML_NAMESPACE));

  readonly prefix: string;
  readonly namespace: string;
  readonly outer: NamespaceScope | undefined;
  /** The number of bindings, shadowed ones included. */
  readonly size: number;

  private constructor(prefix: string, namespace: string, outer?: NamespaceScope) {
    this.prefix = prefix;
    this.namespace = namespace;
    this.outer = outer;
    this.size = (outer?.size ?? 0) + 1;
  }

  /** Returns a new scope with one more binding. */
  bind(prefix: string, namespace: string): NamespaceScope {
    return new NamespaceScope(prefix, namespace, this);
  }

  /** Returns the namespace of a prefix. Pass `""` for the default namespace. */
  lookup(prefix: string): string | undefined {
    for (let scope: NamespaceScope | undefined = this; scope; scope = scope.outer) {
      if (scope.prefix === prefix) return scope.namespace;
    }
    return undefined;
  }

  /** Returns a prefix that is bound to the namespace in this scope. */
  prefixOf(namespace: string, allowDefault = true): string | undefined {
    for (let scope: NamespaceScope | undefined = this; scope; scope = scope.outer) {
      if (scope.namespace !== namespace || (scope.prefix === "" && !allowDefault)) continue;
      if (scope === this || this.lookup(scope.prefix) === namespace) return scope.prefix;
    }
    return undefined;
  }

  /** Resolves a prefixed name such as `s:Client`. Returns `undefined` if the prefix is not bound. */
  resolve(text: string): QName | undefined {
    const name = text.trim();
    const colon = name.indexOf(":");
    const namespace = this.lookup(colon < 0 ? "" : name.slice(0, colon));
    return namespace === undefined ? undefined : { localName: name.slice(colon + 1), namespace };
  }

  /** The bindings that this scope adds to an outer one, in the order of their declaration. */
  since(outer: NamespaceScope = NamespaceScope.root): NamespaceScope[] {
    if (this === outer) return [];
    const added = new Map<string, NamespaceScope>();
    for (let scope: NamespaceScope | undefined = this; scope; scope = scope.outer) {
      if (scope === outer || scope === NamespaceScope.root) break;
      if (!added.has(scope.prefix)) added.set(scope.prefix, scope);
    }
    return [...added.values()].reverse();
  }
}

/** An open element that has declared a namespace. Few do, so readers and writers keep track of these alone. */
export interface Declaring {
  readonly depth: number;
  readonly outerScope: NamespaceScope;
  readonly outer: Declaring | undefined;
}

/** The innermost such element, once the one at this depth declares a namespace. */
export function declaringAt(depth: number, scope: NamespaceScope, innermost: Declaring | undefined): Declaring {
  return innermost?.depth === depth ? innermost : { depth, outerScope: scope, outer: innermost };
}
