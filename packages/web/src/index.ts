export { type JsonGateway, jsonGateway } from "./gateway/gateway.ts";
export type { GatewayCall, GatewayOptions } from "./gateway/options.ts";
export { plugin } from "./http/config.ts";
export { type WebFormat, webFormat } from "./http/content.ts";
export { type WebHttpOptions, webEncoder, webHttp, webProtocol } from "./http/elements.ts";
export { webFault } from "./http/faults.ts";
export type { WebProtocolOptions } from "./http/form.ts";
