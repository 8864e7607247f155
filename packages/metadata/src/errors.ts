import { IndigoError, type XmlElement } from "@indigojs/xml";

/** The error codes of {@link MetadataError}. */
export type MetadataCode =
  /** A document could not be loaded. */
  | "METADATA_UNAVAILABLE"
  /** A document is malformed, or refers to something that is not defined. */
  | "METADATA_INVALID"
  /** The endpoint requires a feature that Indigo does not support. */
  | "METADATA_UNSUPPORTED";

/** A location in a document. */
export interface Place {
  /** A path or a URL. */
  readonly document: string;
  readonly line?: number | undefined;
}

/** Thrown when metadata cannot be loaded or used. The message starts with the document and the line number. */
export class MetadataError extends IndigoError {
  declare readonly code: MetadataCode;
  readonly document: string;
  readonly line: number | undefined;
  /** The message without the location. */
  readonly problem: string;
  /**
   * The authentication schemes that the server offers, in lower case. Set if it responded with 401 and the credentials
   * were not tried.
   */
  declare challenges?: readonly string[] | undefined;

  constructor(code: MetadataCode, place: Place, problem: string, options?: ErrorOptions) {
    super(code, at(place, problem), options);
    this.document = place.document;
    this.line = place.line || undefined;
    this.problem = problem;
  }
}

/** A message with its place in front. */
export function at({ document, line }: Place, problem: string): string {
  return `${document}${line ? `, line ${line}` : ""}: ${problem}`;
}

/** An element, and the document that it came from. */
export interface Located {
  readonly node: XmlElement;
  readonly document: string;
}

export function placeOf({ node, document }: Located): Place {
  return { document, line: node.line };
}

export function invalid(where: Located, problem: string, options?: ErrorOptions): MetadataError {
  return new MetadataError("METADATA_INVALID", placeOf(where), problem, options);
}

/** Runs work that makes contracts, and gives the place in the document to whatever they refuse. */
export function locating<T>(where: Located, work: () => T): T {
  try {
    return work();
  } catch (thrown) {
    if (thrown instanceof MetadataError || !(thrown instanceof IndigoError)) throw thrown;
    throw invalid(where, thrown.message, { cause: thrown });
  }
}
