import { createPrivateKey, type KeyObject, X509Certificate } from "node:crypto";
import { Socket } from "node:net";
import { ConfigurationError, type Credentials, certificateIdentity } from "@indigojs/core";
import { quoted, refused } from "../errors.ts";
import { derAt, derValues } from "./der.ts";

/** A certificate with its private key. */
export interface KeyPair {
  readonly certificate: X509Certificate;
  readonly privateKey: KeyObject;
}

type Pems = Credentials["ca"];

/** Every certificate in an option of the credentials, which may be PEM with several, or DER. */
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

const SHROUDED_KEY_BAG = "2a864886f70d010c0a0102";

// Node opens a PKCS #12 file only for TLS, which gives the certificate. The key lies in it as PKCS #8 (RFC 7292, 4.2.2).
function openPfx(pfx: Buffer, passphrase: string | undefined): KeyPair {
  const { createSecureContext, TLSSocket } = process.getBuiltinModule("node:tls");
  const socket = new TLSSocket(new Socket(), { secureContext: createSecureContext({ pfx, passphrase }) });
  const certificate = socket.getX509Certificate() as X509Certificate;
  socket.destroy();
  const keys = derValues(derAt(pfx, 0, 1, 1, 0, 0)?.content)
    .flatMap((safe) => derValues(derAt(safe.content, 1, 0, 0)?.content))
    .filter((bag) => derAt(bag.content, 0)?.content.toString("hex") === SHROUDED_KEY_BAG)
    .map((bag) => derAt(bag.content, 1, 0)?.whole as Buffer)
    .map((key) => createPrivateKey({ key, format: "der", type: "pkcs8", passphrase: passphrase ?? "" }));
  const privateKey = keys.find((key) => certificate.checkPrivateKey(key));
  if (privateKey === undefined) throw new Error("its key is stored in a form that only TLS can use");
  return { certificate, privateKey };
}

/** This side's certificate and key, if the credentials have them. */
export function keyPairOf({ cert, key, pfx, passphrase }: Credentials): KeyPair | undefined {
  const [certificate] = certificatesIn(cert, "credentials.cert");
  const [pem] = [key ?? []].flat();
  let pair: KeyPair;
  try {
    if (certificate && pem) pair = { certificate, privateKey: createPrivateKey({ key: pem, passphrase }) };
    else if (pfx) pair = openPfx(pfx, passphrase);
    else return undefined;
  } catch (cause) {
    const option = certificate && pem ? "key" : "pfx";
    throw new ConfigurationError(
      `credentials.${option} cannot be read (${(cause as Error).message}). Check the file, and credentials.passphrase.`,
      { cause },
    );
  }
  if (!pair.certificate.checkPrivateKey(pair.privateKey))
    throw new ConfigurationError("credentials.key is not the key of credentials.cert.");
  if (!isUsableKey(pair.privateKey))
    throw new ConfigurationError("WS-Security needs an RSA key of 1,024 bits or more, and credentials.cert has none.");
  return pair;
}

/** Whether a key is of the kind and size that the algorithm suites allow. */
export function isUsableKey(key: KeyObject): boolean {
  return key.asymmetricKeyType === "rsa" && (key.asymmetricKeyDetails?.modulusLength ?? 0) >= 1024;
}

function extension(certificate: X509Certificate, oid: string): Buffer | undefined {
  const extensions = derValues(derAt(certificate.raw, 0, 0)?.content).find(({ tag }) => tag === 0xa3);
  const found = derValues(derAt(extensions?.content, 0)?.content).find(
    ({ content }) => derAt(content, 0)?.content.toString("hex") === oid,
  );
  return derAt(found?.content, -1, 0)?.content;
}

export function subjectKeyIdentifier(certificate: X509Certificate): Buffer | undefined {
  return extension(certificate, "551d0e");
}

export function isCurrent({ validFrom, validTo }: X509Certificate): boolean {
  const now = Date.now();
  return Date.parse(validFrom) <= now && now <= Date.parse(validTo);
}

