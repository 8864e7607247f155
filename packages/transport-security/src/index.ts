export { policyImporters } from "./policy.ts";
export { type HttpAuthenticationOptions, type HttpScheme, httpAuthentication, type TlsOptions, tls } from "./values.ts";
