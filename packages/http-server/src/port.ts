import { isTlsAddress } from "@indigojs/core/security";

/** Returns the port of an HTTP or WebSocket address, which a URL leaves out if it is the default. */
export function portOf(url: URL): number {
  return url.port === "" ? (isTlsAddress(url) ? 443 : 80) : Number(url.port);
}
