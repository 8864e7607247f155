import type { KeyObject } from "node:crypto";
import type { XmlElement } from "@indigojs/xml";
import type { CallOptions } from "../channel/deadline.ts";

/** A token from a token service, which a client presents as it is. */
export interface IssuedToken {
  readonly token: XmlElement;
  /** The shared secret or the private key that proves that the token is the client's. A bearer token has none. */
  readonly proofKey?: Uint8Array | KeyObject | undefined;
  /** The `SecurityTokenReference` that names it in a message that carries it. A SAML assertion needs none. */
  readonly reference?: XmlElement | undefined;
  /** By default it is used for as long as the channel lasts. */
  readonly expires?: Date | undefined;
}

/** The token that a service's binding asks for. */
export interface IssuedTokenRequest {
  /** The address of the service that it is for. */
  readonly appliesTo: string;
  readonly tokenType: string | undefined;
  readonly keyType: "symmetric" | "public" | "bearer";
  /** The bits of a symmetric key. */
  readonly keySize: number;
}

/** Gives a client a token. It is asked again when that token is about to expire. */
export type IssuedTokenProvider = (
  request: IssuedTokenRequest,
  options: CallOptions,
) => IssuedToken | Promise<IssuedToken>;
