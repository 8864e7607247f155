import { definedOnly } from "@indigojs/core";
import type { ConfigSections } from "@indigojs/core/plugins";
import { compositeDuplex } from "./element.ts";

/** `<compositeDuplex>`. */
export const sections: ConfigSections = {
  elements: {
    compositeDuplex: {
      shape: { clientBaseAddress: "", clientListenAddress: "" },
      read: (reader) =>
        compositeDuplex(
          definedOnly({
            clientBaseAddress: reader.text("clientBaseAddress"),
            clientListenAddress: reader.text("clientListenAddress"),
          }),
        ),
    },
  },
  write: ({ name }) => (name === "compositeDuplex" ? { compositeDuplex: {} } : undefined),
};
