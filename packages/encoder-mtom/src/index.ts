export { type MtomEncoderOptions, mtomEncoder } from "./element.ts";
export { plugin } from "./plugin.ts";
