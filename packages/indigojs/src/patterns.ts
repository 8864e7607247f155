export { type CompositeDuplexOptions, compositeDuplex } from "@indigojs/duplex";
export { type OneWayOptions, oneWay } from "@indigojs/one-way";
export * from "@indigojs/ports";
