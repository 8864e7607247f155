export * from "@indigojs/bindings";
export * from "@indigojs/bindings/basic-http";
export * from "@indigojs/bindings/net-http";
export * from "@indigojs/bindings/net-tcp";
export * from "@indigojs/bindings/ws-http";
export * from "@indigojs/contract";
export * from "@indigojs/core";
export { type BinaryEncoderOptions, binaryEncoder } from "@indigojs/encoder-binary";
export { type MtomEncoderOptions, mtomEncoder } from "@indigojs/encoder-mtom";
export { type ProtobufEncoderOptions, protobufEncoder, protoSchema } from "@indigojs/encoder-protobuf";
export { type TextEncoderOptions, textEncoder } from "@indigojs/encoder-text";
export * from "@indigojs/service-model";
export {
  type CookieJar,
  type HttpMount,
  type HttpTransportOptions,
  httpHeaders,
  httpMount,
  httpTransport,
  receivedHttpHeaders,
} from "@indigojs/transport-http";
export { type MemoryTransportOptions, memoryTransport } from "@indigojs/transport-memory";
export { type TcpTransportOptions, tcpTransport } from "@indigojs/transport-tcp";
export { type QName, XmlElement, XmlError, XmlName, type XmlReader, type XmlWriter } from "@indigojs/xml";
export * from "./deploy.ts";
export * from "./metadata.ts";
export * from "./patterns.ts";
export * from "./queues.ts";
export * from "./reliable.ts";
export * from "./security.ts";
export * from "./transport-security.ts";
