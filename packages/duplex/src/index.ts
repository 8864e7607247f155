export { compositeDuplex, compositeDuplexOptions } from "./element.ts";
export { plugin } from "./plugin.ts";
export type { CompositeDuplexOptions } from "./settings.ts";
