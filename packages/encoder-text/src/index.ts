export { policyImporters, type TextEncoderOptions, textEncoder } from "./element.ts";
