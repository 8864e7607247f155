import { ConfigurationError, type Credentials, socketHost } from "@indigojs/core";
import type { SecurityTarget } from "@indigojs/core/security";
import type { ClientTerms, KeyedMechanism, Login, Mechanism, SecurityContext, ServiceTerms } from "./context.ts";
import type { RolesOf } from "./domain/roles.ts";
import { winbind } from "./domain/winbind.ts";
import { KerberosClient, KerberosService } from "./kerberos/contexts.ts";
import { type Credential, clientCredentials, serviceCredential } from "./kerberos/credentials.ts";
import { gss } from "./kerberos/library.ts";
import { type NtlmAccounts, ownAccounts } from "./ntlm/accounts.ts";
import { NtlmClient } from "./ntlm/client.ts";
import { NtlmService } from "./ntlm/service.ts";
import { type MechanismName, SpnegoClient, SpnegoService } from "./spnego/negotiation.ts";
import { SspiClient, SspiService } from "./sspi/contexts.ts";
import { credentialOf } from "./sspi/credentials.ts";

/** Selects the allowed authentication mechanisms. */
export interface MechanismOptions {
  /** `false` allows only Kerberos. A password is then used to obtain a Kerberos ticket. */
  readonly allowNtlm?: boolean | undefined;
}

/** Returns the service name to authenticate to: the endpoint's identity, or else `<service class>/<host>`. */
export function targetName({ url, identity }: SecurityTarget, serviceClass: "host" | "HTTP"): string {
  const { spn, upn, dns }: { spn?: string; upn?: string; dns?: string } = { ...identity } as object;
  return spn ?? upn ?? `${serviceClass}/${(dns ?? socketHost(url)).toLowerCase()}`;
}

function refuseKeytabOnWindows(keytab: string | undefined): void {
  if (keytab !== undefined)
    throw new ConfigurationError(
      "Windows does not use a keytab. Leave credentials.keytab out, and run the process under the account itself.",
    );
}

/**
 * The client side of Windows authentication. It uses NTLM if the credentials have a password, and Kerberos otherwise.
 * On Windows, without a password, it logs in as the current user with whichever mechanism Windows chooses.
 */
export class WindowsClient {
  /** The mechanism that {@link bare} uses. It is NTLM whenever NTLM is available. */
  readonly mechanism: MechanismName;
  /** Starts an authentication with the mechanism's own tokens, without SPNEGO. */
  readonly bare: (terms: ClientTerms) => Mechanism;
  readonly #negotiate: ((terms: ClientTerms) => SecurityContext) | undefined;

  constructor(credentials: Credentials, { allowNtlm = true }: MechanismOptions) {
    const { password, keytab } = credentials;
    const [, prefix, username = ""] = /^(?:(.*?)\\)?(.*)$/s.exec(credentials.username ?? "") as string[];
    const domain = prefix ?? credentials.domain ?? "";
    const onWindows = process.platform === "win32";
    if (password !== undefined && !username)
      throw new ConfigurationError(
        "Windows authentication with a password needs credentials: { domain, username, password }.",
      );
    const login: Login | undefined = password === undefined ? undefined : { username, domain, password };
    this.mechanism = allowNtlm && (login || onWindows) ? "ntlm" : "kerberos";
    if (login && allowNtlm) {
      this.bare = (terms) => new NtlmClient(login, terms);
      return;
    }
    if (onWindows) {
      refuseKeytabOnWindows(keytab);
      if (username && !login)
        throw new ConfigurationError(
          `Windows needs the password of ${JSON.stringify(credentials.username)}. To log in as the current user, leave the user name out.`,
        );
      const own = credentialOf("client", allowNtlm ? "NTLM" : "Kerberos", login);
      const either = credentialOf("client", "Negotiate");
      this.bare = (terms) => new SspiClient(own, terms);
      this.#negotiate = allowNtlm ? (terms) => new SspiClient(either, terms) : undefined;
      return;
    }
    try {
      gss();
    } catch (cause) {
      const remedy = allowNtlm
        ? " For NTLM, which needs no native library, pass credentials: { domain, username, password }."
        : "";
      throw new ConfigurationError((cause as Error).message + remedy, { cause });
    }
    const [name, realm = domain] = username.split("@");
    const principal = name ? name + (realm && `@${realm.toUpperCase()}`) : undefined;
    const tickets = clientCredentials({ principal, password, keytab });
    this.bare = (terms) => new KerberosClient(tickets, terms);
  }

  /** Starts a SPNEGO authentication. */
  negotiate(terms: ClientTerms): SecurityContext {
    // SPNEGO signs its list of mechanisms.
    const signing: ClientTerms = terms.protection === "none" ? { ...terms, protection: "sign" } : terms;
    return this.#negotiate?.(signing) ?? new SpnegoClient(this.mechanism, this.bare(signing));
  }
}

/**
 * The service side of Windows authentication. It uses a keytab for Kerberos, and `winbind` or `passwordOf` for NTLM. On
 * Windows it uses the process's own account for both, unless `passwordOf` is set.
 */
export class WindowsService {
  readonly hasNtlm: boolean;
  readonly #accounts: NtlmAccounts | undefined;
  readonly #domain: RolesOf | undefined;
  readonly #keytab: string | undefined;
  readonly #system: ((terms: ServiceTerms) => KeyedMechanism) | undefined;
  #keys: Credential | undefined;

  constructor({ passwordOf, keytab, winbind: joined }: Credentials, { allowNtlm = true }: MechanismOptions) {
    this.#keytab = keytab;
    if (process.platform === "win32") {
      refuseKeytabOnWindows(keytab);
      this.hasNtlm = allowNtlm;
      this.#accounts = allowNtlm && passwordOf && !joined ? ownAccounts(passwordOf) : undefined;
      if (this.#accounts) return;
      const own = credentialOf("service", allowNtlm ? "Negotiate" : "Kerberos");
      this.#system = (terms) => new SspiService(own, terms);
      return;
    }
    const domain = joined ? winbind() : undefined;
    this.#domain = domain?.rolesOf;
    this.#accounts = allowNtlm ? (domain ?? (passwordOf && ownAccounts(passwordOf))) : undefined;
    this.hasNtlm = this.#accounts !== undefined;
    if (this.hasNtlm && keytab === undefined) return;
    try {
      this.#keys = serviceCredential(keytab);
    } catch (cause) {
      const lead = keytab
        ? `The keytab ${keytab} cannot be used.`
        : `A service with Windows authentication needs credentials: { keytab } for Kerberos${allowNtlm ? ", or { passwordOf } or { winbind: true } for NTLM" : ""}.`;
      throw new ConfigurationError(`${lead} ${(cause as Error).message}`, { cause });
    }
  }

  /** Starts an authentication, using the mechanism of the client's first token. */
  accept(terms: ServiceTerms = {}): SecurityContext {
    // Only Windows' own SPNEGO can sign the list of mechanisms with Windows' NTLM.
    if (this.#system && this.hasNtlm) return this.#system(terms);
    return new SpnegoService((name) => {
      if (name === "ntlm") return this.#accounts && new NtlmService(this.#accounts, terms);
      try {
        return this.kerberos(terms);
      } catch {
        // The system has no keytab, so the client may go on with NTLM.
        return undefined;
      }
    });
  }

  /** Starts a Kerberos authentication, without SPNEGO. */
  kerberos(terms: ServiceTerms = {}): KeyedMechanism {
    if (this.#system) return this.#system(terms);
    this.#keys ??= serviceCredential(this.#keytab);
    return new KerberosService(this.#keys, terms, this.#domain);
  }
}
