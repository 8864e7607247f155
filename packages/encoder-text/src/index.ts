export { type TextEncoderOptions, textEncoder } from "./element.ts";
export { plugin } from "./plugin.ts";