export function nameOf(certificate: X509Certificate): string {
  return quoted(certificateIdentity(certificate).name);
}

/** Throws unless a certificate is within its dates and has a key that can be used. */
export function checkUsable(certificate: X509Certificate): void {
  if (!isCurrent(certificate)) {
    const { validFrom, validTo } = certificate;
    throw refused(`the certificate ${nameOf(certificate)} is valid only from ${validFrom} to ${validTo}`);
  }
  if (!isUsableKey(certificate.publicKey))
    throw refused(`the certificate ${nameOf(certificate)} has no RSA key of 1,024 bits or more`);
}

/** The certificates that a side trusts. A message carries no chain, so the issuer itself must be among them. */
export class TrustStore {
  readonly certificates: readonly X509Certificate[];
  readonly #revoked: readonly { readonly issuer: Buffer; readonly serials: ReadonlySet<string> }[];
  readonly #issuers = new WeakMap<X509Certificate, X509Certificate>();

  constructor({ ca, crl }: Pick<Credentials, "ca" | "crl">, option = "credentials.ca") {
    this.certificates = certificatesIn(ca, option);
    this.#revoked = [crl ?? []].flat().flatMap(revocationsIn);
  }

  /** Whether the certificate itself is one of them. */
  holds({ raw }: X509Certificate): boolean {
    return this.certificates.some((each) => each.raw.equals(raw));
  }

  /** Throws unless a certificate is usable, and is one of them or was issued by one. */
  check(certificate: X509Certificate): void {
    checkUsable(certificate);
    const issuer = this.#issuers.get(certificate) ?? this.#issuerOf(certificate);
    if (!isCurrent(issuer)) throw refused(`the certificate of the issuer ${nameOf(issuer)} is not valid now`);
    this.#issuers.set(certificate, issuer);
  }

  #issuerOf(certificate: X509Certificate): X509Certificate {
    const issuer = this.holds(certificate)
      ? certificate
      : this.certificates.find((ca) => ca.ca && certificate.checkIssued(ca) && certificate.verify(ca.publicKey));
    const name = nameOf(certificate);
    if (!issuer) throw refused(`the certificate ${name} is not trusted. It, or its own issuer, must be in ca`);
    // Digital signature, non-repudiation or key encipherment (RFC 5280, 4.2.1.3).
    const usage = extension(certificate, "551d0f")?.[1];
    if (usage !== undefined && (usage & 0xe0) === 0) throw refused(`the certificate ${name} is not for messages`);
    const [serial, , issuerName] = derValues(derAt(certificate.raw, 0, 0)?.content).filter(({ tag }) => tag !== 0xa0);
    const listed = this.#revoked.some(
      (list) => issuerName?.whole.equals(list.issuer) && list.serials.has(serial?.content.toString("hex") ?? ""),
    );
    if (listed) throw refused(`the certificate ${name} has been revoked`);
    return issuer;
  }
}

// The lists come from the application, like the authorities, so their signatures are not checked.
function revocationsIn(pem: string | Buffer): { issuer: Buffer; serials: Set<string> }[] {
  const blocks = [...`${pem}`.matchAll(/-----BEGIN X509 CRL-----([^-]+)-----END/g)];
  if (blocks.length === 0) throw new ConfigurationError("credentials.crl holds no list of revocations in PEM.");
  return blocks.map(([, base64 = ""]) => {
    const list = derValues(derAt(Buffer.from(base64, "base64"), 0, 0)?.content);
    const [, issuer, entries] = list.filter(({ tag }) => tag === 0x30);
    if (!issuer) throw new ConfigurationError("credentials.crl holds a list of revocations that cannot be read.");
    const serials = derValues(entries?.content).map((entry) => derAt(entry.content, 0)?.content.toString("hex") ?? "");
    return { issuer: issuer.whole, serials: new Set(serials) };
  });
}
