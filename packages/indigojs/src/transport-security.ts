export {
  type HttpAuthenticationOptions,
  type HttpScheme,
  httpAuthentication,
  type TlsOptions,
  tls,
} from "@indigojs/transport-security";
