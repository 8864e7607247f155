// The capabilities that transports, protocols and security elements share.

export * from "./capabilities/direct-line.ts";
export * from "./capabilities/http-authentication.ts";
export * from "./capabilities/issued-token.ts";
export * from "./capabilities/negotiator.ts";
export * from "./capabilities/secure-session.ts";
export * from "./capabilities/stream-upgrade.ts";
export * from "./capabilities/transport-security.ts";
export * from "./element/transport-policy.ts";
