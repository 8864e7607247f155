import { ConfigurationError, defineOptions, option } from "@indigojs/core";
import type { HttpSecurity, TransportSecurity } from "@indigojs/core/security";
import { XmlElement } from "@indigojs/xml";
import { basic } from "./http/basic.ts";
import { bearer } from "./http/bearer.ts";
import { digest } from "./http/digest.ts";
import { tlsUpgrade } from "./upgrade.ts";

const MODULE = "@indigojs/transport-security";

export const FRAMING_POLICY = "http://schemas.microsoft.com/ws/2006/05/framing/policy";
export const HTTP_POLICY = "http://schemas.microsoft.com/ws/06/2004/policy/http";

/** The supported HTTP authentication schemes. */
export type HttpScheme = "basic" | "digest" | "bearer";

const SCHEMES = { basic, digest, bearer };

/** The assertion of each scheme. WCF has none for bearer tokens, and would refuse one that it did not know. */
export const ASSERTIONS: Partial<Record<HttpScheme, string>> = {
  basic: "BasicAuthentication",
  digest: "DigestAuthentication",
};

/** The options of {@link httpAuthentication}. */
export interface HttpAuthenticationOptions {
  readonly scheme: HttpScheme;
  /** The realm that a service sends in its HTTP authentication challenges. Default `"indigo"`. */
  readonly realm?: string | undefined;
}

/** The options of {@link tls}. */
export interface TlsOptions {
  /** How the client authenticates. By default it is anonymous. On net.tcp, only `"certificate"` is supported. */
  readonly client?: "none" | "certificate" | HttpScheme | undefined;
  /** The realm that a service sends in its HTTP authentication challenges. Default `"indigo"`. */
  readonly realm?: string | undefined;
}

function schemeSecurity(scheme: HttpScheme, realm = "indigo"): HttpSecurity {
  if (typeof realm !== "string" || !/^[ !#-[\]-~]*$/.test(realm))
    throw new ConfigurationError("The option realm must be printable ASCII, with no quotation mark or backslash.");
  const name = ASSERTIONS[scheme];
  return {
    authentication: SCHEMES[scheme](realm),
    assertion: name ? new XmlElement(name, HTTP_POLICY, { prefix: "http" }) : undefined,
  };
}

const TLS_OPTIONS = defineOptions<TlsOptions>({ client: option.any, realm: option.any });

/**
 * Returns TLS transport security, like WCF's `SecurityMode.Transport`. It upgrades a net.tcp connection to TLS, and
 * requires https or wss on other transports.
 *
 * @example
 * ```ts
 * const binding = netTcp({ security: tls({ client: "certificate" }) });
 * createClient(Calculator, { address, binding, credentials: { ca, cert, key } });
 * ```
 */
export function tls(options: TlsOptions = {}): TransportSecurity {
  TLS_OPTIONS.check("tls()", options);
  const { client = "none", realm } = options;
  const value = { kind: "transport-security", name: "tls", module: MODULE, options } as const;
  if (client === "none" || client === "certificate") {
    const mutual = client === "certificate";
    const children = mutual ? [new XmlElement("RequireClientCertificate", FRAMING_POLICY, { prefix: "msf" })] : [];
    const transportToken = new XmlElement("SslTransportSecurity", FRAMING_POLICY, { prefix: "msf", children });
    return {
      ...value,
      stream: { upgrade: tlsUpgrade(mutual), transportToken },
      http: { tls: mutual ? client : "anonymous" },
    };
  }
  if (!Object.hasOwn(SCHEMES, client)) {
    throw new ConfigurationError(
      `The option client of tls() is "none", "certificate", "basic", "digest" or "bearer", not "${client}". For Windows credentials over https, pass [windows(), tls()].`,
    );
  }
  return { ...value, http: { tls: "anonymous", ...schemeSecurity(client, realm) } };
}

const HTTP_AUTHENTICATION_OPTIONS = defineOptions<HttpAuthenticationOptions>({ scheme: option.any, realm: option.any });

/**
 * Returns HTTP authentication that also allows plain http addresses, like WCF's `TransportCredentialOnly`. Over plain
 * http, anyone on the network path can read a Basic password or a bearer token. To require https, use
 * `tls({ client: scheme })`.
 *
 * @example
 * ```ts
 * basicHttp({ security: httpAuthentication("digest") });
 * ```
 */
export function httpAuthentication(scheme: HttpScheme | HttpAuthenticationOptions): TransportSecurity {
  const options = typeof scheme === "object" && scheme !== null ? scheme : { scheme };
  HTTP_AUTHENTICATION_OPTIONS.check("httpAuthentication()", options);
  if (!Object.hasOwn(SCHEMES, options.scheme)) {
    throw new ConfigurationError(
      `httpAuthentication() takes "basic", "digest" or "bearer", not "${options.scheme}". For NTLM and Negotiate, pass windows().`,
    );
  }
  const http = schemeSecurity(options.scheme, (options as HttpAuthenticationOptions).realm);
  return { kind: "transport-security", name: "httpAuthentication", module: MODULE, options, http };
}
