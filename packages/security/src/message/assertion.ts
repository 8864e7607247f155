// Checks a SAML 1.1 or 2.0 assertion that a token service has issued.
import { createPublicKey, type KeyObject, type X509Certificate } from "node:crypto";
import type { CallerIdentity, Claim } from "@indigojs/core";
import { isCurrent } from "@indigojs/trust";
import type { XmlElement } from "@indigojs/xml";
import type { KeyPair } from "../crypto/certificates.ts";
import { refused } from "../errors.ts";
import { DSIG, SAML_1, XENC } from "../names.ts";
import type { Settings } from "../settings.ts";
import { decryptKey } from "../xml/encryption.ts";
import { bytesOf, only, optional, timeOf } from "../xml/read.ts";
import { Signature } from "../xml/signature.ts";
import { idOf } from "./envelope.ts";
import { certificateIn } from "./keyring.ts";

/** What a service judges an assertion by. */
interface AssertionTerms {
  readonly settings: Settings;
  readonly issuers: readonly X509Certificate[];
  readonly audience: string;
  readonly own: KeyPair | undefined;
}

/** What an assertion says. */
export interface Assertion {
  readonly identity: CallerIdentity;
  /** The key that its holder must prove. A bearer token has none. */
  readonly key: KeyObject | Uint8Array | undefined;
}

function checkTimes(element: XmlElement, { maxClockSkewMs }: Settings): void {
  const [from, until] = [element.attribute("NotBefore"), element.attribute("NotOnOrAfter")];
  const now = Date.now();
  if (
    (from !== undefined && now + maxClockSkewMs < timeOf(from)) ||
    (until !== undefined && now - maxClockSkewMs >= timeOf(until))
  )
    throw refused("its token has expired, or is not valid yet");
}

function checkConditions(conditions: XmlElement, { settings, audience }: AssertionTerms): void {
  if (conditions.attribute("NotOnOrAfter") === undefined) throw refused("its token never expires");
  checkTimes(conditions, settings);
  const plain = (uri: string): string => (URL.canParse(uri) ? new URL(uri).href : uri).replace(/\/$/, "");
  const all = conditions.elements();
  // A condition that is not understood makes the assertion invalid (SAML 2.0 core, 2.5.1.1).
  const unknown = all.find(({ localName }) => !localName.startsWith("AudienceRestriction"));
  if (unknown) throw refused(`its token has the condition <${unknown.localName}>, which is not known`);
  const namesUs = (each: XmlElement) =>
    each.elements("Audience").some(({ text }) => plain(text.trim()) === plain(audience));
  if (all.length === 0 || !all.every(namesUs))
    throw refused(`its token is not for ${audience}. If this service has another name, pass issuedToken: { audience }`);
}

function keyIn(keyInfo: XmlElement, { settings, own }: AssertionTerms): KeyObject | Uint8Array {
  const wrapped = optional(keyInfo, "EncryptedKey", XENC);
  if (wrapped && own) return decryptKey(wrapped, settings.suite, own.privateKey);
  const certificate = keyInfo.element("X509Data")?.element("X509Certificate");
  if (certificate) return certificateIn(certificate).publicKey;
  const rsa = keyInfo.element("KeyValue")?.element("RSAKeyValue");
  if (!rsa) throw refused("its token holds no key that this service can use");
  const number = (name: string): string => bytesOf(only(rsa, name)).toString("base64url");
  return createPublicKey({ format: "jwk", key: { kty: "RSA", n: number("Modulus"), e: number("Exponent") } });
}

function claimsIn(assertion: XmlElement): Claim[] {
  const attributes = assertion.elements("AttributeStatement").flatMap((statement) => statement.elements("Attribute"));
  return attributes.flatMap((attribute) => {
    const type =
      attribute.attribute("Name") ??
      `${attribute.attribute("AttributeNamespace")}/${attribute.attribute("AttributeName")}`;
    return attribute.elements("AttributeValue").map(({ text }) => ({ type, value: text }));
  });
}

const NAME_CLAIM = /^http:\/\/schemas\.xmlsoap\.org\/ws\/2005\/05\/identity\/claims\/(?:name|upn|nameidentifier)$/;

/** Throws unless a trusted issuer has signed this very element, for this service and for now. */
export function checkAssertion(assertion: XmlElement, terms: AssertionTerms): Assertion {
  const signature = new Signature(only(assertion, "Signature", DSIG), terms.settings.suite.hash);
  if (!terms.issuers.some((issuer) => isCurrent(issuer) && signature.isBy(issuer.publicKey)))
    throw refused("its token is not signed by one of credentials.tokenIssuers");
  const whole = signature.references.find(({ uri }) => uri === `#${idOf(assertion)}`);
  if (!whole || !signature.matches(whole, assertion)) throw refused("its token has been altered");
  checkConditions(only(assertion, "Conditions"), terms);

  // SAML 1.1 has a subject in each statement.
  const old = assertion.namespace === SAML_1;
  const holders = old ? assertion.elements().filter((each) => each.localName.endsWith("Statement")) : [assertion];
  const subjects = holders.map((holder) => only(holder, "Subject"));
  const names = new Set(
    subjects.flatMap((subject) => subject.elements(old ? "NameIdentifier" : "NameID")).map(({ text }) => text),
  );
  const claims = claimsIn(assertion);
  const [name = claims.find(({ type }) => NAME_CLAIM.test(type))?.value] = names;
  if (!subjects[0] || name === undefined || names.size > 1) throw refused("its token does not name one subject");
  const confirmation = only(subjects[0], "SubjectConfirmation");
  const method = (old ? only(confirmation, "ConfirmationMethod").text : confirmation.attribute("Method"))?.trim() ?? "";
  const data = optional(confirmation, "SubjectConfirmationData") ?? confirmation;
  checkTimes(data, terms.settings);
  const identity = { kind: "issued-token", name, claims };
  if (method.endsWith(":cm:bearer")) return { identity, key: undefined };
  if (method.endsWith(":cm:holder-of-key")) return { identity, key: keyIn(only(data, "KeyInfo", DSIG), terms) };
  throw refused("its token is neither a bearer's nor a key holder's");
}
