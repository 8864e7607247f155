import {
  type BuildContext,
  ConfigurationError,
  defineOptions,
  type OptionsDefinition,
  option,
  type PolicyImporter,
  type ProtocolElement,
} from "@indigojs/core";
import { channelDialog, dialogs, settlement } from "@indigojs/core/dialogs";
import { XmlElement } from "@indigojs/xml";
import { CompositeFactory } from "./factory.ts";
import { CompositeListener } from "./listener.ts";
import type { CompositeDuplexOptions } from "./settings.ts";

const POLICY_NAMESPACE = "http://schemas.microsoft.com/net/2006/06/duplex";

/** The validation rules for this element's options, for presets that accept the same options. */
export const compositeDuplexOptions: OptionsDefinition<CompositeDuplexOptions> = defineOptions({
  clientBaseAddress: option.any,
  clientListenAddress: option.any,
  maxDestinations: option.positive,
});

/**
 * Returns an element that builds duplex channels from two one-way channels. The client also listens, and sends its
 * address in `ReplyTo`. The service connects only to addresses that its `addressPolicy` allows.
 *
 * @example
 * ```ts
 * customBinding(compositeDuplex(), oneWay(), textEncoder(), httpTransport());
 * ```
 */
export function compositeDuplex(options: CompositeDuplexOptions = {}): ProtocolElement {
  compositeDuplexOptions.check("compositeDuplex()", options);
  if (options.clientListenAddress !== undefined && options.clientBaseAddress === undefined)
    throw new ConfigurationError("compositeDuplex() has a clientListenAddress, so it needs a clientBaseAddress too.");
  return {
    kind: "protocol",
    name: "compositeDuplex",
    module: "@indigojs/duplex",
    options,
    hides: [channelDialog, dialogs, settlement],
    shapes: (inner) => (inner.includes("one-way") ? ["duplex"] : []),
    buildChannelFactory: (_shape, context) => new CompositeFactory(addressed(context), options),
    buildChannelListener: (_shape, uri, context) => new CompositeListener(uri, addressed(context), options),
    exportPolicy: () => [new XmlElement("CompositeDuplex", POLICY_NAMESPACE, { prefix: "cdp" })],
  };
}

function addressed(context: BuildContext): BuildContext {
  if (context.messageVersion.addressing !== "none") return context;
  throw new ConfigurationError(
    'compositeDuplex() needs WS-Addressing to name the client\'s address. Give the encoder addressing: "1.0".',
  );
}

/** Recognises WCF's `CompositeDuplex` assertion. */
export const policyImporters: readonly PolicyImporter[] = [
  {
    kind: "protocol",
    import: (context) => context.claim("CompositeDuplex", POLICY_NAMESPACE) && compositeDuplex(),
  },
];
