import {
  checkKnown,
  checkPositive,
  importedTransportSecurity,
  type PolicyImporter,
  type TransportElement,
  transportBinding,
} from "@indigojs/core";
import { XmlElement } from "@indigojs/xml";
import { TcpChannelFactory } from "./factory.ts";
import { TcpChannelListener } from "./listener.ts";
import { SCHEMES, type TcpTransportOptions } from "./settings.ts";
import { StreamedChannelFactory } from "./streamed/factory.ts";
import { streamSecurity } from "./upgrade.ts";

const TRANSPORT_URI = "http://schemas.microsoft.com/soap/tcp";

const POLICY = "http://schemas.microsoft.com/ws/2006/05/framing/policy";

const OPTIONS = {
  maxMessageSize: true,
  preambleTimeoutMs: true,
  maxConnections: true,
  maxPendingSessions: true,
  maxPendingSends: true,
  security: true,
  streamed: true,
  maxStreamSize: true,
} as const;

/**
 * WCF's net.tcp: duplex sessions over the .NET Message Framing protocol. With `streamed`, it has requests and
 * replies in their place. Listeners with the same port share it.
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
    "maxStreamSize",
  );
  const { streamed = false } = options;
  const token = streamSecurity(options)?.transportToken;
  return {
    kind: "transport",
    name: "tcpTransport",
    module: "@indigojs/transport-tcp",
    options,
    schemes: SCHEMES,
    transportUri: TRANSPORT_URI,
    exportPolicy: () => [
      ...(token ? [transportBinding(token)] : []),
      ...(streamed ? [new XmlElement("Streamed", POLICY, { prefix: "msf" })] : []),
    ],
    streams: streamed,
    shapes: () => [streamed ? "request-reply" : "duplex-session"],
    buildChannelFactory: (_shape, context) =>
      new (streamed ? StreamedChannelFactory : TcpChannelFactory)(context, options),
    buildChannelListener: (_shape, uri, context) => new TcpChannelListener(uri, context, options),
  };
}

/** Recognises net.tcp in a service's WSDL. */
export const policyImporters: readonly PolicyImporter[] = [
  {
    kind: "transport",
    order: 100,
    import: (context) =>
      context.transportUri === TRANSPORT_URI
        ? tcpTransport({
            ...importedTransportSecurity(context),
            ...(context.claim("Streamed", POLICY) && { streamed: true }),
          })
        : undefined,
  },
];
