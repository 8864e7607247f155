import { constants, verify, type X509Certificate } from "node:crypto";
import { ConfigurationError, type Credentials } from "@indigojs/core";
import type { CertificateList } from "@peculiar/asn1-x509";
import { parse, rsa, x509 } from "./asn1.ts";
import { type SplitList, splitList } from "./entries.ts";
import { addressesIn, extensionIn, extensionOf, fieldsOf, revocationAddresses, sameName, urisIn } from "./fields.ts";

const RSA_PSS = "1.2.840.113549.1.1.10";
// The digest of each signature algorithm (RSA, ECDSA and EdDSA), and of each hash that RSA-PSS can name.
const DIGESTS: Readonly<Record<string, string | null>> = {
  "1.2.840.113549.1.1.5": "sha1",
  "1.2.840.113549.1.1.11": "sha256",
  "1.2.840.113549.1.1.12": "sha384",
  "1.2.840.113549.1.1.13": "sha512",
  "1.2.840.10045.4.1": "sha1",
  "1.2.840.10045.4.3.2": "sha256",
  "1.2.840.10045.4.3.3": "sha384",
  "1.2.840.10045.4.3.4": "sha512",
  "1.3.101.112": null,
  "1.3.101.113": null,
  "1.3.14.3.2.26": "sha1",
  "2.16.840.1.101.3.4.2.1": "sha256",
  "2.16.840.1.101.3.4.2.2": "sha384",
  "2.16.840.1.101.3.4.2.3": "sha512",
};

/** A certificate revocation list, or CRL (RFC 5280, section 5). */
export class RevocationList {
  /** When the list was issued, in milliseconds since 1970. */
  readonly thisUpdate: number;
  /** When the next list is due. */
  readonly nextUpdate: number;
  /** Whether this is a delta CRL, which contains only the changes since a full list. */
  readonly isDelta: boolean;
  /** The CRL number, or for a delta CRL the number of its base list. It is 0 if there is none. */
  readonly number: bigint;
  /** The URLs of this list's delta CRLs. */
  readonly deltaAddresses: readonly string[];
  readonly #parts: SplitList;
  readonly #list: CertificateList;

  /** Parses a CRL in DER or PEM format. Throws if the bytes are not a valid CRL. */
  constructor(bytes: Uint8Array) {
    const given = Buffer.from(bytes);
    this.#parts = splitList(blocksIn(given)[0] as Buffer);
    this.#list = parse(this.#parts.rest, x509().CertificateList);
    const { thisUpdate, nextUpdate, crlExtensions } = this.#list.tbsCertList;
    this.thisUpdate = thisUpdate.getTime().getTime();
    this.nextUpdate = nextUpdate?.getTime().getTime() ?? Infinity;
    this.isDelta = crlExtensions?.some(({ extnID }) => extnID === x509().id_ce_deltaCRLIndicator) ?? false;
    const counter = crlExtensions?.find(
      ({ extnID }) => extnID === (this.isDelta ? x509().id_ce_deltaCRLIndicator : x509().id_ce_cRLNumber),
    );
    this.number = counter ? BigInt(parse(counter.extnValue, x509().CRLNumber).value) : 0n;
    this.deltaAddresses = addressesIn(crlExtensions, x509().id_ce_freshestCRL);
  }

  isSignedBy(issuer: X509Certificate): boolean {
    const { publicKey: key } = issuer;
    const usage = extensionOf(issuer, x509().id_ce_keyUsage, x509().KeyUsage)?.toNumber();
    if (usage !== undefined && (usage & x509().KeyUsageFlags.cRLSign) === 0) return false;
    const {
      signature,
      signatureAlgorithm: { algorithm, parameters },
    } = this.#list;
    const pss = algorithm === RSA_PSS && parameters ? parse(parameters, rsa().RsaSaPssParams) : undefined;
    const digest = DIGESTS[pss?.hashAlgorithm.algorithm ?? algorithm];
    const padded = pss ? { key, padding: constants.RSA_PKCS1_PSS_PADDING } : key;
    return digest !== undefined && verify(digest, this.#parts.signed, padded, Buffer.from(signature));
  }

  /**
   * Returns whether the certificate is within this list's scope. An issuer can split its entries across several lists.
   */
  covers(certificate: X509Certificate): boolean {
    const { issuer, crlExtensions } = this.#list.tbsCertList;
    if (!sameName(issuer, fieldsOf(certificate).issuer)) return false;
    // Only the indicator of changes and the scope may be critical (RFC 5280, 5.2).
    if (crlExtensions?.some(({ critical, extnID }) => critical && !/^2\.5\.29\.2[78]$/.test(extnID))) return false;
    const scope = extensionIn(crlExtensions, x509().id_ce_issuingDistributionPoint, x509().IssuingDistributionPoint);
    if (scope === undefined) return true;
    if (
      scope.onlyContainsAttributeCerts ||
      scope.onlySomeReasons ||
      (certificate.ca ? scope.onlyContainsUserCerts : scope.onlyContainsCACerts)
    )
      return false;
    const own = urisIn(scope.distributionPoint?.fullName);
    return (
      this.isDelta ||
      own.length === 0 ||
      (revocationAddresses(certificate) ?? []).some((address) => own.includes(address))
    );
  }

  revokes(certificate: X509Certificate): boolean {
    const { CRLReason, CRLReasons, RevokedCertificate, id_ce_cRLReasons } = x509();
    const { serialNumber, issuer } = fieldsOf(certificate);
    const entry = this.#parts.entries.get(Buffer.from(serialNumber).toString("hex"));
    if (entry === undefined || !sameName(issuer, this.#list.tbsCertList.issuer)) return false;
    const { crlEntryExtensions } = parse(entry, RevokedCertificate);
    return extensionIn(crlEntryExtensions, id_ce_cRLReasons, CRLReason)?.reason !== CRLReasons.removeFromCRL;
  }
}

/** Returns the lists in `credentials.crl`. The application supplies them, so their signatures are not verified. */
export function revocationListsIn(crl: Credentials["crl"]): RevocationList[] {
  try {
    return [crl ?? []].flat().flatMap((each) => blocksIn(Buffer.from(each)).map((der) => new RevocationList(der)));
  } catch (cause) {
    throw new ConfigurationError(
      "credentials.crl holds no readable certificate revocation list. Pass the content of a PEM file.",
      { cause },
    );
  }
}

function blocksIn(bytes: Buffer): Buffer[] {
  const blocks = [...bytes.toString("latin1").matchAll(/-----BEGIN X509 CRL-----([^-]+)-----END/g)];
  return blocks.length > 0 ? blocks.map(([, base64 = ""]) => Buffer.from(base64, "base64")) : [bytes];
}
