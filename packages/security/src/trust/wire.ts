// The messages of WS-Trust, in both versions.
import { Message, MessageBody, uniqueId } from "@indigojs/core";
import type { IssuedToken, IssuedTokenRequest } from "@indigojs/core/security";
import type { XmlElement } from "@indigojs/xml";
import { pSha1 } from "../crypto/keys.ts";
import { refused } from "../errors.ts";
import { contextReference, localReference, newId } from "../message/tokens.ts";
import { type Maker, type TrustNames, WSSE, WSU, wsa, wsp, wsu, wsuId } from "../names.ts";
import { base64, bytesOf, numberOf, only, optional, timeOf, timeText } from "../xml/read.ts";

type Content = Parameters<Maker>[2][];

/** The ends of the actions that concern a context token. */
type ContextVerb = "SCT" | "SCT/Renew" | "SCT/Cancel";

export function requestAction({ trust }: TrustNames, verb: ContextVerb | "Issue"): string {
  return `${trust}/RST/${verb}`;
}

export function responseAction({ trust }: TrustNames, verb: ContextVerb | "Issue"): string {
  return `${trust}/RSTR/${verb}`;
}

/** A message that expects an answer. */
export function trustRequest(action: string, body: XmlElement): Message {
  const message = new Message({ action, body: MessageBody.xml(body) });
  message.headers.messageId = uniqueId();
  return message;
}

export function requestType({ t, trust }: TrustNames, type: "Issue" | "Renew" | "Cancel"): XmlElement {
  return t("RequestType", {}, `${trust}/${type}`);
}

// February 2005 has no name for a bearer token. This is the one that WCF and AD FS use.
const NO_PROOF_KEY = "http://schemas.xmlsoap.org/ws/2005/05/identity/NoProofKey";

export function keyTypeElement({ t, trust, version }: TrustNames, keyType: IssuedTokenRequest["keyType"]): XmlElement {
  const bearer = version === "1.3" ? `${trust}/Bearer` : NO_PROOF_KEY;
  return t("KeyType", {}, { bearer, symmetric: `${trust}/SymmetricKey`, public: `${trust}/PublicKey` }[keyType]);
}

export function entropy({ t, trust }: TrustNames, bytes: Uint8Array): XmlElement {
  return t("Entropy", {}, t("BinarySecret", { Type: `${trust}/Nonce` }, base64(bytes)));
}

export function entropyIn(parent: XmlElement): Buffer | undefined {
  const element = optional(parent, "Entropy");
  const bytes = element && bytesOf(only(element, "BinarySecret"));
  if (bytes && (bytes.length < 16 || bytes.length > 512)) throw refused("its entropy must have 16 to 512 bytes");
  return bytes;
}

/** The bytes of the key that a request or a response speaks of. `least` is both the default and the bound. */
export function keyLengthIn(parent: XmlElement, least: number): number {
  return Math.ceil((numberOf(optional(parent, "KeySize"), least * 8, 512) ?? least * 8) / 8);
}

export function appliesTo(address: string): XmlElement {
  return wsp("AppliesTo", {}, wsa("EndpointReference", {}, wsa("Address", {}, address)));
}

/** The one element of a message's body, which must have this name. */
export function bodyOf(message: Message, { trust }: TrustNames, ...names: string[]): XmlElement {
  const [element, second] = message.body.elements();
  if (element && !second && element.namespace === trust && names.includes(element.localName)) return element;
  throw refused(`its body is not a ${names[0]} of ${trust}. Use the same version of WS-Trust on both sides`);
}

export const RESPONSE = "RequestSecurityTokenResponse";

/** The responses in a reply, of which there is at least one. */
export function responsesIn(reply: Message, names: TrustNames): [XmlElement, ...XmlElement[]] {
  const body = bodyOf(reply, names, RESPONSE, `${RESPONSE}Collection`);
  const [first, ...rest] = body.localName === RESPONSE ? [body] : body.elements(RESPONSE, names.trust);
  if (first === undefined) throw refused("it holds no response");
  return [first, ...rest];
}

