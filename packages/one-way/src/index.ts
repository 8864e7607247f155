export { oneWay, policyImporters } from "./element.ts";
export type { OneWayOptions } from "./settings.ts";
