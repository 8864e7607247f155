import type { Shape } from "@indigojs/core";
import { XmlName } from "@indigojs/xml";

/** The options of `oneWay()`. */
export interface OneWayOptions {
  /** Adds WCF's `PacketRoutable` header to each message. A WCF service with that setting requires it. */
  readonly packetRoutable?: boolean | undefined;
  /** How many received messages can be queued unread before senders have to wait. Default 64. */
  readonly maxPendingMessages?: number | undefined;
  /** The maximum number of sends in progress on one channel. Default 16,384. */
  readonly maxPendingSends?: number | undefined;
}

export const PACKET_ROUTABLE: XmlName = new XmlName(
  "PacketRoutable",
  "http://schemas.microsoft.com/ws/2005/05/routing",
);

const CARRIERS: readonly Shape[] = ["request-reply", "duplex-session", "one-way"];

/** The shape below that carries the messages. */
export function carrierOf(inner: readonly Shape[]): Shape | undefined {
  return CARRIERS.find((shape) => inner.includes(shape));
}
