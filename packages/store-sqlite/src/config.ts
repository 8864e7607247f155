import type { ConfigSections } from "@indigojs/core/plugins";
import { sqliteStore } from "./store.ts";

/** `<sqliteStore>`, within `<reliableSession>`. */
export const sections: ConfigSections = {
  parts: {
    sqliteStore: {
      shape: {},
      read(reader) {
        const path = reader.path("path");
        const synchronous = reader.choice("synchronous") === "Normal" ? "normal" : "full";
        return path ? () => sqliteStore(path, { synchronous }) : reader.refuse("It needs a path.");
      },
    },
  },
};
