// Exclusive and inclusive XML Canonicalization 1.0, without comments. The libraries need a DOM, and so a second
// parse, whose nodes would not be the ones that the operation reads.
import { NamespaceScope, type XmlAttribute, type XmlElement } from "@indigojs/xml";
import { refused } from "../errors.ts";

export const EXCLUSIVE = "http://www.w3.org/2001/10/xml-exc-c14n#";
export const INCLUSIVE = "http://www.w3.org/TR/2001/REC-xml-c14n-20010315";

/** How an element is canonicalised. */
export interface CanonicalOptions {
  /** Prefixes that are declared wherever they are in scope, used or not. `""` is the default namespace. */
  readonly prefixes?: readonly string[] | undefined;
  /** Declares every prefix that is in scope. It does not copy the `xml:` attributes of ancestors, so such a signature fails. */
  readonly inclusive?: boolean | undefined;
  /** An element to leave out: the enveloped signature. */
  readonly without?: XmlElement | undefined;
}

// XML 1.0 has no control characters. WCF sends them, and signs them as references.
// biome-ignore-start lint/suspicious/noControlCharactersInRegex: they are what must be escaped
const NEEDS_CARE = /[&<>"\x00-\x1f]/;
const IN_TEXT = /[&<>\x00-\x08\x0b-\x1f]/g;
const IN_ATTRIBUTE = /[&<"\x00-\x1f]/g;
// biome-ignore-end lint/suspicious/noControlCharactersInRegex: they are what must be escaped
const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };
// One long declaration is written out again on each of any number of small elements.
const MAX_DECLARED = 2 ** 27;

function escaped(text: string, special: RegExp): string {
  if (!NEEDS_CARE.test(text)) return text;
  return text.replace(special, (char) => ENTITIES[char] ?? `&#x${char.charCodeAt(0).toString(16).toUpperCase()};`);
}

// The order is that of code points, which is that of UTF-8 bytes and not of UTF-16 units.
function compare(a: string, b: string): number {
  if (a === b) return 0;
  if (/[\ud800-\udbff]/.test(a + b)) return Buffer.compare(Buffer.from(a), Buffer.from(b));
  return a < b ? -1 : 1;
}

function byName(a: XmlAttribute, b: XmlAttribute): number {
  return compare(a.namespace, b.namespace) || compare(a.localName, b.localName);
}

/** The canonical text of an element whose names all have their prefixes, as parsed and built ones do. */
export function canonicalize(root: XmlElement, { prefixes = [], inclusive, without }: CanonicalOptions = {}): string {
  let out = "";
  let declared = 0;

  const write = (element: XmlElement, outer: NamespaceScope, parentScope: NamespaceScope | undefined): void => {
    const { attributes, prefix = "" } = element;
    let rendered = outer;
    const need = (name: string, namespace: string | undefined): void => {
      if (namespace !== undefined && rendered.lookup(name) !== namespace) rendered = rendered.bind(name, namespace);
    };
    need(prefix, element.namespace);
    for (const attribute of attributes) if (attribute.prefix !== "") need(attribute.prefix, attribute.namespace);
    if (element.scope !== parentScope) {
      const names = inclusive ? element.scope.since(parentScope).map((binding) => binding.prefix) : prefixes;
      for (const name of names) need(name, element.scope.lookup(name));
    }

    const tag = prefix === "" ? element.localName : `${prefix}:${element.localName}`;
    out += `<${tag}`;
    if (rendered !== outer) {
      for (const binding of rendered.since(outer).sort((a, b) => compare(a.prefix, b.prefix))) {
        const text = ` xmlns${binding.prefix && ":"}${binding.prefix}="${escaped(binding.namespace, IN_ATTRIBUTE)}"`;
        declared += text.length;
        if (declared > MAX_DECLARED) throw refused("its canonical form would repeat too many namespace declarations");
        out += text;
      }
    }
    for (const { prefix, localName, value } of attributes.length > 1 ? attributes.toSorted(byName) : attributes)
      out += ` ${prefix}${prefix && ":"}${localName}="${escaped(value, IN_ATTRIBUTE)}"`;
    out += ">";
    for (const child of element.children) {
      if (typeof child === "string") out += escaped(child, IN_TEXT);
      else if (child !== without) write(child, rendered, element.scope);
    }
    out += `</${tag}>`;
  };

  write(root, NamespaceScope.root, undefined);
  return out;
}
