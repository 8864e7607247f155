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
  /** The last tag that it has read, and the last text that it was given. */
  tag: unknown;
  chunk: string;
  /** The kind of thing that it is in the middle of. */
  state: number;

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
    this.on("opentag", ({ name }) =>
      this.tokens.push({ name, attributes: this.tagAttributes, line: this.line, end: this.position + this.lead }),
    );
    this.on("closetag", () => this.tokens.push(null));
    this.on("text", (text) => this.tokens.push(text));
    this.on("cdata", (text) => this.tokens.push(text));
    this.on("doctype", () => this.fail("a DTD (<!DOCTYPE>) is not allowed."));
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

let pieceParser: Parser | undefined;

/**
 * The tokens of markup inside an element, and the number of line ends in it. The markup may leave an element open.
 * Gives `undefined` when it is bad or unfinished.
 */
export function parsePiece(piece: string): { tokens: Token[]; lineEnds: number } | undefined {
  // saxes takes whatever follows half a surrogate pair for its other half, and that may be the piece's end.
  if (!piece.isWellFormed()) return undefined;
  const parser = pieceParser ?? new Parser().write("<a>");
  const internals = parser as unknown as SaxesInternals;
  const between = internals.state;
  const tokens: Token[] = [];
  pieceParser = undefined;
  parser.tokens = tokens;
  parser.line = parser.column = 0;
  try {
    parser.write(piece);
  } catch {
    return undefined;
  }
  // The parser serves other documents next, so it must be in the middle of nothing.
  if (internals.state !== between || internals.text !== "") return undefined;
  // A slice of the document would keep all of that alive.
  if (internals.tags.length > 1) internals.tags.pop();
  internals.tag = parser.tagAttributes = undefined;
  internals.chunk = "";
  parser.tokens = [];
  pieceParser = parser;
  return { tokens, lineEnds: parser.line };
}
