import type { XmlLimits } from "@indigojs/xml";
import { checkKnown, checkPositive } from "../errors.ts";
import type { EnvelopeLimits } from "../message/envelope-reader.ts";
import type { AddressingVersion, SoapVersion } from "../message/version.ts";

/** The options that every encoder of SOAP messages takes. */
export interface EncoderSettings extends XmlLimits, EnvelopeLimits {
  /** Default `"1.2"`. */
  readonly soap?: SoapVersion | undefined;
  /** Default `"1.0"`. */
  readonly addressing?: AddressingVersion | undefined;
}

const SHARED: Record<keyof EncoderSettings, true> = {
  soap: true,
  addressing: true,
  maxDepth: true,
  maxAttributes: true,
  maxElements: true,
  maxTreeNodes: true,
  maxHeaders: true,
};

/** Throws for a shared limit that is not above 0, and for an option that is neither shared nor among `own`. */
export function checkEncoderSettings<T extends EncoderSettings>(
  owner: string,
  options: T,
  own: NoInfer<Record<Exclude<keyof T, keyof EncoderSettings>, true>>,
): void {
  checkKnown<EncoderSettings>(owner, options, { ...SHARED, ...own });
  checkPositive(owner, options, "maxDepth", "maxAttributes", "maxElements", "maxTreeNodes", "maxHeaders");
}
