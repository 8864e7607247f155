export { compositeDuplex, compositeDuplexOptions, policyImporters } from "./element.ts";
export type { CompositeDuplexOptions } from "./settings.ts";
