import type { XmlLimits } from "@indigojs/xml";
import { defineOptions, type OptionsDefinition, option } from "../element/options.ts";
import type { EnvelopeLimits } from "../message/envelope-reader.ts";
import type { AddressingVersion, SoapVersion } from "../message/version.ts";

/** The options common to all SOAP encoders. */
export interface EncoderSettings extends XmlLimits, EnvelopeLimits {
  /** The SOAP version. Default `"1.2"`. */
  readonly soap?: SoapVersion | undefined;
  /** The WS-Addressing version. Default `"1.0"`. */
  readonly addressing?: AddressingVersion | undefined;
}

/** Validates {@link EncoderSettings}. Spread its `rules` into an encoder's own. */
export const encoderSettings: OptionsDefinition<EncoderSettings> = defineOptions({
  soap: option.any,
  addressing: option.any,
  maxDepth: option.positive,
  maxAttributes: option.positive,
  maxElements: option.positive,
  maxTreeNodes: option.positive,
  maxHeaders: option.positive,
});
