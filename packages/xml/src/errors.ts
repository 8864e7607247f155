/**
 * The base of every error that Indigo raises.
 *
 * `code` is stable and meant for programs. The message is for people: what failed, where, and what to change.
 */
export class IndigoError extends Error {
  readonly code: string;

  constructor(code: string, message: string, options?: ErrorOptions) {
    super(message, options);
    this.name = new.target.name;
    this.code = code;
  }
}

/** Text or binary XML that is not well formed, or a value that XML cannot hold. */
export class XmlError extends IndigoError {
  constructor(message: string, options?: ErrorOptions) {
    super("XML_MALFORMED", message, options);
  }
}

/** Something was larger, deeper or more numerous than a limit allows. */
export class LimitError extends IndigoError {
  /** The option that sets the limit. */
  readonly option: string;
  readonly limit: number;

  /** @param what The thing that went over, as the subject of a sentence: "The message's size in bytes". */
  constructor(what: string, option: string, limit: number, options?: ErrorOptions) {
    super("LIMIT_EXCEEDED", `${what} is over the limit of ${limit}. Raise the option ${option} to allow it.`, options);
    this.option = option;
    this.limit = limit;
  }
}
