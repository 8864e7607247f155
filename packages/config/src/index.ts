export {
  type Configuration,
  type ConfiguredClientOptions,
  type ConfiguredService,
  loadConfig,
} from "./configuration.ts";
export type { ConfiguredAddress, ConfiguredHostOptions, ServiceChoice } from "./hosts.ts";
export type { ConfigOptions } from "./model.ts";
export { type ConfigReport, checkConfig, type EndpointReport } from "./report.ts";
export { type EndpointToWrite, writeConfig } from "./write.ts";
