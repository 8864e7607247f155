export { ReaderSession, WriterSession } from "./dictionary.ts";
export { type BinaryEncoderOptions, binaryEncoder } from "./element.ts";
export type { BinarySettings } from "./encoder.ts";
export { plugin } from "./plugin.ts";
export { type BinaryXmlOptions, BinaryXmlReader } from "./reader.ts";
export { BinaryXmlWriter } from "./writer.ts";
