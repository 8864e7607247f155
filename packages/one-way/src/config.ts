import type { ConfigSections } from "@indigojs/core/plugins";
import { oneWay } from "./element.ts";
import type { OneWayOptions } from "./settings.ts";

/** `<oneWay>`. */
export const sections: ConfigSections = {
  elements: {
    oneWay: {
      shape: {
        packetRoutable: false,
        maxAcceptedChannels: 10,
        channelPoolSettings: { idleTimeout: "00:02:00", leaseTimeout: "00:10:00", maxOutboundChannelsPerEndpoint: 10 },
      },
      read: (reader) => oneWay(reader.flag("packetRoutable") ? { packetRoutable: true } : {}),
    },
  },
  write: ({ name, options }) =>
    name === "oneWay" ? { oneWay: { packetRoutable: (options as OneWayOptions).packetRoutable } } : undefined,
};
