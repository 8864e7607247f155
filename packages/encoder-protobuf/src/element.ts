import {
  defineOptions,
  type EncoderElement,
  type EncoderSettings,
  encoderSettings,
  messageVersion,
  type PolicyImporter,
} from "@indigojs/core";
import { XmlElement } from "@indigojs/xml";
import { ProtobufMessageEncoder } from "./encoder.ts";

const POLICY_NAMESPACE = "urn:indigojs:protobuf:1";

/** The options of {@link protobufEncoder}. The versions and most limits apply to the parts that it sends as XML. */
export type ProtobufEncoderOptions = EncoderSettings;

const OPTIONS = defineOptions<ProtobufEncoderOptions>({ ...encoderSettings.rules });

/**
 * Returns an encoder that sends messages as Protocol Buffers, with a schema derived from the contract. Both sides must
 * run Indigo, because WCF has no such encoder.
 *
 * @example
 * ```ts
 * customBinding(protobufEncoder(), tcpTransport());
 * ```
 */
export function protobufEncoder(options: ProtobufEncoderOptions = {}): EncoderElement {
  OPTIONS.check("protobufEncoder()", options);
  const version = messageVersion(options.soap, options.addressing);
  return {
    kind: "encoder",
    name: "protobufEncoder",
    module: "@indigojs/encoder-protobuf",
    options,
    messageVersion: version,
    createEncoder: (given) => new ProtobufMessageEncoder(version, options, given?.session === true),
    withDefaultVersion: ({ soap, addressing }) =>
      protobufEncoder({ ...options, soap: options.soap ?? soap, addressing: options.addressing ?? addressing }),
    exportPolicy: () => [new XmlElement("ProtobufEncoding", POLICY_NAMESPACE, { prefix: "ipb" })],
  };
}

/** Recognises the protobuf encoding in a service's policy. */
export const policyImporters: readonly PolicyImporter[] = [
  {
    kind: "encoder",
    import: (context) => context.claim("ProtobufEncoding", POLICY_NAMESPACE) && protobufEncoder(context.messageVersion),
  },
];
