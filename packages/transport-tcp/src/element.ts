import { connect, createServer } from "node:net";
import { ConfigurationError, type Plugin, socketHost, type TransportElement } from "@indigojs/core";
import { listenOn, portOwner } from "@indigojs/core/hosting";
import { type Carrier, type FramingOptions, framedPlugin, framedTransport, listenWith } from "@indigojs/framing";

/** The options of {@link tcpTransport}. */
export type TcpTransportOptions = FramingOptions;

const SOCKET = { noDelay: true, keepAlive: true, keepAliveInitialDelay: 60_000 };

function hostAndPort(address: URL): { host: string; port: number } {
  if (address.hostname === "")
    throw new ConfigurationError(`The address ${address} has no host. Write it as net.tcp://host:port/path.`);
  return { host: socketHost(address), port: address.port === "" ? 808 : Number(address.port) };
}

const tcp: Carrier = {
  name: "tcpTransport",
  module: "@indigojs/transport-tcp",
  preset: "netTcp",
  schemes: ["net.tcp", "soap.tcp"],
  transportUri: "http://schemas.microsoft.com/soap/tcp",
  placeOf: (address) => `${address.hostname.toLowerCase()}:${hostAndPort(address).port}`,
  dial: (address) => connect({ ...hostAndPort(address), ...SOCKET }),
  listen(request) {
    const server = createServer(SOCKET);
    const owner = request.parameters.get(portOwner);
    return listenWith(server, request, (listening) => listenOn(server, hostAndPort(request.address), owner, listening));
  },
};

/**
 * Returns the transport for WCF's net.tcp: duplex sessions over the .NET Message Framing protocol, or request-reply
 * with `streamed: true`. Listeners can share a port.
 *
 * @example
 * ```ts
 * customBinding(binaryEncoder(), tcpTransport({ maxMessageSize: 1 << 20 }));
 * ```
 */
export function tcpTransport(options?: TcpTransportOptions): TransportElement {
  return framedTransport(tcp, options);
}

/** Adds net.tcp to metadata import and configuration files. */
export const plugin: Plugin = /* @__PURE__ */ framedPlugin(tcpTransport);
