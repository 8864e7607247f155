export type { ConformanceCheck } from "./check.ts";
export { type EncoderSuiteOptions, encoderSuite } from "./encoder-suite.ts";
export type { SuiteCredentials } from "./link.ts";
export { type TransportSuiteOptions, transportSuite } from "./transport-suite.ts";
