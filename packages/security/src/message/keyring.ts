// Finds the keys that a received message names.

import { type KeyObject, X509Certificate } from "node:crypto";
import type { CallerIdentity } from "@indigojs/core";
import { subjectKeyIdentifier } from "@indigojs/x509";
import type { XmlElement } from "@indigojs/xml";
import { detached } from "@indigojs/xml";
import type { KeyPair } from "../crypto/certificates.ts";
import { receivedKey } from "../crypto/derived-keys.ts";
import { sameBytes, sha1 } from "../crypto/keys.ts";
import type { Suite } from "../crypto/suites.ts";
import { quoted, refused } from "../errors.ts";
import {
  DSIG,
  ENCRYPTED_KEY_SHA1,
  isConversationNamespace,
  KERBEROS_SHA1,
  KERBEROS_TICKET,
  SAML_1,
  SAML_1_ID,
  SAML_2,
  SAML_2_ID,
  SUBJECT_KEY_ID,
  THUMBPRINT,
  WSSE,
  X509_V3,
  XENC,
} from "../names.ts";
import { cipherValueOf, decryptKey } from "../xml/encryption.ts";
import { bytesOf, numberOf, only, optional } from "../xml/read.ts";
import type { Envelope } from "./envelope.ts";
import { serialOf } from "./tokens.ts";

/** A token whose key a received message has used. */
export type Token =
  | { readonly kind: "certificate"; readonly key: KeyObject; readonly certificate: X509Certificate }
  | { readonly kind: "encrypted-key"; readonly key: Uint8Array; readonly sha1: Buffer }
  | { readonly kind: "context"; readonly key: Uint8Array; readonly id: string; readonly instance: string | undefined }
  | {
      readonly kind: "ticket";
      readonly key: Uint8Array;
      readonly sha1: Buffer;
      readonly identity?: CallerIdentity | undefined;
    }
  | {
      readonly kind: "assertion";
      readonly key: KeyObject | Uint8Array;
      readonly reference?: XmlElement;
      readonly identity?: CallerIdentity;
    };

/** A key, and the token that it is or is derived from. */
export interface FoundKey {
  readonly key: KeyObject | Uint8Array;
  readonly token: Token;
}

/** What one side knows. Each method throws for what it does not trust, and one that is absent trusts nothing. */
export interface Keyring {
  readonly own?: KeyPair | undefined;
  /** The certificates that a message can name without carrying them. */
  readonly certificates?: readonly X509Certificate[] | undefined;
  checkCertificate?(certificate: X509Certificate): void;
  context?(id: string, instance: string | undefined): Token | undefined;
  /** The key that this side sent, by the digest of its encrypted form or of its ticket. */
  sentKey?(digest: Buffer): Token | undefined;
  /** The issued token that this side sent, when its key protects the reply. */
  readonly sentAssertion?: Token | undefined;
  /** The Kerberos ticket that came with the message, and that has been accepted. */
  readonly ticket?: Token | undefined;
  assertion?(element: XmlElement): Token;
}

// Parsing takes longer than checking a signature, and most callers come again.
const parsed = new Map<string, X509Certificate>();

export function certificateIn(element: XmlElement): X509Certificate {
  const { text } = element;
  let certificate = parsed.get(text);
  if (certificate) return certificate;
  try {
    if (text.length > 32_768) throw new RangeError("The certificate is too long.");
    certificate = new X509Certificate(bytesOf(element));
    // A key of an unknown kind fails only when it is asked for.
    void certificate.publicKey;
  } catch (cause) {
    throw refused("it holds a certificate that cannot be read", { cause });
  }
  if (parsed.size >= 256) parsed.clear();
  parsed.set(detached(text), certificate);
  return certificate;
}

