import { randomUUID } from "node:crypto";
import { type CallOptions, CommunicationError, type Delivery, type Message, type PeerConnection } from "@indigojs/core";

const PREFIX = "urn:indigo:connection:";

type Send = (message: Message, options: CallOptions) => Promise<void>;

/** The way back to the sender of one request, which is open until it is used or released. */
export interface HeldRequest {
  readonly uri: string;
  readonly answered: Promise<void>;
  release(): void;
}

/** Names the ways back to senders that have no address, so that a reply can be addressed like any other message. */
export class BackChannels {
  readonly #senders = new Map<string, Send>();
  readonly #uris = new WeakMap<PeerConnection, string>();

  static names(uri: string): boolean {
    return uri.startsWith(PREFIX);
  }

  /** The address of the peer of a duplex session. It lasts as long as the session. */
  ofSession(connection: PeerConnection): string {
    const known = this.#uris.get(connection);
    if (known) return known;
    const uri = this.#add((message, options) => connection.send(message, options));
    this.#uris.set(connection, uri);
    void connection.ended.then(() => this.#senders.delete(uri));
    return uri;
  }

  ofRequest(delivery: Delivery): HeldRequest {
    let done: () => void;
    const answered = new Promise<void>((resolve) => {
      done = resolve;
    });
    const release = (): void => {
      this.#senders.delete(uri);
      done();
    };
    const uri = this.#add((message, options) => delivery.reply(message, options).then(release));
    return { uri, answered, release };
  }

  async send(uri: string, message: Message, options: CallOptions): Promise<void> {
    const send = this.#senders.get(uri);
    if (send === undefined) {
      throw new CommunicationError(
        "CONNECTION_LOST",
        "The connection to the anonymous sender is no longer available. Reply before its session ends or, over request-reply, reply once before the handler returns.",
      );
    }
    message.headers.to = undefined;
    return send(message, options);
  }

  #add(send: Send): string {
    const uri = PREFIX + randomUUID();
    this.#senders.set(uri, send);
    return uri;
  }
}
