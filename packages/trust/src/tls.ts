import { X509Certificate } from "node:crypto";
import type { ConnectionOptions, SecureContextOptions, TLSSocket } from "node:tls";
import type { Credentials, EndpointIdentity } from "@indigojs/core";
import { type CallerIdentity, CommunicationError, ConfigurationError, certificateIdentity } from "@indigojs/core";
import { certificatesIn, isAmong, isCurrent } from "./certificates.ts";
import { withSystemIssuers } from "./issuers.ts";
import { chainShown, trustOf } from "./shown-chain.ts";

/** Returns the Node `tls` options contained in the credentials. */
export function tlsOptions({ ca, crl, cert, key, pfx, passphrase }: Credentials): SecureContextOptions {
  return { ca, crl, cert, key, pfx, passphrase };
}

/**
 * Returns the Node `tls` options for a client. They list `peers` as issuers, so always combine them with
 * {@link tlsChecks}.
 */
export function tlsClientOptions(credentials: Credentials): SecureContextOptions {
  const { ca, peers } = credentials;
  const trust = peers
    ? { ca: [ca ?? [], certificatesIn(peers, "credentials.peers").map(String)].flat(), allowPartialTrustChain: true }
    : { ca: ca ?? withSystemIssuers() };
  return { ...tlsOptions(credentials), ...trust };
}

/** Throws unless the credentials contain a certificate and its key. */
export function checkOwnCertificate({ cert, key, pfx }: Credentials, side: "client" | "service"): void {
  if (pfx || (cert && key)) return;
  throw new ConfigurationError(
    `This binding's TLS needs a certificate for the ${side}. Pass credentials: { cert, key }, or { pfx, passphrase }.`,
  );
}

/**
 * Throws unless a service specifies which client certificates to trust, because anyone can get one from a public
 * authority.
 */
export function checkClientIssuers({ ca, peers, checkCertificate }: Credentials): void {
  certificatesIn(peers, "credentials.peers");
  if (ca || peers || checkCertificate) return;
  throw new ConfigurationError(
    "A service that takes client certificates needs their issuer. Pass credentials: { ca }, or { peers } with the certificates themselves.",
  );
}

/**
 * Returns the options with which a TLS client verifies a service: against `identity` if it is a DNS name or a
 * certificate, and otherwise against the host name.
 */
export function tlsChecks(
  credentials: Credentials,
  identity: EndpointIdentity | undefined,
): Pick<ConnectionOptions, "rejectUnauthorized" | "checkServerIdentity"> {
  const { rejectUnauthorized } = credentials;
  if (rejectUnauthorized === false) return { rejectUnauthorized };
  const { dns, certificate }: { dns?: string; certificate?: string } = { ...identity } as object;

  return {
    checkServerIdentity(host, shown) {
      if (credentials.peers && !chainShown(shown, credentials))
        return new Error("its certificate is not among credentials.peers, and does not come from credentials.ca");
      if (certificate !== undefined && !shown.raw.equals(Buffer.from(certificate, "base64")))
        return new Error("its certificate is not the one in the endpoint's identity");
      // A WSDL's certificate must still have a name that the user gives beside it.
      if (certificate !== undefined && dns === undefined) return undefined;
      // Loaded here, so that a program without TLS does not wait for it.
      const error = process.getBuiltinModule("node:tls").checkServerIdentity(dns ?? host, shown);
      if (error && dns === undefined)
        error.message += ". If the service has another name, pass it as identity: { dns }.";
      return error;
    },
  };
}

/**
 * Returns the identity from a TLS connection's client certificate. Rejects if the certificate is missing or untrusted.
 */
export async function tlsCaller(socket: TLSSocket, credentials: Credentials): Promise<CallerIdentity> {
  const { ca, peers, pfx, checkChain, checkCertificate } = credentials;
  const denied = (message: string): Error => new CommunicationError("ACCESS_DENIED", message);
  // A resumed TLS 1.3 session counts as authorized even when it has no certificate.
  const raw = socket.getPeerCertificate?.()?.raw;
  if (!raw) throw denied("A client showed no certificate, and this endpoint needs one.");
  const certificate = new X509Certificate(raw);
  const identity = certificateIdentity(certificate);
  const subject = `The certificate of the client ${JSON.stringify(identity.name)}`;
  const isPeer = isAmong(certificate, trustOf(credentials).peers);
  if (isPeer && !isCurrent(certificate)) throw denied(`${subject} is not valid now.`);
  if (!isPeer && peers && !ca) throw denied(`${subject} is not among the peers that are trusted.`);
  if (!socket.authorized && (!isPeer || `${socket.authorizationError}` === "CERT_REVOKED"))
    throw denied(
      `${subject} is not trusted (${socket.authorizationError}). It must be current, and its issuer must be in credentials: { ca }.`,
    );
  // Node also trusts the authorities that come with the service's own certificate in a PFX file.
  if (checkChain || (ca && pfx)) {
    const chain = chainShown(socket.getPeerCertificate(true), credentials);
    if (!chain) throw denied(`${subject} is not trusted. Its issuers must be in credentials: { ca }.`);
    if (checkChain && (await checkChain(chain)) !== true)
      throw denied(`${subject}, or that of one of its issuers, has been revoked.`);
  }
  if (checkCertificate && (await checkCertificate(certificate)) !== true)
    throw denied(`${subject} was refused by checkCertificate.`);
  return identity;
}
