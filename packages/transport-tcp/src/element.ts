import {
  defineOptions,
  importedTransportSecurity,
  type OptionsDefinition,
  option,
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

/** The rules of the transport's options, for a preset that takes them too. */
export const tcpTransportOptions: OptionsDefinition<TcpTransportOptions> = defineOptions({
  maxMessageSize: option.positive,
  preambleTimeoutMs: option.positive,
  maxConnections: option.positive,
  maxPendingSessions: option.positive,
  streamed: option.flag,
  maxStreamSize: option.positive,
  maxPendingSends: option.positive,
  security: option.any,
});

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
  tcpTransportOptions.check("tcpTransport()", options);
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
