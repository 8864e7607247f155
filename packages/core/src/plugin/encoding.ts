import { DEFAULT_MAX_MESSAGE_SIZE } from "../binding/encoder.ts";
import { definedOnly } from "../element/options.ts";
import type { MessageVersion } from "../message/version.ts";
import type { ConfigReader, ConfigShape } from "./section.ts";

const VERSIONS: Readonly<Record<string, MessageVersion>> = {
  Soap12WSAddressing10: { soap: "1.2", addressing: "1.0" },
  Soap11WSAddressing10: { soap: "1.1", addressing: "1.0" },
  Soap12WSAddressingAugust2004: { soap: "1.2", addressing: "2004/08" },
  Soap11WSAddressingAugust2004: { soap: "1.1", addressing: "2004/08" },
  Soap12: { soap: "1.2", addressing: "none" },
  Soap11: { soap: "1.1", addressing: "none" },
};
const LENGTHS = { maxStringContentLength: 0, maxArrayLength: 0, maxNameTableCharCount: 0 };

/** The configuration settings common to all encoders. */
export const encodingConfig: {
  readonly shape: ConfigShape;
  /** Reads the version and the quotas, from an encoder's element or a standard binding's. */
  read(reader: ConfigReader): Partial<MessageVersion> & { maxDepth?: number | undefined };
  /**
   * Returns WCF's name for a version, or `undefined` for the default, because Mono's binary encoder lacks the
   * attribute.
   */
  nameOf(version: MessageVersion): string | undefined;
} = {
  shape: {
    messageVersion: [...Object.keys(VERSIONS), "Default", "None"],
    maxReadPoolSize: 64,
    maxWritePoolSize: 16,
    readerQuotas: { maxDepth: 0, maxBytesPerRead: 0, ...LENGTHS },
  },

  read(reader) {
    const version = reader.choice("messageVersion") ?? "";
    if (version === "None") reader.refuse("Indigo sends only SOAP envelopes.", "messageVersion");
    const quotas = reader.child("readerQuotas");
    // It sizes a buffer, and refuses no message that Indigo would take.
    quotas.ignore("maxBytesPerRead");
    const size = reader.number("maxReceivedMessageSize") ?? DEFAULT_MAX_MESSAGE_SIZE;
    for (const name of Object.keys(LENGTHS))
      if ((quotas.number(name) || Infinity) < size) quotas.warn("Only maxReceivedMessageSize bounds it.", name);
    return definedOnly({ ...VERSIONS[version], maxDepth: quotas.number("maxDepth") || undefined });
  },

  nameOf: ({ soap, addressing }) =>
    Object.keys(VERSIONS)
      .slice(1)
      .find((name) => VERSIONS[name]?.soap === soap && VERSIONS[name].addressing === addressing),
};
