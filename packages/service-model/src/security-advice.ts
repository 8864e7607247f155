import type { Fault } from "@indigojs/core";

/** The namespace of WS-Security, and of its fault codes. */
export const WSSE = "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-wssecurity-secext-1.0.xsd";
const CONVERSATION = [
  "http://schemas.xmlsoap.org/ws/2005/02/sc",
  "http://docs.oasis-open.org/ws-sx/ws-secureconversation/200512",
];

/** What to add to the error for a fault with which a service refuses a message that has no security. */
export function securityAdvice(fault: Fault): string {
  const refused = fault.subcodes.some(({ localName, namespace }) =>
    localName === "InvalidSecurity"
      ? namespace === WSSE
      : localName === "BadContextToken" && CONVERSATION.includes(namespace),
  );
  if (!refused) return "";
  return (
    " The service requires message security. Take the binding from its WSDL, or pass it as the option security:" +
    ' messageSecurity("windows") is the default of WSHttpBinding, and [messageCredential("username"), tls()] is common over https.'
  );
}
