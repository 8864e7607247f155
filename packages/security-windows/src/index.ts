export { type SpnegoOptions, spnego } from "@indigojs/spnego";
export { plugin } from "./plugin.ts";
export { type WindowsOptions, windows } from "./values.ts";
