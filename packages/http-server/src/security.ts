import type { PolicyExportContext } from "@indigojs/core";
import { POLICY_NAMESPACE } from "@indigojs/core/plugins";
import {
  type HttpAuthentication,
  type HttpSecurity,
  httpsToken,
  securityParts,
  type TransportSecurityOption,
  transportBinding,
} from "@indigojs/core/security";
import { XmlElement } from "@indigojs/xml";
import { httpsPolicy } from "./https-policy.ts";

/** The combined settings from the `security` option of an HTTP or WebSocket transport. */
export interface HttpSecuritySettings {
  readonly tls: HttpSecurity["tls"];
  readonly authentications: readonly HttpAuthentication[];
  /** Filters a list of URI schemes to those that these settings allow. */
  schemes(all: readonly string[]): readonly string[];
  exportPolicy(context: PolicyExportContext): XmlElement[];
}

/** Validates the `security` option, and merges its values. */
export function httpSecurity(owner: string, options: TransportSecurityOption): HttpSecuritySettings {
  const parts = securityParts(owner, options, "http");
  const tls = (["certificate", "anonymous"] as const).find((level) => parts.some((part) => part.tls === level));
  const children = parts.flatMap(({ assertion }) => assertion ?? []);
  return {
    tls,
    authentications: parts.flatMap(({ authentication }) => authentication ?? []),
    schemes: (all) => (tls ? all.filter((scheme) => scheme === "https" || scheme === "wss") : all),
    exportPolicy: (context) => [
      ...(children.length > 1
        ? [new XmlElement("ExactlyOne", POLICY_NAMESPACE, { prefix: "wsp", children })]
        : children),
      ...(tls ? [transportBinding(httpsToken(tls === "certificate"))] : httpsPolicy(context)),
    ],
  };
}
