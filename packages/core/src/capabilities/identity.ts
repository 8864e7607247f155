import type { X509Certificate } from "node:crypto";
import { Key } from "../properties.ts";

/** A statement about a caller, such as one of its roles. */
export interface Claim {
  readonly type: string;
  readonly value: string;
}

/** The claim type of a caller's roles, as in .NET. */
export const ROLE_CLAIM = "http://schemas.microsoft.com/ws/2008/06/identity/claims/role";

/** The sender of a message, as authenticated by message or transport security. */
export interface CallerIdentity {
  readonly name: string;
  /** The authentication method: `"username"`, `"certificate"`, `"windows"`, `"bearer"` or `"issued-token"`. */
  readonly kind: string;
  /** The caller's claims, from a token's issuer, a Windows domain or the host's `claimsOf`. */
  readonly claims?: readonly Claim[] | undefined;
  /** The certificate with which the caller authenticated. */
  readonly certificate?: X509Certificate | undefined;
}

/** The message property that holds the authenticated sender. A service channel with a single caller also offers it. */
export const callerIdentity: Key<CallerIdentity> = new Key("caller identity");

/** Returns the identity of a certificate's holder. Its name is the subject in .NET's order: `CN=alice, O=Example`. */
export function certificateIdentity(certificate: X509Certificate): CallerIdentity {
  // Node gives one part to a line, with commas and line breaks escaped, and nothing for an empty subject.
  const name = certificate.subject?.split("\n").reverse().join(", ") || certificate.fingerprint256;
  return { kind: "certificate", name, certificate };
}
