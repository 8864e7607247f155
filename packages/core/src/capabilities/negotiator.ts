import type { Credentials } from "../binding/credentials.ts";
import type { ElementBase } from "../binding/element.ts";
import type { EndpointIdentity } from "../message/address.ts";
import type { CallerIdentity } from "./identity.ts";

/**
 * One side of a security negotiation. Its methods are called one at a time, and throw if the peer cannot be trusted.
 */
export interface TokenExchange {
  /** Processes the peer's token and returns the token to send back. A client's first step has no input token. */
  step(token?: Uint8Array): Promise<{ readonly token?: Uint8Array | undefined; readonly done: boolean }>;
  /** On a service, after the negotiation: the caller's identity, unless the caller is anonymous. */
  readonly identity?: CallerIdentity | undefined;
  /** On a service, after the negotiation: encrypts the issued key for the client. */
  wrap(key: Uint8Array): Uint8Array | Promise<Uint8Array>;
  /** On a client, after the negotiation: decrypts the issued key. */
  unwrap(wrapped: Uint8Array): Uint8Array | Promise<Uint8Array>;
  /** Releases any resources. Called once, however the negotiation ends. */
  dispose?(): void;
}

/** A binding's requirements for a negotiation. */
export interface NegotiationTerms {
  /** Whether the client also authenticates in the negotiation. Otherwise only the service does. */
  readonly mutual: boolean;
  /** Whether the transport encrypts the negotiation, so that the issued key only needs to be signed. */
  readonly hidden?: boolean | undefined;
}

/**
 * An authentication mechanism that exchanges opaque tokens, which message security carries in WS-Trust messages. Each
 * side is initialized once, when the stack is built, and throws at that point if its credentials are unusable.
 */
export interface TokenNegotiator extends Pick<ElementBase, "name" | "module" | "options"> {
  readonly kind: "token-negotiator";
  /** Determines the URIs used in messages, and the token assertion in policy. */
  readonly mechanism: "spnego" | "tlsnego";
  client(
    credentials: Credentials,
    terms: NegotiationTerms,
  ): (target: { readonly url: URL; readonly identity: EndpointIdentity | undefined }) => TokenExchange;
  service(credentials: Credentials, terms: NegotiationTerms): () => TokenExchange;
}
