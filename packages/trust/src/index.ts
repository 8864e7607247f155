export { certificatesIn, chainOf, isAmong, isCurrent } from "./certificates.ts";
export { checkClientIssuers, checkOwnCertificate, tlsCaller, tlsChecks, tlsClientOptions, tlsOptions } from "./tls.ts";
export { checkedUser } from "./users.ts";
