import type { PolicyExportContext, PolicyImportContext } from "@indigojs/core";
import { httpsToken, isTlsAddress, transportBinding } from "@indigojs/core/security";
import type { XmlElement } from "@indigojs/xml";

const SP_2005 = "http://schemas.xmlsoap.org/ws/2005/07/securitypolicy";
const SP_2007 = "http://docs.oasis-open.org/ws-sx/ws-securitypolicy/200702";

/**
 * Returns the policy that WCF publishes for an HTTPS endpoint with no other security. Without it, .NET's tools generate
 * a plain HTTP binding.
 */
export function httpsPolicy({ address }: PolicyExportContext): XmlElement[] {
  return isTlsAddress(address) ? [transportBinding(httpsToken(false))] : [];
}

/** Claims a `TransportBinding` assertion that requires only TLS, with no client certificate and no timestamp. */
export function claimHttps(context: PolicyImportContext): void {
  if (!isTlsAddress(context.address)) return;
  for (const namespace of [SP_2005, SP_2007]) {
    const policy = context.find("TransportBinding", namespace)?.element("Policy");
    const token = policy?.element("TransportToken")?.element("Policy")?.element("HttpsToken");
    if (!token || policy?.element("IncludeTimestamp") || token.element("Policy")?.element()) continue;
    if (!/^(?:true|1)$/.test(token.attribute("RequireClientCertificate")?.trim() ?? ""))
      context.claim("TransportBinding", namespace);
  }
}
