import type { CertificateReference, WsSecurityOptions } from "../options.ts";

export const MICROSOFT_POLICY = "http://schemas.microsoft.com/ws/2005/07/securitypolicy";
/** WS-SecurityPolicy has no suite with AES-GCM. These are named as Apache CXF names them. */
export const GCM_POLICY = "http://cxf.apache.org/custom/security-policy";
/** February 2005 has no name for a bearer token. This is the one that WCF and AD FS use. */
export const NO_PROOF_KEY = "http://schemas.xmlsoap.org/ws/2005/05/identity/NoProofKey";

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
