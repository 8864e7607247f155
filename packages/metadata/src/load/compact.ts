// Most of a large schema is text that no importer reads, and it is passed over far faster than it is parsed.
// This reads only what is plain. On anything else it throws, and the full parser has the last word.
import { BaseXmlReader, interned, type RawAttribute, type XmlReader } from "@indigojs/xml";

/** The attribute that holds a declaration's documentation, where its annotation had nothing else. */
export const FOLDED_DOCUMENTATION = "_.";

const NAME = String.raw`(?:([A-Za-z_][\w.-]*):)?([A-Za-z_][\w.-]*)`;
const sticky = (source: string): RegExp => new RegExp(source, "y");

const DECLARATION = sticky(
  String.raw`\ufeff?[ \t\n]*<\?xml version=(["'])1\.0\1(?: encoding=(["'])[A-Za-z][\w.-]*\2)?(?: standalone=(["'])(?:yes|no)\3)? ?\?>`,
);
const INDENTATION = sticky(String.raw`[ \t]*\n[ \t\n]*(?=<|$)`);
const START = sticky(`<${NAME}`);
const ATTRIBUTE = sticky(String.raw`[ \t\n]+${NAME}[ \t\n]*=[ \t\n]*(?:"([^"<&\t\n]*)"|("[^"<]*"|'[^'<]*'))`);
const TAG_END = sticky(String.raw`[ \t\n]*\/?>`);
const COMMENT = sticky("<!--[^]*?--");
const CDATA = sticky(String.raw`<!\[CDATA\[([^]*?)\]\]>`);
const ANNOTATION = sticky(
  String.raw`[ \t\n]*<(\w+:|)annotation>[ \t\n]*(?:<\1documentation>([^<\n]*)</\1documentation>[ \t\n]*)?(<\1appinfo>)?`,
);
const ANNOTATION_END = sticky(String.raw`[ \t\n]*</(\w+:|)annotation>`);
// biome-ignore lint/suspicious/noControlCharactersInRegex: these are the characters that XML forbids
const FORBIDDEN = /[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]/;
const ENTITIES = new Map(Object.entries({ "&lt;": "<", "&gt;": ">", "&amp;": "&", "&quot;": '"', "&apos;": "'" }));

function notPlain(): never {
  throw new Error("The document is not plain.");
}

function referenced(reference: string): string {
  const code = /^&#(?:x[\da-fA-F]+|\d+);$/.test(reference) ? Number(`0${reference.slice(2, -1)}`) : 0;
  const plain = code === 9 || code === 10 || code === 13 || (code >= 0x20 && code < 0xd800);
  return ENTITIES.get(reference) ?? (plain ? String.fromCharCode(code) : notPlain());
}

