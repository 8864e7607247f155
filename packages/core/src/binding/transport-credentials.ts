import type { CallerIdentity } from "../capabilities/identity.ts";

/** The credentials that transport security uses, other than passwords and certificates. */
export interface TransportCredentials {
  /**
   * On a client: a bearer token, or a function that is called for each request and returns one. If the service answered
   * the previous token with 401, that token is passed as `refused` so that you can evict it from your cache.
   */
  readonly token?: string | ((last: { readonly refused: string | undefined }) => string | Promise<string>) | undefined;
  /** On a service: validates a bearer token. Return its owner, or `undefined` if it is invalid. */
  readonly checkToken?: ((token: string) => TokenOwner | undefined | Promise<TokenOwner | undefined>) | undefined;
  /**
   * On a client: `false` disables all validation of the service's TLS certificate, so anyone can impersonate the
   * service.
   */
  readonly rejectUnauthorized?: boolean | undefined;
  /** Certificate revocation lists for TLS, as PEM. */
  readonly crl?: string | Buffer | (string | Buffer)[] | undefined;
  /** The path of a Kerberos keytab to use instead of the system's. */
  readonly keytab?: string | undefined;
}

/** The caller that a bearer token identifies. */
export type TokenOwner = Omit<CallerIdentity, "kind">;
