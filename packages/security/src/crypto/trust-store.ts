import type { X509Certificate } from "node:crypto";
import type { Credentials } from "@indigojs/core";
import { certificatesIn, chainOf, isAmong, isCurrent } from "@indigojs/trust";
import { chainProblem, type RevocationList, revocationListsIn } from "@indigojs/x509";
import { refused } from "../errors.ts";
import { checkUsable, nameOf } from "./certificates.ts";

/** The certificates that a side trusts. A message carries no chain, so the issuer itself must be among them. */
export class TrustStore {
  readonly certificates: readonly X509Certificate[];
  readonly #authorities: readonly X509Certificate[];
  readonly #revoked: readonly RevocationList[];
  readonly #purpose: "client" | "server";
  // By fingerprint. Only a certificate that a trusted issuer has signed gets in.
  readonly #chains = new Map<string, readonly X509Certificate[]>();

  /** @param purpose What the other side's certificate must be for. */
  constructor({ ca, peers, crl }: Credentials, purpose: "client" | "server") {
    const named = certificatesIn(ca, "credentials.ca");
    this.#authorities = named.filter((each) => each.ca);
    this.certificates = [...named, ...certificatesIn(peers, "credentials.peers")];
    this.#revoked = revocationListsIn(crl);
    this.#purpose = purpose;
  }

  /** Whether the certificate itself is one of them. */
  holds(certificate: X509Certificate): boolean {
    return isAmong(certificate, this.certificates);
  }

  /** Throws unless a certificate is usable and trusted. It returns the certificate and its issuers. */
  check(certificate: X509Certificate): readonly X509Certificate[] {
    checkUsable(certificate);
    const known = this.#chains.get(certificate.fingerprint256);
    if (known?.every(isCurrent)) return known;
    const chain = this.#checkedChain(certificate);
    if (this.#chains.size >= 4096) this.#chains.clear();
    this.#chains.set(certificate.fingerprint256, chain);
    return chain;
  }

  #checkedChain(certificate: X509Certificate): readonly X509Certificate[] {
    const held = this.holds(certificate);
    const chain = held ? [certificate] : chainOf(certificate, this.#authorities);
    if (!chain)
      throw refused(
        `the certificate ${nameOf(certificate)} is not trusted. Its own issuer must be in ca, or it must be in peers`,
      );
    const lapsed = chain.find((each) => !isCurrent(each));
    if (lapsed) throw refused(`the certificate of the issuer ${nameOf(lapsed)} is not valid now`);
    const problem = held ? undefined : chainProblem(chain, this.#purpose);
    if (problem) throw refused(problem);
    const revoked = chain.find((each) => this.#revoked.some((list) => list.revokes(each)));
    if (revoked) throw refused(`the certificate ${nameOf(revoked)} has been revoked`);
    return chain;
  }
}
