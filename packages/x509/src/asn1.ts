import { createRequire } from "node:module";

const require = createRequire(import.meta.url);

// These take longer to load than all of Indigo, and most programs never read a certificate.
export const x509 = (): typeof import("@peculiar/asn1-x509") => require("@peculiar/asn1-x509");
export const pkcs12 = (): typeof import("@peculiar/asn1-pfx") => require("@peculiar/asn1-pfx");
export const rsa = (): typeof import("@peculiar/asn1-rsa") => require("@peculiar/asn1-rsa");
export const schema = (): typeof import("@peculiar/asn1-schema") => require("@peculiar/asn1-schema");

export function parse<T>(der: ArrayBuffer | ArrayBufferView, type: new () => T): T {
  return schema().AsnConvert.parse(der as ArrayBuffer, type);
}
