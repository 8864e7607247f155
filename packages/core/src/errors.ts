import { IndigoError } from "@indigojs/xml";

/** Thrown for an invalid binding, contract, address or option, before any message is sent. */
export class ConfigurationError extends IndigoError {
  constructor(message: string, options?: ErrorOptions) {
    super("INVALID_CONFIGURATION", message, options);
  }
}

/** Thrown when an object is used in the wrong state, such as after it was closed. */
export class StateError extends IndigoError {
  constructor(message: string, options?: ErrorOptions) {
    super("INVALID_STATE", message, options);
  }
}

/** Thrown when a timeout expires. The other side may still have done the work. */
export class TimeoutError extends IndigoError {
  constructor(message: string, options?: ErrorOptions) {
    super("TIMEOUT", message, options);
  }
}

/** Thrown when work is cancelled by an abort signal or by `abort()`. */
export class AbortError extends IndigoError {
  constructor(message: string, options?: ErrorOptions) {
    super("ABORTED", message, options);
  }
}

/** The error codes of {@link CommunicationError}. */
export type CommunicationCode =
  /** Nothing listens at the address. The message was not processed. */
  | "ENDPOINT_NOT_FOUND"
  /** A connection could not be made for another reason. The message was not processed. */
  | "CONNECTION_FAILED"
  /** The connection was lost. A message in progress may have been processed. */
  | "CONNECTION_LOST"
  /** The service is temporarily rejecting requests. */
  | "SERVER_TOO_BUSY"
  /** The service rejected the credentials, or requires different ones. */
  | "ACCESS_DENIED"
  /** The peer sent something that the protocol does not allow, or refused what was sent. */
  | "PROTOCOL_VIOLATION"
  /** The address could not be listened on. */
  | "LISTEN_FAILED";

/** The HTTP response that caused an error. */
export interface HttpFailure {
  readonly status: number;
  /** The response headers, with lower-case names. Not enumerable, so that logging the error reveals no cookies. */
  readonly headers: Readonly<Record<string, string | string[] | undefined>>;
  /** The first 4 KiB of the body, decoded as UTF-8. Also not enumerable. */
  readonly body: string;
}

/** Thrown when the network or the peer fails. `code` gives the kind of failure. */
export class CommunicationError extends IndigoError {
  /** After an HTTP 401: the authentication schemes that the server offers, in lower case. */
  declare challenges?: readonly string[];
  /** The HTTP response, if the server sent one. */
  declare http?: HttpFailure;
  declare readonly code: CommunicationCode;

  constructor(code: CommunicationCode, message: string, options?: ErrorOptions) {
    super(code, message, options);
  }
}

/** Thrown when the peer violates the protocol, or rejects what was sent. */
export class ProtocolError extends CommunicationError {
  constructor(message: string, options?: ErrorOptions) {
    super("PROTOCOL_VIOLATION", message, options);
  }
}

const losses = new WeakSet<Error>();

/**
 * Marks an error as having dropped messages, possibly without their senders' knowledge. If there is no error hook, it
 * is written to stderr.
 */
export function reportAsLoss<E extends Error>(error: E): E {
  losses.add(error);
  return error;
}

/** Returns whether an error was marked by {@link reportAsLoss}. */
export function isLoss(error: Error): boolean {
  return losses.has(error);
}

/** Converts any thrown value to an `Error`. */
export function toError(thrown: unknown): Error {
  if (thrown instanceof Error) return thrown;
  const text = typeof thrown === "object" && thrown !== null ? "an object that is not an Error" : String(thrown);
  return new Error(text, { cause: thrown });
}

const NOT_FOUND = new Set(["ECONNREFUSED", "ENOTFOUND", "EAI_AGAIN", "EHOSTUNREACH", "ENETUNREACH", "ENOENT"]);
const UNTRUSTED = /SELF_SIGNED|^UNABLE_TO_(?:GET_ISSUER|VERIFY_LEAF)/;

/** Creates an error that explains why a socket could not connect. */
export function connectError(address: string, cause: Error): CommunicationError {
  // A stream that lies on a socket has the socket's error as its cause.
  const { code = "" } = (
    NOT_FOUND.has(`${(cause.cause as NodeJS.ErrnoException | undefined)?.code}`) ? cause.cause : cause
  ) as NodeJS.ErrnoException;
  if (NOT_FOUND.has(code)) {
    const message = `No service answers at ${address} (${code}). Check the address, and that the service is running.`;
    return new CommunicationError("ENDPOINT_NOT_FOUND", message, { cause });
  }
  // When a name has several addresses, Node gives an error for each, and no message of its own.
  const causes = cause instanceof AggregateError ? cause.errors.map(toError) : [cause];
  const reason = causes.map(({ message }) => message).join("; ");
  const remedy = UNTRUSTED.test(code) ? ". If you trust its issuer, pass that certificate as credentials: { ca }." : "";
  return new CommunicationError("CONNECTION_FAILED", `Could not connect to ${address}: ${reason}${remedy}`, { cause });
}

/** Throws unless every named option is a positive number or is left out. */
export function checkPositive<T extends object>(owner: string, options: T, ...names: (keyof T & string)[]): void {
  for (const name of names) {
    const value = options[name];
    if (value !== undefined && !(typeof value === "number" && value > 0)) {
      throw new ConfigurationError(`The option ${name} of ${owner} must be a number above 0, not ${String(value)}.`);
    }
  }
}
