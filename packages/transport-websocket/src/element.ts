import {
  ConfigurationError,
  defineOptions,
  type OptionsDefinition,
  option,
  type PolicyImporter,
  type TransportElement,
} from "@indigojs/core";
import { importedTransportSecurity } from "@indigojs/core/security";
import { claimHttps, httpSecurity, proxyLogins } from "@indigojs/http-server";
import { XmlElement } from "@indigojs/xml";
import { WebSocketFactory } from "./factory.ts";
import { WebSocketListener } from "./listener.ts";
import { SCHEMES, type WebSocketTransportOptions } from "./settings.ts";

const TRANSPORT_URI = "http://schemas.microsoft.com/soap/websocket";
const POLICY = `${TRANSPORT_URI}/policy`;
/** The validation rules for this element's options, for presets that accept the same options. */
export const webSocketTransportOptions: OptionsDefinition<WebSocketTransportOptions> = defineOptions({
  maxMessageSize: option.positive,
  maxPendingSessions: option.positive,
  subprotocol: option.any,
  pingIntervalMs: option.positive,
  headers: option.any,
  proxy: option.any,
  proxySecurity: option.any,
  cookies: option.any,
  maxPendingSends: option.positive,
  streamed: option.flag,
  maxStreamSize: option.positive,
  mount: option.hook,
  preambleTimeoutMs: option.positive,
  keepAliveTimeoutMs: option.positive,
  maxConnections: option.positive,
  security: option.any,
});

/**
 * Returns a transport for duplex sessions over WebSocket, compatible with WCF's `NetHttpBinding`. Its listeners can
 * share a port with HTTP listeners.
 *
 * @example
 * ```ts
 * customBinding(binaryEncoder(), webSocketTransport({ pingIntervalMs: 30_000 }));
 * ```
 */
export function webSocketTransport(options: WebSocketTransportOptions = {}): TransportElement {
  webSocketTransportOptions.check("webSocketTransport()", options);
  if (!/^[\w!#$%&'*+.^`|~-]*$/.test(options.subprotocol ?? ""))
    throw new ConfigurationError('The subprotocol of webSocketTransport() must be one word, such as "soap".');
  proxyLogins("webSocketTransport()", options);
  const security = httpSecurity("webSocketTransport()", options);
  return {
    kind: "transport",
    name: "webSocketTransport",
    module: "@indigojs/transport-websocket",
    options,
    schemes: security.schemes(SCHEMES),
    transportUri: TRANSPORT_URI,
    streams: options.streamed,
    withOptions: (changes) => webSocketTransport({ ...options, ...changes }),
    exportPolicy: (context) => [
      ...security.exportPolicy(context),
      ...(options.streamed ? [new XmlElement("Streamed", POLICY, { prefix: "mswsp" })] : []),
    ],
    shapes: () => ["duplex-session"],
    buildChannelFactory: (_shape, context) => new WebSocketFactory(context, options),
    buildChannelListener: (_shape, uri, context) => new WebSocketListener(uri, context, options),
  };
}

/** Recognises WebSocket in a service's WSDL. */
export const policyImporters: readonly PolicyImporter[] = [
  {
    kind: "transport",
    import(context) {
      if (context.transportUri !== TRANSPORT_URI) return undefined;
      claimHttps(context);
      return webSocketTransport({
        ...importedTransportSecurity(context),
        ...(context.claim("Streamed", POLICY) && { streamed: true }),
      });
    },
  },
];
