import { definedOnly } from "@indigojs/core";
import { type ConfigSections, encodingConfig } from "@indigojs/core/plugins";
import { type BinaryEncoderOptions, binaryEncoder } from "./element.ts";

const FORMATS = { None: undefined, GZip: "gzip", Deflate: "deflate" } as const;

/** `<binaryMessageEncoding>`. */
export const sections: ConfigSections = {
  elements: {
    binaryMessageEncoding: {
      shape: { ...encodingConfig.shape, maxSessionSize: 2048, compressionFormat: Object.keys(FORMATS) },
      read: (reader) =>
        binaryEncoder(
          definedOnly({
            ...encodingConfig.read(reader),
            maxSessionSize: reader.number("maxSessionSize") || undefined,
            compression: FORMATS[(reader.choice("compressionFormat") ?? "None") as keyof typeof FORMATS],
          }),
        ),
    },
  },
  write({ name, options }, { messageVersion }) {
    if (name !== "binaryEncoder") return undefined;
    const { compression } = options as BinaryEncoderOptions;
    const compressionFormat = compression && (compression === "gzip" ? "GZip" : "Deflate");
    return { binaryMessageEncoding: { messageVersion: encodingConfig.nameOf(messageVersion), compressionFormat } };
  },
};
