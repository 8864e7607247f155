import {
  CommunicationError,
  type Delivery,
  EndpointAddress,
  type MessageSender,
  type PeerConnection,
  type ReplyTable,
  uniqueId,
} from "@indigojs/core";
import type { Outlet } from "./outlet.ts";
import type { Route } from "./routes.ts";
import { passOn, replyFor } from "./translate.ts";

/** A caller's session, with a session of its own at each destination that it has reached. They end together. */
export class RoutedSession {
  /** The destination that first took a message of each route. It holds the session's state from then on. */
  readonly chosen: Map<Route, Outlet> = new Map();
  readonly #caller: PeerConnection;
  readonly #callbacks: ReplyTable;
  readonly #timeoutMs: number;
  readonly #senders = new Map<Outlet, MessageSender>();
  #lastOneWay: Promise<unknown> = Promise.resolve();
  #over = false;

  /** @param callbacks The callbacks that wait for a caller's reply. */
  constructor(caller: PeerConnection, callbacks: ReplyTable, timeoutMs: number, onError: (error: Error) => void) {
    this.#caller = caller;
    this.#callbacks = callbacks;
    this.#timeoutMs = timeoutMs;
    void caller.ended.then((error) => {
      this.#over = true;
      for (const sender of this.#senders.values()) {
        if (error) sender.abort(error);
        else sender.close().catch(onError);
      }
    });
  }

  /** Starts some work once the one-way messages before it have been taken, so that the order holds on any stack. */
  inTurn<T>(oneWay: boolean, work: () => Promise<T>): Promise<T> {
    const result = this.#lastOneWay.then(work);
    if (oneWay) this.#lastOneWay = result.catch(() => undefined);
    return result;
  }

  senderFor(outlet: Outlet): MessageSender | undefined {
    if (!outlet.isStateful) return undefined;
    if (this.#over) throw new CommunicationError("CONNECTION_LOST", "The session with the destination has ended.");
    const sender: MessageSender =
      this.#senders.get(outlet) ??
      outlet.createSender({
        idleTimeoutMs: Infinity,
        handle: (delivery) => (sender.replies.accept(delivery.message) ? undefined : this.#callBack(delivery)),
        onChannelEnd: (error) => this.#destinationEnded(error),
      });
    this.#senders.set(outlet, sender);
    return sender;
  }

  async #callBack(delivery: Delivery): Promise<void> {
    const { message: received } = delivery;
    // The late reply to a request that has timed out.
    if (received.headers.relatesTo !== undefined) return;
    const message = passOn(received);
    const send = (): Promise<void> => this.#caller.send(message);
    if (received.headers.messageId === undefined) return send();
    const id = uniqueId();
    Object.assign(message.headers, { messageId: id, replyTo: EndpointAddress.anonymous });
    const reply = await this.#callbacks.wait(id, send, undefined, this.#timeoutMs, "A forwarded callback");
    await delivery.reply(replyFor(received, reply));
  }

  #destinationEnded(error: Error | undefined): void {
    this.#over = true;
    // A fault that the destination sent as its last word is passed on first.
    if (error) setImmediate(() => this.#caller.abort(error));
    else void this.#caller.close();
  }
}
