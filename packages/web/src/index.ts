export { type JsonGateway, jsonGateway } from "./gateway/gateway.ts";
export type { GatewayCall, GatewayOptions } from "./gateway/options.ts";
