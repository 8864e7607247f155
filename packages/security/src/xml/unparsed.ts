import {
  type NamespaceScope,
  TextXmlReader,
  TextXmlWriter,
  type XmlAttribute,
  XmlElement,
  XmlError,
  type XmlLimits,
  XmlName,
} from "@indigojs/xml";

/** A start tag, of a tree or of a reader. */
export interface StartTag {
  readonly localName: string;
  readonly namespace: string;
  readonly prefix: string | undefined;
  readonly scope: NamespaceScope;
  readonly attributes: readonly XmlAttribute[];
  attribute(localName: string, namespace?: string): string | undefined;
}

/** Receives the nodes inside an element. */
export interface Visitor {
  /** Called first, with the scope that those of the tags extend. It has the same bindings as the element's own. */
  begin(scope: NamespaceScope): void;
  start(tag: StartTag): void;
  text(value: string): void;
  end(): void;
}

/** Returns a document of text XML that holds some content, in nested elements that declare the prefixes of a scope. */
export function enclosed(content: Uint8Array, names: readonly XmlName[], scope: NamespaceScope): Buffer {
  const writer = new TextXmlWriter();
  let tail = "";
  for (const name of names) {
    writer.startElement(name);
    tail = name.tags(name.prefix ?? "").close + tail;
  }
  for (const { prefix, namespace } of scope.since()) writer.declare(prefix, namespace);
  return Buffer.concat([writer.toBytes(), content, Buffer.from(tail)]);
}

/**
 * A SOAP body whose content stays text XML. It has no children: a signature and the operation each read the same
 * bytes with the same parser, and no tree is made.
 */
export class UnparsedElement extends XmlElement {
  /** Its content, which may use the prefixes of its scope. */
  readonly content: Buffer;
  readonly #limits: XmlLimits;
  #document: Buffer | undefined;

  constructor({ localName, namespace, prefix, scope, attributes }: StartTag, content: Buffer, limits: XmlLimits) {
    super(localName, namespace, { prefix, scope, attributes });
    this.content = content;
    this.#limits = limits;
  }

  /** Returns a reader of an envelope that holds only this body, without its attributes. */
  openEnvelope(): TextXmlReader {
    const { namespace, prefix = "" } = this;
    this.#document ??= enclosed(this.content, namesOf(namespace, prefix), this.scope);
    return new TextXmlReader(this.#document, this.#limits, "utf-8");
  }

  /** Gives a visitor the nodes of its content, and throws unless that is well formed by itself. */
  walk(visitor: Visitor, inspect?: (tag: StartTag) => void): void {
    const reader = this.openEnvelope();
    reader.next();
    visitor.begin(reader.scope);
    reader.next();
    while (reader.depth > 2 || reader.kind === "text") {
      if (reader.kind === "start") {
        if (reader.attributes.length > 0) inspect?.(reader);
        visitor.start(reader);
        const leaf = reader.borrowLeaf();
        if (leaf !== undefined) {
          visitor.text(leaf);
          visitor.end();
          continue;
        }
      } else if (reader.kind === "text") visitor.text(reader.value as string);
      else visitor.end();
      reader.next();
    }
    reader.next();
    if (reader.kind !== "end") throw new XmlError("The content closes the element around it.");
    // Only the end of the document can follow the root.
    reader.next();
  }
}

function namesOf(namespace: string, prefix: string): XmlName[] {
  return ["Envelope", "Body"].map((localName) => XmlName.of(localName, namespace, prefix));
}
