import type { XmlElement } from "@indigojs/xml";
import type { CommunicationObject } from "../channels/life-cycle.ts";
import { Key } from "../properties.ts";

/** A security context that outlives a message, to which a layer above can bind its own session. */
export interface SecurityContext {
  /** It stays the same when the key is renewed. */
  readonly id: string;
  /** The `SecurityTokenReference` that names it in a message's body. */
  readonly reference: XmlElement;
}

/** The context that a received message was proved to belong to. */
export const securityContext: Key<SecurityContext> = new Key("security context");

/** What a client's channel adds when it has a security context. */
export interface SecureChannel extends CommunicationObject {
  /** Present once the channel is open. */
  readonly securityContext: SecurityContext | undefined;
  /** Makes a channel to replace this broken one, under the same context unless the service has disowned that. */
  successor(): SecureChannel;
}

/** Whether a client's channel has a security context. */
export function isSecureChannel(channel: CommunicationObject | undefined): channel is SecureChannel {
  return channel !== undefined && "securityContext" in channel && "successor" in channel;
}
