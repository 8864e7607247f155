// The tokens that a side presents, and how its messages name them.

import { type KeyObject, randomBytes, randomUUID, type X509Certificate } from "node:crypto";
import { ConfigurationError } from "@indigojs/core";
import type { Ticket } from "@indigojs/spnego";
import { subjectKeyIdentifier } from "@indigojs/x509";
import type { XmlElement } from "@indigojs/xml";
import { type KeyPair, nameOf } from "../crypto/certificates.ts";
import { sha1 } from "../crypto/keys.ts";
import {
  type Attributes,
  BASE64,
  dsig,
  ENCRYPTED_KEY,
  ENCRYPTED_KEY_SHA1,
  KERBEROS_SHA1,
  KERBEROS_TICKET,
  SAML_1,
  SAML_1_ID,
  SAML_2_ID,
  SAML_TOKEN,
  SUBJECT_KEY_ID,
  THUMBPRINT,
  type TrustNames,
  WSSE_11,
  wsse,
  wsuId,
  X509_V3,
} from "../names.ts";
import type { CertificateReference } from "../options.ts";
import type { Settings } from "../settings.ts";
import { cipherValueOf, encryptedKey } from "../xml/encryption.ts";
import { base64 } from "../xml/read.ts";
import { idOf } from "./envelope.ts";

/** A key as a message names it. */
export interface NamedKey<Key = KeyObject | Uint8Array> {
  readonly key: Key;
  /** The token, when the message carries it. */
  readonly token?: XmlElement | undefined;
  /** A `SecurityTokenReference`. */
  readonly reference: XmlElement;
  /** Whether keys are derived from it, when that is not as the binding says. */
  readonly derived?: boolean | undefined;
}

export function newId(): string {
  return `uuid-${randomUUID()}`;
}

export function localReference(id: string, valueType?: string): XmlElement {
  return wsse("SecurityTokenReference", {}, wsse("Reference", { ValueType: valueType, URI: `#${id}` }));
}

function keyIdentifier(valueType: string, value: Uint8Array): XmlElement {
  return wsse("KeyIdentifier", { ValueType: valueType, EncodingType: BASE64 }, base64(value));
}

function issuerSerial(certificate: X509Certificate): XmlElement {
  // RFC 2253's order. .NET and Java have different keywords for an e-mail address, and both read its number.
  const issuer = certificate.issuer
    .split("\n")
    .map((part) => part.replace(/^emailAddress=/, "OID.1.2.840.113549.1.9.1="))
    .reverse();
  const parts = [dsig("X509IssuerName", {}, issuer.join(",")), dsig("X509SerialNumber", {}, serialOf(certificate))];
  return dsig("X509Data", {}, dsig("X509IssuerSerial", {}, ...parts));
}

/** A certificate's serial number in decimal. */
export function serialOf({ serialNumber }: X509Certificate): string {
  return `${serialNumber.startsWith("-") ? "-" : ""}${BigInt(`0x${serialNumber.replace("-", "")}`)}`;
}

/** Names a certificate in one of the forms of the X.509 token profile. */
function nameCertificate(certificate: X509Certificate, form: CertificateReference): Omit<NamedKey, "key"> {
  const external = (content: XmlElement) => ({ reference: wsse("SecurityTokenReference", {}, content) });
  if (form === "thumbprint") return external(keyIdentifier(THUMBPRINT, sha1(certificate.raw)));
  if (form === "issuer-serial") return external(issuerSerial(certificate));
  if (form === "subject-key-identifier") {
    const identifier = subjectKeyIdentifier(certificate);
    if (identifier) return external(keyIdentifier(SUBJECT_KEY_ID, identifier));
    throw new ConfigurationError(
      `The certificate ${nameOf(certificate)} has no subject key identifier. Name it by "thumbprint" or "issuer-serial".`,
    );
  }
  const id = newId();
  const attributes = { id: wsuId(id), ValueType: X509_V3, EncodingType: BASE64 };
  return {
    token: wsse("BinarySecurityToken", attributes, base64(certificate.raw)),
    reference: localReference(id, X509_V3),
  };
}

export function signingCertificate({ certificate, privateKey }: KeyPair, form: CertificateReference): NamedKey {
  return { key: privateKey, ...nameCertificate(certificate, form) };
}

/** A fresh key, encrypted for the holder of a certificate. */
export interface WrappedKey extends NamedKey<Buffer> {
  readonly token: XmlElement;
  /** What a reply names it by. */
  readonly sha1: Buffer;
}

function tokenType(value: string): Attributes {
  return { type: { localName: "TokenType", namespace: WSSE_11, prefix: "k", value } };
}

const KEY_TYPE = tokenType(ENCRYPTED_KEY);

export function wrapFreshKey(settings: Settings, certificate: X509Certificate, form: CertificateReference): WrappedKey {
  const { suite, version } = settings;
  const key = randomBytes(suite.cipher.keyLength);
  const id = newId();
  // The holder has the certificate, so it is never sent back.
  const external = form !== "embedded" ? form : version === "1.1" ? "thumbprint" : "issuer-serial";
  const token = encryptedKey(suite, key, certificate.publicKey, nameCertificate(certificate, external).reference, id);
  const reference =
    version === "1.0"
      ? localReference(id)
      : wsse("SecurityTokenReference", KEY_TYPE, wsse("Reference", { ValueType: ENCRYPTED_KEY, URI: `#${id}` }));
  return { key, token, reference, sha1: sha1(cipherValueOf(token)) };
}

/** Names, in a reply, the key that the request brought. */
export function requestKeyReference(digest: Buffer): XmlElement {
  return wsse("SecurityTokenReference", KEY_TYPE, keyIdentifier(ENCRYPTED_KEY_SHA1, digest));
}

/** Names one key of a security context, in a message that does not carry its token. */
export function contextReference({ conversation }: TrustNames, id: string, instance?: string): XmlElement {
  const generation =
    instance === undefined
      ? undefined
      : { localName: "Instance", namespace: conversation, prefix: "c", value: instance };
  const attributes = { URI: id, generation, ValueType: `${conversation}/sct` };
  return wsse("SecurityTokenReference", {}, wsse("Reference", attributes));
}

/** A Kerberos ticket, as a message presents it. */
export function presentedTicket({ token, key }: Ticket): NamedKey {
  const id = newId();
  const attributes = { id: wsuId(id), ValueType: KERBEROS_TICKET, EncodingType: BASE64 };
  return {
    key,
    token: wsse("BinarySecurityToken", attributes, base64(token)),
    reference: localReference(id, KERBEROS_TICKET),
  };
}

/** Names, in a reply, the ticket that the request brought. */
export function requestTicketReference(digest: Buffer): XmlElement {
  return wsse("SecurityTokenReference", tokenType(KERBEROS_TICKET), keyIdentifier(KERBEROS_SHA1, digest));
}

/** Names a SAML assertion by its id. */
export function assertionReference(assertion: XmlElement): XmlElement {
  const old = assertion.namespace === SAML_1;
  const identifier = wsse("KeyIdentifier", { ValueType: old ? SAML_1_ID : SAML_2_ID }, idOf(assertion));
  return wsse("SecurityTokenReference", tokenType(SAML_TOKEN + (old ? "1.1" : "2.0")), identifier);
}
