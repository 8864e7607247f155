import type { Shape } from "@indigojs/core";
import { XmlName } from "@indigojs/xml";

/** The options of `oneWay()`. */
export interface OneWayOptions {
  /** Marks each message with WCF's `PacketRoutable` header. A WCF service that has this setting demands it. */
  readonly packetRoutable?: boolean | undefined;
  /** Received messages that may wait to be read. At this number, senders are held back. Default 64. */
  readonly maxPendingMessages?: number | undefined;
  /** Sends that may be under way on one channel. Default 16,384. */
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
