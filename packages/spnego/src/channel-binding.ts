import { createHash } from "node:crypto";
import { childrenOf, type Der, readDer } from "./der.ts";

// The object identifiers of RSA and ECDSA signatures with these hashes, and of the hashes themselves for RSA-PSS.
const HASHES = {
  sha224: ["2a864886f70d01010e", "2a8648ce3d040301", "608648016503040204"],
  sha384: ["2a864886f70d01010c", "2a8648ce3d040303", "608648016503040202"],
  sha512: ["2a864886f70d01010d", "2a8648ce3d040304", "608648016503040203"],
};

/** Returns the `tls-server-end-point` channel binding for a certificate (RFC 5929, section 4). */
export function serverEndPoint(certificate: Uint8Array): Buffer {
  const algorithm = (childrenOf(readDer(Buffer.from(certificate)))[1] as Der).content;
  const named = Object.entries(HASHES).find(([, ids]) => ids.some((id) => algorithm.includes(id, 0, "hex")));
  const digest = createHash(named?.[0] ?? "sha256")
    .update(certificate)
    .digest();
  return Buffer.concat([Buffer.from("tls-server-end-point:"), digest]);
}
