export { type ProtobufEncoderOptions, policyImporters, protobufEncoder } from "./element.ts";
export { protoSchema } from "./proto-file.ts";
