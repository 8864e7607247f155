import type { CertificateReference, WsSecurityOptions } from "../options.ts";

export const MICROSOFT_POLICY = "http://schemas.microsoft.com/ws/2005/07/securitypolicy";
/** WS-SecurityPolicy has no suite with AES-GCM. These are named as Apache CXF names them. */
export const GCM_POLICY = "http://cxf.apache.org/custom/security-policy";
export const LAYOUTS: Readonly<Record<NonNullable<WsSecurityOptions["layout"]>, string>> = {
  strict: "Strict",
  lax: "Lax",
  "lax-timestamp-first": "LaxTsFirst",
  "lax-timestamp-last": "LaxTsLast",
};

export const REFERENCES: Readonly<Record<Exclude<CertificateReference, "embedded">, string>> = {
  thumbprint: "RequireThumbprintReference",
  "subject-key-identifier": "RequireKeyIdentifierReference",
  "issuer-serial": "RequireIssuerSerialReference",
};
