import type { X509Certificate } from "node:crypto";
import { Key } from "../properties.ts";

/** A statement about a caller, such as one of its roles. */
export interface Claim {
  readonly type: string;
  readonly value: string;
}

/** The type of the claims that are a caller's roles, as in .NET. */
export const ROLE_CLAIM = "http://schemas.microsoft.com/ws/2008/06/identity/claims/role";

/** Who sent a message, as a security element or a transport has proved it. */
export interface CallerIdentity {
  readonly name: string;
  /** How it was proved: `"username"`, `"certificate"`, `"windows"`, `"bearer"` or `"issued-token"`. */
  readonly kind: string;
  /** What a token's issuer, a Windows domain or the host's `claimsOf` says of the caller. */
  readonly claims?: readonly Claim[] | undefined;
  /** The certificate that the caller proved to be its own. */
  readonly certificate?: X509Certificate | undefined;
}

/** The proved sender of a received message. A service's channel offers it too, when it has one caller. */
export const callerIdentity: Key<CallerIdentity> = new Key("caller identity");

/** The holder of a certificate, named by its subject in the order that .NET shows: `CN=alice, O=Example`. */
export function certificateIdentity(certificate: X509Certificate): CallerIdentity {
  // Node gives one part to a line, with commas and line breaks escaped, and nothing for an empty subject.
  const name = certificate.subject?.split("\n").reverse().join(", ") || certificate.fingerprint256;
  return { kind: "certificate", name, certificate };
}
