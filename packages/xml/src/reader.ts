import { LimitError, XmlError } from "./errors.ts";
import { DEFAULT_XML_LIMITS, type XmlLimits } from "./limits.ts";
import {
  type Declaring,
  declaringAt,
  formatName,
  NamespaceScope,
  type QName,
  sameName,
  XML_NAMESPACE,
} from "./names.ts";
import { parseBase64, valueToText, type XmlValue } from "./values.ts";

/** The kind of a reader's current node. An empty element produces a start and an end. Comments are skipped. */
export type XmlNodeKind = "start" | "end" | "text" | "eof";

/** An attribute other than a namespace declaration. */
export interface XmlAttribute extends QName {
  readonly prefix: string;
  readonly value: string;
}

/**
 * A pull parser for XML in any encoding. A new reader is positioned at the root's start tag.
 *
 * @example
 * ```ts
 * reader.next(); // step into the element
 * while (reader.moveToElement()) values[reader.localName] = reader.readText();
 * reader.next(); // step over its end tag
 * ```
 */
export interface XmlReader extends QName {
  readonly kind: XmlNodeKind;
  /** The prefix of the start tag. Like the name and the attributes, it is valid only at a start tag. */
  readonly prefix: string;
  readonly attributes: readonly XmlAttribute[];
  readonly scope: NamespaceScope;
  /** The content of a text node. */
  readonly value: XmlValue;
  /** The number of open elements, counting the one whose start or end tag this is. */
  readonly depth: number;
  /** The line number of the last start tag, or 0 if the encoding has no lines. */
  readonly line: number;

  next(): void;
  /** Skips text. Returns `true` at a start tag, and `false` at an end tag or the end of the document. */
  moveToElement(): boolean;
  /** Whether this is the start tag of the named element. */
  isStart(localName: string, namespace: string): boolean;
  attribute(localName: string, namespace?: string): string | undefined;
  /** From a start tag, moves past the matching end tag. */
  skip(): void;
  /** From a start tag, reads an element that has no child elements, and moves past its end tag. */
  readValue(): XmlValue;
  /**
   * Like {@link readValue}, for a value that you parse and discard. Keeping the text can keep the whole document in
   * memory.
   */
  borrowValue(): XmlValue;
  /** Like {@link readValue}, but returns text. */
  readText(): string;
  /** Like {@link readValue}, for base64 content. */
  readBytes(): Uint8Array;
  /**
   * Like {@link readValue}, if the format has a dedicated record for a UTC time in whole milliseconds: returns the
   * milliseconds since 1970. Otherwise returns `undefined`, and stays at the start tag.
   */
  readInstant(): number | undefined;

  /** Like {@link readValue}, for a prefixed name. */
  readQName(): QName;
  /** Counts nodes that are added to a tree, and throws if the document exceeds `maxTreeNodes`. */
  countTreeNodes(count: number): void;
  /** The approximate memory, in bytes, of the objects created from the content read so far, excluding their text. */
  readonly valueCost: number;
}

/** An attribute that a format has read, before its prefix is resolved. */
export interface RawAttribute {
  prefix: string;
  localName: string;
  namespace: string;
  value: string;
}

const NO_ATTRIBUTES: readonly XmlAttribute[] = [];

function repeatedIn(names: readonly QName[]): QName | undefined {
  if (names.length > 8) {
    const seen = new Set<string>();
    return names.find((name) => seen.size === seen.add(formatName(name)).size);
  }
  // A few are compared faster than they are hashed.
  for (let index = 1; index < names.length; index++) {
    const name = names[index] as QName;
    for (let other = 0; other < index; other++) if (sameName(name, names[other] as QName)) return name;
  }
  return undefined;
}

/** The part of a reader that all formats share: namespaces, limits and the reading of values. */
export abstract class BaseXmlReader implements XmlReader {
  kind: XmlNodeKind = "text";
  localName = "";
  namespace = "";
  prefix = "";
  attributes: readonly XmlAttribute[] = NO_ATTRIBUTES;
  scope: NamespaceScope = NamespaceScope.root;
  value: XmlValue = "";
  depth = 0;
  line = 0;
  protected readonly maxAttributes: number;
  readonly #maxDepth: number;
  readonly #maxElements: number;
  readonly #maxTreeNodes: number;
  #declaring: Declaring | undefined;
  // The last look-up of a prefix, which a run of siblings repeats.
  #askedPrefix: string | undefined;
  #answer = "";
  #elements = 0;
  #treeNodes = 0;

  constructor(limits: XmlLimits = {}) {
    this.#maxDepth = limits.maxDepth ?? DEFAULT_XML_LIMITS.maxDepth;
    this.maxAttributes = limits.maxAttributes ?? DEFAULT_XML_LIMITS.maxAttributes;
    this.#maxTreeNodes = limits.maxTreeNodes ?? DEFAULT_XML_LIMITS.maxTreeNodes;
    this.#maxElements = limits.maxElements ?? DEFAULT_XML_LIMITS.maxElements;
  }

  /** Reads the next node: sets `kind`, or calls {@link enter} and {@link resolve} for a start tag. */
  protected abstract advance(): void;

  next(): void {
    if (this.kind === "end") this.leave();
    this.advance();
  }

  /** Ends the open element. {@link next} does so when it moves off an end tag. */
  protected leave(): void {
    const declaring = this.#declaring;
    const depth = this.depth--;
    if (declaring === undefined || declaring.depth < depth) return;
    this.scope = declaring.outerScope;
    this.#declaring = declaring.outer;
    this.#askedPrefix = undefined;
  }

