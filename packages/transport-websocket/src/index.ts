export { policyImporters, webSocketTransport } from "./element.ts";
export type { WebSocketTransportOptions } from "./settings.ts";
