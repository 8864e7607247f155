// A program meets the same few start tags again and again, so what saxes has said of them is kept.
import type { StartToken, TagAttribute } from "./parser.ts";
import { flat } from "./tokenizer.ts";
import { interned } from "./values.ts";

/** The characters that stand for themselves in XML 1.0's text, and end no line, as the inside of a class. */
export const PLAIN_CHARACTERS: string = String.raw`\t -%'-;=-\\^-\ud7ff`;

const PLAIN_VALUE = String.raw`[ !#-%'-;=-\ud7ff]*`;
const WITH_PLAIN_VALUES = new RegExp(`^<[^\\s"'/>]+(?: (?!xmlns)[^\\s"'=]+="${PLAIN_VALUE}")+ ?/?>$`);

/** A name as it is written, and taken apart. One that is to be kept holds no slice of its document. */
class WrittenName {
  readonly name: string;
  readonly prefix: string;
  readonly localName: string;
  readonly isLegal: boolean;

  constructor(name: string, kept: boolean) {
    const colon = name.indexOf(":");
    const prefix = colon < 0 ? "" : name.slice(0, colon);
    const localName = name.slice(colon + 1);
    this.name = kept ? interned(name) : name;
    this.prefix = kept ? interned(prefix) : prefix;
    this.localName = kept ? interned(localName) : localName;
    this.isLegal = colon < 0 || (colon > 0 && localName !== "" && !localName.includes(":"));
  }
}

/** An attribute or a namespace declaration. */
export class Attribute extends WrittenName {
  readonly isDeclaration: boolean;
  readonly value: string;

  constructor({ name, value }: TagAttribute, kept: boolean) {
    super(name, kept);
    this.isDeclaration = (this.prefix || this.localName) === "xmlns";
    this.value = kept ? interned(value) : flat(value);
  }
}

// A pattern takes as long to compile as a few hundred tags take to look up.
const PATTERN_AFTER = 256;

/** A start tag. */
export class Tag extends WrittenName {
  readonly attributes: readonly Attribute[] | undefined;
  readonly isEmpty: boolean;
  /** How it is written, if it is a known one. */
  readonly source: string;
  /** Matches the tag, and with it any plain text and end tag that follow. Only a much used tag has one. */
  pattern: RegExp | undefined;
  /** The known tag that came after it last time. */
  next: Tag | undefined;
  /** It stands for every tag that differs from it only in its attributes' values, which its pattern captures. */
  readonly isTemplate: boolean;
  #uses = 0;

  constructor({ name, attributes }: StartToken, isEmpty = false, source = "", isTemplate = false) {
    const kept = source !== "";
    super(name, kept);
    this.attributes = attributes?.map((attribute) => new Attribute(attribute, kept));
    this.isEmpty = isEmpty;
    this.isTemplate = isTemplate;
    this.source = kept ? interned(source) : "";
  }

  countUse(): void {
    if (++this.#uses !== PATTERN_AFTER) return;
    const rest = this.isEmpty ? "" : `(?:[${PLAIN_CHARACTERS}]*</${literally(this.name)}>)?`;
    const source = literally(this.source);
    this.pattern = new RegExp(this.isTemplate ? source.replaceAll('""', `"(${PLAIN_VALUE})"`) : source + rest, "y");
  }
}

function literally(text: string): string {
  return text.replace(/[$()*+.?[\\\]^{|}]/g, "\\$&");
}

const MAX_KNOWN = 4096;
const MAX_SOURCE = 512;
const known = new Map<string, Tag>();
const templates = new Map<string, Tag>();

/** Stands ahead of each document's root. */
export const AHEAD_OF_ROOT: Tag = new Tag({ name: "", attributes: undefined, line: 0, end: 0 });

export function knownTag(source: string): Tag | undefined {
  return source.length > MAX_SOURCE ? undefined : known.get(source);
}

/** Keeps a tag that is on one line, unless it has an attribute that may be data. */
export function learnTag(token: StartToken, isEmpty: boolean, source: string): Tag | undefined {
  if (source.length > MAX_SOURCE || token.attributes?.some(mayBeData)) return undefined;
  return keep(known, new Tag(token, isEmpty, source));
}

/** A tag without its attributes' values, and those from index 1 on. It gives `undefined` unless all are plain. */
export function splitTag(source: string): { blank: string; values: string[] } | undefined {
  if (source.length > MAX_SOURCE || !WITH_PLAIN_VALUES.test(source)) return undefined;
  const pieces = source.split('"');
  return {
    blank: pieces.filter((_, index) => index % 2 === 0).join('""'),
    values: [source, ...pieces.filter((_, index) => index % 2 === 1)],
  };
}

export function knownTemplate(blank: string): Tag | undefined {
  return templates.get(blank);
}

/** Keeps the form of a tag whose attributes are data, as the ids of rows are. */
export function learnTemplate(token: StartToken, isEmpty: boolean, blank: string): Tag {
  const attributes = token.attributes?.map(({ name }) => ({ name, value: "" }));
  return keep(templates, new Tag({ ...token, attributes }, isEmpty, blank, true));
}

function keep(tags: Map<string, Tag>, tag: Tag): Tag {
  if (known.size + templates.size >= MAX_KNOWN) {
    known.clear();
    templates.clear();
    AHEAD_OF_ROOT.next = undefined;
  }
  tags.set(tag.source, tag);
  return tag;
}

const DECLARATION_OR_TYPE = /^(?:xmlns(?::|$)|(?:i|xsi):type$)/;
// Flags such as xsi:nil and mustUnderstand, and the names of algorithms and of kinds of token.
const FIXED_VALUE = /^(?:true$|1$|http:\/\/(?:www\.w3|docs\.oasis-open|schemas\.xmlsoap)\.org\/)/;

function mayBeData({ name, value }: TagAttribute): boolean {
  return !DECLARATION_OR_TYPE.test(name) && !FIXED_VALUE.test(value);
}
