import type { KeyObject } from "node:crypto";
import type { XmlElement } from "@indigojs/xml";
import type { CallOptions } from "../channel/deadline.ts";

/** A token from a security token service, which a client presents unchanged. */
export interface IssuedToken {
  readonly token: XmlElement;
  /** The shared secret or private key that proves that the client owns the token. A bearer token has none. */
  readonly proofKey?: Uint8Array | KeyObject | undefined;
  /** The `SecurityTokenReference` that refers to the token within a message. Not needed for a SAML assertion. */
  readonly reference?: XmlElement | undefined;
  /** When the token expires. By default it is used for the life of the channel. */
  readonly expires?: Date | undefined;
}

/** Describes the token that a service's binding requires. */
export interface IssuedTokenRequest {
  /** The address of the service that the token is for. */
  readonly appliesTo: string;
  readonly tokenType: string | undefined;
  readonly keyType: "symmetric" | "public" | "bearer";
  /** The size of a symmetric key, in bits. */
  readonly keySize: number;
}

/** Obtains a token for a client. Called again when that token is about to expire. */
export type IssuedTokenProvider = (
  request: IssuedTokenRequest,
  options: CallOptions,
) => IssuedToken | Promise<IssuedToken>;
