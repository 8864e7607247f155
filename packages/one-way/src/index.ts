export { oneWay } from "./element.ts";
export { plugin } from "./plugin.ts";
export type { OneWayOptions } from "./settings.ts";