function decoded(text: string): string {
  return text.includes("&") ? text.replace(/&[\w#]*;?/g, referenced) : text;
}

class CompactReader extends BaseXmlReader {
  readonly #text: string;
  readonly #endTags: string[] = [];
  readonly #names = new Map<string, string>();
  #at = 0;
  #nextBreak = -1;
  // The depth of the documentation that it is in, where white space counts.
  #proseDepth = Infinity;
  #isEmpty = false;
  #passesAppInfo = true;

  constructor(text: string) {
    super();
    if (FORBIDDEN.test(text)) notPlain();
    this.#text = text.includes("\r") ? text.replace(/\r\n?/g, "\n") : text;
    this.#pass(DECLARATION);
    this.next();
  }

  protected advance(): void {
    const text = this.#text;
    if (this.#isEmpty) {
      this.#isEmpty = false;
      this.kind = "end";
      return;
    }
    if (this.depth < this.#proseDepth) this.#proseDepth = Infinity;
    for (;;) {
      if (this.#proseDepth === Infinity) this.#pass(INDENTATION);
      if (!text.startsWith("<!-", this.#at)) break;
      if (!this.#pass(COMMENT) || text[this.#at++] !== ">") notPlain();
    }
    const second = text[this.#at + 1];
    if (this.depth === 0 && this.line > 0) this.kind = this.#at === text.length ? "eof" : notPlain();
    else if (text[this.#at] !== "<" || second === "!") this.#content();
    else if (second === "/") this.#end();
    else this.#start();
  }

  #pass(pattern: RegExp): boolean {
    pattern.lastIndex = this.#at;
    if (!pattern.test(this.#text)) return false;
    this.#at = pattern.lastIndex;
    return true;
  }

  #take(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.#at;
    const match = pattern.exec(this.#text);
    if (match) this.#at = pattern.lastIndex;
    return match;
  }

  #shared(name: string): string {
    let shared = this.#names.get(name);
    if (shared === undefined) {
      shared = interned(name);
      this.#names.set(name, shared);
    }
    return shared;
  }

  #content(): void {
    if (this.depth === 0) notPlain();
    this.kind = "text";
    const section = this.#take(CDATA);
    if (section) {
      this.value = section[1] as string;
      return;
    }
    const end = this.#text.indexOf("<", this.#at);
    const raw = end > this.#at ? this.#text.slice(this.#at, end) : notPlain();
    this.value = raw.includes("]]>") ? notPlain() : decoded(raw);
    this.#at = end;
  }

  #end(): void {
    const name = this.#endTags.pop() ?? notPlain();
    this.#at += 2;
    if (!this.#text.startsWith(name, this.#at) || this.#text[this.#at + name.length] !== ">") notPlain();
    this.#at += name.length + 1;
    this.kind = "end";
  }

  #start(): void {
    const text = this.#text;
    const tag = this.#take(START) ?? notPlain();
    const localName = this.#shared(tag[2] as string);
    this.enter();
    const attributes = this.#attributes();
    if (!this.#pass(TAG_END)) notPlain();
    for (; this.#nextBreak < this.#at; this.line++) this.#nextBreak = text.indexOf("\n", this.#nextBreak + 1) >>> 0;
    this.#isEmpty = text[this.#at - 2] === "/";
    if (!this.#isEmpty) {
      const name = tag[0].slice(1);
      this.#endTags.push(name);
      if (localName === "appinfo") this.#passAppInfo(name);
      else if (localName === "documentation") this.#proseDepth = Math.min(this.#proseDepth, this.depth);
      else if (this.#proseDepth === Infinity) this.#fold(attributes);
    }
    this.resolve(tag[1] ? this.#shared(tag[1]) : "", localName, attributes);
  }

  #attributes(): RawAttribute[] {
    const attributes: RawAttribute[] = [];
    let declared: string[] | undefined;
    for (let match = this.#take(ATTRIBUTE); match; match = this.#take(ATTRIBUTE)) {
      const prefix = match[1] ? this.#shared(match[1]) : "";
      const localName = this.#shared(match[2] as string);
      const value = match[3] ?? decoded((match[4] as string).slice(1, -1).replace(/[\t\n]/g, " "));
      if ((prefix || localName) === "xmlns") {
        const bound = prefix && localName;
        if (declared?.includes(bound)) notPlain();
        declared = [...(declared ?? []), bound];
        this.declare(bound, this.#shared(value));
      } else if (attributes.push({ prefix, localName, namespace: "", value }) > this.maxAttributes) notPlain();
    }
    return attributes;
  }

  /** Makes an attribute of an annotation that has at most a line of documentation. */
  #fold(attributes: RawAttribute[]): void {
    const before = this.#at;
    const match = this.#take(ANNOTATION);
    if (match === null) return;
    const appInfo = match[3]?.slice(1, -1);
    if (appInfo && this.#passAppInfo(appInfo)) this.#at += appInfo.length + 3;
    if (this.#take(ANNOTATION_END)?.[1] !== match[1]) this.#at = before;
    else
      attributes.push({ prefix: "", localName: FOLDED_DOCUMENTATION, namespace: "", value: decoded(match[2] ?? "") });
  }

  /** Moves to the end tag of an `appinfo`, unless it may be WCF's. */
  #passAppInfo(name: string): boolean {
    const end = this.#passesAppInfo ? this.#text.indexOf(`</${name}>`, this.#at) : -1;
    const content = this.#text.slice(this.#at, Math.max(end, this.#at));
    // After one long search in vain, no other is made.
    if (end < 0 || content.includes(`<${name}`)) this.#passesAppInfo = false;
    if (
      !this.#passesAppInfo ||
      /EnumerationValue|IsDictionary|Relationship|IsValueType|GenericType|ActualType|EmitDefaultValue|<!/.test(content)
    )
      return false;
    this.#at = end;
    return true;
  }
}

/** A reader of what importers need from a document. When it throws, the document may still be well formed. */
export function compactReader(text: string): XmlReader {
  return new CompactReader(text);
}
