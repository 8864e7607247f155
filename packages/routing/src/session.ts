import {
  CommunicationError,
  type Delivery,
  EndpointAddress,
  type MessageSender,
  type PeerConnection,
  ProtocolError,
  Turnstile,
  toError,
  uniqueId,
} from "@indigojs/core";
import type { Outlet } from "./outlet.ts";
import type { Route } from "./routes.ts";
import { passOn, replyFor } from "./translate.ts";

/**
 * A caller's session, with a session of its own at each destination that it has reached. They end together, and neither
 * end is confirmed before the other side has confirmed its own, since that proves that all one-way messages arrived.
 */
export class RoutedSession {
  /** The destination that first took a message of each route. It holds the session's state from then on. */
  readonly chosen: Map<Route, Outlet> = new Map();
  /** Keeps its messages in order while async predicates choose their routes. */
  readonly selection: Turnstile = new Turnstile();
  readonly #caller: PeerConnection;
  readonly #senders = new Map<Outlet, MessageSender>();
  #lastOneWay: Promise<unknown> = Promise.resolve();
  #broken: Error | undefined;
  #callerDone = false;
  #over = false;

  constructor(caller: PeerConnection, onError: (error: Error) => void) {
    this.#caller = caller;
    void caller.ended.then((error) => {
      this.#over = true;
      for (const sender of this.#senders.values()) {
        if (error) sender.abort(error);
        else sender.close().catch(onError);
      }
    });
  }

  /**
   * Starts some work once the one-way messages before it have been taken, so that the order holds on any stack.
   * After one of them has failed, so does all that follows.
   */
  inTurn<T>(oneWay: boolean, work: () => Promise<T>): Promise<T> {
    const result = this.#lastOneWay.then(() => (this.#broken ? Promise.reject(this.#broken) : work()));
    if (oneWay) this.#lastOneWay = result;
    return result;
  }

  /** Forwards nothing more, since a one-way message is missing. */
  break(cause: Error): void {
    this.#broken ??= cause;
  }

  /** Ends the sessions with the destinations, for a caller that is done sending. */
  async finish(): Promise<void> {
    this.#callerDone = true;
    await Promise.all(Array.from(this.#senders.values(), (sender) => sender.close()));
  }

  senderFor(outlet: Outlet): MessageSender | undefined {
    if (!outlet.isStateful) return undefined;
    if (this.#over) throw new CommunicationError("CONNECTION_LOST", "The session with the destination has ended.");
    const sender =
      this.#senders.get(outlet) ??
      outlet.createSender({
        idleTimeoutMs: Infinity,
        reconnects: false,
        handle: (delivery) => this.#callBack(delivery),
        onPeerDone: () => this.#destinationDone(),
        onChannelEnd: (error) => this.#destinationEnded(error),
      });
    this.#senders.set(outlet, sender);
    return sender;
  }

  async #callBack(delivery: Delivery): Promise<void> {
    const { message: received } = delivery;
    const caller = this.#caller;
    // The late reply to a request that has timed out.
    if (received.headers.relatesTo !== undefined) return;
    if (!caller.shape.startsWith("duplex"))
      throw new ProtocolError(
        "A service has called back, and the router's endpoint has no duplex binding to carry that.",
      );
    const message = passOn(received);
    if (received.headers.messageId === undefined) {
      return caller.send(message).catch((thrown) => {
        caller.abort(toError(thrown));
        throw thrown;
      });
    }
    Object.assign(message.headers, { messageId: uniqueId(), replyTo: EndpointAddress.anonymous });
    const reply = await caller.request(message);
    if (reply) await delivery.reply(replyFor(received, reply));
  }

  // What the caller sends until it learns of the end is still forwarded.
  async #destinationDone(): Promise<void> {
    if (this.#callerDone) return;
    void this.#caller.close();
    const error = await this.#caller.ended;
    if (error) throw error;
  }

  #destinationEnded(error: Error | undefined): void {
    this.#over = true;
    // A fault that the destination sent as its last word is passed on first.
    if (error) setImmediate(() => this.#caller.abort(error));
    else void this.#caller.close();
  }
}
