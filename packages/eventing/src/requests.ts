import { type EndpointAddress, FaultError, type Message } from "@indigojs/core";
import type { XmlElement } from "@indigojs/xml";
import { type Expiry, parseExpiry } from "./expiry.ts";
import {
  ACTION_DIALECTS,
  bodyElement,
  childAddress,
  childText,
  eventingFault,
  PUSH,
  selects,
  WSE,
} from "./protocol.ts";

/** What a subscriber asks for. */
interface SubscribeRequest {
  readonly notifyTo: EndpointAddress;
  readonly endTo: EndpointAddress | undefined;
  readonly expiry: Expiry;
  /** The actions of the events that it wants. */
  readonly actions: ReadonlySet<string>;
}

/** The body's element, which must have this name. */
export function requestBody(message: Message, name: string): XmlElement {
  const element = bodyElement(message, name);
  if (element) return element;
  throw eventingFault(message, "InvalidMessage", `The body of this message must be <wse:${name}>.`);
}

/** The lease that a Subscribe or a Renew asks for. One that names none asks for no end. */
export function requestedExpiry(message: Message, body: XmlElement): Expiry {
  const text = childText(body, "Expires");
  const expiry = text === undefined ? ({ ms: Infinity, form: "duration" } as const) : parseExpiry(text, Date.now());
  if (expiry && expiry.ms > 0) return expiry;
  throw eventingFault(message, "InvalidExpirationTime", "Expires must be a positive duration or a time in the future.");
}

/** Reads a Subscribe, for a source whose events have these actions. */
export function readSubscribe(message: Message, offered: readonly string[]): SubscribeRequest {
  const body = requestBody(message, "Subscribe");
  const delivery = body.element("Delivery", WSE);
  if ((delivery?.attribute("Mode")?.trim() ?? PUSH) !== PUSH) {
    const reason = "This source supports only push delivery.";
    throw eventingFault(message, "DeliveryModeRequestedUnavailable", reason, ["SupportedDeliveryMode", PUSH]);
  }
  const notifyTo = childAddress(delivery, "NotifyTo");
  if (notifyTo === undefined || notifyTo.isAnonymous || notifyTo.isNone)
    throw eventingFault(message, "InvalidMessage", "A Subscribe needs a Delivery whose NotifyTo names a listener.");
  const endTo = childAddress(body, "EndTo");
  return {
    notifyTo,
    endTo: endTo?.isAnonymous || endTo?.isNone ? undefined : endTo,
    expiry: requestedExpiry(message, body),
    actions: new Set(filtered(message, body.element("Filter", WSE), offered)),
  };
}

function filtered(message: Message, filter: XmlElement | undefined, offered: readonly string[]): readonly string[] {
  if (filter === undefined) return offered;
  // With no dialect, a filter is XPath.
  const dialect = filter.attribute("Dialect")?.trim() ?? "";
  if (!ACTION_DIALECTS.includes(dialect)) {
    const reason = "This source supports only filters on the action.";
    throw eventingFault(message, "FilteringRequestedUnavailable", reason, ["SupportedDialect", ...ACTION_DIALECTS]);
  }
  const wanted = filter.text.match(/\S+/g) ?? [];
  const actions = offered.filter((action) => wanted.some((uri) => selects(uri, action)));
  if (actions.length > 0) return actions;
  // This fault is the Devices Profile's.
  const namespace = dialect.slice(0, dialect.lastIndexOf("/"));
  throw new FaultError(
    "The filter matches none of this source's events. Check that both sides have the same contract.",
    {
      subcodes: [{ localName: "FilterActionNotSupported", namespace }],
      action: `${namespace}/fault`,
    },
  );
}
