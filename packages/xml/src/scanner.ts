// Scans well-formed XML 1.0 straight from its UTF-8 bytes. At the first doubt saxes reads the whole document instead,
// so every error is saxes' own.
import { isXmlName } from "./names.ts";
import type { StartToken } from "./parser.ts";
import { type RangeKind, Source } from "./source.ts";
import { Attribute, Name } from "./tags.ts";
import { flat, Tokenizer } from "./tokenizer.ts";
import { detached } from "./values.ts";

/** A start tag, text inside the root, an end tag (`null`), or the end of the document (`undefined`). */
export type Node = Name | string | null | undefined;

const DECLARATION =
  /^<\?xml version=(["'])1\.0\1(?: encoding=(["'])[A-Za-z][\w.-]*\2)?(?: standalone=(["'])(?:yes|no)\3)? ?\?>/;
const [TAB, LF, CR, SPACE, BANG, QUOTE, APOSTROPHE] = [9, 10, 13, 0x20, 0x21, 0x22, 0x27];
const [SLASH, COLON, OPEN, EQUALS, CLOSE, QUESTION, BRACKET] = [0x2f, 0x3a, 0x3c, 0x3d, 0x3e, 0x3f, 0x5d];

// What a byte asks of the scanner. Each is a bit, so those of a range can be collected.
const WIDE = 1;
const DECODED = 2;
const DOUBTFUL = 4;
const IN_NAME = 8;
const BEGINS_NAME = 16;
const MARKUP = 32;
const CLASSES = Uint8Array.from({ length: 256 }, (_, byte) => {
  const char = String.fromCharCode(byte);
  if (byte > 0x7f) return WIDE | IN_NAME | BEGINS_NAME;
  if (byte < SPACE) return "\t\n\r".includes(char) ? MARKUP : DOUBTFUL;
  if (/[\w:.-]/.test(char)) return /[\d.-]/.test(char) ? IN_NAME : IN_NAME | BEGINS_NAME;
  return char === "&" ? DECODED : `<]"'`.includes(char) ? MARKUP : 0;
});
const SPECIAL = WIDE | DECODED | DOUBTFUL | MARKUP;
const MAX_KEPT = 8192;

/** Returns a document's nodes one at a time. An error is thrown when the scanner comes to its place. */
export class Scanner {
  /** The line on which the last start tag ends. */
  line = 1;
  /** How many of the `attributes` of the last start tag's name are its own. */
  attributeCount = 0;
  readonly #source: Source;
  readonly #bytes: Buffer;
  readonly #maxAttributes: number;
  readonly #onControls: (() => void) | undefined;
  // By hash. A name replaces any other in its place, so no input can make a look-up slow.
  readonly #names: (Name | undefined)[];
  readonly #open: Name[] = [];
  #previous: Name | undefined;
  // The names and attributes that have been made since the last #forget().
  #kept = 0;
  #at = 0;
  #tagEnd = 0;
  #given = 0;
  #isEmpty = false;
  // The classes of the bytes that #pass() has last passed.
  #classes = 0;
  #tokenizer: Tokenizer | undefined;

  /** @param bytes Valid UTF-8. */
  constructor(bytes: Buffer, maxAttributes: number, onControls?: () => void) {
    this.#source = new Source(bytes);
    this.#bytes = bytes;
    this.#maxAttributes = maxAttributes;
    this.#onControls = onControls;
    this.#names = new Array(bytes.length < 4096 ? 32 : 512);
    if (bytes.length > 1 && bytes[1] === QUESTION)
      this.#at = DECLARATION.exec(this.#source.ascii(0, Math.min(100, bytes.length), true))?.[0].length ?? 0;
  }

  /** Where the last start tag ends in the document's text. */
  get offset(): number {
    return this.#tokenizer ? this.#tagEnd : this.#bytes.toString("utf8", 0, this.#tagEnd).length;
  }

