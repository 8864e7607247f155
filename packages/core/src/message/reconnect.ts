import { XmlName } from "@indigojs/xml";
import { MessageHeader } from "./header.ts";
import type { Message } from "./message.ts";

const RECONNECT = new XmlName("Reconnect", "urn:indigo:hosting");

/**
 * Returns the session equivalent of HTTP's `Connection: close`, to add to a reply. A client with no session state
 * finishes its pending calls, and makes later ones on a new session. Framing cannot signal this without racing against
 * calls in progress.
 */
export function reconnectHeader(): MessageHeader {
  return new MessageHeader(RECONNECT, "");
}

/** Whether a reply has {@link reconnectHeader}. */
export function asksToReconnect({ headers }: Message): boolean {
  return headers.size > 0 && headers.findAll(RECONNECT.localName, RECONNECT.namespace).length > 0;
}
