import { isSensitive } from "@indigojs/core/diagnostics";
import { formatName, type QName } from "@indigojs/xml";

/** Whether the content of an element or attribute is kept out of the log. */
export type Mask = (name: QName) => boolean;

const SECURITY_NAMESPACE = /wss-wssecurity|\/secext|ws-trust|\/trust\b|xmldsig|xmlenc|:SAML:|^urn:indigo:transactions$/;
// A signature or a ticket that is read from a log can be replayed.
const PROOFS = new Set([
  "Assertion",
  "BinaryExchange",
  "BinarySecurityToken",
  "Enlistment",
  "Entropy",
  "Nonce",
  "RequestedProofToken",
  "SignatureValue",
  "Username",
]);

/** Masks credentials, the members that contracts mark, and the given names. */
export function maskFor(names: readonly string[] | false = []): Mask {
  if (names === false) return () => false;
  const given = new Set(names);
  return (name) =>
    isSensitive(name) ||
    (PROOFS.has(name.localName) && SECURITY_NAMESPACE.test(name.namespace)) ||
    (given.size > 0 && (given.has(name.localName) || given.has(formatName(name))));
}
