import {
  ADDRESSING_NAMESPACES,
  defaultFaultAction,
  Fault,
  FaultError,
  Message,
  MessageHeader,
  type MessageVersion,
} from "@indigojs/core";
import { formatName, XmlName } from "@indigojs/xml";

const HOPS = new XmlName("Hops", "urn:indigo:routing");

/** A message's action, body and headers, without what belonged to the hop that it came by. */
export function passOn(received: Message): Message {
  // The next hop could not tell an unsigned header from the others, so none is sent on.
  const [needed] = received.headers.unsigned.notUnderstood();
  if (needed)
    throw new FaultError(
      `The header ${formatName(needed)} must be understood and is not signed, so the router cannot send it on.`,
      { faultCode: "MustUnderstand" },
    );
  const headers = [...received.headers].filter((header) => !header.understood && !header.isReferenceParameter);
  return new Message({ action: received.headers.action, body: received.body, headers });
}

/** The message for the next hop, with one more hop counted. */
export function nextHop(received: Message, maxHops: number): Message {
  const counts = received.headers.findAll(HOPS.localName, HOPS.namespace).map(({ element }) => element.text.trim());
  if (counts.length > 1 || !/^\d{1,9}$/.test(counts[0] ?? "0"))
    throw new FaultError("The Hops header must occur once, and hold a count.");
  const hops = Number(counts[0] ?? 0);
  if (hops >= maxHops) {
    throw new FaultError(
      `The message has passed ${hops} routers, which is the limit. Look for a loop in the routes, or raise the router's maxHops.`,
      { faultCode: "Receiver", subcodes: [{ localName: "HopLimitExceeded", namespace: HOPS.namespace }] },
    );
  }
  const message = passOn(received);
  Object.assign(message.headers, { from: received.headers.from, relatesTo: received.headers.relatesTo });
  message.headers.remove(HOPS.localName, HOPS.namespace);
  message.headers.add(new MessageHeader(HOPS, `${hops + 1}`));
  return message;
}

/** A destination's reply, as the answer to the request that came in. */
export function replyFor(request: Message, received: Message): Message {
  const { headers } = passOn(received);
  const { fault } = received;
  return request.createReply({
    // With no addressing a reply has no action. WCF's clients check it, and this is what they expect by default.
    action: headers.action || (fault ? defaultFaultAction(request.version) : `${request.headers.action}Response`),
    body: fault ? inVersion(fault, received.version, request.version) : received.body,
    headers,
  });
}

// WCF's clients know faults such as ActionNotSupported by the namespace of their own version of addressing.
function inVersion(fault: Fault, from: MessageVersion, to: MessageVersion): Fault {
  const [old, namespace] = [ADDRESSING_NAMESPACES[from.addressing], ADDRESSING_NAMESPACES[to.addressing]];
  const subcodes = fault.subcodes.map((code) => (code.namespace === old ? { ...code, namespace } : code));
  return new Fault(fault.reason, { ...fault, subcodes });
}
