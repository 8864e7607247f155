import { definedOnly } from "@indigojs/core";
import { type ConfigSections, encodingConfig } from "@indigojs/core/plugins";
import { textEncoder } from "./element.ts";
import type { Charset } from "./encoder.ts";

const CHARSETS: Readonly<Record<string, Charset>> = {
  "utf-8": "utf-8",
  utf8: "utf-8",
  "utf-16": "utf-16le",
  "utf-16le": "utf-16le",
  unicode: "utf-16le",
  "utf-16be": "utf-16be",
  unicodefffe: "utf-16be",
};

/** `<textMessageEncoding>`. */
export const sections: ConfigSections = {
  elements: {
    textMessageEncoding: {
      shape: { ...encodingConfig.shape, writeEncoding: "utf-8" },
      read(reader) {
        const attribute = reader.text("textEncoding") ? "textEncoding" : "writeEncoding";
        const name = reader.text(attribute)?.toLowerCase();
        if (name && !Object.hasOwn(CHARSETS, name))
          reader.refuse("Messages are written in utf-8 or utf-16.", attribute);
        return textEncoder(definedOnly({ ...encodingConfig.read(reader), charset: CHARSETS[name ?? ""] }));
      },
    },
  },
  write: ({ name }, { messageVersion }) =>
    name === "textEncoder"
      ? { textMessageEncoding: { messageVersion: encodingConfig.nameOf(messageVersion) } }
      : undefined,
};
