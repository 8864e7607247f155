export { plugin } from "./plugin.ts";
export { type HttpAuthenticationOptions, type HttpScheme, httpAuthentication, type TlsOptions, tls } from "./values.ts";
