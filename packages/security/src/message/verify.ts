// Checks a received message against the binding. What must be there is decided by the binding, never by the message.
import { KeyObject } from "node:crypto";
import { ADDRESSING_NAMESPACES, type Message } from "@indigojs/core";
import { formatName, type XmlElement } from "@indigojs/xml";
import { quoted, refused, SecurityError, tampered } from "../errors.ts";
import { DSIG, isConversationNamespace, SAML_2, SEQUENCE_NAMESPACES, WSSE, WSSE_11, WSU, XENC } from "../names.ts";
import type { ProtectionLevel } from "../options.ts";
import type { Settings } from "../settings.ts";
import { decryptData, decryptedElement } from "../xml/encryption.ts";
import { only, optional } from "../xml/read.ts";
import { Signature } from "../xml/signature.ts";
import { Envelope, idOf } from "./envelope.ts";
import { checkTimestamp, type Replays, type Side } from "./freshness.ts";
import { type FoundKey, isAssertion, KeyFinder, type Keyring, sameToken, type Token } from "./keyring.ts";
import type { SpoiledKeys } from "./spoiled-keys.ts";

/** What a message must meet. */
interface Demands {
  readonly settings: Settings;
  readonly side: Side;
  readonly level: ProtectionLevel;
  readonly keyring: Keyring;
  /** Absent when something else shows that the message is new. */
  readonly replays: Replays | undefined;
  /** Present on a service, whose answers anyone can ask for. */
  readonly spoiled?: SpoiledKeys | undefined;
}

/** What a message has proved. Whose tokens these must be is for the caller to say. */
export interface Verified {
  /** With no Security header, and made only of what was checked. */
  readonly message: Message;
  /** What signed the message. There is none under a transport's protection. */
  readonly signer: Token | undefined;
  readonly endorsers: readonly Token[];
  /** Its user names and assertions that signed nothing. They have been protected, and not yet checked. */
  readonly bearers: readonly XmlElement[];
  readonly signatures: readonly Buffer[];
  /** Whether they came encrypted. */
  readonly hidden: boolean;
  /** The signatures that it says it answers. */
  readonly confirmations: readonly Buffer[];
}

const KNOWN = new Map(
  Object.entries({
    [WSU]: ["Timestamp"],
    [WSSE]: ["UsernameToken", "BinarySecurityToken", "SecurityTokenReference"],
    [WSSE_11]: ["SignatureConfirmation"],
    [DSIG]: ["Signature"],
    [XENC]: ["EncryptedKey", "ReferenceList"],
  }).flatMap(([namespace, names]) => names.map((localName) => [localName, namespace] as const)),
);
const MAX_SIGNATURES = 4;

class Verifier {
  readonly #envelope: Envelope;
  readonly #security: XmlElement;
  readonly #demands: Demands;
  readonly #settings: Settings;
  readonly #keys: KeyFinder;
  readonly #wsa: string | undefined;
  readonly #signed = new Set<XmlElement>();
  // What each encrypted part held. A signature over the one covers the other.
  readonly #plain = new Map<XmlElement, XmlElement>();
  // The tokens that its sender has encrypted with. There may be only one.
  readonly #encrypters: Token[] = [];
  /** The keys that are spoiled if the message is refused. */
  readonly used: FoundKey[] = [];
  // The ids in reference lists, each with the list's parent.
  readonly #listed = new Map<string, XmlElement>();
  #tokens: XmlElement[] = [];
  #signer: Token | undefined;

  constructor(received: Message, envelope: Envelope, demands: Demands) {
    const { addressing } = received.version;
    this.#envelope = envelope;
    this.#security = envelope.security as XmlElement;
    this.#demands = demands;
    this.#settings = demands.settings;
    this.#keys = new KeyFinder(envelope, demands.keyring, demands.settings.suite);
    this.#wsa = addressing === "none" ? undefined : ADDRESSING_NAMESPACES[addressing];
  }

