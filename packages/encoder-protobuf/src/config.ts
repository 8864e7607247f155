import { type ConfigSections, encodingConfig } from "@indigojs/core/plugins";
import { protobufEncoder } from "./element.ts";

/** `<protobufMessageEncoding>`, which WCF does not have. */
export const sections: ConfigSections = {
  elements: {
    protobufMessageEncoding: {
      shape: encodingConfig.shape,
      read: (reader) => protobufEncoder(encodingConfig.read(reader)),
    },
  },
  write: ({ name }, { messageVersion }) =>
    name === "protobufEncoder"
      ? { protobufMessageEncoding: { messageVersion: encodingConfig.nameOf(messageVersion) } }
      : undefined,
};
