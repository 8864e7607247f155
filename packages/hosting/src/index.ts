export { ManagedHost } from "./host.ts";
export type { HostedService, ManagedHostOptions, WorkerInfo } from "./settings.ts";
