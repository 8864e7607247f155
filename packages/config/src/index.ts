export type { Configuration, ConfiguredClientOptions, ConfiguredService } from "./configuration.ts";
export { checkConfig, loadConfig, writeConfig } from "./entry.ts";
export type { ConfiguredAddress, ConfiguredHostOptions, ServiceChoice } from "./hosts.ts";
export type { ConfigOptions } from "./model.ts";
export type { ConfigReport, EndpointReport } from "./report.ts";
export { readFactory, type WebKind } from "./web.ts";
export type { EndpointToWrite } from "./write.ts";
