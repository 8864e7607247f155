// Vendors' assertions that ask nothing of a client's messages. One that is not known to be such may be about security.
import type { XmlElement } from "@indigojs/xml";

const VENDORS = new RegExp(
  `^https?://(?:${[
    String.raw`(?:www\.|xml\.)?sap\.com/`,
    // Offers of other encodings and transports, beside text over HTTP.
    String.raw`java\.sun\.com/xml/ns/wsit/2006/09/policy/(?:fastinfoset|soaptcp|encoding|transport)/`,
    String.raw`www\.sun\.com/xml/ns/jax-ws/`,
    // Timeouts, logging and management on the server.
    String.raw`cxf\.apache\.org/transports/http/configuration`,
    String.raw`schemas\.oracle\.com/ws/2006/01/(?:loggingpolicy|mgmtpolicy)`,
    String.raw`www\.wso2\.org/(?:ns/2007/01/caching|products/wso2commons/throttle)`,
  ].join("|")})`,
  "i",
);
const SECURITY =
  /secur|auth|token|sign|crypt|cert|ssl|tls|saml|sso|passw|credential|kerberos|login|logon|ticket|trust/i;

function mentionsSecurity(node: XmlElement): boolean {
  const words = [node.namespace, node.localName, ...node.attributes.map(({ localName }) => localName)];
  return SECURITY.test(words.join(" ")) || node.elements().some(mentionsSecurity);
}

/** Whether an assertion that no element claims can be passed over. */
export function isHarmless(node: XmlElement): boolean {
  // SAP's way to ask for WS-ReliableMessaging.
  if (node.localName === "enableWSRM" && node.text.trim() !== "false") return false;
  return VENDORS.test(node.namespace) && !mentionsSecurity(node);
}
