import { createPrivateKey, type KeyObject, type X509Certificate } from "node:crypto";
import { isIP } from "node:net";
import { ConfigurationError, type Credentials, certificateIdentity } from "@indigojs/core";
import { certificatesIn, isCurrent } from "@indigojs/trust";
import { certificateInPfx, keysInPfx } from "@indigojs/x509";
import { quoted, refused } from "../errors.ts";

/** A certificate with its private key. */
export interface KeyPair {
  readonly certificate: X509Certificate;
  readonly privateKey: KeyObject;
}

function openPfx(pfx: Buffer, passphrase: string | undefined): KeyPair {
  const certificate = certificateInPfx(pfx, passphrase);
  const privateKey = keysInPfx(pfx, passphrase).find((key) => certificate.checkPrivateKey(key));
  if (privateKey === undefined) throw new Error("its key is stored in a form that only TLS can use");
  return { certificate, privateKey };
}

/** Whether a certificate is made out to a host, by its alternative names or by its common name. */
export function namesHost(certificate: X509Certificate, host: string): boolean {
  const named = isIP(host) ? certificate.checkIP(host) : certificate.checkHost(host);
  return named !== undefined || certificate.subject?.split("\n").includes(`CN=${host}`) === true;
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
