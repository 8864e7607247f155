import { Binding, definedOnly, type TransportElement } from "@indigojs/core";
import {
  type ConfigReader,
  type ConfigSection,
  type ConfigSections,
  type ConfigShape,
  encodingConfig,
} from "@indigojs/core/plugins";
import type { TransportSecurity } from "@indigojs/core/security";
import { rabbitMqTransport } from "./element.ts";
import type { RabbitMqTransportOptions } from "./settings.ts";

const TRANSPORT: ConfigShape = {
  maxReceivedMessageSize: 33554432,
  virtualHost: "/",
  declare: true,
  prefetch: 64,
  maxDeliveries: 20,
  deadLetterQueue: "",
  timeToLive: "10675199.02:48:05.4775807",
  retries: { add: [{ delay: "00:00:00" }] },
};

function transportIn(reader: ConfigReader, security: readonly TransportSecurity[]): TransportElement {
  const retries = reader.child("retries");
  return rabbitMqTransport(
    definedOnly({
      maxMessageSize: reader.number("maxReceivedMessageSize"),
      virtualHost: reader.text("virtualHost"),
      declare: reader.flag("declare"),
      prefetch: reader.number("prefetch"),
      maxDeliveries: reader.number("maxDeliveries"),
      deadLetterQueue: reader.text("deadLetterQueue"),
      timeToLiveMs: reader.duration("timeToLive"),
      retryDelaysMs: retries.present ? retries.list("add").map((add) => add.duration("delay") ?? 0) : undefined,
      security: security.length > 0 ? security : undefined,
    }),
  );
}

/** MSMQ's addresses, security and stored messages do not carry over, so its sections are explained and never converted. */
function msmq(replacement: string): ConfigSection<never> {
  const why = [
    `Indigo's queues are on RabbitMQ: write <${replacement}>, and net.amqp://broker/QUEUE for net.msmq://host/private/QUEUE.`,
    "timeToLive and maxReceivedMessageSize keep their names.",
    "receiveRetryCount, maxRetryCycles and retryCycleDelay become one <add delay> in <retries> for each further attempt.",
    "customDeadLetterQueue and the poison queue become deadLetterQueue.",
    "Messages are always durable, and exactlyOnce takes a store's inbox.",
    "Security is TLS with the broker's user name and password.",
  ].join(" ");
  return { shape: { "*": true }, read: (reader) => reader.refuse(why) };
}

/** `<netQueueBinding>` and `<rabbitMqTransport>`, and how MSMQ's sections map to them. */
export const sections: ConfigSections = {
  bindings: {
    netMsmqBinding: msmq("netQueueBinding"),
    netQueueBinding: {
      shape: {
        name: "",
        openTimeout: "00:01:00",
        closeTimeout: "00:01:00",
        sendTimeout: "00:01:00",
        messageEncoding: ["Text", "Binary", "Mtom", "Protobuf"],
        readerQuotas: encodingConfig.shape.readerQuotas as ConfigShape,
        security: { mode: ["None", "Transport"], transport: { clientCredentialType: ["None", "Certificate"] } },
        ...TRANSPORT,
      },
      vital: ["security"],
      async read(reader, context) {
        reader.ignore("name");
        const security = reader.child("security");
        const secure = security.choice("mode") === "Transport";
        const tls = secure
          ? [await context.read<TransportSecurity>("sslStreamSecurity", security.child("transport"))]
          : [];
        const encoder = await context.read(`${reader.choice("messageEncoding")?.toLowerCase()}MessageEncoding`, reader);
        return new Binding([encoder, transportIn(reader, tls)], {
          name: "netQueue",
          openTimeoutMs: reader.duration("openTimeout"),
          closeTimeoutMs: reader.duration("closeTimeout"),
          sendTimeoutMs: reader.duration("sendTimeout"),
        });
      },
    },
  },
  elements: {
    msmqTransport: msmq("rabbitMqTransport"),
    rabbitMqTransport: {
      shape: TRANSPORT,
      read: (reader, { transportSecurity }) => transportIn(reader, transportSecurity),
    },
  },
  write: ({ name, options }) =>
    name === "rabbitMqTransport"
      ? { rabbitMqTransport: { virtualHost: (options as RabbitMqTransportOptions).virtualHost } }
      : undefined,
};
