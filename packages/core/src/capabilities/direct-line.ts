// Bypasses a one-way layer, for an exchange whose replies must return on the same channel. WCF negotiates security
// this way: directly on the transport, whatever layers lie between.
import type { CommunicationObject } from "../channel/life-cycle.ts";
import type { ChannelFactory, Shape } from "../channel/shapes.ts";
import type { Message } from "../message/message.ts";
import { Key } from "../properties.ts";
import type { Delivery } from "../runtime/incoming.ts";

/**
 * Gives access to the factory below a one-way layer, whose channels can carry replies. It opens and closes with that
 * layer.
 */
export interface DirectLine {
  readonly shape: Shape;
  readonly factory: ChannelFactory<CommunicationObject>;
}

/** The capability of a client's factory that has a {@link DirectLine}. */
export const directLine: Key<DirectLine> = new Key("direct line");

/** The service's end of a {@link DirectLine}. */
export interface DirectAnswerer {
  /** Returns whether a message should go to `answer` instead of up the stack. */
  takes(message: Message): boolean;
  answer(delivery: Delivery): Promise<void>;
}

/** The listener parameter that lets a higher layer reply to some messages before they are converted to one-way. */
export const directAnswerer: Key<DirectAnswerer> = new Key("direct answerer");
