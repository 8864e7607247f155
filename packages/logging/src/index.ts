export { type Logging, logging, withLogging } from "./element.ts";
export type { LogFileOptions, LoggingOptions } from "./settings.ts";
