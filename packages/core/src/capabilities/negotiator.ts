import type { Credentials } from "../binding/credentials.ts";
import type { ElementBase } from "../binding/element.ts";
import type { EndpointIdentity } from "../message/address.ts";
import type { CallerIdentity } from "./identity.ts";

/** One side of one negotiation. Its methods are called one at a time, and throw when the peer is not to be trusted. */
export interface TokenExchange {
  /** Takes the peer's token, and gives the one to send back. A client's first step has none to take. */
  step(token?: Uint8Array): Promise<{ readonly token?: Uint8Array | undefined; readonly done: boolean }>;
  /** On a service, once it is done: the caller, unless the caller is anonymous. */
  readonly identity?: CallerIdentity | undefined;
  /** On a service, once it is done: encrypts the issued key for the client. */
  wrap(key: Uint8Array): Uint8Array | Promise<Uint8Array>;
  /** On a client, once it is done: decrypts the issued key. */
  unwrap(wrapped: Uint8Array): Uint8Array | Promise<Uint8Array>;
  /** Lets go of what it holds. It is called once, however the negotiation ends. */
  dispose?(): void;
}

/** What a binding asks of a negotiation. */
export interface NegotiationTerms {
  /** Whether the client proves who it is in the negotiation. If not, the service alone does. */
  readonly mutual: boolean;
  /** Whether the transport hides the negotiation, so that the issued key needs only to be signed. */
  readonly hidden?: boolean | undefined;
}

/**
 * A mechanism by which two sides come to trust each other through opaque tokens. Message security carries the tokens
 * in WS-Trust messages. Each side is prepared once, when a stack is built, and throws then if its credentials cannot work.
 */
export interface TokenNegotiator extends Pick<ElementBase, "name" | "module" | "options"> {
  readonly kind: "token-negotiator";
  /** Decides the URIs in messages, and the token in policy. */
  readonly mechanism: "spnego" | "tlsnego";
  client(
    credentials: Credentials,
    terms: NegotiationTerms,
  ): (target: { readonly url: URL; readonly identity: EndpointIdentity | undefined }) => TokenExchange;
  service(credentials: Credentials, terms: NegotiationTerms): () => TokenExchange;
}
