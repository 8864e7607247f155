import { hostname, networkInterfaces } from "node:os";
import { type BuildContext, endpointAddresses, socketHost } from "@indigojs/core";
import { certificatesIn } from "@indigojs/trust";
import { certificateInPfx } from "@indigojs/x509";
import { namesHost } from "../crypto/certificates.ts";
import { quoted, refused } from "../errors.ts";

/**
 * Returns the check of `To` for a signature that covers only that and the time. Without it, a service that the caller
 * has called could present the caller's signature here.
 */
export function hostCheck(
  { credentials, parameters }: BuildContext,
  listensAt: () => URL,
): ((to: string | undefined) => void) | undefined {
  const addresses = parameters.get(endpointAddresses) ?? [];
  if (addresses === "any") return undefined;
  const { cert, pfx, passphrase } = credentials;
  const [own = pfx && certificateInPfx(pfx, passphrase)] = certificatesIn(cert, "credentials.cert");
  return (to) => {
    if (to === undefined) return;
    const host = URL.canParse(to) ? hostOf(new URL(to)) : undefined;
    const hosts = [listensAt(), ...addresses].map(hostOf);
    if (host !== undefined && (hosts.includes(host) || (own && host && namesHost(own, host)))) return;
    if (host && (hosts.includes("0.0.0.0") || hosts.includes("::")) && ownHosts().includes(host)) return;
    throw refused(
      `it is signed for ${quoted(to)}, whose host is in neither this endpoint's addresses nor its certificate. If clients use that address, give it as the endpoint's publicAddress`,
    );
  };
}

// A URL keeps the case of the host in schemes that it does not know, such as net.tcp.
function hostOf(url: URL): string {
  return socketHost(url).toLowerCase();
}

function ownHosts(): string[] {
  const addresses = Object.values(networkInterfaces())
    .flatMap((each) => each ?? [])
    .map(({ address }) => address);
  return ["localhost", hostname().toLowerCase(), ...addresses];
}
