export { securityAdvice } from "./advice.ts";
export { certificatesIn, chainOf, isAmong, isCurrent } from "./certificates.ts";
export type { TokenOwner, TransportCredentials } from "./credentials.ts";
export type * from "./http-authentication.ts";
export * from "./policy.ts";
export * from "./security.ts";
export type * from "./stream-upgrade.ts";
export * from "./tls.ts";
export { checkedUser } from "./users.ts";
