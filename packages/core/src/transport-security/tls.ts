import { X509Certificate } from "node:crypto";
import type { ConnectionOptions, SecureContextOptions, TLSSocket } from "node:tls";
import type { Credentials } from "../binding/credentials.ts";
import { CommunicationError } from "../errors.ts";
import type { CallerIdentity } from "../identity.ts";
import type { EndpointIdentity } from "../message/address.ts";
import type { TransportCredentials } from "./credentials.ts";

/** The options of Node's `tls` that credentials hold. */
export function tlsOptions({
  ca,
  crl,
  cert,
  key,
  pfx,
  passphrase,
}: Credentials & TransportCredentials): SecureContextOptions {
  return { ca, crl, cert, key, pfx, passphrase };
}

/** How a TLS client checks a service: against the DNS name of the identity if there is one, or else the host's. */
export function tlsChecks(
  { rejectUnauthorized }: Credentials & TransportCredentials,
  identity: EndpointIdentity | undefined,
): Pick<ConnectionOptions, "rejectUnauthorized" | "checkServerIdentity"> {
  const checks = rejectUnauthorized === false ? { rejectUnauthorized } : {};
  if (!identity || !("dns" in identity)) return checks;
  const { checkServerIdentity } = process.getBuiltinModule("node:tls");
  return { ...checks, checkServerIdentity: (_host, certificate) => checkServerIdentity(identity.dns, certificate) };
}

/** The caller that showed a certificate on a TLS connection. It rejects unless the certificate is there and trusted. */
export async function tlsCaller(socket: TLSSocket, _credentials: Credentials): Promise<CallerIdentity> {
  // A resumed TLS 1.3 session counts as authorized even when it has no certificate.
  const { raw, subject } = socket.getPeerCertificate?.() ?? {};
  if (!raw)
    throw new CommunicationError("ACCESS_DENIED", "A client showed no certificate, and this endpoint needs one.");
  const certificate = new X509Certificate(raw);
  const name = [subject?.CN ?? certificate.subject ?? ""].flat().at(-1) as string;
  if (!socket.authorized) {
    throw new CommunicationError(
      "ACCESS_DENIED",
      `The certificate of the client ${JSON.stringify(name)} is not trusted (${socket.authorizationError}). Its issuer must be in credentials: { ca }.`,
    );
  }
  return { name, kind: "certificate", ...{ certificate } };
}
