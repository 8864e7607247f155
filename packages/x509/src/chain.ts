import type { X509Certificate } from "node:crypto";
import { certificateIdentity, toError } from "@indigojs/core";
import { x509 } from "./asn1.ts";
import { extensionOf, fieldsOf, sameName } from "./fields.ts";
import { forbiddenName } from "./name-constraints.ts";

const PURPOSES = { client: "1.3.6.1.5.5.7.3.2", server: "1.3.6.1.5.5.7.3.1" };
// The extensions that may be critical. Like TLS, Indigo asks for no policy, so those about policies restrict nothing.
const UNDERSTOOD = new Set([15, 17, 19, 30, 31, 32, 33, 36, 37, 54].map((number) => `2.5.29.${number}`));
// MD2, MD4 and MD5 with RSA.
const BROKEN_SIGNATURES = /^1\.2\.840\.113549\.1\.1\.[234]$/;

/**
 * Returns the reason why TLS would reject a chain, as a sentence fragment, or `undefined` if there is none. It does not
 * check signatures or validity dates.
 *
 * @param chain The certificate followed by its issuers, as returned by `chainOf()`.
 */
export function chainProblem(chain: readonly X509Certificate[], purpose: "client" | "server"): string | undefined {
  for (const [index, certificate] of chain.entries()) {
    let problem: string | undefined;
    try {
      problem =
        ownProblem(certificate, purpose, index === chain.length - 1) ??
        (index === 0 ? usageProblem(certificate) : issuerProblem(certificate, chain.slice(0, index)));
    } catch (thrown) {
      problem = `cannot be read (${toError(thrown).message})`;
    }
    if (problem)
      return `the certificate ${JSON.stringify(certificateIdentity(certificate).name.slice(0, 200))} ${problem}`;
  }
  return undefined;
}

function ownProblem(certificate: X509Certificate, purpose: "client" | "server", isAnchor: boolean): string | undefined {
  const { extensions, signature } = fieldsOf(certificate);
  const unknown = extensions?.find(({ critical, extnID }) => critical && !UNDERSTOOD.has(extnID));
  if (unknown) return `has the critical extension ${unknown.extnID}, which is not known`;
  if (!isAnchor && BROKEN_SIGNATURES.test(signature.algorithm)) return "is signed with MD5 or an older digest";
  const purposes = extensionOf(certificate, x509().id_ce_extKeyUsage, x509().ExtendedKeyUsage);
  return purposes?.includes(PURPOSES[purpose]) === false
    ? `has an extended key usage without ${purpose} authentication`
    : undefined;
}

function usageProblem(certificate: X509Certificate): string | undefined {
  const { KeyUsage, KeyUsageFlags, id_ce_keyUsage } = x509();
  const usage = extensionOf(certificate, id_ce_keyUsage, KeyUsage)?.toNumber();
  const wanted = KeyUsageFlags.digitalSignature | KeyUsageFlags.nonRepudiation | KeyUsageFlags.keyEncipherment;
  return usage !== undefined && (usage & wanted) === 0 ? "is not for messages" : undefined;
}

function issuerProblem(issuer: X509Certificate, below: readonly X509Certificate[]): string | undefined {
  const { BasicConstraints, NameConstraints, id_ce_basicConstraints, id_ce_nameConstraints } = x509();
  // An authority's own certificate for a new key does not count (RFC 5280, 6.1.3 and 6.1.4).
  const counted = below.filter(
    (each, index) => index === 0 || !sameName(fieldsOf(each).subject, fieldsOf(each).issuer),
  );
  const limit = extensionOf(issuer, id_ce_basicConstraints, BasicConstraints)?.pathLenConstraint;
  if (limit !== undefined && counted.length - 1 > limit) return `allows only ${limit} authorities below it`;
  const constraints = extensionOf(issuer, id_ce_nameConstraints, NameConstraints);
  const name = constraints && counted.map((each, index) => forbiddenName(each, constraints, index === 0)).find(Boolean);
  return (
    name &&
    `has name constraints that forbid ${name === "directoryName" ? "the subject" : JSON.stringify(name)} of a certificate below it`
  );
}
