import { XmlName, XSD_NAMESPACE, XSI_NAMESPACE } from "@indigojs/xml";

/** The namespace of WCF's own simple types, and of `z:Id` and `z:Ref`. */
export const SERIALIZATION_NAMESPACE = "http://schemas.microsoft.com/2003/10/Serialization/";
/** The namespace of WCF's dictionaries, and of its arrays of built-in types. */
export const ARRAYS_NAMESPACE = "http://schemas.microsoft.com/2003/10/Serialization/Arrays";
/** The prefix that WCF adds to a .NET namespace to form a data contract's default namespace. */
export const DATA_CONTRACT_NAMESPACE = "http://schemas.datacontract.org/2004/07/";
/** The data contract namespace of .NET's `System`. */
export const SYSTEM_NAMESPACE = "http://schemas.datacontract.org/2004/07/System";
/** The namespace of SOAP 1.1's encoding, and its `encodingStyle`. */
export const SOAP_ENCODING_NAMESPACE = "http://schemas.xmlsoap.org/soap/encoding/";

export const XSI_NIL: XmlName = new XmlName("nil", XSI_NAMESPACE, "i");
export const XSI_TYPE: XmlName = new XmlName("type", XSI_NAMESPACE, "i");
export const Z_ID: XmlName = new XmlName("Id", SERIALIZATION_NAMESPACE, "z");
export const Z_REF: XmlName = new XmlName("Ref", SERIALIZATION_NAMESPACE, "z");

export function isBuiltIn(namespace: string): boolean {
  return namespace === XSD_NAMESPACE || namespace === SERIALIZATION_NAMESPACE;
}
