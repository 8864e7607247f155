export function x509(): typeof import("@peculiar/asn1-x509");
export function pkcs12(): typeof import("@peculiar/asn1-pfx");
export function rsa(): typeof import("@peculiar/asn1-rsa");
export function schema(): typeof import("@peculiar/asn1-schema");
