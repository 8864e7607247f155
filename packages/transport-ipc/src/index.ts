export {
  framingOptions as namedPipeTransportOptions,
  framingOptions as unixDomainSocketTransportOptions,
} from "@indigojs/framing";
export { type UnixDomainSocketTransportOptions, unixDomainSocketTransport } from "./element.ts";
export { type NamedPipeTransportOptions, namedPipeTransport } from "./pipes/element.ts";
export { plugin } from "./plugin.ts";
export { posixIdentity } from "./posix.ts";
