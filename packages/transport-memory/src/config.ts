import type { ConfigSections } from "@indigojs/core/plugins";
import { memoryTransport } from "./element.ts";

/** `<memoryTransport>`, which WCF does not have. */
export const sections: ConfigSections = {
  elements: { memoryTransport: { defaultEncoder: "textMessageEncoding", shape: {}, read: () => memoryTransport() } },
};