  next(): Node {
    if (this.#tokenizer) return this.#parsed(this.#tokenizer);
    if (this.#isEmpty) {
      this.#isEmpty = false;
      this.#given++;
      return null;
    }
    const bytes = this.#bytes;
    const at = this.#at;
    if (at + 2 >= bytes.length || bytes[at] !== OPEN || bytes[at + 1] === BANG) return this.#other();
    return bytes[at + 1] === SLASH ? this.#endTag() : this.#startTag();
  }

  /** After a start tag, returns the text of an element that holds nothing else, and passes its end tag. */
  takeLeaf(owned: boolean): string | undefined {
    if (this.#tokenizer) return undefined;
    if (this.#isEmpty) {
      this.#isEmpty = false;
      this.#given++;
      return "";
    }
    const start = this.#at;
    const { line } = this;
    const end = this.#pass(start, OPEN);
    const after = this.#endOfEndTag(end);
    const text = after < 0 ? undefined : this.#string(start, end, "text", owned);
    if (text === undefined) {
      this.line = line;
      return undefined;
    }
    this.#open.pop();
    this.#at = after;
    this.#given += end > start ? 2 : 1;
    return text;
  }

  /** Returns the place of the first `stop`, or the document's length. Counts lines and collects classes on the way. */
  #pass(start: number, stop: number, limit: number = this.#bytes.length): number {
    const bytes = this.#bytes;
    let classes = 0;
    let at = start;
    for (; at < limit; at++) {
      const byte = bytes[at] as number;
      const own = CLASSES[byte] as number;
      if ((own & SPECIAL) === 0) continue;
      if (byte === stop) break;
      classes |= own === MARKUP || byte === 0xef ? this.#classOf(byte, at, stop) : own;
    }
    this.#classes = classes;
    return at;
  }

  #classOf(byte: number, at: number, stop: number): number {
    const bytes = this.#bytes;
    const inAttribute = stop === QUOTE || stop === APOSTROPHE;
    if (byte <= CR) {
      if (byte === LF || (byte === CR && bytes[at + 1] !== LF)) this.line++;
      return inAttribute || byte === CR ? DECODED : 0;
    }
    // U+FFFE and U+FFFF are no characters.
    if (byte === 0xef) return bytes[at + 1] === 0xbf && (bytes[at + 2] as number) >= 0xbe ? DOUBTFUL : WIDE;
    if (byte === BRACKET) return stop === OPEN && bytes[at + 1] === BRACKET && bytes[at + 2] === CLOSE ? DOUBTFUL : 0;
    return byte === OPEN && inAttribute ? DOUBTFUL : 0;
  }

