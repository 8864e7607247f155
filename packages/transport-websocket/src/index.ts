export { policyImporters, webSocketTransport, webSocketTransportOptions } from "./element.ts";
export type { WebSocketTransportOptions } from "./settings.ts";
