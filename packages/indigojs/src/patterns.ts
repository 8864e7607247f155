export { type CompositeDuplexOptions, compositeDuplex } from "@indigojs/duplex";
export * from "@indigojs/eventing";
export { type OneWayOptions, oneWay } from "@indigojs/one-way";
export * from "@indigojs/ports";
export * from "@indigojs/routing";
export { type WebSocketTransportOptions, webSocketTransport } from "@indigojs/transport-websocket";
