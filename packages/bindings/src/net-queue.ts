import { type Binding, ConfigurationError, messageVersion } from "@indigojs/core";
import { textEncoder } from "@indigojs/encoder-text";
import {
  type RabbitMqTransportOptions,
  rabbitMqTransport,
  rabbitMqTransportOptions,
} from "@indigojs/transport-rabbitmq";
import { type PresetOptions, presetBinding } from "./preset.ts";

/** The options of {@link netQueue}. */
export interface NetQueueOptions extends PresetOptions, Omit<RabbitMqTransportOptions, "security"> {}

/**
 * Returns a binding for one-way messages through a RabbitMQ queue: SOAP 1.2 with WS-Addressing, as text. It replaces
 * WCF's `NetMsmqBinding`, and is compatible with CoreWCF's `RabbitMqBinding`.
 *
 * @example
 * ```ts
 * createClient(Orders, { address: "net.amqp://broker/orders", binding: netQueue() });
 * ```
 */
export function netQueue(options?: NetQueueOptions): Binding {
  if ([options?.security].flat().some((value) => typeof value === "object" && value?.kind === "protocol")) {
    throw new ConfigurationError(
      "netQueue() takes no message security: a message that waited would have expired, and a retry would count as a replay. Use tls().",
    );
  }
  return presetBinding<RabbitMqTransportOptions>(
    {
      name: "netQueue",
      version: messageVersion("1.2", "1.0"),
      secureByDefault: false,
      encoder: textEncoder,
      transport: rabbitMqTransport,
      options: rabbitMqTransportOptions,
    },
    options,
  );
}
