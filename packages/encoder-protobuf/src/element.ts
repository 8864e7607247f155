import {
  type AddressingVersion,
  checkKnown,
  checkPositive,
  type EncoderElement,
  type EnvelopeLimits,
  messageVersion,
  type PolicyImporter,
  type SoapVersion,
} from "@indigojs/core";
import { XmlElement, type XmlLimits } from "@indigojs/xml";
import { ProtobufMessageEncoder } from "./encoder.ts";

const POLICY_NAMESPACE = "urn:indigojs:protobuf:1";

/** The options of {@link protobufEncoder}. The versions and most limits concern what it carries as XML. */
export interface ProtobufEncoderOptions extends XmlLimits, EnvelopeLimits {
  /** Default `"1.2"`. */
  readonly soap?: SoapVersion | undefined;
  /** Default `"1.0"`. */
  readonly addressing?: AddressingVersion | undefined;
}

const OPTIONS = {
  soap: true,
  addressing: true,
  maxDepth: true,
  maxAttributes: true,
  maxElements: true,
  maxTreeNodes: true,
  maxHeaders: true,
} as const;

/**
 * Sends messages as Protocol Buffers, with the schema derived from the contract. WCF has no such encoder.
 *
 * @example
 * ```ts
 * customBinding(protobufEncoder(), tcpTransport());
 * ```
 */
export function protobufEncoder(options: ProtobufEncoderOptions = {}): EncoderElement {
  checkKnown("protobufEncoder()", options, OPTIONS);
  checkPositive("protobufEncoder()", options, "maxDepth", "maxAttributes", "maxElements", "maxTreeNodes", "maxHeaders");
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
    order: 100,
    import: (context) => context.claim("ProtobufEncoding", POLICY_NAMESPACE) && protobufEncoder(context.messageVersion),
  },
];
