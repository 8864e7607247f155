import {
  defineOptions,
  type EncoderElement,
  type EncoderSettings,
  encoderSettings,
  messageVersion,
  option,
  type PolicyImporter,
} from "@indigojs/core";
import { XmlElement } from "@indigojs/xml";
import { BinaryMessageEncoder, type BinarySettings } from "./encoder.ts";

const POLICY_NAMESPACE = "http://schemas.microsoft.com/ws/06/2004/mspolicy/netbinary1";

/** The options of {@link binaryEncoder}. WCF's binary encoder supports only SOAP 1.2. */
export interface BinaryEncoderOptions extends EncoderSettings, BinarySettings {}

const OPTIONS = defineOptions<BinaryEncoderOptions>({
  ...encoderSettings.rules,
  compression: option.oneOf("gzip", "deflate"),
  maxSessionSize: option.positive,
});

/**
 * Returns an encoder that sends .NET binary XML. In a session, each name and action is sent once, and then by its id.
 *
 * @example
 * ```ts
 * customBinding(binaryEncoder(), tcpTransport());
 * ```
 */
export function binaryEncoder(options: BinaryEncoderOptions = {}): EncoderElement {
  OPTIONS.check("binaryEncoder()", options);
  const version = messageVersion(options.soap, options.addressing);
  return {
    kind: "encoder",
    name: "binaryEncoder",
    module: "@indigojs/encoder-binary",
    options,
    streams: true,
    messageVersion: version,
    createEncoder: (encoderOptions) => new BinaryMessageEncoder(version, options, encoderOptions),
    withDefaultVersion: ({ soap, addressing }) =>
      binaryEncoder({ ...options, soap: options.soap ?? soap, addressing: options.addressing ?? addressing }),
    exportPolicy: () => [new XmlElement("BinaryEncoding", POLICY_NAMESPACE, { prefix: "msb" })],
  };
}

/** Recognises the binary encoding in a service's policy. */
export const policyImporters: readonly PolicyImporter[] = [
  {
    kind: "encoder",
    import: (context) => context.claim("BinaryEncoding", POLICY_NAMESPACE) && binaryEncoder(context.messageVersion),
  },
];
