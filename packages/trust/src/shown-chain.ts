import { X509Certificate } from "node:crypto";
import type { DetailedPeerCertificate, PeerCertificate } from "node:tls";
import type { Credentials } from "@indigojs/core";
import { certificatesIn, chainOf, isAmong } from "./certificates.ts";
import { defaultIssuers } from "./issuers.ts";

interface Trust {
  readonly peers: readonly X509Certificate[];
  authorities?: readonly X509Certificate[];
  /** Those of earlier chains, by fingerprint. A session that is resumed shows none. */
  readonly intermediates: Map<string, X509Certificate>;
}

const MAX_INTERMEDIATES = 256;
const trusts = new WeakMap<Credentials, Trust>();

export function trustOf(credentials: Credentials): Trust {
  const trust = trusts.get(credentials) ?? {
    peers: certificatesIn(credentials.peers, "credentials.peers"),
    intermediates: new Map(),
  };
  trusts.set(credentials, trust);
  return trust;
}

/**
 * The trusted chain of a certificate that has passed a TLS handshake. Node's own chain will not do: it links whatever
 * the other side has sent by names alone.
 */
export function chainShown(shown: PeerCertificate, credentials: Credentials): X509Certificate[] | undefined {
  const trust = trustOf(credentials);
  const sent = new Set<DetailedPeerCertificate>();
  for (let each = shown as DetailedPeerCertificate; each && !sent.has(each); each = each.issuerCertificate)
    sent.add(each);
  const [certificate, ...others] = Array.from(sent, ({ raw }) => new X509Certificate(raw)) as [X509Certificate];
  if (isAmong(certificate, trust.peers)) return [certificate];
  const { ca = credentials.peers ? [] : defaultIssuers() } = credentials;
  trust.authorities ??= certificatesIn(ca, "credentials.ca");
  const chain = chainOf(certificate, trust.authorities, [...others, ...trust.intermediates.values()]);
  if (trust.intermediates.size >= MAX_INTERMEDIATES) trust.intermediates.clear();
  for (const each of chain?.slice(1, -1) ?? []) trust.intermediates.set(each.fingerprint256, each);
  return chain;
}
