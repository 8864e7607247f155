import type { SaxesParser } from "saxes";
import { saxes } from "../libraries.cjs";

/** An attribute as saxes reports it. */
export interface TagAttribute {
  readonly name: string;
  readonly value: string;
}

/** A start tag, with its prefixes not yet resolved. */
export interface StartToken {
  readonly name: string;
  readonly attributes: readonly TagAttribute[];
  readonly line: number;
  /** Where the tag ends in the text that saxes was given. */
  readonly end: number;
}

/** A start tag, text, or an end tag (`null`). */
export type Token = StartToken | string | null;

/** saxes with the internals that are used here. Its version is pinned for that reason. */
export interface Parser extends Pick<SaxesParser, "on" | "fail" | "write" | "close" | "line" | "column" | "position"> {
  attribList: TagAttribute[];
  /** What it has read of the current text, value or comment. */
  readonly text: string;
  processAttribs(): void;
  parseEntity(entity: string): string;
}

const CONTROL_REFERENCE = /^#(?:x0*([01]?[0-9a-fA-F]|[fF]{3}[eEfF])|0*([12]?\d|3[01]))$/;

/** Creates a parser for one document, which passes each token to `emit`. */
export function createParser(emit: (token: Token) => void): Parser {
  // saxes is faster with namespaces off. The reader resolves them.
  const parser = new (saxes().SaxesParser)({ xmlns: false }) as unknown as Parser;
  const { parseEntity } = parser;
  let attributes: TagAttribute[] = [];
  // The reader checks attributes for duplicates itself, so saxes need not build a dictionary of them.
  parser.processAttribs = () => {
    attributes = parser.attribList;
    parser.attribList = [];
  };
  // WCF sends control characters as character references, which XML 1.0 and saxes refuse.
  parser.parseEntity = (entity) => {
    const match = entity[0] === "#" ? CONTROL_REFERENCE.exec(entity) : null;
    if (match) return String.fromCharCode(match[1] ? Number.parseInt(match[1], 16) : Number(match[2]));
    return parseEntity.call(parser, entity);
  };
  parser.on("opentag", ({ name }) => emit({ name, attributes, line: parser.line, end: parser.position }));
  parser.on("closetag", () => emit(null));
  parser.on("text", emit);
  parser.on("cdata", emit);
  parser.on("doctype", () => parser.fail("a DTD (<!DOCTYPE>) is not allowed."));
  return parser;
}
