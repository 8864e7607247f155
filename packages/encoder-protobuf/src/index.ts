export { type ProtobufEncoderOptions, protobufEncoder } from "./element.ts";
export { plugin } from "./plugin.ts";
export { protoSchema } from "./proto-file.ts";