  /** Begins a start tag. Its declarations follow, and then {@link resolve}. */
  protected enter(): void {
    if (++this.depth > this.#maxDepth) throw new LimitError("The XML's depth of nesting", "maxDepth", this.#maxDepth);
    this.countElement();
    this.kind = "start";
  }

  protected declare(prefix: string, namespace: string): void {
    if (prefix === "xmlns" || (prefix === "xml") !== (namespace === XML_NAMESPACE) || (prefix && !namespace)) {
      throw this.malformed(`the prefix "${prefix}" cannot be bound to "${namespace}"`);
    }
    if (this.scope.size > this.maxAttributes + 1) {
      throw new LimitError("The number of namespace declarations in scope", "maxAttributes", this.maxAttributes);
    }
    this.setScope(this.scope.bind(prefix, namespace));
  }

  /** Sets the namespace scope of the open element. */
  protected setScope(scope: NamespaceScope): void {
    this.#declaring = declaringAt(this.depth, this.scope, this.#declaring);
    this.scope = scope;
    this.#askedPrefix = undefined;
  }

  /** Completes a start tag by resolving its prefixes. */
  protected resolve(prefix: string, localName: string, attributes: RawAttribute[] | undefined): void {
    this.prefix = prefix;
    this.localName = localName;
    if (prefix !== this.#askedPrefix) {
      this.#answer = this.#lookup(prefix);
      this.#askedPrefix = prefix;
    }
    this.namespace = this.#answer;
    this.attributes = attributes ?? NO_ATTRIBUTES;
    if (attributes !== undefined) this.#resolveAttributes(attributes);
  }

  #resolveAttributes(attributes: RawAttribute[]): void {
    if (attributes.length > this.maxAttributes) {
      throw new LimitError("The number of attributes on an element", "maxAttributes", this.maxAttributes);
    }
    for (const attribute of attributes)
      if (attribute.prefix !== "") attribute.namespace = this.#lookup(attribute.prefix);
    const twice = attributes.length > 1 ? repeatedIn(attributes) : undefined;
    if (twice) throw this.malformed(`the attribute ${twice.localName} occurs twice on <${this.localName}>`);
  }

  protected malformed(problem: string): XmlError {
    return new XmlError(`The XML is not well formed${this.line > 0 ? ` at line ${this.line}` : ""}: ${problem}.`);
  }

  #lookup(prefix: string): string {
    const namespace = this.scope.lookup(prefix);
    if (namespace === undefined) throw this.malformed(`the prefix "${prefix}" is not declared`);
    return namespace;
  }

  moveToElement(): boolean {
    while (this.kind === "text") this.next();
    return this.kind === "start";
  }

  isStart(localName: string, namespace: string): boolean {
    return this.kind === "start" && this.localName === localName && this.namespace === namespace;
  }

  attribute(localName: string, namespace = ""): string | undefined {
    for (const attribute of this.attributes) {
      if (attribute.localName === localName && attribute.namespace === namespace) return attribute.value;
    }
    return undefined;
  }

  skip(): void {
    const depth = this.depth;
    while (this.kind !== "eof" && (this.kind !== "end" || this.depth > depth)) this.next();
    this.next();
  }

  readValue(): XmlValue {
    const name = this.localName;
    let value: XmlValue = "";
    this.next();
    if (this.kind === "text") {
      value = this.value;
      this.next();
      if (this.kind === "text") value = this.#readPieces(value);
    }
    if (this.kind !== "end") {
      throw new XmlError(`<${name}> should hold a simple value, but holds the element <${this.localName}>.`);
    }
    this.next();
    return value;
  }

  #readPieces(first: XmlValue): XmlValue {
    const pieces = [first];
    for (; this.kind === "text"; this.next()) {
      this.countElement();
      if (this.value !== "") pieces.push(this.value);
    }
    // .NET writes base64 data as a run of byte records.
    if (pieces.every((piece) => typeof piece === "object")) return Buffer.concat(pieces);
    return pieces.map(valueToText).join("");
  }

  borrowValue(): XmlValue {
    return this.readValue();
  }

  readText(): string {
    return valueToText(this.readValue());
  }

  readBytes(): Uint8Array {
    const value = this.readValue();
    // A copy, so that a small value does not keep a whole message alive.
    return typeof value === "object" ? new Uint8Array(value) : parseBase64(valueToText(value));
  }

  readInstant(): number | undefined {
    return undefined;
  }

  /**
   * Counts an element, or a value that uses as much memory as one, and throws if the document exceeds `maxElements`.
   */
  protected countElement(): void {
    if (++this.#elements > this.#maxElements)
      throw new LimitError("The number of elements and list items", "maxElements", this.#maxElements);
  }

  get valueCost(): number {
    return 200 * this.#elements + 150 * this.#treeNodes;
  }

  countTreeNodes(count: number): void {
    this.#treeNodes += count;
    if (this.#treeNodes > this.#maxTreeNodes)
      throw new LimitError("The number of XML nodes that are read into trees", "maxTreeNodes", this.#maxTreeNodes);
  }

  readQName(): QName {
    const scope = this.scope;
    const text = this.readText();
    const name = scope.resolve(text);
    if (name === undefined) throw this.malformed(`the prefix of the name "${text}" is not declared`);
    return name;
  }
}
