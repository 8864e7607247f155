export { memoryTransport } from "./element.ts";
export type { MemoryTransportOptions } from "./network.ts";
export { plugin } from "./plugin.ts";
