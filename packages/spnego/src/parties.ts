import { ConfigurationError, type Credentials, socketHost } from "@indigojs/core";
import type { SecurityTarget } from "@indigojs/core/security";
import type { ClientTerms, Mechanism, SecurityContext, ServiceTerms } from "./context.ts";
import { KerberosClient, KerberosService } from "./kerberos/contexts.ts";
import { type Credential, clientCredentials, serviceCredential } from "./kerberos/credentials.ts";
import { gss } from "./kerberos/library.ts";
import { NtlmClient } from "./ntlm/client.ts";
import { NtlmService } from "./ntlm/service.ts";
import { type MechanismName, SpnegoClient, SpnegoService } from "./spnego/negotiation.ts";

/** Which mechanisms may be used. */
export interface MechanismOptions {
  /** False allows Kerberos alone, and a password is then used to get a ticket. */
  readonly allowNtlm?: boolean | undefined;
}

/** The name by which a client asks for a service: the endpoint's identity, or else a class and the address's host. */
export function targetName({ url, identity }: SecurityTarget, serviceClass: "host" | "HTTP"): string {
  const { spn, upn, dns }: { spn?: string; upn?: string; dns?: string } = { ...identity } as object;
  return spn ?? upn ?? `${serviceClass}/${(dns ?? socketHost(url)).toLowerCase()}`;
}

/** A client's credentials, ready for use. A password means NTLM, and anything else Kerberos. */
export class WindowsClient {
  readonly mechanism: MechanismName;
  /** Begins an exchange of the mechanism's own tokens. */
  readonly bare: (terms: ClientTerms) => Mechanism;

  constructor(credentials: Credentials, { allowNtlm = true }: MechanismOptions) {
    const { password, keytab } = credentials;
    const [, prefix, username] = /^(?:(.*?)\\)?(.*)$/s.exec(credentials.username ?? "") as string[];
    const domain = prefix ?? credentials.domain ?? "";
    if (password !== undefined && !username)
      throw new ConfigurationError(
        "Windows authentication with a password needs credentials: { domain, username, password }.",
      );
    this.mechanism = password !== undefined && allowNtlm ? "ntlm" : "kerberos";
    if (this.mechanism === "ntlm") {
      const login = { username: username as string, domain, password: password as string };
      this.bare = (terms) => new NtlmClient(login, terms);
      return;
    }
    try {
      gss();
    } catch (cause) {
      const mend = allowNtlm ? " For NTLM, which needs nothing, pass credentials: { domain, username, password }." : "";
      throw new ConfigurationError((cause as Error).message + mend, { cause });
    }
    const [name, realm = domain] = (username as string).split("@");
    const principal = name ? name + (realm && `@${realm.toUpperCase()}`) : undefined;
    const tickets = clientCredentials({ principal, password, keytab });
    this.bare = (terms) => new KerberosClient(tickets, terms);
  }

  /** Begins an exchange of SPNEGO's tokens. */
  negotiate(terms: ClientTerms): SecurityContext {
    // SPNEGO signs its list of mechanisms.
    return new SpnegoClient(
      this.mechanism,
      this.bare(terms.protection === "none" ? { ...terms, protection: "sign" } : terms),
    );
  }
}

/** A service's credentials, ready for use: `passwordOf` for NTLM, and a keytab for Kerberos. */
export class WindowsService {
  readonly #passwordOf: Credentials["passwordOf"];
  readonly #keytab: string | undefined;
  #keys: Credential | undefined;

  constructor({ passwordOf, keytab }: Credentials, { allowNtlm = true }: MechanismOptions) {
    this.#passwordOf = allowNtlm ? passwordOf : undefined;
    this.#keytab = keytab;
    if (this.#passwordOf && keytab === undefined) return;
    try {
      this.#keys = serviceCredential(keytab);
    } catch (cause) {
      const lead = keytab
        ? `The keytab ${keytab} cannot be used.`
        : `A service with Windows authentication needs credentials: { keytab } for Kerberos${allowNtlm ? ", or { passwordOf } for NTLM" : ""}.`;
      throw new ConfigurationError(`${lead} ${(cause as Error).message}`, { cause });
    }
  }

  get hasNtlm(): boolean {
    return this.#passwordOf !== undefined;
  }

  /** Begins an exchange, by whichever mechanism the client's first token has. */
  accept(terms: ServiceTerms = {}): SecurityContext {
    return new SpnegoService((name) => {
      if (name === "ntlm") return this.#passwordOf && new NtlmService(this.#passwordOf, terms);
      try {
        this.#keys ??= serviceCredential(this.#keytab);
        return new KerberosService(this.#keys, terms);
      } catch {
        // The system has no keytab, so the client may go on with NTLM.
        return undefined;
      }
    });
  }
}