  verify(received: Message): Verified {
    const { protection, suite, timestamp } = this.#settings;
    const stamp = optional(this.#security, "Timestamp", WSU);
    if (!stamp && timestamp) throw refused("it has no timestamp. If the peer sends none, pass timestamp: false");
    const until = stamp ? checkTimestamp(stamp, this.#settings, this.#demands.side) : 0;
    this.#openHeader();
    const signatures = this.#all("Signature").map((element) => new Signature(element, suite.hash));
    if (signatures.length > MAX_SIGNATURES) throw refused(`it has more than ${MAX_SIGNATURES} signatures`);
    // The one that covers the message comes first, and then those that endorse it.
    const ids = new Set(signatures.map(({ element }) => `#${idOf(element)}`));
    const endorses = ({ references }: Signature): number => Number(references.some(({ uri }) => ids.has(uri)));
    signatures.sort((a, b) => endorses(a) - endorses(b));
    const tokens = signatures.map((signature) => this.#signerOf(signature));
    // Under a transport's protection WCF signs little but the time, with the id _0, so two calls can have one signature.
    const unique = protection !== "transport" || (idOf(stamp ?? this.#security)?.length ?? 0) >= 20;
    if (this.#settings.detectReplays && stamp && unique)
      for (const { value } of signatures) this.#demands.replays?.admit(value, until);
    const keyed = this.#tokens.filter((each) => !isAssertion(each) || !tokens.some(({ kind }) => kind === "assertion"));
    const bearers = keyed.filter((each) => each.localName === "UsernameToken" || isAssertion(each));
    const confirmations = this.#all("SignatureConfirmation");
    const proved = {
      bearers,
      hidden: signatures.some(({ element }) => this.#wasEncrypted(element)),
      signatures: signatures.map(({ value }) => value),
      confirmations: confirmations.map((each) => Buffer.from(each.attribute("Value") ?? "", "base64")),
    };

    if (protection === "transport") {
      for (const [index, signature] of signatures.entries()) this.#checkOverTransport(signature, tokens[index], stamp);
      received.headers.remove("Security", WSSE);
      return { message: received, signer: undefined, endorsers: tokens, ...proved };
    }
    const [primary, ...endorsing] = signatures;
    const [signer, ...endorsers] = tokens;
    if (primary === undefined) throw refused("it is not signed");
    const headers = this.#openParts(primary, signer as Token);
    for (const signature of endorsing) {
      if (!this.#covered(signature).has(primary.element)) throw refused("a second signature does not cover the first");
    }
    const decrypted = this.#tokens.filter(
      (each) => each.localName !== "Signature" && !isAssertion(each) && this.#wasEncrypted(each),
    );
    for (const part of [...(stamp ? [stamp] : []), ...bearers, ...confirmations, ...decrypted])
      this.#requireSigned(part);
    const exposed = bearers.some((each) => each.localName === "UsernameToken" && !this.#wasEncrypted(each));
    if (exposed && this.#settings.passwordType === "text" && this.#demands.level === "encrypt-and-sign")
      throw refused("its password is not encrypted");
    return { message: this.#admitted(headers), signer, endorsers, ...proved };
  }

  #all(localName: string): XmlElement[] {
    return this.#tokens.filter((token) => token.localName === localName);
  }

  /** Decrypts the Security header's own elements. */
  #openHeader(): void {
    for (const owner of [this.#security, ...this.#security.elements("EncryptedKey", XENC)]) {
      for (const list of owner.elements("ReferenceList", XENC))
        for (const entry of list.elements()) this.#listed.set(entry.attribute("URI") ?? "", owner);
    }
    this.#tokens = this.#security.elements().map((element) => {
      const token = this.#openToken(element);
      if (
        KNOWN.get(token.localName) === token.namespace ||
        isAssertion(token) ||
        isConversationNamespace(token.namespace)
      )
        return token;
      throw token === element
        ? refused(`its Security header holds the unknown element ${formatName(token)}`)
        : tampered();
    });
    if (this.#tokens.filter(isAssertion).length > 1) throw refused("it holds more than one issued token");
  }

  #openToken(element: XmlElement, outermost = true): XmlElement {
    const data = element.is("EncryptedAssertion", SAML_2) ? only(element, "EncryptedData", XENC) : element;
    if (!data.is("EncryptedData", XENC)) return element;
    const overTransport = this.#settings.protection === "transport";
    const takesTokens = this.#demands.keyring.assertion !== undefined;
    if (overTransport && !takesTokens)
      throw refused("it has encrypted parts, and the binding leaves encryption to the transport");
    // A token service encrypts its token for the service, under a key that it holds, and the client may do so again.
    // Any other key must be the signer's, or a token could be copied from another's message without being read.
    const holdsKey = takesTokens && data.element("KeyInfo", DSIG)?.element()?.is("EncryptedKey", XENC) === true;
    const { issuedToken, derivedKeys, negotiator } = this.#settings;
    if (holdsKey && issuedToken.keyType === "bearer" && !(overTransport || derivedKeys || negotiator))
      throw refused(
        "its encrypted bearer token cannot be told from a copy of another's. Use derivedKeys on both sides",
      );
    const token = this.#decryptElement(element, data, this.#security);
    if (holdsKey && isAssertion(token)) {
      this.#encrypters.pop();
      // It comes with many messages, so only a failure to decrypt it spoils its key.
      this.used.pop();
    } else if (overTransport || !outermost || token.localName === "Timestamp") throw tampered();
    return takesTokens ? this.#openToken(token, false) : token;
  }

  #decrypt(holder: XmlElement, data: XmlElement): Buffer {
    const owner = this.#listed.get(`#${idOf(data)}`) ?? this.#listed.get(`#${idOf(holder)}`);
    const found = owner && owner !== this.#security ? this.#keys.ofToken(owner) : this.#keys.named(data);
    const { key, token } = found;
    if (key instanceof KeyObject) throw refused("it is encrypted straight with a certificate");
    this.#encrypters.push(token);
    if (this.#signer) this.#checkEncrypters(this.#signer);
    if (this.#demands.spoiled?.has(key)) throw tampered();
    this.used.push(found);
    return decryptData(data, this.#settings.suite, key);
  }

  // Else a caller could sign with its own key what another has encrypted, and learn from the answer what that is.
  #checkEncrypters(signer: Token): void {
    const symmetric = this.#settings.protection === "symmetric";
    const [first] = this.#encrypters;
    if (
      first &&
      !(symmetric ? sameToken(first, signer) : first.kind === "encrypted-key" && signer.kind === "certificate")
    )
      throw tampered();
    if (!this.#encrypters.every((token) => sameToken(token, first))) throw tampered();
  }

  #decryptElement(holder: XmlElement, data: XmlElement, parent: XmlElement): XmlElement {
    const element = decryptedElement(this.#decrypt(holder, data), parent, this.#settings);
    this.#envelope.register(element);
    this.#plain.set(holder, element);
    return element;
  }

  #wasEncrypted(element: XmlElement): boolean {
    return [...this.#plain.values()].includes(element);
  }

  #signerOf(signature: Signature): Token {
    const { key, token } = this.#keys.named(signature.element);
    if (!(key instanceof KeyObject) && key.length < this.#settings.suite.signatureKeyLength)
      throw refused("it is signed with a key that is too short for the binding");
    if (!signature.isBy(key)) throw tampered();
    return token;
  }

  /** The parts that a signature covers. It throws unless each is as it was signed. */
  #covered(signature: Signature): Set<XmlElement> {
    const covered = new Set<XmlElement>();
    for (const reference of signature.references) {
      const part = this.#envelope.find(reference.uri);
      if (covered.size === covered.add(part).size) throw refused(`it signs ${quoted(reference.uri)} twice`);
      if (!signature.matches(reference, part)) throw tampered();
    }
    return covered;
  }

  #checkOverTransport(signature: Signature, token: Token | undefined, stamp: XmlElement | undefined): void {
    const covered = this.#covered(signature);
    if (!stamp || !covered.has(stamp)) throw refused("its signature does not cover its timestamp");
    if (!(token?.key instanceof KeyObject) || this.#wsa === undefined) return;
    // With no To at all, it could be a signature that another service has been sent.
    const to = this.#envelope.headers.filter((header) => header.is("To", this.#wsa as string));
    if (to.length === 0 || !to.every((header) => covered.has(header)))
      throw refused("its signature does not cover a To header");
  }

  /** Decrypts the body and the headers, and checks the signature over them. Returns the headers. */
  #openParts(primary: Signature, signer: Token): XmlElement[] {
    this.#signer = signer;
    this.#checkEncrypters(signer);
    const { level } = this.#demands;
    const { protectionOrder, encryptSignature } = this.#settings;
    const body = this.#envelope.body as XmlElement;
    const [data, beside] = body.elements();
    const hidden = data?.is("EncryptedData", XENC) && !beside ? data : undefined;
    // WSS4J and gSOAP leave an empty body as it is.
    if (level === "encrypt-and-sign" && data && !hidden)
      throw refused("its body is not encrypted. Use the same protectionLevel on both sides");
    const isHidden = (header: XmlElement): boolean =>
      header.is("EncryptedHeader", WSSE_11) && this.#envelope.flagsOf(header).isForUs;
    const hidesAny =
      hidden !== undefined ||
      this.#envelope.headers.some(isHidden) ||
      this.#all("UsernameToken").some((token) => this.#wasEncrypted(token));
    // Only by encrypting its signature does the holder of a certificate show that it has the key of what it signs.
    const mustHide = signer.kind === "certificate" ? hidesAny : hidden && level === "encrypt-and-sign";
    if (mustHide && encryptSignature && !this.#wasEncrypted(primary.element))
      throw refused("its signature is not encrypted. If the peer never does so, pass encryptSignature: false");
    const checkSignature = (): void => {
      for (const part of this.#covered(primary)) this.#signed.add(part);
      if (level !== "none" || hidden) this.#requireSigned(this.#envelope.body as XmlElement);
    };
    if (protectionOrder === "encrypt-before-sign") checkSignature();
    const headers = this.#envelope.headers.map((header) =>
      isHidden(header)
        ? this.#decryptElement(header, only(header, "EncryptedData", XENC), this.#envelope.header as XmlElement)
        : header,
    );
    const opened = hidden && this.#envelope.openBody(hidden, this.#decrypt(hidden, hidden), this.#settings);
    if (protectionOrder === "sign-before-encrypt") checkSignature();
    opened?.check();
    for (const [holder, element] of this.#plain) if (this.#signed.has(holder)) this.#signed.add(element);
    return headers;
  }

  #requireSigned(part: XmlElement): void {
    if (!this.#signed.has(part)) throw refused(`its signature does not cover its <${part.localName}>`);
  }

  #admitted(headers: readonly XmlElement[]): Message {
    const { unsignedHeaders } = this.#settings;
    const unsigned: XmlElement[] = [];
    const kept = headers.filter((header) => {
      if (this.#signed.has(header)) return true;
      const plain = header.namespace !== this.#wsa && !SEQUENCE_NAMESPACES.includes(header.namespace);
      if (plain && !this.#wasEncrypted(header)) {
        if (unsignedHeaders === "keep" || (unsignedHeaders !== "refuse" && this.#demands.level === "none")) return true;
        if (unsignedHeaders === "separate") {
          unsigned.push(header);
          return false;
        }
        const { mustUnderstand, isForUs } = this.#envelope.flagsOf(header);
        if (unsignedHeaders === "drop" && !(mustUnderstand && isForUs)) return false;
      }
      throw refused(`its signature does not cover the header ${formatName(header)}`);
    });
    return this.#envelope.toMessage(kept, unsigned);
  }
}

/** Checks a received message. Returns `undefined` when it has no Security header at all. */
export function verifyMessage(received: Message, demands: Demands): Verified | undefined {
  const envelope = new Envelope(received, demands.settings.protection !== "transport");
  if (envelope.security === undefined) return undefined;
  const verifier = new Verifier(received, envelope, demands);
  try {
    return verifier.verify(received);
  } catch (thrown) {
    if (verifier.used.length === 0) throw thrown;
    // A context's own key serves later messages too, and no outsider may put an end to that.
    for (const { key, token } of verifier.used)
      if (token.kind !== "context" || key !== token.key) demands.spoiled?.add(key as Uint8Array);
    // No fault may show how far the checks came after something was decrypted.
    throw thrown instanceof SecurityError && thrown.code === "CONNECTION_LOST" ? tampered() : thrown;
  }
}
