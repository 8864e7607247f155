export { type MtomEncoderOptions, mtomEncoder, policyImporters } from "./element.ts";
