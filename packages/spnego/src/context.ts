import { type CallerIdentity, CommunicationError, ProtocolError } from "@indigojs/core";

/** What is done to the data that follows a handshake. */
export type Protection = "none" | "sign" | "encrypt-and-sign";

/** From the weakest. */
export const PROTECTIONS: readonly Protection[] = ["none", "sign", "encrypt-and-sign"];

/** Whether a service insists that a login be bound to the TLS channel that carries it. */
export type ChannelBindingRule = "never" | "when-supported" | "always";

/** One side of one authentication, by NTLM, Kerberos or SPNEGO. All but `step` and `dispose` wait until it is done. */
export interface SecurityContext {
  /** Takes the peer's token, and gives the one to send, if any. A client's first step has none to take. */
  step(token?: Buffer): Promise<Buffer | undefined>;
  readonly done: boolean;
  /** What both sides agreed on. */
  readonly protection: Protection;
  /** On a service: the caller. */
  readonly identity: CallerIdentity | undefined;
  wrap(data: Uint8Array): Buffer;
  /**
   * Throws unless the data is unaltered, and next in turn.
   *
   * @param mayBePlain Takes data that Kerberos has only signed, though encryption was agreed.
   */
  unwrap(token: Buffer, mayBePlain?: boolean): Buffer;
  dispose(): void;
}

/** A context that SPNEGO can choose. */
export interface Mechanism extends SecurityContext {
  /** Whether both sides must sign the list of mechanisms, even when the first was chosen. */
  readonly needsListSigned: boolean;
  signList(list: Buffer): Buffer;
  verifyList(list: Buffer, signature: Buffer): void;
}

/** A context that can be Kerberos'. */
export interface KeyedMechanism extends Mechanism {
  /** The key that both sides have once it is done. */
  sessionKey(): Buffer;
}

/** What a client asks of one authentication. */
export interface ClientTerms {
  /** The service's SPN or UPN. */
  readonly target: string;
  readonly protection: Protection;
  /** The application data of the channel binding. */
  readonly channelBinding?: Buffer | undefined;
  /** False leaves out the service's answer, so that Kerberos is done after the client's one token. */
  readonly mutual?: boolean | undefined;
}

/** What a service asks of one authentication. */
export interface ServiceTerms {
  /** What it will need of the login. The caller checks what was agreed. */
  readonly protection?: Protection | undefined;
  readonly channelBinding?: Buffer | undefined;
  /** Whether to refuse a client that sends no channel binding. */
  readonly requireBinding?: boolean | undefined;
}

/** The peer did not prove itself, or refused this side's proof. */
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
