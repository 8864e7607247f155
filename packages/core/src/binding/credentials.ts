import type { X509Certificate } from "node:crypto";
import type { IssuedToken, IssuedTokenProvider } from "../capabilities/issued-token.ts";
import { defineOptions, type OptionsDefinition, option } from "../element/options.ts";
import type { TransportCredentials } from "./transport-credentials.ts";

type Pem = string | Buffer;

/** Who takes part. A binding holds no secret, so these are given when a stack is built. Names follow Node's `tls`. */
export interface Credentials extends TransportCredentials {
  readonly username?: string | undefined;
  readonly password?: string | undefined;
  readonly domain?: string | undefined;
  /** On a client: the login for an HTTP proxy whose URL has none. With `proxySecurity: windows()`, `{}` is the current user. */
  readonly proxy?: Pick<Credentials, "username" | "password" | "domain" | "keytab"> | undefined;
  readonly cert?: Pem | Pem[] | undefined;
  readonly key?: Pem | Pem[] | undefined;
  readonly pfx?: Buffer | undefined;
  readonly passphrase?: string | undefined;
  /** The authorities to trust, in place of Node's and the system's. */
  readonly ca?: Pem | Pem[] | undefined;
  /** Certificates that are trusted as they are, and that vouch for no other. With no `ca`, only these are trusted. */
  readonly peers?: Pem | Pem[] | undefined;
  /** On a service: whether none of a caller's trusted chain has been revoked. The caller's own certificate comes first. */
  readonly checkChain?: ((chain: readonly X509Certificate[]) => boolean | Promise<boolean>) | undefined;
  /** On a client: the service's own certificate, for message security that does not negotiate. It is trusted as given. */
  readonly serviceCert?: Pem | undefined;
  /** On a client: a token from a token service, or a function that gets one, such as `tokenService()` makes. */
  readonly issuedToken?: IssuedToken | IssuedTokenProvider | undefined;
  /** On a service: what encrypts the keys of secure conversations in its store. Default: its `key`, `pfx` or `keytab`. */
  readonly storeSecret?: string | Buffer | undefined;
  /** On a service: the certificates of the token services whose tokens it takes. */
  readonly tokenIssuers?: Pem | Pem[] | undefined;
  /** On a service: whether to take a caller's certificate, which has already been found to come from `ca`. */
  readonly checkCertificate?: ((certificate: X509Certificate) => boolean | Promise<boolean>) | undefined;
  /** On a service: whether a caller's password is right. */
  readonly checkPassword?:
    | ((caller: NamedUser & { readonly password: string }) => boolean | Promise<boolean>)
    | undefined;
  /** On a service: a user's password, for the schemes that never send it (digests and NTLM). */
  readonly passwordOf?: ((user: NamedUser) => string | undefined | Promise<string | undefined>) | undefined;
  /** On a service, on a Unix machine that has joined a domain: has winbind check NTLM logins and name callers' groups. */
  readonly winbind?: boolean | undefined;
}

/** The rules of the credentials, for options that hold them. */
export const credentialsOptions: OptionsDefinition<Credentials> = defineOptions({
  username: option.text,
  password: option.text,
  domain: option.text,
  proxy: defineOptions<NonNullable<Credentials["proxy"]>>({
    username: option.text,
    password: option.text,
    domain: option.text,
    keytab: option.text,
  }),
  cert: option.any,
  key: option.any,
  pfx: option.any,
  passphrase: option.text,
  ca: option.any,
  peers: option.any,
  crl: option.any,
  serviceCert: option.any,
  issuedToken: option.ifLiteral(
    defineOptions<IssuedToken>({ token: option.any, proofKey: option.any, reference: option.any, expires: option.any }),
  ),
  tokenIssuers: option.any,
  storeSecret: option.any,
  token: option.any,
  keytab: option.text,
  rejectUnauthorized: option.flag,
  checkCertificate: option.hook,
  checkChain: option.hook,
  checkPassword: option.hook,
  checkToken: option.hook,
  passwordOf: option.hook,
  winbind: option.flag,
});

/** A user, as a caller names it. */
export interface NamedUser {
  readonly username: string;
  readonly domain?: string | undefined;
}
