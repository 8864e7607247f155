import type { ConfigSections } from "@indigojs/core/plugins";

/** The behaviour `<routing>`, which makes its service a router. */
export const sections: ConfigSections = {
  behaviors: {
    routing: {
      shape: {
        filterTableName: "",
        routeOnHeadersOnly: true,
        soapProcessingEnabled: true,
        ensureOrderedDispatch: false,
      },
      read(reader) {
        // A filter may always look at the body, and a session's messages always keep their order.
        reader.ignore("routeOnHeadersOnly", "ensureOrderedDispatch");
        const routing = reader.text("filterTableName");
        return routing ? { hints: { routing } } : reader.refuse("It needs a filterTableName.");
      },
    },
  },
};
