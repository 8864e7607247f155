import {
  DEFAULT_MAX_MESSAGE_SIZE,
  defineOptions,
  type EncoderElement,
  type EncoderSettings,
  encoderSettings,
  messageVersion,
  option,
  type PolicyImporter,
} from "@indigojs/core";
import { XmlElement } from "@indigojs/xml";
import { MtomMessageEncoder } from "./encoder.ts";

const POLICY_NAMESPACE = "http://schemas.xmlsoap.org/ws/2004/09/policy/optimizedmimeserialization";
const W3C_POLICY_NAMESPACE = "http://www.w3.org/2007/08/soap12-mtom-policy";

/** The options of {@link mtomEncoder}. */
export interface MtomEncoderOptions extends EncoderSettings {
  /** The maximum number of MIME parts in a received message. Default 65,536. */
  readonly maxParts?: number | undefined;
}

const OPTIONS = defineOptions<MtomEncoderOptions>({ ...encoderSettings.rules, maxParts: option.positive });

/**
 * Returns an MTOM encoder, which sends text XML with large byte arrays and streams as raw binary attachments.
 *
 * @example
 * ```ts
 * basicHttp({ encoder: mtomEncoder(), streamed: true });
 * ```
 */
export function mtomEncoder(options: MtomEncoderOptions = {}): EncoderElement {
  OPTIONS.check("mtomEncoder()", options);
  const version = messageVersion(options.soap, options.addressing);
  const { maxParts = 65_536 } = options;
  return {
    kind: "encoder",
    name: "mtomEncoder",
    module: "@indigojs/encoder-mtom",
    options,
    streams: true,
    messageVersion: version,
    createEncoder: ({ session = false, fixedContentType = session, maxMessageSize = DEFAULT_MAX_MESSAGE_SIZE } = {}) =>
      new MtomMessageEncoder(version, { ...options, maxParts, maxMessageSize }, fixedContentType, session),
    withDefaultVersion: ({ soap, addressing }) =>
      mtomEncoder({ ...options, soap: options.soap ?? soap, addressing: options.addressing ?? addressing }),
    exportPolicy: () => [new XmlElement("OptimizedMimeSerialization", POLICY_NAMESPACE, { prefix: "wsoma" })],
  };
}

/** Recognises MTOM in a service's policy, in WCF's spelling and the W3C's. */
export const policyImporters: readonly PolicyImporter[] = [
  {
    kind: "encoder",
    import(context) {
      const claimed = [
        context.claim("OptimizedMimeSerialization", POLICY_NAMESPACE),
        context.claim("MTOM", W3C_POLICY_NAMESPACE),
      ];
      return claimed.some(Boolean) ? mtomEncoder(context.messageVersion) : undefined;
    },
  },
];
