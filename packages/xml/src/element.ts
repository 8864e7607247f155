import { XmlError } from "./errors.ts";
import type { XmlLimits } from "./limits.ts";
import { formatName, NamespaceScope, type QName, XmlName } from "./names.ts";
import { BaseXmlReader, type XmlAttribute, type XmlReader } from "./reader.ts";
import { type TextXmlOptions, TextXmlReader } from "./text-reader.ts";
import { TextXmlWriter } from "./text-writer.ts";
import { valueToText } from "./values.ts";
import { BaseXmlWriter, type XmlWriter } from "./writer.ts";

/** A child of an element: another element, or text. */
export type XmlNode = XmlElement | string;

/** The options for creating an {@link XmlElement}. */
export interface XmlElementInit {
  readonly prefix?: string | undefined;
  /** The attributes. A plain object creates attributes with no namespace. */
  readonly attributes?: readonly XmlAttribute[] | Readonly<Record<string, string>> | undefined;
  readonly children?: readonly XmlNode[] | undefined;
  /** The namespace prefixes that the element's values can use. */
  readonly scope?: NamespaceScope | undefined;
}

/**
 * An XML element and its descendants, as a tree. It can be moved to another document unchanged.
 *
 * @example
 * ```ts
 * const order = XmlElement.parse('<order xmlns="urn:shop"><qty>2</qty></order>');
 * order.element("qty", "urn:shop")?.text; // "2"
 * ```
 */
export class XmlElement implements QName {
  readonly localName: string;
  readonly namespace: string;
  readonly attributes: XmlAttribute[];
  readonly children: XmlNode[];
  readonly #prefix: string | undefined;
  #scope: NamespaceScope;
  #line = 0;

  constructor(localName: string, namespace = "", init: XmlElementInit = {}) {
    const { attributes, children } = init;
    this.localName = localName;
    this.namespace = namespace;
    this.attributes = Array.isArray(attributes)
      ? attributes.slice()
      : attributes === undefined
        ? []
        : Object.entries(attributes).map(([name, value]) => ({
            localName: name,
            namespace: "",
            prefix: "",
            value,
          }));
    this.children = children?.slice() ?? [];
    this.#prefix = init.prefix;
    this.#scope = init.scope ?? NamespaceScope.root;
  }

  /** Parses a whole text document. */
  static parse(input: string | Uint8Array, options?: TextXmlOptions): XmlElement {
    return XmlElement.read(new TextXmlReader(input, options));
  }

  /** Reads the element at the reader's current start tag, and advances past it. */
  static read(reader: XmlReader): XmlElement {
    if (!reader.moveToElement()) throw new XmlError("An element was expected, but none is left to read.");
    reader.countTreeNodes(1 + reader.attributes.length);
    const { localName, namespace, prefix, attributes, scope } = reader;
    const element = new XmlElement(localName, namespace, { prefix, attributes, children: undefined, scope });
    element.#line = reader.line;
    reader.next();
    while (reader.kind !== "end") {
      if (reader.kind === "start") {
        if (reader.scope.size > element.#scope.size) reader.countTreeNodes(reader.scope.size - element.#scope.size);
        element.children.push(XmlElement.read(reader));
      } else {
        reader.countTreeNodes(1);
        appendText(element, valueToText(reader.value));
        reader.next();
      }
    }
    reader.next();
    return element;
  }

  /** Collects the elements that a function writes. */
  static build(write: (writer: XmlWriter) => void): XmlElement[] {
    const holder = new XmlElement("holder");
    write(
      new TreeWriter(holder, (element, scope) => {
        element.#scope = scope;
      }),
    );
    return holder.elements();
  }

  /** The prefix that it was read with, or is to be written with. */
  get prefix(): string | undefined {
    return this.#prefix;
  }

  /** The namespace bindings in scope at the element. */
  get scope(): NamespaceScope {
    return this.#scope;
  }

  /** The line on which its start tag ends, or 0. */
  get line(): number {
    return this.#line;
  }

  /** The concatenated text of the element and its descendants. */
  get text(): string {
    let text = "";
    for (const child of this.children) text += typeof child === "string" ? child : child.text;
    return text;
  }

  /** Whether it has this name. */
  is(localName: string, namespace: string): boolean {
    return this.localName === localName && this.namespace === namespace;
  }

  attribute(localName: string, namespace = ""): string | undefined {
    const { attributes } = this;
    for (let index = 0; index < attributes.length; index++) {
      const attribute = attributes[index] as XmlAttribute;
      if (attribute.localName === localName && attribute.namespace === namespace) return attribute.value;
    }
    return undefined;
  }

  /** Returns the child elements. An omitted name or namespace matches any. */
  elements(localName?: string, namespace?: string): XmlElement[] {
    return this.children.filter((child) => matches(child, localName, namespace));
  }

  /** Returns the first child that {@link elements} would return. */
  element(localName?: string, namespace?: string): XmlElement | undefined {
    return this.children.find((child) => matches(child, localName, namespace));
  }

  /** Writes the element, and declares every prefix that was in scope at its original position. */
  write(writer: XmlWriter): void {
    this.#write(writer, undefined);
  }

  /** Writes its start tag alone, so that the caller can add attributes before {@link writeChildren}. */
  writeStart(writer: XmlWriter, outer?: NamespaceScope): void {
    const prefix = this.#prefix ?? this.#scope.prefixOf(this.namespace);
    writer.startElement(XmlName.of(this.localName, this.namespace, prefix));
    if (this.#scope !== outer) {
      for (const binding of this.#scope.since(outer)) {
        if (binding.prefix !== (prefix ?? "")) writer.declare(binding.prefix, binding.namespace);
      }
    }
    for (const a of this.attributes) writer.attribute(XmlName.of(a.localName, a.namespace, a.prefix), a.value);
  }

  /** Writes the element's children. */
  writeChildren(writer: XmlWriter): void {
    for (const child of this.children) {
      if (typeof child === "string") writer.text(child);
      else child.#write(writer, this.#scope);
    }
  }

  /** Returns a deep copy. */
  clone(): XmlElement {
    const copy = new XmlElement(this.localName, this.namespace, {
      prefix: this.#prefix,
      scope: this.#scope,
      attributes: this.attributes.map((attribute) => ({ ...attribute })),
      children: this.children.map((child) => (typeof child === "string" ? child : child.clone())),
    });
    copy.#line = this.#line;
    return copy;
  }

  /** Returns a reader positioned at the element's start tag. */
  reader(limits?: XmlLimits): XmlReader {
    return new TreeReader(this, limits);
  }

  /** The element as text XML. */
  toString(): string {
    const writer = new TextXmlWriter();
    this.write(writer);
    return writer.toString();
  }

  #write(writer: XmlWriter, outer: NamespaceScope | undefined): void {
    this.writeStart(writer, outer);
    this.writeChildren(writer);
    writer.endElement();
  }
}

