import { type QName, XML_NAMESPACE, type XmlElement, XSD_NAMESPACE } from "@indigojs/xml";

/** Attributes by their prefixed names. One with no value is left out. */
export type Attributes = Readonly<Record<string, string | number | boolean | undefined>>;

/** The text of an XML document with this root. */
export function xmlDocument(root: string | XmlElement): string {
  return `<?xml version="1.0" encoding="utf-8"?>\n${root}\n`;
}

/** Escapes text for XML and HTML, in content and in attributes. Characters that XML cannot hold become U+FFFD. */
export function escapeText(text: string): string {
  return text
    .toWellFormed()
    .replace(
      /[&<>"'\t\n\r]/g,
      (char) => ({ "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" })[char] ?? `&#${char.charCodeAt(0)};`,
    )
    .replace(/[^\x20-\ufffd]/g, "\ufffd");
}

function start(name: string, attributes: Attributes): string {
  const pairs = Object.entries(attributes).filter(([, value]) => value !== undefined);
  return `<${name}${pairs.map(([key, value]) => ` ${key}="${escapeText(`${value}`)}"`).join("")}`;
}

/** An element with its children, one to a line. Children that are empty, false or undefined are left out. */
export function tag(
  name: string,
  attributes: Attributes = {},
  children: readonly (string | false | undefined)[] = [],
): string {
  const content = children.filter(Boolean).join("\n");
  return start(name, attributes) + (content ? `>\n  ${content.replaceAll("\n", "\n  ")}\n</${name}>` : "/>");
}

/** An element that holds text, or nothing when there is no text. */
export function textTag(name: string, text: string | undefined, attributes: Attributes = {}): string {
  return text === undefined ? "" : `${start(name, attributes)}>${escapeText(text)}</${name}>`;
}

/** The prefixes of one document. It has no default namespace, so that a name in none can be written. */
export class Prefixes {
  readonly #prefixes: Map<string, string>;

  constructor(own: string) {
    this.#prefixes = new Map([[XSD_NAMESPACE, "xs"]]);
    if (own !== "" && own !== XML_NAMESPACE) this.#prefixes.set(own, "tns");
  }

  /** The namespaces that have been named. */
  readonly used: Set<string> = new Set();

  qualify({ localName, namespace }: QName, preferred = `q${this.#prefixes.size}`): string {
    this.used.add(namespace);
    if (namespace === "" || namespace === XML_NAMESPACE) return namespace === "" ? localName : `xml:${localName}`;
    if (!this.#prefixes.has(namespace)) this.#prefixes.set(namespace, preferred);
    return `${this.#prefixes.get(namespace)}:${localName}`;
  }

  declarations(): Attributes {
    return Object.fromEntries([...this.#prefixes].map(([namespace, prefix]) => [`xmlns:${prefix}`, namespace]));
  }
}
