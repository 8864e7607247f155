import type { CallerIdentity } from "../capabilities/identity.ts";

/** The credentials that transport security reads, beside passwords and certificates. */
export interface TransportCredentials {
  /**
   * On a client: a bearer token, or a function that gives one. It is asked for each request. `refused` is its last
   * token when the service has answered that with 401, so that it can drop it from its cache.
   */
  readonly token?: string | ((last: { readonly refused: string | undefined }) => string | Promise<string>) | undefined;
  /** On a service: whose bearer token this is, or `undefined` when it is not valid. */
  readonly checkToken?: ((token: string) => TokenOwner | undefined | Promise<TokenOwner | undefined>) | undefined;
  /** On a client: false turns off every check of the service's TLS certificate, so that anyone can pose as it. */
  readonly rejectUnauthorized?: boolean | undefined;
  /** Lists of revoked TLS certificates, as PEM. */
  readonly crl?: string | Buffer | (string | Buffer)[] | undefined;
  /** The path of a Kerberos keytab, in place of the system's. */
  readonly keytab?: string | undefined;
}

/** The caller that a token stands for. */
export type TokenOwner = Omit<CallerIdentity, "kind">;