/** The final answer to a request. Version 1.3 puts it into a collection. */
export function finalResponse({ t, version }: TrustNames, request: XmlElement, ...content: Content): XmlElement {
  const response = t(RESPONSE, { Context: request.attribute("Context") }, ...content);
  return version === "1.3" ? t(`${RESPONSE}Collection`, {}, response) : response;
}

/** One key of a context, as its issuer tells of it. */
export interface ContextGrant {
  readonly id: string;
  readonly instance: string | undefined;
  readonly key: Uint8Array;
  readonly expires: number;
}

/** What a response holds when it issues a context token, in WCF's order. */
export function grantContent(names: TrustNames, grant: ContextGrant, proof: XmlElement, own?: Uint8Array): Content {
  const { t, c, conversation } = names;
  const { id, instance, key, expires } = grant;
  const [localId, type] = [newId(), `${conversation}/sct`];
  const identifiers = [c("Identifier", {}, id), instance !== undefined && c("Instance", {}, instance)];
  return [
    t("TokenType", {}, type),
    t("RequestedSecurityToken", {}, c("SecurityContextToken", { id: wsuId(localId) }, ...identifiers)),
    t("RequestedAttachedReference", {}, localReference(localId, type)),
    t("RequestedUnattachedReference", {}, contextReference(names, id, instance)),
    t("RequestedProofToken", {}, proof),
    own && entropy(names, own),
    t("Lifetime", {}, wsu("Created", {}, timeText(Date.now())), wsu("Expires", {}, timeText(expires))),
    t("KeySize", {}, `${key.length * 8}`),
  ];
}

/** The key of a response: given, computed from both sides' entropy, or the requester's own. */
export function proofKeyIn(response: XmlElement, own: Buffer): Buffer {
  const proof = optional(response, "RequestedProofToken");
  if (proof === undefined) return own;
  const computed = optional(proof, "ComputedKey");
  const theirs = computed?.text.trim().endsWith("/CK/PSHA1") ? entropyIn(response) : undefined;
  const key = theirs ? pSha1(own, theirs, keyLengthIn(response, own.length)) : bytesOf(only(proof, "BinarySecret"));
  if (key.length < own.length) throw refused("the key that it issues is too short for the binding");
  return key;
}

/** The token that a response issues. Its expiry is by this side's clock. */
export function tokenIn(response: XmlElement): IssuedToken {
  const token = only(response, "RequestedSecurityToken").element();
  if (token === undefined) throw refused("it issues no token");
  const lifetime = optional(response, "Lifetime");
  const [created, expires] = ["Created", "Expires"].map((name) => lifetime && optional(lifetime, name, WSU));
  const left = expires && timeOf(expires.text) - (created ? timeOf(created.text) : Date.now());
  return {
    token,
    reference: optional(response, "RequestedAttachedReference")?.element("SecurityTokenReference", WSSE),
    expires: left === undefined ? undefined : new Date(Date.now() + left),
  };
}

export function cancelRequest(names: TrustNames, id: string, instance: string | undefined): Message {
  const target = names.t("CancelTarget", {}, contextReference(names, id, instance));
  const body = names.t("RequestSecurityToken", {}, requestType(names, "Cancel"), target);
  return trustRequest(requestAction(names, "SCT/Cancel"), body);
}

/** Throws unless a request to renew or to cancel names this context. */
export function checkTarget(request: XmlElement, name: "RenewTarget" | "CancelTarget", id: string): void {
  const target = only(request, name).element();
  const named = target?.element("Reference", WSSE)?.attribute("URI") ?? target?.element("Identifier")?.text;
  if (named?.trim() !== id) throw refused(`its ${name} is not the context whose key it has proved`);
}

/** The answer to a Cancel, which must name the context that it came under. */
export function cancelResponse(names: TrustNames, request: Message, id: string): Message {
  const body = bodyOf(request, names, "RequestSecurityToken");
  checkTarget(body, "CancelTarget", id);
  const response = finalResponse(names, body, names.t("RequestedTokenCancelled"));
  return request.createReply({ action: responseAction(names, "SCT/Cancel"), body: response });
}
