import { ConfigurationError } from "../errors.ts";

/** A version of SOAP. */
export type SoapVersion = "1.1" | "1.2";

/** A version of WS-Addressing. With `"none"`, the transport carries the action and no other addressing is sent. */
export type AddressingVersion = "1.0" | "2004/08" | "none";

/** The SOAP and WS-Addressing versions of a message. */
export interface MessageVersion {
  readonly soap: SoapVersion;
  readonly addressing: AddressingVersion;
}

/** The envelope's namespace in each version of SOAP. */
export const SOAP_NAMESPACES: Readonly<Record<SoapVersion, string>> = {
  "1.1": "http://schemas.xmlsoap.org/soap/envelope/",
  "1.2": "http://www.w3.org/2003/05/soap-envelope",
};

/** The namespace of each version of WS-Addressing. WCF uses the one for `"none"` in fault codes. */
export const ADDRESSING_NAMESPACES: Readonly<Record<AddressingVersion, string>> = {
  "1.0": "http://www.w3.org/2005/08/addressing",
  "2004/08": "http://schemas.xmlsoap.org/ws/2004/08/addressing",
  none: "http://schemas.microsoft.com/ws/2005/05/addressing/none",
};

/** Validates and returns a message version. The default is WCF's: SOAP 1.2 with WS-Addressing 1.0. */
export function messageVersion(soap: SoapVersion = "1.2", addressing: AddressingVersion = "1.0"): MessageVersion {
  if (typeof soap !== "string" || !Object.hasOwn(SOAP_NAMESPACES, soap)) {
    throw new ConfigurationError(`The SOAP version must be "1.1" or "1.2", not ${JSON.stringify(soap)}.`);
  }
  if (!Object.hasOwn(ADDRESSING_NAMESPACES, addressing)) {
    const given = JSON.stringify(addressing);
    throw new ConfigurationError(`The addressing version must be "1.0", "2004/08" or "none", not ${given}.`);
  }
  return Object.freeze({ soap, addressing });
}

/** The action of faults that SOAP and WS-Addressing themselves define. */
export function defaultFaultAction({ addressing }: MessageVersion, kind: "soap" | "addressing" = "soap"): string {
  if (addressing === "2004/08") return `${ADDRESSING_NAMESPACES[addressing]}/fault`;
  return `${ADDRESSING_NAMESPACES["1.0"]}${kind === "soap" ? "/soap" : ""}/fault`;
}
