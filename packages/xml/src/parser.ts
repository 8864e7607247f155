import { SaxesParser } from "saxes";

/** An attribute as saxes gives it. */
export interface TagAttribute {
  readonly name: string;
  readonly value: string;
}

/** A start tag, with its prefixes not yet resolved. */
export interface StartToken {
  readonly name: string;
  readonly attributes: readonly TagAttribute[] | undefined;
  readonly line: number;
  /** Where the tag ends in the text. */
  readonly end: number;
}

/** A start tag, text, or an end tag (`null`). */
export type Token = StartToken | string | null;

export interface SaxesInternals {
  attribList: TagAttribute[];
  /** What it has read of the present text, value or comment. */
  text: string;
  /** The open elements. */
  tags: unknown[];
  /** The slice that it is reading, and its place there. */
  chunk: string;
  i: number;

  /** The step that it takes between tags. */
  sText(): void;
  processAttribs(): void;
  parseEntity(entity: string): string;
}

const CONTROL_REFERENCE = /^#(?:x0*([01]?[0-9a-fA-F]|[fF]{3}[eEfF])|0*([12]?\d|3[01]))$/;

/** saxes, made to gather tokens. It leans on saxes' internals, so the version is pinned. */
export class Parser extends SaxesParser {
  tokens: Token[] = [];
  /** The length of the text that was not fed to it. */
  lead = 0;
  tagAttributes: TagAttribute[] | undefined;

  constructor() {
    // saxes is faster with namespaces off. The reader resolves them.
    super({ xmlns: false });
    const internals = this as unknown as SaxesInternals;
    // The reader checks attributes for duplicates itself, so saxes need not build a dictionary of them.
    internals.processAttribs = () => {
      this.tagAttributes = internals.attribList.length > 0 ? internals.attribList : undefined;
      if (this.tagAttributes) internals.attribList = [];
    };
    this.on("opentag", (tag) => this.pushStart(tag.name, this.tagAttributes));
    this.on("closetag", () => this.tokens.push(null));
    this.on("text", (text) => this.tokens.push(text));
    this.on("cdata", (text) => this.tokens.push(text));
    this.on("doctype", () => this.fail("a DTD (<!DOCTYPE>) is not allowed."));
  }

  pushStart(name: string, attributes: TagAttribute[] | undefined): void {
    this.tokens.push({ name, attributes, line: this.line, end: this.position + this.lead });
  }
}

const own = Parser.prototype as unknown as SaxesInternals;
const inherited = SaxesParser.prototype as unknown as SaxesInternals;

// WCF sends control characters as character references, which XML 1.0 and saxes refuse.
own.parseEntity = function (entity) {
  const match = entity[0] === "#" ? CONTROL_REFERENCE.exec(entity) : null;
  if (match) return String.fromCharCode(match[1] ? Number.parseInt(match[1], 16) : Number(match[2]));
  return inherited.parseEntity.call(this, entity);
};

// An element with no attribute, and text that is the same in XML 1.0 and 1.1 and needs no decoding or counting of lines.
const PLAIN_LEAF = /<([A-Za-z_][\w:.-]*)>[ -%'-;=-\\^-~\xa0-\u2027\u2029-\ud7ff]*<\/\1>/y;

// Most of a message is such elements. saxes would take six steps over each, and make two objects.
own.sText = function (this: Parser) {
  const saxes = this as unknown as SaxesInternals;
  const { chunk } = saxes;
  while (saxes.text === "" && saxes.tags.length > 0) {
    const start = saxes.i;
    PLAIN_LEAF.lastIndex = start;
    if (!PLAIN_LEAF.test(chunk)) break;
    const end = PLAIN_LEAF.lastIndex;
    const textStart = chunk.indexOf(">", start) + 1;
    const textEnd = end - (textStart - start + 1);
    saxes.i = textStart;
    this.pushStart(chunk.slice(start + 1, textStart - 1), undefined);
    if (textEnd > textStart) this.tokens.push(chunk.slice(textStart, textEnd));
    this.tokens.push(null);
    saxes.i = end;
    this.column += end - start;
  }
  inherited.sText.call(this);
};
