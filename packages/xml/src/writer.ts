import { XmlError } from "./errors.ts";
import { formatInstant } from "./instant.ts";
import { type Declaring, declaringAt, NamespaceScope, type QName, XmlName } from "./names.ts";
import type { XmlReader } from "./reader.ts";
import { formatDouble, shortestFloat, valueToText, type XmlValue } from "./values.ts";

/** Kinds of text that a binary format may have a shorter record for. `symbol` is a string that recurs, such as an action. */
export type LexicalKind = "decimal" | "dateTime" | "duration" | "guid" | "uniqueId" | "symbol";

/** Kinds of item that a binary format may pack into one array record. */
export type PackedKind = "boolean" | "int" | "long" | "float" | "double";

/** Binary data that is sent as a MIME part, outside the document. */
export interface XmlAttachment {
  /** Its `Content-ID`, without the angle brackets. */
  readonly id: string;
  readonly contentType: string;
  readonly data: Uint8Array;
}

/**
 * Writes XML node by node in any encoding, and declares namespaces as needed.
 *
 * @example
 * ```ts
 * writer.startElement(new XmlName("Price", "urn:shop"));
 * writer.attribute(new XmlName("currency"), "EUR");
 * writer.double(9.5);
 * writer.endElement();
 * ```
 */
export interface XmlWriter {
  readonly scope: NamespaceScope;
  /** The number of open elements. */
  readonly depth: number;

  startElement(name: XmlName): void;
  endElement(): void;
  /** Binds a prefix on the open start tag, unless it is already bound to that namespace. */
  declare(prefix: string, namespace: string): void;
  /** Returns a prefix for the namespace, and declares one on the open start tag if none is in scope. */
  prefixFor(namespace: string, preferred?: string): string;
  /** Returns the prefixed form of a name, for use as a value. It may declare a prefix on the open start tag. */
  qualify(name: QName): string;
  attribute(name: XmlName, value: string): void;

  text(value: string): void;
  boolean(value: boolean): void;
  /** Writes a safe integer. */
  int(value: number): void;
  long(value: bigint): void;
  float(value: number): void;
  double(value: number): void;
  bytes(value: Uint8Array): void;
  /** Writes a stream of bytes. Only an encoder's writer for a streamed message supports this. */
  stream(source: AsyncIterable<Uint8Array>): void;
  /** Adds an attachment to the document. Throws if the writer does not support attachments. */
  attach(attachment: XmlAttachment): void;
  /** Writes a time, given in milliseconds since 1970, as `xs:dateTime` in UTC. */
  instant(time: number): void;

  /** Writes text that reads back unchanged, in a shorter record where the format has one. */
  lexical(kind: LexicalKind, text: string): void;
  /** Writes any value that a reader returned. */
  value(value: XmlValue): void;
  /** Writes one element for each value. */
  array(name: XmlName, kind: PackedKind, values: readonly (number | boolean | bigint)[]): void;
}

/** The part of a writer that all formats share: namespaces, and the text form of every value. */
export abstract class BaseXmlWriter implements XmlWriter {
  scope: NamespaceScope = NamespaceScope.root;
  depth = 0;
  /** True while attributes may still be written. A format clears it when it writes content. */
  protected inStartTag = false;
  #declaring: Declaring | undefined;
  #elementPrefix = "";
  // The last look-up of a prefix, which a run of siblings repeats.
  #askedScope: NamespaceScope | undefined;
  #askedNamespace = "";
  #answer: string | undefined;

  protected abstract writeStart(prefix: string, name: XmlName): void;
  protected abstract writeDeclaration(prefix: string, namespace: string): void;
  protected abstract writeAttribute(prefix: string, name: XmlName, value: string): void;
  protected abstract writeEnd(): void;
  abstract text(value: string): void;

  startElement(name: XmlName): void {
    const scope = this.scope;
    const known = name.prefix === undefined ? this.#prefixOf(name.namespace) : undefined;
    const prefix = known ?? name.prefix ?? "";
    this.writeStart(prefix, name);
    this.inStartTag = true;
    this.depth++;
    this.#elementPrefix = prefix;
    if (known === undefined && scope.lookup(prefix) !== name.namespace) this.#bind(prefix, name.namespace);
  }

  endElement(): void {
    if (this.depth === 0) throw new XmlError("endElement() was called with no element open.");
    this.writeEnd();
    this.inStartTag = false;
    const declaring = this.#declaring;
    const depth = this.depth--;
    if (declaring === undefined || declaring.depth < depth) return;
    this.scope = declaring.outerScope;
    this.#declaring = declaring.outer;
  }

  declare(prefix: string, namespace: string): void {
    if (this.scope.lookup(prefix) === namespace) return;
    if (prefix === this.#elementPrefix || this.#declaredHere(prefix)) {
      throw new XmlError(`The prefix "${prefix}" cannot mean "${namespace}" here: this element uses it otherwise.`);
    }
    this.#bind(prefix, namespace);
  }

