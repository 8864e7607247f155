export { policyImporters, tcpTransport, tcpTransportOptions } from "./element.ts";
export type { TcpTransportOptions } from "./settings.ts";
