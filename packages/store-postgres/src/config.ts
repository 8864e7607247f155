import { definedOnly } from "@indigojs/core";
import type { ConfigSections } from "@indigojs/core/plugins";
import { postgresStore } from "./store.ts";

/** `<postgresStore>`, within `<reliableSession>`. */
export const sections: ConfigSections = {
  parts: {
    postgresStore: {
      shape: {},
      read(reader) {
        const address = reader.text("connectionString");
        const options = definedOnly({
          schema: reader.text("schema"),
          maxConnections: reader.number("maxConnections"),
          leaseMs: reader.duration("lease"),
        });
        return address ? () => postgresStore(address, options) : reader.refuse("It needs a connectionString.");
      },
    },
  },
};