  prefixFor(namespace: string, preferred?: string): string {
    return this.#prefixOf(namespace) ?? this.#invent(namespace, preferred);
  }

  qualify(name: QName): string {
    const prefix = this.prefixFor(name.namespace);
    return prefix === "" ? name.localName : `${prefix}:${name.localName}`;
  }

  attribute(name: XmlName, value: string): void {
    this.#checkStartTag();
    let prefix = "";
    if (name.prefix && this.scope.lookup(name.prefix) === name.namespace) prefix = name.prefix;
    else if (name.namespace !== "") {
      prefix = this.scope.prefixOf(name.namespace, false) ?? this.#invent(name.namespace, name.prefix);
    }
    this.writeAttribute(prefix, name, value);
  }

  boolean(value: boolean): void {
    this.plain(value ? "true" : "false");
  }

  int(value: number): void {
    this.plain(`${value}`);
  }

  long(value: bigint): void {
    this.plain(`${value}`);
  }

  float(value: number): void {
    this.plain(formatDouble(shortestFloat(value)));
  }

  double(value: number): void {
    this.plain(formatDouble(value));
  }

  bytes(value: Uint8Array): void {
    this.plain(valueToText(value));
  }

  stream(_source: AsyncIterable<Uint8Array>): void {
    throw new XmlError("A live stream can be sent only once, and only by a streamed binding.");
  }

  attach(_attachment: XmlAttachment): void {
    throw new XmlError(
      "This binding cannot carry an attachment. Use the text or MTOM encoder over HTTP, with no message security, stream or durable store.",
    );
  }

  instant(time: number): void {
    this.plain(formatInstant(time));
  }

  lexical(_kind: LexicalKind, text: string): void {
    this.text(text);
  }

  value(value: XmlValue): void {
    if (typeof value === "string") this.text(value);
    else if (typeof value === "number") this.double(value);
    else if (typeof value === "boolean") this.boolean(value);
    else if (typeof value === "bigint") this.long(value);
    else this.bytes(value);
  }

  array(name: XmlName, kind: PackedKind, values: readonly (number | boolean | bigint)[]): void {
    for (const value of values) {
      this.startElement(name);
      this[kind](value as never);
      this.endElement();
    }
  }

  /** Writes ASCII text that needs no escaping. */
  protected plain(text: string): void {
    this.text(text);
  }

  #prefixOf(namespace: string): string | undefined {
    if (this.scope !== this.#askedScope || namespace !== this.#askedNamespace) {
      this.#askedScope = this.scope;
      this.#askedNamespace = namespace;
      this.#answer = this.scope.prefixOf(namespace);
    }
    return this.#answer;
  }

  #invent(namespace: string, preferred: string | undefined): string {
    if (namespace === "") {
      this.declare("", "");
      return "";
    }
    let prefix = preferred || "b";
    for (let n = 0; this.scope.lookup(prefix) !== undefined; n++) prefix = "bcdefgh"[n] ?? `n${n}`;
    this.#bind(prefix, namespace);
    return prefix;
  }

  #bind(prefix: string, namespace: string): void {
    this.#checkStartTag();
    this.#declaring = declaringAt(this.depth, this.scope, this.#declaring);
    this.scope = this.scope.bind(prefix, namespace);
    this.writeDeclaration(prefix, namespace);
  }

  #declaredHere(prefix: string): boolean {
    const outer = this.#declaring?.depth === this.depth ? this.#declaring.outerScope : this.scope;
    for (let scope: NamespaceScope | undefined = this.scope; scope && scope !== outer; scope = scope.outer) {
      if (scope.prefix === prefix) return true;
    }
    return false;
  }

  #checkStartTag(): void {
    if (!this.inStartTag) throw new XmlError("Attributes and namespaces must be written before an element's content.");
  }
}

/**
 * Copies the reader's current node and its descendants, and advances past it. Every prefix in scope is copied too,
 * because a value such as `xsi:type` may use any of them.
 */
export function copyNode(reader: XmlReader, writer: XmlWriter): void {
  const outerScopes: NamespaceScope[] = [];
  do {
    if (reader.kind === "start") {
      const { scope } = reader;
      const outer = outerScopes.at(-1);
      writer.startElement(XmlName.of(reader.localName, reader.namespace, reader.prefix));
      if (scope !== outer) for (const { prefix, namespace } of scope.since(outer)) writer.declare(prefix, namespace);
      for (const { localName, namespace, prefix, value } of reader.attributes) {
        writer.attribute(XmlName.of(localName, namespace, prefix), value);
      }
      outerScopes.push(scope);
    } else if (reader.kind === "text") {
      writer.value(reader.value);
    } else if (outerScopes.pop()) {
      writer.endElement();
    } else {
      throw new XmlError("There is no node to copy: the reader stands at an end.");
    }
    reader.next();
  } while (outerScopes.length > 0);
}
