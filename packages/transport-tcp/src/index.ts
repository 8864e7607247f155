export { framingOptions as tcpTransportOptions } from "@indigojs/framing";
export { plugin, type TcpTransportOptions, tcpTransport } from "./element.ts";
