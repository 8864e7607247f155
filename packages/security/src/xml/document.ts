import { ConfigurationError, type Credentials } from "@indigojs/core";
import { certificatesIn, isCurrent } from "@indigojs/trust";
import type { XmlElement } from "@indigojs/xml";
import { keyPairOf } from "../crypto/certificates.ts";
import { SecurityError } from "../errors.ts";
import { DSIG, dsig } from "../names.ts";
import { base64, optional } from "./read.ts";
import { createSignature, Signature } from "./signature.ts";

function prefixesIn(element: XmlElement, found = new Set([""]), outer?: XmlElement): Set<string> {
  for (const { prefix } of element.scope.since(outer?.scope)) found.add(prefix);
  for (const child of element.elements()) prefixesIn(child, found, element);
  return found;
}

/**
 * Returns a function that puts an enveloped RSA-SHA256 signature into a parsed document, such as a WSDL.
 * The signature covers every namespace declaration, since the names in attribute values depend on them.
 */
export function documentSigner(credentials: Credentials): (root: XmlElement) => void {
  const pair = keyPairOf(credentials);
  if (!pair) throw new ConfigurationError("Signing a document needs credentials: { cert, key } or { pfx }.");
  const keyInfo = dsig("X509Data", {}, dsig("X509Certificate", {}, base64(pair.certificate.raw)));
  return (root) => {
    const part = { uri: "", element: root, enveloped: true, prefixes: [...prefixesIn(root)] };
    // WSDL has its extensions ahead of its own elements.
    root.children.unshift(createSignature([part], "sha256", pair.privateKey, keyInfo).element);
  };
}

/**
 * Returns a function that throws unless the holder of one of these very certificates has signed a whole document.
 * It takes the signature out, since nothing vouches for what lies inside that.
 */
export function documentVerifier(signers: NonNullable<Credentials["ca"]>): (root: XmlElement) => void {
  const certificates = certificatesIn(signers, "The option of trusted signers");
  return (root) => {
    const element = optional(root, "Signature", DSIG);
    if (!element) throw new SecurityError("The document is not signed.");
    const signature = new Signature(element, "sha256");
    if (!certificates.some((each) => isCurrent(each) && signature.isBy(each.publicKey)))
      throw new SecurityError("The document was not signed with a trusted certificate that is valid now.");
    const whole = signature.references.find(({ uri, enveloped }) => uri === "" && enveloped);
    if (!whole || !signature.matches(whole, root))
      throw new SecurityError("The document has been altered since it was signed, or only a part of it was signed.");
    root.children.splice(root.children.indexOf(element), 1);
  };
}
