import { createPrivateKey, randomBytes, X509Certificate } from "node:crypto";
import { ROLE_CLAIM, XmlElement } from "indigojs";
import { suiteNamed } from "../../security/src/crypto/suites.ts";
import { dsig } from "../../security/src/names.ts";
import { encryptedKey } from "../../security/src/xml/encryption.ts";
import { createSignature } from "../../security/src/xml/signature.ts";
import { bob, service } from "./rsa-certificates.fixture.ts";

export const SUITE = suiteNamed("Basic256");
const DS = 'xmlns="http://www.w3.org/2000/09/xmldsig#"';
export const time = (minutes) => new Date(Date.now() + minutes * 60_000).toISOString();
export const forService = (key) =>
  encryptedKey(SUITE, key, new X509Certificate(service.cert).publicKey, dsig("KeyName", {}, "bank"));

/** A SAML assertion that `bob`, the token service, has signed. */
export function assertion({ audience, keyInfo, old = false, minutes = 60, issuer = bob, name = "carol" }) {
  const id = `_${randomBytes(8).toString("hex")}`;
  const method = `urn:oasis:names:tc:SAML:${old ? "1.0" : "2.0"}:cm:${keyInfo ? "holder-of-key" : "bearer"}`;
  const key = keyInfo ? `<KeyInfo ${DS}>${keyInfo}</KeyInfo>` : "";
  const restriction = `AudienceRestriction${old ? "Condition" : ""}`;
  const conditions = `<Conditions NotOnOrAfter="${time(minutes)}"><${restriction}><Audience>${audience}</Audience></${restriction}></Conditions>`;
  const role = "<AttributeValue>manager</AttributeValue>";
  const element = XmlElement.parse(
    old
      ? `<Assertion xmlns="urn:oasis:names:tc:SAML:1.0:assertion" AssertionID="${id}">${conditions}<AttributeStatement><Subject><NameIdentifier>${name}</NameIdentifier><SubjectConfirmation><ConfirmationMethod>${method}</ConfirmationMethod>${key}</SubjectConfirmation></Subject><Attribute AttributeNamespace="${ROLE_CLAIM.slice(0, -5)}" AttributeName="role">${role}</Attribute></AttributeStatement></Assertion>`
      : `<Assertion xmlns="urn:oasis:names:tc:SAML:2.0:assertion" ID="${id}"><Subject><NameID>${name}</NameID><SubjectConfirmation Method="${method}"><SubjectConfirmationData>${key}</SubjectConfirmationData></SubjectConfirmation></Subject>${conditions}<AttributeStatement><Attribute Name="${ROLE_CLAIM}">${role}</Attribute></AttributeStatement></Assertion>`,
  );
  const part = { uri: `#${id}`, element, enveloped: true };
  element.children.push(
    createSignature([part], "sha256", createPrivateKey(issuer.key), dsig("KeyName", {}, "sts")).element,
  );
  return element;
}
