import { definedOnly, type Plugin, type TransportElement } from "@indigojs/core";
import { type ElementSection, transferConfig } from "@indigojs/core/plugins";
import { importedTransportSecurity } from "@indigojs/core/security";
import { POLICY } from "./element.ts";
import type { FramingOptions } from "./settings.ts";

type Create = (options?: FramingOptions) => TransportElement;

/** WCF's elements of its framed transports have the same attributes. */
function sectionOf(transport: Create): ElementSection {
  return {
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
      const { unavailable } = transport();
      if (unavailable) reader.refuse(unavailable);
      if (reader.flag("portSharingEnabled"))
        reader.warn("Only services in the same process can share a port.", "portSharingEnabled");
      return transport(
        definedOnly({
          ...transferConfig(reader),
          preambleTimeoutMs: reader.duration("channelInitializationTimeout"),
          maxPendingSessions: reader.number("maxPendingConnections") || undefined,
          security: transportSecurity.length > 0 ? transportSecurity : undefined,
        }),
      );
    },
  };
}

/**
 * Returns the plug-in for a framed transport. It adds policy import, MEX, and a configuration element with the
 * transport's name.
 */
export function framedPlugin(transport: Create): Plugin {
  const { name, transportUri } = transport();
  return {
    name,
    transport,
    policyImporters: [
      {
        kind: "transport",
        import: (context) =>
          context.transportUri === transportUri
            ? transport({
                ...importedTransportSecurity(context),
                ...(context.claim("Streamed", POLICY) && { streamed: true }),
              })
            : undefined,
      },
    ],
    sections: {
      elements: { [name]: sectionOf(transport) },
      write: (value) =>
        value.name === name
          ? {
              [name]: {
                transferMode: (value.options as FramingOptions | undefined)?.streamed ? "Streamed" : undefined,
              },
            }
          : undefined,
    },
  };
}
