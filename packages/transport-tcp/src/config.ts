import { type ConfigSections, definedOnly, transferConfig } from "@indigojs/core";
import { tcpTransport } from "./element.ts";

/** `<tcpTransport>`. */
export const sections: ConfigSections = {
  elements: {
    tcpTransport: {
      defaultEncoder: "binaryMessageEncoding",
      shape: {
        maxReceivedMessageSize: 65536,
        transferMode: ["Buffered", "Streamed", "StreamedRequest", "StreamedResponse"],
        channelInitializationTimeout: "00:00:30",
        maxPendingConnections: 0,
        connectionBufferSize: 8192,
        hostNameComparisonMode: ["StrongWildcard", "Exact", "WeakWildcard"],
        listenBacklog: 0,
        manualAddressing: false,
        maxBufferPoolSize: 524288,
        maxBufferSize: 65536,
        maxOutputDelay: "00:00:00.2",
        maxPendingAccepts: 0,
        portSharingEnabled: false,
        teredoEnabled: false,
        connectionPoolSettings: {
          groupName: "default",
          idleTimeout: "00:02:00",
          leaseTimeout: "00:05:00",
          maxOutboundConnectionsPerEndpoint: 10,
        },
        extendedProtectionPolicy: {
          policyEnforcement: ["Never", "WhenSupported", "Always"],
          protectionScenario: ["TransportSelected", "TrustedProxy"],
          customServiceNames: { add: [{ name: "" }] },
        },
      },
      vital: ["extendedProtectionPolicy"],
      read(reader, { transportSecurity }) {
        if (reader.flag("portSharingEnabled"))
          reader.warn("Only the services of one process share a port.", "portSharingEnabled");
        return tcpTransport(
          definedOnly({
            ...transferConfig(reader),
            preambleTimeoutMs: reader.duration("channelInitializationTimeout"),
            maxPendingSessions: reader.number("maxPendingConnections") || undefined,
            security: transportSecurity.length > 0 ? transportSecurity : undefined,
          }),
        );
      },
    },
  },
  write: ({ name, options = {} }) =>
    name === "tcpTransport"
      ? { tcpTransport: { transferMode: "streamed" in options && options.streamed ? "Streamed" : undefined } }
      : undefined,
};
