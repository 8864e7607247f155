export { webSocketTransport, webSocketTransportOptions } from "./element.ts";
export { plugin } from "./plugin.ts";
export type { WebSocketTransportOptions } from "./settings.ts";
