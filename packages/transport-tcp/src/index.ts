export { policyImporters, tcpTransport } from "./element.ts";
export type { TcpTransportOptions } from "./settings.ts";