  /** The string of the range that was just passed, or `undefined` on doubt. */
  #string(start: number, end: number, kind: RangeKind, owned: boolean): string | undefined {
    const classes = this.#classes;
    if (classes === 0) return this.#source.ascii(start, end, owned);
    if (classes & DOUBTFUL) return undefined;
    return classes & DECODED ? this.#source.decode(start, end, kind) : this.#bytes.toString("utf8", start, end);
  }

  #passSpace(start: number): number {
    const bytes = this.#bytes;
    let at = start;
    for (; at < bytes.length; at++) {
      const byte = bytes[at] as number;
      if (byte === LF || (byte === CR && bytes[at + 1] !== LF)) this.line++;
      else if (byte !== SPACE && byte !== TAB && byte !== CR) break;
    }
    return at;
  }

  /** Text, a comment, a CDATA section, or what lies around the root. */
  #other(): Node {
    const bytes = this.#bytes;
    const inRoot = this.#open.length > 0;
    for (;;) {
      const at = inRoot ? this.#at : this.#passSpace(this.#at);
      this.#at = at;
      if (at + 2 >= bytes.length)
        return at === bytes.length && !inRoot && this.#given > 0 ? undefined : this.#handOver();
      if (bytes[at] !== OPEN) {
        const end = inRoot ? this.#pass(at, OPEN) : bytes.length;
        return end === bytes.length ? this.#handOver() : this.#text(at, end, "text", end);
      }
      if (bytes[at + 1] !== BANG) return this.next();
      const head = this.#source.ascii(at, Math.min(at + 9, bytes.length), false);
      const isSection = inRoot && head === "<![CDATA[";
      const end = isSection ? bytes.indexOf("]]>", at + 9) : head.startsWith("<!--") ? bytes.indexOf("--", at + 4) : -1;
      if (end < 0 || bytes[end + 2] !== CLOSE) return this.#handOver();
      this.#pass(at, -1, end);
      if (isSection) return this.#text(at + 9, end, "cdata", end + 3);
      if (this.#classes & DOUBTFUL) return this.#handOver();
      this.#at = end + 3;
    }
  }

  #text(start: number, end: number, kind: RangeKind, after: number): Node {
    const text = this.#string(start, end, kind, true);
    if (text === undefined) return this.#handOver();
    this.#at = after;
    this.#given++;
    return text;
  }

  /** Where the open element's end tag ends, if it starts at this `<` in its usual form. Otherwise -1. */
  #endOfEndTag(at: number): number {
    const open = this.#open;
    if (open.length === 0) return -1;
    const bytes = this.#bytes;
    const { start, length } = open[open.length - 1] as Name;
    const close = at + 2 + length;
    const fits = close < bytes.length && bytes[at + 1] === SLASH && bytes[close] === CLOSE;
    return fits && this.#source.repeats(start, at + 2, length) ? close + 1 : -1;
  }

  #endTag(): Node {
    const after = this.#endOfEndTag(this.#at);
    if (after < 0) return this.#handOver();
    this.#open.pop();
    this.#at = after;
    this.#given++;
    return null;
  }

  #startTag(): Node {
    const bytes = this.#bytes;
    const previous = this.#previous;
    if (previous !== undefined && this.#open.length === 0) return this.#handOver();
    if (this.#kept > MAX_KEPT) this.#forget();
    let at = this.#at + 1;
    let name = previous?.next;
    if (name === undefined || !this.#isAt(name, at)) {
      name = this.#nameAt(at);
      if (name === undefined) return this.#handOver();
      if (previous) previous.next = name;
    }
    name.countUse();
    this.#previous = name;
    this.attributeCount = 0;
    at += name.length;
    if (bytes[at] !== CLOSE) at = this.#attributes(name, at);
    if (at < 0) return this.#handOver();
    if (!this.#isEmpty) this.#open.push(name);
    this.#at = this.#tagEnd = at + 1;
    this.#given++;
    return name;
  }

  /** Bounds the memory of a document that has ever new names. */
  #forget(): void {
    for (const name of [...this.#open, this.#previous as Name]) name.next = name.attributes = undefined;
    this.#names.fill(undefined);
    this.#kept = 0;
  }

  #isAt({ start, length }: Name, at: number): boolean {
    const bytes = this.#bytes;
    const ends = at + length < bytes.length && ((CLASSES[bytes[at + length] as number] as number) & IN_NAME) === 0;
    return ends && this.#source.repeats(start, at, length);
  }

  #nameAt(start: number): Name | undefined {
    const bytes = this.#bytes;
    let hash = 0;
    let colon = start - 1;
    let colons = 0;
    let classes = 0;
    let end = start;
    for (; end < bytes.length; end++) {
      const byte = bytes[end] as number;
      const own = CLASSES[byte] as number;
      if ((own & IN_NAME) === 0) break;
      classes |= own;
      hash = (Math.imul(hash, 31) + byte) | 0;
      if (byte !== COLON) continue;
      colon = end;
      colons++;
    }
    if (end === bytes.length || ((CLASSES[bytes[start] as number] as number) & BEGINS_NAME) === 0) return undefined;
    const place = hash & (this.#names.length - 1);
    const known = this.#names[place];
    if (known?.length === end - start && this.#source.repeats(known.start, start, end - start)) return known;
    let name: Name;
    if (classes & WIDE || colons > 1 || colon === start || colon === end - 1) {
      const text = bytes.toString("utf8", start, end);
      if (!isXmlName(text.replaceAll(":", "_"))) return undefined;
      name = Name.parse(text, start, end - start);
    } else {
      const source = this.#source;
      const prefix = colons === 0 ? "" : source.ascii(start, colon, true);
      const expected = source.expected(colon + 1, end);
      name = new Name(
        prefix,
        expected ?? source.ascii(colon + 1, end, true),
        true,
        start,
        end - start,
        expected !== undefined,
      );
    }
    this.#names[place] = name;
    this.#kept++;
    return name;
  }

  /** Reads a start tag's attributes, and returns the place of its `>`, or -1 on doubt. */
  #attributes(owner: Name, from: number): number {
    const bytes = this.#bytes;
    const source = this.#source;
    // Declarations have a limit of their own, which is the same number.
    for (let at = from, count = 0; count <= 2 * this.#maxAttributes + 2; count++) {
      const known = owner.attributes && count < owner.attributes.length ? owner.attributes[count] : undefined;
      if (known && known.length > 0 && source.repeats(known.start, at, known.length)) at += known.length;
      else if (known && known.head > 0 && source.repeats(known.start, at, known.head)) at = this.#value(known, at);
      else {
        const { line } = this;
        const start = this.#passSpace(at);
        if (start >= bytes.length) break;
        const isEmpty = bytes[start] === SLASH && bytes[start + 1] === CLOSE;
        if (isEmpty || bytes[start] === CLOSE) {
          this.#isEmpty = isEmpty;
          this.attributeCount = count;
          return isEmpty ? start + 1 : start;
        }
        const name = start > at ? this.#nameAt(start) : undefined;
        if (name === undefined) break;
        const equals = this.#passSpace(start + name.length);
        const quote = bytes[equals] === EQUALS ? this.#passSpace(equals + 1) : equals;
        if (quote === equals || (bytes[quote] !== QUOTE && bytes[quote] !== APOSTROPHE)) break;
        const attribute = new Attribute(name);
        const spansLines = this.line !== line;
        attribute.head = quote + 1 - at;
        owner.attributes ??= [];
        owner.attributes[count] = attribute;
        this.#kept++;
        at = this.#value(attribute, at);
        if (spansLines) attribute.head = attribute.length = 0;
      }
      if (at < 0) break;
    }
    return -1;
  }

  /** Reads the value of an attribute whose head is at this place, and returns the place after it, or -1 on doubt. */
  #value(attribute: Attribute, at: number): number {
    const { line } = this;
    const start = at + attribute.head;
    const end = this.#pass(start, this.#bytes[start - 1] as number);
    if (end === this.#bytes.length) return -1;
    const isPlainNamespace = attribute.name.isDeclaration && this.#classes === 0;
    const value =
      (isPlainNamespace && this.#source.expected(start, end)) || this.#string(start, end, "attribute", true);
    if (value === undefined) return -1;
    attribute.value = value;
    attribute.start = at;
    attribute.length = this.line === line ? end + 1 - at : 0;
    return end + 1;
  }

  #handOver(): Node {
    const tokenizer = new Tokenizer(this.#bytes.toString(), this.#maxAttributes, this.#onControls);
    this.#tokenizer = tokenizer;
    for (let left = this.#given; left > 0; left--) this.#parsed(tokenizer);
    return this.#parsed(tokenizer);
  }

  #parsed(tokenizer: Tokenizer): Node {
    const token = tokenizer.next();
    if (typeof token === "string") return detached(token);
    if (!token) return token;
    this.line = token.line;
    this.#tagEnd = tokenizer.lead + token.end;
    this.attributeCount = token.attributes.length;
    return nameOf(token);
  }
}

function nameOf({ name: text, attributes }: StartToken): Name {
  const name = Name.parse(text);
  name.attributes = attributes.map((each) => {
    const attribute = new Attribute(Name.parse(each.name));
    attribute.value = detached(flat(each.value));
    return attribute;
  });
  return name;
}
