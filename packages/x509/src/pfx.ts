import { createPrivateKey, type KeyObject, type X509Certificate } from "node:crypto";
import { Socket } from "node:net";
import { parse, pkcs12, schema } from "./asn1.ts";

const DATA = "1.2.840.113549.1.7.1";

/** Returns the certificate in a PKCS #12 file. Node can open such a file only through its TLS API. */
export function certificateInPfx(pfx: Buffer, passphrase: string | undefined): X509Certificate {
  const { createSecureContext, TLSSocket } = process.getBuiltinModule("node:tls");
  const socket = new TLSSocket(new Socket(), { secureContext: createSecureContext({ pfx, passphrase }) });
  const certificate = socket.getX509Certificate() as X509Certificate;
  socket.destroy();
  return certificate;
}

/** Returns the PKCS #8 private keys in a PKCS #12 file (RFC 7292, 4.2.1 and 4.2.2). */
export function keysInPfx(pfx: Buffer, passphrase = ""): KeyObject[] {
  const { AuthenticatedSafe, PFX, SafeContents, id_keyBag, id_pkcs8ShroudedKeyBag } = pkcs12();
  const octetsOf = (content: ArrayBuffer): ArrayBufferView => parse(content, schema().OctetString);
  return Array.from(parse(octetsOf(parse(pfx, PFX).authSafe.content), AuthenticatedSafe))
    .filter(({ contentType }) => contentType === DATA)
    .flatMap(({ content }) => Array.from(parse(octetsOf(content), SafeContents)))
    .filter(({ bagId }) => bagId === id_keyBag || bagId === id_pkcs8ShroudedKeyBag)
    .map(({ bagValue }) => createPrivateKey({ key: Buffer.from(bagValue), format: "der", type: "pkcs8", passphrase }));
}
