import type { ConfigSections } from "@indigojs/core/plugins";
import { telemetry } from "./telemetry.ts";

/** `<telemetry>`, in the behaviour of a service or an endpoint. */
export const sections: ConfigSections = {
  behaviors: {
    telemetry: { shape: {}, read: () => ({ hints: { telemetry: true }, behavior: () => telemetry() }) },
  },
};
