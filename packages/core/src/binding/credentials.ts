import type { X509Certificate } from "node:crypto";
import type { IssuedToken, IssuedTokenProvider } from "../capabilities/issued-token.ts";
import { defineOptions, type OptionsDefinition, option } from "../element/options.ts";
import type { TransportCredentials } from "./transport-credentials.ts";

type Pem = string | Buffer;

/**
 * The certificates, passwords and checks that a client or host uses for security. They are passed separately because a
 * binding holds no secrets. The names follow Node's `tls` module.
 */
export interface Credentials extends TransportCredentials {
  readonly username?: string | undefined;
  readonly password?: string | undefined;
  readonly domain?: string | undefined;
  /**
   * On a client: the login for an HTTP proxy whose URL has none. With `proxySecurity: windows()`, `{}` means the
   * current user.
   */
  readonly proxy?: Pick<Credentials, "username" | "password" | "domain" | "keytab"> | undefined;
  readonly cert?: Pem | Pem[] | undefined;
  readonly key?: Pem | Pem[] | undefined;
  readonly pfx?: Buffer | undefined;
  readonly passphrase?: string | undefined;
  /** The certificate authorities to trust, instead of Node's and the system's. */
  readonly ca?: Pem | Pem[] | undefined;
  /** Certificates to trust directly. They are not trusted as issuers. If `ca` is not set, only these are trusted. */
  readonly peers?: Pem | Pem[] | undefined;
  /**
   * On a service: checks a caller's trusted chain for revocation, and returns `true` to accept it. The caller's own
   * certificate is first.
   */
  readonly checkChain?: ((chain: readonly X509Certificate[]) => boolean | Promise<boolean>) | undefined;
  /**
   * On a client: the service's certificate, for message security without negotiation. It is trusted without validation.
   */
  readonly serviceCert?: Pem | undefined;
  /**
   * On a client: a token from a security token service, or a function that obtains one, such as `tokenService()`
   * returns.
   */
  readonly issuedToken?: IssuedToken | IssuedTokenProvider | undefined;
  /**
   * On a service: the secret that encrypts secure conversation keys in the store. Default: its `key`, `pfx` or
   * `keytab`.
   */
  readonly storeSecret?: string | Buffer | undefined;
  /** On a service: the certificates of the security token services whose tokens it accepts. */
  readonly tokenIssuers?: Pem | Pem[] | undefined;
  /**
   * On a service: returns whether to accept a caller's certificate. Called after it has been validated against `ca`.
   */
  readonly checkCertificate?: ((certificate: X509Certificate) => boolean | Promise<boolean>) | undefined;
  /** On a service: returns whether a caller's password is correct. */
  readonly checkPassword?:
    | ((caller: NamedUser & { readonly password: string }) => boolean | Promise<boolean>)
    | undefined;
  /** On a service: looks up a user's password, for schemes that never send it (digests and NTLM). */
  readonly passwordOf?: ((user: NamedUser) => string | undefined | Promise<string | undefined>) | undefined;
  /** On a service on a domain-joined Unix machine: uses winbind to check NTLM logins and to resolve callers' groups. */
  readonly winbind?: boolean | undefined;
}

/** Validates {@link Credentials}. */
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

/** The user that a caller claims to be. */
export interface NamedUser {
  readonly username: string;
  readonly domain?: string | undefined;
}
