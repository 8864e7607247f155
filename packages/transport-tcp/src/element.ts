import { checkKnown, checkPositive, type PolicyImporter, type TransportElement } from "@indigojs/core";
import { TcpChannelFactory } from "./factory.ts";
import { TcpChannelListener } from "./listener.ts";
import { SCHEMES, type TcpTransportOptions } from "./settings.ts";

const TRANSPORT_URI = "http://schemas.microsoft.com/soap/tcp";

const OPTIONS = {
  maxMessageSize: true,
  preambleTimeoutMs: true,
  maxConnections: true,
  maxPendingSessions: true,
  maxPendingSends: true,
} as const;

/**
 * WCF's net.tcp: duplex sessions over the .NET Message Framing protocol. Listeners with the same port share it.
 *
 * @example
 * ```ts
 * customBinding(binaryEncoder(), tcpTransport({ maxMessageSize: 1 << 20 }));
 * ```
 */
export function tcpTransport(options: TcpTransportOptions = {}): TransportElement {
  checkKnown("tcpTransport()", options, OPTIONS);
  checkPositive(
    "tcpTransport()",
    options,
    "maxMessageSize",
    "preambleTimeoutMs",
    "maxConnections",
    "maxPendingSessions",
    "maxPendingSends",
  );
  return {
    kind: "transport",
    name: "tcpTransport",
    module: "@indigojs/transport-tcp",
    options,
    schemes: SCHEMES,
    transportUri: TRANSPORT_URI,
    shapes: () => ["duplex-session"],
    buildChannelFactory: (_shape, context) => new TcpChannelFactory(context, options),
    buildChannelListener: (_shape, uri, context) => new TcpChannelListener(uri, context, options),
  };
}

/** Recognises net.tcp in a service's WSDL. */
export const policyImporters: readonly PolicyImporter[] = [
  {
    kind: "transport",
    order: 100,
    import: (context) => (context.transportUri === TRANSPORT_URI ? tcpTransport() : undefined),
  },
];
