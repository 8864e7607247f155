export { type SpnegoOptions, spnego, type WindowsOptions, windows } from "@indigojs/security-windows";
export {
  type HttpAuthenticationOptions,
  type HttpScheme,
  httpAuthentication,
  type TlsOptions,
  tls,
} from "@indigojs/transport-security";
