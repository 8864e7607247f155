import { schema } from "../asn1.cjs";

export { pkcs12, rsa, schema, x509 } from "../asn1.cjs";

export function parse<T>(der: ArrayBuffer | ArrayBufferView, type: new () => T): T {
  return schema().AsnConvert.parse(der as ArrayBuffer, type);
}
