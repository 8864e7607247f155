import type { PolicyImporter, TransportElement } from "@indigojs/core";
import { httpsToken, importedTransportSecurity, transportBinding } from "@indigojs/core/security";
import { PLAIN_SCHEMES, TLS_SCHEMES } from "./address.ts";
import { QueueFactory } from "./factory.ts";
import { QueueListener } from "./listener.ts";
import { type RabbitMqTransportOptions, settingsOf } from "./settings.ts";

// The namespace of CoreWCF's RabbitMqBinding.
const TRANSPORT_URI = "http://schemas.rabbitmq.com/2007/RabbitMQ/";

/**
 * Returns a transport for one-way messages through RabbitMQ quorum queues. A send resolves when the broker confirms it.
 * A received message stays in its queue until its `receiveContext` is settled.
 *
 * @example
 * ```ts
 * customBinding(binaryEncoder(), rabbitMqTransport({ retryDelaysMs: [1000, 60_000] }));
 * ```
 */
export function rabbitMqTransport(options: RabbitMqTransportOptions = {}): TransportElement {
  const settings = settingsOf(options);
  return {
    kind: "transport",
    name: "rabbitMqTransport",
    module: "@indigojs/transport-rabbitmq",
    options,
    queued: true,
    schemes: settings.tls ? TLS_SCHEMES : [...PLAIN_SCHEMES, ...TLS_SCHEMES],
    transportUri: TRANSPORT_URI,
    // WS-SecurityPolicy has no other token for plain TLS.
    exportPolicy: () => (settings.tls ? [transportBinding(httpsToken(settings.tls === "certificate"))] : []),
    shapes: () => ["one-way"],
    buildChannelFactory: (_shape, context) => new QueueFactory(context, settings),
    buildChannelListener: (_shape, uri, context) => new QueueListener(uri, context, settings),
  };
}

/** Recognises RabbitMQ in a service's WSDL. */
export const policyImporters: readonly PolicyImporter[] = [
  {
    kind: "transport",
    import: (context) =>
      context.transportUri === TRANSPORT_URI ? rabbitMqTransport({ ...importedTransportSecurity(context) }) : undefined,
  },
];
