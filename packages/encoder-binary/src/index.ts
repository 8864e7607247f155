export { ReaderSession, WriterSession } from "./dictionary.ts";
export { type BinaryEncoderOptions, binaryEncoder, policyImporters } from "./element.ts";
export type { BinarySettings } from "./encoder.ts";
export { type BinaryXmlOptions, BinaryXmlReader } from "./reader.ts";
export { BinaryXmlWriter } from "./writer.ts";
