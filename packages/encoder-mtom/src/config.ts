import { type ConfigSections, encodingConfig } from "@indigojs/core/plugins";
import { mtomEncoder } from "./element.ts";

/** `<mtomMessageEncoding>`. */
export const sections: ConfigSections = {
  elements: {
    mtomMessageEncoding: {
      shape: { ...encodingConfig.shape, writeEncoding: "utf-8", maxBufferSize: 65536 },
      read: (reader) => mtomEncoder(encodingConfig.read(reader)),
    },
  },
  write: ({ name }, { messageVersion }) =>
    name === "mtomEncoder"
      ? { mtomMessageEncoding: { messageVersion: encodingConfig.nameOf(messageVersion) } }
      : undefined,
};
