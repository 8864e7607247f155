import {
  defineOptions,
  type EncoderElement,
  type EncoderSettings,
  encoderSettings,
  messageVersion,
  option,
  type PolicyImporter,
} from "@indigojs/core";
import { type Charset, TextMessageEncoder } from "./encoder.ts";

/** The options of {@link textEncoder}. */
export interface TextEncoderOptions extends EncoderSettings {
  /** The charset of sent messages. Received messages are read in the charset that they declare. Default `"utf-8"`. */
  readonly charset?: Charset | undefined;
}

const OPTIONS = defineOptions<TextEncoderOptions>({
  ...encoderSettings.rules,
  charset: option.oneOf("utf-8", "utf-16le", "utf-16be"),
});

/**
 * Returns an encoder that sends messages as text XML.
 *
 * @example
 * ```ts
 * customBinding(textEncoder({ soap: "1.1", addressing: "none" }), httpTransport());
 * ```
 */
export function textEncoder(options: TextEncoderOptions = {}): EncoderElement {
  OPTIONS.check("textEncoder()", options);
  const { charset = "utf-8" } = options;
  const version = messageVersion(options.soap, options.addressing);
  return {
    kind: "encoder",
    name: "textEncoder",
    module: "@indigojs/encoder-text",
    options,
    streams: charset === "utf-8",
    messageVersion: version,
    createEncoder: (transport) => new TextMessageEncoder(version, charset, options, transport),
    withDefaultVersion: ({ soap, addressing }) =>
      textEncoder({ ...options, soap: options.soap ?? soap, addressing: options.addressing ?? addressing }),
  };
}

/** Text has no assertion: it is what an endpoint uses when its policy names no other encoding. */
export const policyImporters: readonly PolicyImporter[] = [
  { kind: "encoder", fallback: true, import: (context) => textEncoder(context.messageVersion) },
];
