// Exclusive and inclusive XML Canonicalization 1.0, without comments. The libraries need a DOM, and so a second
// parse, whose nodes would not be the ones that the operation reads.

import { createHash, type Hash, hash } from "node:crypto";
import { characterReference, NamespaceScope, type XmlAttribute, type XmlElement } from "@indigojs/xml";
import { refused } from "../errors.ts";
import { type StartTag, UnparsedElement, type Visitor } from "./unparsed.ts";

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
// One long declaration is written out again on each of any number of small elements.
const MAX_DECLARED = 2 ** 27;

function escaped(text: string, special: RegExp): string {
  if (!NEEDS_CARE.test(text)) return text;
  return text.replace(special, characterReference);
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

/** An element that is open. */
interface Open {
  readonly tag: string;
  /** The declarations that have been written on it and around it. */
  readonly rendered: NamespaceScope;
  readonly scope: NamespaceScope | undefined;
  readonly outer: Open | undefined;
}

const OUTSIDE: Open = { tag: "", rendered: NamespaceScope.root, scope: undefined, outer: undefined };
// Each += leaves a node, which the garbage collector would copy for as long as the text grows.
const PIECE = 32_768;

function needing(rendered: NamespaceScope, prefix: string, namespace: string | undefined): NamespaceScope {
  return namespace === undefined || rendered.lookup(prefix) === namespace ? rendered : rendered.bind(prefix, namespace);
}

/** Takes an element node by node, and passes on its canonical text in pieces. */
class Canonicalizer implements Visitor {
  readonly #options: CanonicalOptions;
  readonly #listed: ReadonlySet<string> | undefined;
  readonly #take: (piece: string) => void;
  #out = "";
  #open = OUTSIDE;
  #declared = 0;

  constructor(options: CanonicalOptions, take: (piece: string) => void) {
    this.#options = options;
    this.#listed = options.prefixes?.length ? new Set(options.prefixes) : undefined;
    this.#take = take;
  }

  /** Takes a whole element, and returns the last piece. */
  finish(root: XmlElement): string {
    this.#tree(root);
    return this.#out;
  }

  #tree(element: XmlElement): void {
    this.start(element);
    if (element instanceof UnparsedElement) element.walk(this);
    for (const child of element.children) {
      if (typeof child === "string") this.text(child);
      else if (child !== this.#options.without) this.#tree(child);
    }
    this.end();
  }

  begin(scope: NamespaceScope): void {
    const { tag, rendered, outer } = this.#open;
    this.#open = { tag, rendered, scope, outer };
  }

  start({ localName, namespace, prefix = "", scope, attributes }: StartTag): void {
    const outer = this.#open;
    const { inclusive } = this.#options;
    const listed = this.#listed;
    let rendered = needing(outer.rendered, prefix, namespace);
    for (const each of attributes) if (each.prefix !== "") rendered = needing(rendered, each.prefix, each.namespace);
    if (scope !== outer.scope && (inclusive || listed)) {
      // Only its own declarations are looked at. A search for every prefix on each small element could take minutes.
      for (const added of scope.since(outer.scope))
        if (inclusive || listed?.has(added.prefix)) rendered = needing(rendered, added.prefix, added.namespace);
      // An element that was moved here can lack the default namespace without declaring so.
      if (listed?.has("")) rendered = needing(rendered, "", scope.lookup(""));
    }
    const tag = prefix === "" ? localName : `${prefix}:${localName}`;
    let rest = rendered === outer.rendered ? "" : this.#declarations(rendered, outer.rendered);
    for (const each of attributes.length > 1 ? attributes.toSorted(byName) : attributes)
      rest += ` ${each.prefix}${each.prefix && ":"}${each.localName}="${escaped(each.value, IN_ATTRIBUTE)}"`;
    this.#out += `<${tag}${rest}>`;
    this.#open = { tag, rendered, scope, outer };
  }

  text(value: string): void {
    this.#out += escaped(value, IN_TEXT);
  }

  end(): void {
    this.#out += `</${this.#open.tag}>`;
    this.#open = this.#open.outer as Open;
    if (this.#out.length < PIECE) return;
    this.#take(this.#out);
    this.#out = "";
  }

  #declarations(rendered: NamespaceScope, outer: NamespaceScope): string {
    const added =
      rendered.outer === outer ? [rendered] : rendered.since(outer).sort((a, b) => compare(a.prefix, b.prefix));
    let text = "";
    for (const { prefix, namespace } of added)
      text += ` xmlns${prefix && ":"}${prefix}="${escaped(namespace, IN_ATTRIBUTE)}"`;
    this.#declared += text.length;
    if (this.#declared > MAX_DECLARED) throw refused("its canonical form would repeat too many namespace declarations");
    return text;
  }
}

/** Returns the canonical text of an element whose names all have their prefixes, as parsed and built ones do. */
export function canonicalize(root: XmlElement, options: CanonicalOptions = {}): string {
  let earlier = "";
  const last = new Canonicalizer(options, (piece) => {
    earlier += piece;
  }).finish(root);
  return earlier + last;
}

/** Returns the digest of an element's canonical text, which is never held whole. */
export function digestOf(root: XmlElement, algorithm: string, options: CanonicalOptions): Buffer {
  let running: Hash | undefined;
  const last = new Canonicalizer(options, (piece) => {
    running ??= createHash(algorithm);
    running.update(piece);
  }).finish(root);
  return running ? running.update(last).digest() : hash(algorithm, last, "buffer");
}