// Each platform has its own keywords, order and quoting for a name, so only the values are compared.
function valuesOf(name: string): string {
  const parts = name.slice(0, 4096).match(/(?:"[^"]*"|\\.|[^,;+\n"\\])+/g) ?? [];
  const values = parts.map((part) => {
    const value = part.slice(part.indexOf("=") + 1).trim();
    return value.startsWith("#") ? Buffer.from(value.slice(5), "hex").toString() : value.replace(/["\\]/g, "");
  });
  return values.sort().join("\n").toLowerCase();
}

export function isAssertion(element: XmlElement): boolean {
  return element.is("Assertion", SAML_1) || element.is("Assertion", SAML_2);
}

export function isTicket(element: XmlElement): boolean {
  return element.is("BinarySecurityToken", WSSE) && element.attribute("ValueType") === KERBEROS_TICKET;
}

const MAX_UNWRAPS = 3;

/** Resolves one message's references. */
export class KeyFinder {
  readonly #envelope: Envelope;
  readonly #keyring: Keyring;
  readonly #suite: Suite;
  readonly #found = new Map<XmlElement, FoundKey>();
  #unwraps = 0;

  constructor(envelope: Envelope, keyring: Keyring, suite: Suite) {
    this.#envelope = envelope;
    this.#keyring = keyring;
    this.#suite = suite;
  }

  /** The key that a `<Signature>` or an `<EncryptedData>` names. */
  named(owner: XmlElement): FoundKey {
    const [clause] = only(owner, "KeyInfo", DSIG).elements();
    if (clause?.is("SecurityTokenReference", WSSE)) return this.#referenced(clause, true);
    if (clause?.is("EncryptedKey", XENC)) return this.ofToken(clause);
    if (clause?.is("X509Data", DSIG)) return whole(this.#inData(clause));
    throw refused("it names a key in a way that is not known");
  }

  ofToken(element: XmlElement): FoundKey {
    let found = this.#found.get(element);
    if (found === undefined) {
      found = element.localName === "DerivedKeyToken" ? this.#derived(element) : whole(this.#token(element));
      this.#found.set(element, found);
    }
    return found;
  }

  #token(element: XmlElement): Token {
    if (element.is("BinarySecurityToken", WSSE) && element.attribute("ValueType") === X509_V3)
      return this.#certificate(certificateIn(element));
    const { ticket } = this.#keyring;
    if (ticket?.kind === "ticket" && isTicket(element) && ticket.sha1.equals(sha1(bytesOf(element)))) return ticket;
    if (element.is("EncryptedKey", XENC)) {
      const { own } = this.#keyring;
      if (!own) throw refused("it holds a key for a certificate, and the credentials have none");
      if (++this.#unwraps > MAX_UNWRAPS) throw refused(`it holds more than ${MAX_UNWRAPS} encrypted keys`);
      const key = decryptKey(element, this.#suite, own.privateKey);
      return { kind: "encrypted-key", key, sha1: sha1(cipherValueOf(element)) };
    }
    if (element.localName === "SecurityContextToken" && isConversationNamespace(element.namespace))
      return this.#context(only(element, "Identifier").text, optional(element, "Instance")?.text);
    if (isAssertion(element) && this.#keyring.assertion) return this.#keyring.assertion(element);
    throw refused(`it uses a <${element.localName}> as a key, which the binding does not have`);
  }

  #referenced(reference: XmlElement, mayBeDerived: boolean): FoundKey {
    const [clause] = reference.elements();
    const valueType = clause?.attribute("ValueType");
    let uri = clause?.is("Reference", WSSE) ? clause.attribute("URI") : undefined;
    if (clause && (valueType === SAML_1_ID || valueType === SAML_2_ID)) {
      if (this.#keyring.sentAssertion) return whole(this.#keyring.sentAssertion);
      uri ??= `#${clause.text.trim()}`;
    }
    if (uri?.startsWith("#")) {
      const token = this.#envelope.find(uri);
      if (token.localName === "DerivedKeyToken" && !mayBeDerived) throw refused("it derives a key from a derived key");
      return this.ofToken(token);
    }
    if (uri !== undefined)
      return whole(this.#context(uri, clause?.attributes.find(({ localName }) => localName === "Instance")?.value));
    if (clause?.is("X509Data", DSIG)) return whole(this.#inData(clause));
    if (clause?.is("KeyIdentifier", WSSE)) return whole(this.#identified(clause, valueType));
    throw refused("it names a key in a way that is not known");
  }

  #identified(clause: XmlElement, valueType: string | undefined): Token {
    if (valueType === X509_V3) return this.#certificate(certificateIn(clause));
    const value = bytesOf(clause);
    if (valueType === THUMBPRINT) return this.#known(({ raw }) => sha1(raw).equals(value));
    if (valueType === SUBJECT_KEY_ID) return this.#known((each) => subjectKeyIdentifier(each)?.equals(value) ?? false);
    const sent =
      valueType === ENCRYPTED_KEY_SHA1 || valueType === KERBEROS_SHA1 ? this.#keyring.sentKey?.(value) : undefined;
    if (sent) return sent;
    throw refused(`it names an unknown key, of the type ${quoted(valueType)}`);
  }

  #inData(data: XmlElement): Token {
    const carried = data.element("X509Certificate", DSIG);
    if (carried) return this.#certificate(certificateIn(carried));
    const names = only(data, "X509IssuerSerial");
    const [issuer, serial] = [
      valuesOf(only(names, "X509IssuerName").text),
      only(names, "X509SerialNumber").text.trim(),
    ];
    return this.#known((each) => serialOf(each) === serial && valuesOf(each.issuer) === issuer);
  }

  #known(fits: (certificate: X509Certificate) => boolean): Token {
    const carried =
      this.#envelope.security
        ?.elements("BinarySecurityToken", WSSE)
        .filter((each) => !isTicket(each))
        .map(certificateIn) ?? [];
    const certificate = [...(this.#keyring.certificates ?? []), ...carried].find(fits);
    if (certificate) return this.#certificate(certificate);
    throw refused("it names a certificate that it does not carry, and that is not among the credentials");
  }

  #certificate(certificate: X509Certificate): Token {
    if (!this.#keyring.checkCertificate)
      throw refused("it is signed with a certificate, which the binding does not have");
    this.#keyring.checkCertificate(certificate);
    return { kind: "certificate", key: certificate.publicKey, certificate };
  }

  #context(id: string, instance: string | undefined): Token {
    const token = this.#keyring.context?.(id.trim(), instance?.trim());
    if (token) return token;
    throw refused(`its security context ${quoted(id)} is unknown, or has ended`, { code: "CONNECTION_LOST" });
  }

  #derived(element: XmlElement): FoundKey {
    const algorithm = element.attribute("Algorithm") ?? "/dk/p_sha1";
    if (!isConversationNamespace(element.namespace) || !algorithm.endsWith("/dk/p_sha1"))
      throw refused("it derives a key in a way that is not known");
    const { key, token } = this.#referenced(only(element, "SecurityTokenReference", WSSE), false);
    if (!(key instanceof Uint8Array)) throw refused("it derives a key from a certificate");
    // A short key could be found by trying, and a far offset would cost a lot of work.
    const length = numberOf(optional(element, "Length"), this.#suite.signatureKeyLength, 64) ?? 32;
    const offset =
      numberOf(optional(element, "Offset"), 0, 256) ?? (numberOf(optional(element, "Generation"), 0, 8) ?? 0) * length;
    const [nonce, label] = [bytesOf(only(element, "Nonce")), optional(element, "Label")?.text];
    if (nonce.length > 128 || (label?.length ?? 0) > 128) throw refused("a derived key's nonce or label is too long");
    return { key: receivedKey(key, nonce, length, offset, label), token };
  }
}

function whole(token: Token): FoundKey {
  return { key: token.key, token };
}

/** Whether two tokens are the same one. */
export function sameToken(a: Token | undefined, b: Token | undefined): boolean {
  if (a?.kind === "certificate" && b?.kind === "certificate") return a.certificate.raw.equals(b.certificate.raw);
  if (a && b && "sha1" in a && "sha1" in b) return a.sha1.equals(b.sha1);
  if (a?.kind === "assertion" && b?.kind === "assertion" && a !== b)
    return a.key instanceof Uint8Array && b.key instanceof Uint8Array && sameBytes(a.key, b.key);
  if (a?.kind === "context" && b?.kind === "context") return a.id === b.id;
  return a === b;
}
