export { memoryTransport } from "./element.ts";
export type { MemoryTransportOptions } from "./network.ts";
