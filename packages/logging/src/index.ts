export { type Logging, logging, withLogging } from "./element.ts";
export { plugin } from "./plugin.ts";
export type { LogFileOptions, LoggingOptions } from "./settings.ts";
