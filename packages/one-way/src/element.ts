import { defineOptions, option, type PolicyImporter, type ProtocolElement, type Shape } from "@indigojs/core";
import { channelDialog, dialogs, settlement } from "@indigojs/core/dialogs";
import { XmlElement } from "@indigojs/xml";
import { OneWayFactory } from "./factory.ts";
import { OneWayListener } from "./listener.ts";
import { carrierOf, type OneWayOptions, PACKET_ROUTABLE } from "./settings.ts";

const POLICY_NAMESPACE = `${PACKET_ROUTABLE.namespace}/policy`;

const OPTIONS = defineOptions<OneWayOptions>({
  packetRoutable: option.flag,
  maxPendingMessages: option.positive,
  maxPendingSends: option.positive,
});

/**
 * Returns an element that provides one-way channels over request-reply channels or duplex sessions. Over HTTP, each
 * message is answered with status 202.
 *
 * @example
 * ```ts
 * const factory = customBinding(oneWay(), textEncoder(), httpTransport()).buildChannelFactory("one-way");
 * ```
 */
export function oneWay(options: OneWayOptions = {}): ProtocolElement {
  OPTIONS.check("oneWay()", options);
  const assertion = (name: string, children: XmlElement[] = []): XmlElement =>
    new XmlElement(name, POLICY_NAMESPACE, { prefix: "ow", children });
  return {
    kind: "protocol",
    name: "oneWay",
    module: "@indigojs/one-way",
    options,
    hides: [channelDialog, dialogs, settlement],
    shapes: (inner) => (carrierOf(inner) ? ["one-way"] : []),
    buildChannelFactory: (_shape, context) =>
      new OneWayFactory(carrierOf(context.innerShapes) as Shape, context, options),
    buildChannelListener: (_shape, uri, context) =>
      new OneWayListener(carrierOf(context.innerShapes) as Shape, uri, context, options),
    exportPolicy: () => [assertion("OneWay", options.packetRoutable ? [assertion("PacketRoutable")] : [])],
  };
}

/** Recognises WCF's `OneWay` assertion. */
export const policyImporters: readonly PolicyImporter[] = [
  {
    kind: "protocol",
    import(context) {
      const assertion = context.claim("OneWay", POLICY_NAMESPACE);
      return assertion && oneWay(assertion.element("PacketRoutable", POLICY_NAMESPACE) && { packetRoutable: true });
    },
  },
];
