import type { PolicyImporter } from "@indigojs/core";
import { type TransportSecurityImportContext, transportSecurityImporter } from "@indigojs/core/security";
import type { XmlElement } from "@indigojs/xml";
import { ASSERTIONS, FRAMING_POLICY, HTTP_POLICY, type HttpScheme, httpAuthentication, tls } from "./values.ts";

// What an HttpsToken may ask for in WS-SecurityPolicy 1.2.
const DEMANDS = new Map<string, "certificate" | HttpScheme>([
  ["RequireClientCertificate", "certificate"],
  ["HttpBasicAuthentication", "basic"],
  ["HttpDigestAuthentication", "digest"],
]);

function demandsOf(token: XmlElement): ("certificate" | HttpScheme | undefined)[] {
  const nested =
    token
      .element("Policy")
      ?.elements()
      .map(({ localName }) => DEMANDS.get(localName)) ?? [];
  return /^(?:true|1)$/.test(token.attribute("RequireClientCertificate")?.trim() ?? "")
    ? ["certificate", ...nested]
    : nested;
}

function claimScheme(context: TransportSecurityImportContext): HttpScheme | undefined {
  return (["digest", "basic"] as const).find((scheme) => context.claim(ASSERTIONS[scheme] as string, HTTP_POLICY));
}

/** Recognises TLS, Basic and Digest in a service's policy. */
export const policyImporters: readonly PolicyImporter[] = [
  transportSecurityImporter((context) => {
    const token = context.claimToken((each) => each.is("SslTransportSecurity", FRAMING_POLICY));
    return token && tls(token.element("RequireClientCertificate") ? { client: "certificate" } : {});
  }),
  transportSecurityImporter((context) => {
    const token = context.claimToken(
      (each) =>
        each.localName === "HttpsToken" && new Set(demandsOf(each)).size <= 1 && !demandsOf(each).includes(undefined),
    );
    if (!token) return undefined;
    const [demand] = demandsOf(token);
    // WCF names the scheme both inside the token and beside it.
    if (demand && demand !== "certificate") context.claim(ASSERTIONS[demand] as string, HTTP_POLICY);
    const client = demand ?? claimScheme(context);
    return tls(client ? { client } : {});
  }),
  transportSecurityImporter((context) => {
    const scheme = claimScheme(context);
    return scheme && httpAuthentication(scheme);
  }),
];
