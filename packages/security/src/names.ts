import { ADDRESSING_NAMESPACES } from "@indigojs/core";
import { POLICY_NAMESPACE } from "@indigojs/core/plugins";
import { type XmlAttribute, XmlElement, type XmlNode } from "@indigojs/xml";

const OASIS = "http://docs.oasis-open.org/wss";
const WSS_10 = `${OASIS}/2004/01/oasis-200401-wss`;

export const WSSE: string = `${WSS_10}-wssecurity-secext-1.0.xsd`;
export const WSU: string = `${WSS_10}-wssecurity-utility-1.0.xsd`;
export const WSSE_11: string = `${OASIS}/oasis-wss-wssecurity-secext-1.1.xsd`;
export const DSIG = "http://www.w3.org/2000/09/xmldsig#";
export const XENC = "http://www.w3.org/2001/04/xmlenc#";
export const SAML_1 = "urn:oasis:names:tc:SAML:1.0:assertion";
export const SAML_2 = "urn:oasis:names:tc:SAML:2.0:assertion";

export const BASE64: string = `${WSS_10}-soap-message-security-1.0#Base64Binary`;
export const X509_V3: string = `${WSS_10}-x509-token-profile-1.0#X509v3`;
export const SUBJECT_KEY_ID: string = `${WSS_10}-x509-token-profile-1.0#X509SubjectKeyIdentifier`;
export const THUMBPRINT: string = `${OASIS}/oasis-wss-soap-message-security-1.1#ThumbprintSHA1`;
export const ENCRYPTED_KEY: string = `${OASIS}/oasis-wss-soap-message-security-1.1#EncryptedKey`;
export const ENCRYPTED_KEY_SHA1: string = `${ENCRYPTED_KEY}SHA1`;
export const KERBEROS_TICKET: string = `${OASIS}/oasis-wss-kerberos-token-profile-1.1#GSS_Kerberosv5_AP_REQ`;
export const KERBEROS_SHA1: string = `${OASIS}/oasis-wss-kerberos-token-profile-1.1#Kerberosv5APREQSHA1`;
export const PASSWORD_TEXT: string = `${WSS_10}-username-token-profile-1.0#PasswordText`;
export const PASSWORD_DIGEST: string = `${WSS_10}-username-token-profile-1.0#PasswordDigest`;
export const SAML_1_ID: string = `${OASIS}/oasis-wss-saml-token-profile-1.0#SAMLAssertionID`;
export const SAML_2_ID: string = `${OASIS}/oasis-wss-saml-token-profile-1.1#SAMLID`;
export const SAML_TOKEN: string = `${OASIS}/oasis-wss-saml-token-profile-1.1#SAMLV`;

/** The action of the faults by which WCF ends a context, or asks for its key to be renewed. */
export const CONTEXT_FAULT = "http://schemas.microsoft.com/ws/2006/05/security/SecureConversationFault";

/** WS-ReliableMessaging's namespaces. WCF signs that protocol's own messages and headers, and does not encrypt them. */
export const SEQUENCE_NAMESPACES: readonly string[] = [
  "http://schemas.xmlsoap.org/ws/2005/02/rm",
  "http://docs.oasis-open.org/ws-rx/wsrm/200702",
];

/** Whether an action is one of WS-ReliableMessaging's own. */
export function isSequenceAction(action: string): boolean {
  return SEQUENCE_NAMESPACES.some((namespace) => action.startsWith(`${namespace}/`));
}

/** Attributes in no namespace, and ready ones under any key. Those that are `undefined` are left out. */
export type Attributes = Readonly<Record<string, string | XmlAttribute | undefined>>;

/** Makes an element of one namespace. Children that are `undefined` or false are left out. */
export type Maker = (
  localName: string,
  attributes?: Attributes,
  ...children: (XmlNode | undefined | false)[]
) => XmlElement;

/** Prefixes are part of what is signed, so every element and attribute is given its own. */
export function maker(prefix: string, namespace: string): Maker {
  return (localName, given, ...content) => {
    const attributes: XmlAttribute[] = [];
    for (const name in given) {
      const value = given[name];
      if (typeof value === "string") attributes.push({ localName: name, namespace: "", prefix: "", value });
      else if (value) attributes.push(value);
    }
    const children = content.filter((child) => child !== undefined && child !== false);
    return new XmlElement(localName, namespace, { prefix, attributes, children });
  };
}

export const wsse: Maker = maker("o", WSSE);
export const wsse11: Maker = maker("k", WSSE_11);
export const wsu: Maker = maker("u", WSU);
export const dsig: Maker = maker("ds", DSIG);
export const xenc: Maker = maker("e", XENC);
export const wsp: Maker = maker("wsp", POLICY_NAMESPACE);
export const wsa: Maker = maker("wsa", ADDRESSING_NAMESPACES["1.0"]);

export function wsuId(value: string, prefix = "u"): XmlAttribute {
  return { localName: "Id", namespace: WSU, prefix, value };
}

/** The names of one generation of WS-Trust, WS-SecureConversation and WS-SecurityPolicy. */
export interface TrustNames {
  readonly version: "2005/02" | "1.3";
  readonly trust: string;
  readonly conversation: string;
  readonly policy: string;
  readonly t: Maker;
  readonly c: Maker;
}

function trustNames(version: TrustNames["version"], trust: string, conversation: string, policy: string): TrustNames {
  return { version, trust, conversation, policy, t: maker("t", trust), c: maker("c", conversation) };
}

export const TRUST: Readonly<Record<TrustNames["version"], TrustNames>> = {
  "2005/02": trustNames(
    "2005/02",
    "http://schemas.xmlsoap.org/ws/2005/02/trust",
    "http://schemas.xmlsoap.org/ws/2005/02/sc",
    "http://schemas.xmlsoap.org/ws/2005/07/securitypolicy",
  ),
  "1.3": trustNames(
    "1.3",
    "http://docs.oasis-open.org/ws-sx/ws-trust/200512",
    "http://docs.oasis-open.org/ws-sx/ws-secureconversation/200512",
    "http://docs.oasis-open.org/ws-sx/ws-securitypolicy/200702",
  ),
};

export function isConversationNamespace(namespace: string): boolean {
  return namespace === TRUST["2005/02"].conversation || namespace === TRUST["1.3"].conversation;
}
