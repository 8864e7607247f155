export { framingOptions as unixDomainSocketTransportOptions } from "@indigojs/framing";
export { type UnixDomainSocketTransportOptions, unixDomainSocketTransport } from "./element.ts";
export { plugin } from "./plugin.ts";
export { posixIdentity } from "./posix.ts";
