import { X509Certificate } from "node:crypto";
import type { CallerIdentity } from "@indigojs/core";

type IdentityJson = Omit<CallerIdentity, "certificate"> & { readonly certificate?: string | undefined };

/** Converts an identity to JSON-compatible data, to send to another process. */
export function identityToJson(identity: CallerIdentity | undefined): IdentityJson | undefined {
  return identity && { ...identity, certificate: identity.certificate?.toString() };
}

/** Restores an identity from the result of {@link identityToJson}. */
export function identityFromJson(json: IdentityJson | undefined): CallerIdentity | undefined {
  const { certificate, ...rest } = json ?? {};
  return json && ({ ...rest, ...(certificate && { certificate: new X509Certificate(certificate) }) } as CallerIdentity);
}
