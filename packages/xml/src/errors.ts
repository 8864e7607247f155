/**
 * The base class of every error that Indigo throws.
 *
 * `code` is stable, so programs can test it. The message is for people: it says what failed, where, and what to change.
 */
export class IndigoError extends Error {
  readonly code: string;

  constructor(code: string, message: string, options?: ErrorOptions) {
    super(message, options);
    this.name = new.target.name;
    this.code = code;
  }
}

/** Thrown for text or binary XML that is not well formed, or for a value that XML cannot represent. */
export class XmlError extends IndigoError {
  constructor(message: string, options?: ErrorOptions) {
    super("XML_MALFORMED", message, options);
  }
}

/** Thrown when a size, depth or count exceeds a limit. */
export class LimitError extends IndigoError {
  /** The option that sets the limit. */
  readonly option: string;
  readonly limit: number;

  /** @param what The quantity that exceeded the limit, as the subject of a sentence: "The message's size in bytes". */
  constructor(what: string, option: string, limit: number, options?: ErrorOptions) {
    super("LIMIT_EXCEEDED", `${what} is over the limit of ${limit}. Raise the option ${option} to allow it.`, options);
    this.option = option;
    this.limit = limit;
  }
}
