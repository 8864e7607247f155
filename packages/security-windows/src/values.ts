import { ConfigurationError, defineOptions, option } from "@indigojs/core";
import type { TransportSecurity } from "@indigojs/core/security";
import {
  type ChannelBindingRule,
  type MechanismOptions,
  PROTECTIONS,
  type Protection,
  WindowsClient,
  WindowsService,
} from "@indigojs/spnego";
import { XmlElement } from "@indigojs/xml";
import { httpClient, type WindowsScheme } from "./http/client.ts";
import { httpService } from "./http/service.ts";
import { negotiateUpgrade } from "./stream/upgrade.ts";

const MODULE = "@indigojs/security-windows";

export const FRAMING_POLICY = "http://schemas.microsoft.com/ws/2006/05/framing/policy";
export const HTTP_POLICY = "http://schemas.microsoft.com/ws/06/2004/policy/http";
export const LEVELS = { none: "None", sign: "Sign", "encrypt-and-sign": "EncryptAndSign" } as const;
export const ASSERTIONS = { negotiate: "NegotiateAuthentication", ntlm: "NtlmAuthentication" } as const;

/** The options of {@link windows}. */
export interface WindowsOptions extends MechanismOptions {
  /** On net.tcp: the minimum protection of each message. Default `"encrypt-and-sign"`. */
  readonly protection?: Protection | undefined;
  /**
   * On HTTP: the only scheme that a service offers, or the scheme that a client prefers. By default both are offered.
   */
  readonly scheme?: WindowsScheme | undefined;
  /**
   * On https: whether a service checks that a login is bound to its TLS certificate (Extended Protection). Default
   * `"when-supported"`.
   */
  readonly channelBinding?: ChannelBindingRule | undefined;
}

const WINDOWS_OPTIONS = defineOptions<WindowsOptions>({
  protection: option.oneOf(...PROTECTIONS),
  scheme: option.oneOf("negotiate", "ntlm"),
  channelBinding: option.oneOf("never", "when-supported", "always"),
  allowNtlm: option.flag,
});

/**
 * Returns Windows authentication, using NTLM or Kerberos. On net.tcp it is WCF's default, and also signs and encrypts
 * messages. On HTTP it only authenticates the caller, so combine it with `tls()`.
 *
 * @example
 * ```ts
 * const binding = netTcp({ security: windows() });
 * createClient(Orders, { address, binding, credentials: { domain: "CORP", username, password } }); // NTLM
 * createClient(Orders, { address, binding, identity: { spn: "host/orders.corp.example" } }); // Kerberos
 * ```
 */
export function windows(options: WindowsOptions = {}): TransportSecurity {
  WINDOWS_OPTIONS.check("windows()", options);
  const { protection = "encrypt-and-sign", scheme, channelBinding = "when-supported", allowNtlm } = options;
  if (scheme === "ntlm" && allowNtlm === false)
    throw new ConfigurationError('The option scheme of windows() cannot be "ntlm" when allowNtlm is false.');
  const level = new XmlElement("ProtectionLevel", FRAMING_POLICY, { prefix: "msf", children: [LEVELS[protection]] });
  const both = ["negotiate", "ntlm"] as const;
  return {
    kind: "transport-security",
    name: "windows",
    module: MODULE,
    options,
    stream: {
      upgrade: negotiateUpgrade(protection, options),
      transportToken: new XmlElement("WindowsTransportSecurity", FRAMING_POLICY, { prefix: "msf", children: [level] }),
    },
    http: {
      assertion: new XmlElement(ASSERTIONS[scheme ?? "negotiate"], HTTP_POLICY, { prefix: "http" }),
      authentication: {
        schemes: both,
        connectionBound: true,
        client(credentials, party) {
          // A password means NTLM, and proxies such as Squid may offer Negotiate for Kerberos alone.
          const usual = party === "proxy" && credentials.password !== undefined ? "ntlm" : "negotiate";
          return httpClient(new WindowsClient(credentials, options), scheme ?? usual);
        },
        service(credentials) {
          const service = new WindowsService(credentials, options);
          if (scheme === "ntlm" && !service.hasNtlm)
            throw new ConfigurationError("A service with NTLM needs credentials: { passwordOf } or { winbind: true }.");
          return httpService(service, scheme ? [scheme] : both, channelBinding);
        },
      },
    },
  };
}
