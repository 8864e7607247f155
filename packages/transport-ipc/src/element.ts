import { connect } from "node:net";
import type { TransportElement } from "@indigojs/core";
import { type Carrier, type FramingOptions, framedTransport } from "@indigojs/framing";
import { POSIX_UPGRADE } from "./posix.ts";
import { listen, socketOf } from "./sockets.ts";

/** The options of {@link unixDomainSocketTransport}. */
export type UnixDomainSocketTransportOptions = FramingOptions;

const sockets: Carrier = {
  name: "unixDomainSocketTransport",
  module: "@indigojs/transport-ipc",
  preset: "netUds",
  schemes: ["net.uds"],
  transportUri: "http://schemas.microsoft.com/soap/uds",
  get unavailable() {
    return process.platform === "win32" ? "Node has no Unix sockets on Windows. Use net.pipe." : undefined;
  },
  upgrades: { [POSIX_UPGRADE]: { title: "the caller's POSIX identity", code: "posixIdentity()" } },
  placeOf: socketOf,
  dial: (address) => connect(socketOf(address)),
  listen,
};

/**
 * Returns the transport for CoreWCF's net.uds, which has net.tcp's sessions and streams over a Unix socket.
 *
 * @example
 * ```ts
 * customBinding(binaryEncoder(), unixDomainSocketTransport({ security: posixIdentity() }));
 * ```
 */
export function unixDomainSocketTransport(options?: UnixDomainSocketTransportOptions): TransportElement {
  return framedTransport(sockets, options);
}
