import type { X509Certificate } from "node:crypto";
import type { Certificate, Extension, GeneralName, Name } from "@peculiar/asn1-x509";
import { parse, x509 } from "./asn1.ts";

const parsed = new WeakMap<X509Certificate, Certificate["tbsCertificate"]>();

export function fieldsOf(certificate: X509Certificate): Certificate["tbsCertificate"] {
  const fields = parsed.get(certificate) ?? parse(certificate.raw, x509().Certificate).tbsCertificate;
  parsed.set(certificate, fields);
  return fields;
}

export function extensionIn<T>(
  extensions: readonly Extension[] | undefined,
  id: string,
  type: new () => T,
): T | undefined {
  const found = extensions?.find(({ extnID }) => extnID === id);
  return found && parse(found.extnValue, type);
}

export function extensionOf<T>(certificate: X509Certificate, id: string, type: new () => T): T | undefined {
  return extensionIn(fieldsOf(certificate).extensions, id, type);
}

/** The parts of a name in a form that can be compared. Case, runs of spaces and the type of string do not count (RFC 5280, 7.1). */
export function partsOf(name: Name): string[] {
  const plain = (text: string): string => text.normalize("NFKC").toLowerCase().trim().replace(/\s+/g, " ");
  return Array.from(name, (part) =>
    JSON.stringify(Array.from(part, ({ type, value }) => `${type}=${plain(`${value}`)}`).sort()),
  );
}

export function sameName(a: Name, b: Name): boolean {
  return partsOf(a).join() === partsOf(b).join();
}

export function urisIn(names: readonly GeneralName[] | undefined): string[] {
  return Array.from(names ?? []).flatMap((name) => name.uniformResourceIdentifier ?? []);
}

/** The addresses in an extension that has the form of CRL distribution points. */
export function addressesIn(extensions: readonly Extension[] | undefined, id: string): string[] {
  const points = Array.from(extensionIn(extensions, id, x509().CRLDistributionPoints) ?? []);
  return points.flatMap((point) => urisIn(point.distributionPoint?.fullName));
}

/**
 * Returns the URLs of a certificate's revocation lists (its CRL distribution points), or `undefined` if it names none.
 */
export function revocationAddresses(certificate: X509Certificate): string[] | undefined {
  const [{ extensions }, id] = [fieldsOf(certificate), x509().id_ce_cRLDistributionPoints];
  return extensions?.some(({ extnID }) => extnID === id) ? addressesIn(extensions, id) : undefined;
}

/** Returns a certificate's Subject Key Identifier, or `undefined` if the extension is missing or unreadable. */
export function subjectKeyIdentifier(certificate: X509Certificate): Buffer | undefined {
  try {
    const identifier = extensionOf(certificate, x509().id_ce_subjectKeyIdentifier, x509().SubjectKeyIdentifier);
    return identifier && Buffer.from(identifier.buffer);
  } catch {
    return undefined;
  }
}
