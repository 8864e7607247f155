import { XmlName } from "@indigojs/xml";
import { MessageHeader } from "./header.ts";
import type { Message } from "./message.ts";

const RECONNECT = new XmlName("Reconnect", "urn:indigo:hosting");

/**
 * For a reply on a session, what `Connection: close` is on HTTP: a client that keeps no state in the session finishes
 * its calls, and makes the next ones on a new session. Framing has no way to say so that does not cross calls under way.
 */
export function reconnectHeader(): MessageHeader {
  return new MessageHeader(RECONNECT, "");
}

/** Whether a reply has {@link reconnectHeader}. */
export function asksToReconnect({ headers }: Message): boolean {
  return headers.size > 0 && headers.findAll(RECONNECT.localName, RECONNECT.namespace).length > 0;
}