function matches(node: XmlNode, localName?: string, namespace?: string): node is XmlElement {
  if (typeof node === "string") return false;
  return (localName ?? node.localName) === node.localName && (namespace ?? node.namespace) === node.namespace;
}

function appendText({ children }: XmlElement, text: string): void {
  const last = children.length - 1;
  if (last >= 0 && typeof children[last] === "string") children[last] += text;
  else if (text !== "") children.push(text);
}

class TreeReader extends BaseXmlReader {
  readonly #open: { readonly nodes: readonly XmlNode[]; index: number }[];

  constructor(root: XmlElement, limits: XmlLimits | undefined) {
    // The tree is in memory already.
    super({ maxElements: Infinity, maxTreeNodes: Infinity, ...limits });
    this.#open = [{ nodes: [root], index: 0 }];
    this.next();
  }

  protected advance(): void {
    const level = this.#open.at(-1);
    const node = level?.nodes[level.index++];
    if (node === undefined) {
      this.#open.pop();
      this.kind = this.#open.length > 0 ? "end" : "eof";
    } else if (typeof node === "string") {
      this.kind = "text";
      this.value = node;
    } else {
      this.enter();
      this.localName = node.localName;
      this.namespace = node.namespace;
      this.prefix = node.prefix ?? node.scope.prefixOf(node.namespace) ?? "";
      this.attributes = node.attributes;
      this.line = node.line;
      const bound = node.scope.lookup(this.prefix) === node.namespace;
      this.setScope(bound ? node.scope : node.scope.bind(this.prefix, node.namespace));
      this.#open.push({ nodes: node.children, index: 0 });
    }
  }
}

class TreeWriter extends BaseXmlWriter {
  readonly #open: XmlElement[];
  readonly #setScope: (element: XmlElement, scope: NamespaceScope) => void;

  constructor(holder: XmlElement, setScope: (element: XmlElement, scope: NamespaceScope) => void) {
    super();
    this.#open = [holder];
    this.#setScope = setScope;
  }

  get #current(): XmlElement {
    return this.#open.at(-1) as XmlElement;
  }

  protected writeStart(prefix: string, name: XmlName): void {
    const element = new XmlElement(name.localName, name.namespace, { prefix, scope: this.scope });
    this.#current.children.push(element);
    this.#open.push(element);
  }

  protected writeDeclaration(): void {
    this.#setScope(this.#current, this.scope);
  }

  protected writeAttribute(prefix: string, name: XmlName, value: string): void {
    if (this.#current.attribute(name.localName, name.namespace) !== undefined) {
      throw new XmlError(`The attribute ${formatName(name)} is written twice.`);
    }
    this.#current.attributes.push({ localName: name.localName, namespace: name.namespace, prefix, value });
  }

  protected writeEnd(): void {
    this.#open.pop();
  }

  text(value: string): void {
    this.inStartTag = false;
    appendText(this.#current, value);
  }
}
