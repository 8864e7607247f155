import { SOAP_ENCODING_NAMESPACE } from "@indigojs/contract";
import { XSD_NAMESPACE } from "@indigojs/xml";

export const WSDL = "http://schemas.xmlsoap.org/wsdl/";
export const WSDL_SOAP: Readonly<Record<"1.1" | "1.2", string>> = {
  "1.1": "http://schemas.xmlsoap.org/wsdl/soap/",
  "1.2": "http://schemas.xmlsoap.org/wsdl/soap12/",
};
export const WSU = "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-wssecurity-utility-1.0.xsd";
export const WSAW = "http://www.w3.org/2006/05/addressing/wsdl";
export const WSAM = "http://www.w3.org/2007/05/addressing/metadata";
/** The policy of WS-Addressing of August 2004. */
export const WSAP = "http://schemas.xmlsoap.org/ws/2004/08/addressing/policy";
/** WCF's attributes for sessions. */
export const MSC = "http://schemas.microsoft.com/ws/2005/12/wsdl/contract";
/** WCF's types for streams and untyped messages. */
export const MESSAGE = "http://schemas.microsoft.com/Message";
export const DSIG = "http://www.w3.org/2000/09/xmldsig#";
export const MEX = "http://schemas.xmlsoap.org/ws/2004/09/mex";

/** Whether a namespace is XML Schema's. Old RPC services still name its drafts. */
export function isXsd(namespace: string): boolean {
  return namespace === XSD_NAMESPACE || /^http:\/\/www\.w3\.org\/(?:1999|2000\/10)\/XMLSchema$/.test(namespace);
}

/** The namespace under which Indigo knows a vocabulary that has had several. */
export function usualNamespace(namespace: string): string {
  if (isXsd(namespace)) return XSD_NAMESPACE;
  return namespace === "http://www.w3.org/2003/05/soap-encoding" ? SOAP_ENCODING_NAMESPACE : namespace;
}
