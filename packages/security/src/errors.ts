import { type CommunicationCode, CommunicationError, type Fault } from "@indigojs/core";

/** The options of {@link SecurityError}. */
export interface SecurityErrorOptions extends ErrorOptions {
  /** The error code. Default `"PROTOCOL_VIOLATION"`. */
  readonly code?: CommunicationCode | undefined;
  readonly unverifiedFault?: Fault | undefined;
}

/**
 * Thrown when a message fails security checks, on this side or at the peer. Its `code` is `ACCESS_DENIED` if
 * credentials or a message were rejected, `CONNECTION_LOST` if the security context is gone, and otherwise
 * `PROTOCOL_VIOLATION`.
 */
export class SecurityError extends CommunicationError {
  /** The fault that the peer replied with. It was not signed, so any intermediary could have written it. */
  readonly unverifiedFault: Fault | undefined;

  constructor(message: string, options: SecurityErrorOptions = {}) {
    super(options.code ?? "PROTOCOL_VIOLATION", message, options);
    this.unverifiedFault = options.unverifiedFault;
  }
}

/** The error for a message that breaks a rule. `problem` is for this side's eyes alone, and holds no secret. */
export function refused(problem: string, options?: SecurityErrorOptions): SecurityError {
  return new SecurityError(`The message was refused: ${problem}.`, options);
}

/** The one error for all that can go wrong once a key is at hand, so that no failure can be told from another. */
export function tampered(): SecurityError {
  return refused("it cannot be decrypted, or its signature does not match. It was altered, or made with another key");
}

/** A peer's text, made fit for an error message. */
export function quoted(text: string | undefined): string {
  return JSON.stringify((text ?? "").slice(0, 200));
}

/** The end of a connection is not signed, so it may be an attacker's way to cut a session short. */
export function cutShort(): CommunicationError {
  return new CommunicationError("CONNECTION_LOST", "The connection ended before the secure conversation did.");
}
