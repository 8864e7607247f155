import { type CallerIdentity, CommunicationError, ProtocolError } from "@indigojs/core";

/** The protection applied to data after the handshake. */
export type Protection = "none" | "sign" | "encrypt-and-sign";

/** The protection levels, from weakest to strongest. */
export const PROTECTIONS: readonly Protection[] = ["none", "sign", "encrypt-and-sign"];

/** Whether a service requires a login to be bound to the TLS channel that carries it. */
export type ChannelBindingRule = "never" | "when-supported" | "always";

/** A user's name and password. */
export interface Login {
  readonly username: string;
  readonly domain: string;
  readonly password: string;
}

/** One side of an NTLM, Kerberos or SPNEGO authentication. Until `done` is true, use only `step` and `dispose`. */
export interface SecurityContext {
  /**
   * Processes the peer's token, and returns the next token to send, if any. A client's first step has no input token.
   */
  step(token?: Buffer): Promise<Buffer | undefined>;
  readonly done: boolean;
  /** The protection level that was negotiated. */
  readonly protection: Protection;
  /** On a service: the authenticated caller. */
  readonly identity: CallerIdentity | undefined;
  wrap(data: Uint8Array): Buffer;
  /**
   * Verifies and decrypts a token. Throws if it was modified or is out of sequence.
   *
   * @param mayBePlain Accepts Kerberos data that is only signed, even though encryption was negotiated.
   */
  unwrap(token: Buffer, mayBePlain?: boolean): Buffer;
  dispose(): void;
}

/** An authentication mechanism that SPNEGO can negotiate. */
export interface Mechanism extends SecurityContext {
  /** Whether both sides must sign the mechanism list, even if the first mechanism was chosen. */
  readonly needsListSigned: boolean;
  signList(list: Buffer): Buffer;
  verifyList(list: Buffer, signature: Buffer): void;
}

/** A mechanism that exposes its session key, as Kerberos does. */
export interface KeyedMechanism extends Mechanism {
  /** Returns the shared session key. Available once `done` is true. */
  sessionKey(): Buffer;
}

/** A client's requirements for one authentication. */
export interface ClientTerms {
  /** The service's SPN or UPN. */
  readonly target: string;
  readonly protection: Protection;
  /** The application data of the channel binding. */
  readonly channelBinding?: Buffer | undefined;
  /** `false` disables mutual authentication, so that Kerberos completes after the client's single token. */
  readonly mutual?: boolean | undefined;
}

/** A service's requirements for one authentication. */
export interface ServiceTerms {
  /** The protection level that the service needs. The calling code must check the level that was negotiated. */
  readonly protection?: Protection | undefined;
  readonly channelBinding?: Buffer | undefined;
  /** Whether to reject a client that sends no channel binding. */
  readonly requireBinding?: boolean | undefined;
}

/** Returns an `ACCESS_DENIED` error, for an authentication that either side rejected. */
export function denied(message: string): CommunicationError {
  return new CommunicationError("ACCESS_DENIED", message);
}

/** The peer sent a token that cannot be read. */
export function malformed(what: string): ProtocolError {
  return new ProtocolError(`The peer's ${what} is malformed.`);
}

/** Protected data failed its check. */
export function tampered(): ProtocolError {
  return new ProtocolError(
    "Data from the peer failed its integrity check: it was altered, replayed or reordered on its way.",
  );
}

/** A client's login was made for another TLS channel, or for none. */
export function unbound(): CommunicationError {
  return denied(
    'A client\'s login is not bound to this TLS connection. Behind a proxy that ends TLS, pass windows({ channelBinding: "never" }).',
  );
}
