import { X509Certificate } from "node:crypto";
import type { Credentials } from "@indigojs/core";
import { ConfigurationError } from "@indigojs/core";

type Pems = Credentials["ca"];

/** Returns all certificates in a credentials option, which can contain DER, or PEM with several certificates. */
export function certificatesIn(pems: Pems, option: string): X509Certificate[] {
  return [pems ?? []].flat().flatMap((pem) => {
    const blocks = `${pem}`.match(/-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g) ?? [pem];
    try {
      return blocks.map((block) => new X509Certificate(block));
    } catch (cause) {
      throw new ConfigurationError(`${option} holds no certificate. Pass the content of a PEM file, not its path.`, {
        cause,
      });
    }
  });
}

/** Returns whether a certificate is within its validity period. */
export function isCurrent({ validFrom, validTo }: X509Certificate): boolean {
  const now = Date.now();
  return Date.parse(validFrom) <= now && now <= Date.parse(validTo);
}

const MAX_CHAIN_LENGTH = 10;

/**
 * Returns a certificate followed by its issuers, verifying each signature, as far up as the trusted certificates go.
 * Returns `undefined` if the chain reaches no trusted certificate.
 *
 * @param others Intermediate certificates, which are used only if they chain to a trusted certificate.
 */
export function chainOf(
  certificate: X509Certificate,
  trusted: readonly X509Certificate[],
  others: readonly X509Certificate[] = [],
): X509Certificate[] | undefined {
  // An authority that has been renewed may be there twice.
  const candidates = [...trusted, ...others.filter(({ ca }) => ca)].sort(
    (a, b) => Number(isCurrent(b)) - Number(isCurrent(a)),
  );
  const tried = new Set([certificate.fingerprint256]);
  const climb = (child: X509Certificate, length: number): X509Certificate[] | undefined => {
    for (const issuer of length < MAX_CHAIN_LENGTH ? candidates : []) {
      if (!child.checkIssued(issuer) || tried.has(issuer.fingerprint256) || !child.verify(issuer.publicKey)) continue;
      tried.add(issuer.fingerprint256);
      const above = climb(issuer, length + 1);
      if (above) return [child, ...above];
    }
    return isAmong(child, trusted) ? [child] : undefined;
  };
  return climb(certificate, 1);
}

/** Returns whether a certificate is identical to one in the list. */
export function isAmong({ raw }: X509Certificate, certificates: readonly X509Certificate[]): boolean {
  return certificates.some((each) => each.raw.equals(raw));
}
