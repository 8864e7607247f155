import type { ProtocolElement } from "@indigojs/core";
import * as security from "@indigojs/security";
import { spnego } from "@indigojs/security-windows";

export * from "@indigojs/bindings/ws2007-http";
export {
  type AlgorithmSuiteName,
  type CertificateReference,
  type ClientCredential,
  type ConversationOptions,
  type IssuedTokenOptions,
  type MessageCredentialOptions,
  type MessageSecurityOptions,
  type ProtectionLevel,
  SecurityError,
  type TokenServiceOptions,
  tokenService,
  type WsSecurityOptions,
} from "@indigojs/security";

// No element may import another, so it is here that "windows" gets its mechanism.
function withSpnego<T extends security.MessageCredentialOptions>(client: string | undefined, options: T): T {
  return client === "windows" && (options.negotiate ?? true) === true ? { ...options, negotiate: spnego() } : options;
}

/**
 * Credentials in each message, over a transport that protects them: WCF's `TransportWithMessageCredential`.
 *
 * @example
 * ```ts
 * wsHttp({ security: [messageCredential("username"), tls()] });
 * ```
 */
export function messageCredential(
  client: security.ClientCredential,
  options: security.MessageCredentialOptions = {},
): ProtocolElement {
  return security.messageCredential(client, withSpnego(client, options));
}

/**
 * Signed and encrypted messages: WCF's `Message` mode.
 *
 * @example
 * ```ts
 * wsHttp({ security: messageSecurity("certificate") });
 * ```
 */
export function messageSecurity(
  client: security.ClientCredential,
  options: security.MessageSecurityOptions = {},
): ProtocolElement {
  return security.messageSecurity(client, withSpnego(client, options));
}

/** WS-Security with no defaults from a preset, as `<security>` is in WCF's custom bindings. */
export function wsSecurity(options: security.WsSecurityOptions): ProtocolElement {
  return security.wsSecurity(withSpnego(options?.client, options));
}
