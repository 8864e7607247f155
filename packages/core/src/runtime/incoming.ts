import type { CallOptions } from "../channel/deadline.ts";
import type { RequestContext } from "../channel/shapes.ts";
import { reportAsLoss, toError } from "../errors.ts";
import type { Message } from "../message/message.ts";
import type { Connection, PeerConnection } from "./connection.ts";

const DONE = Promise.resolve();

/** A message that a {@link Connection} has received, with the means to reply to it. */
export class Incoming<C extends Connection = Connection> {
  readonly message: Message;
  readonly connection: C;
  /** The request context. Set only for the request-reply shapes. */
  readonly request: RequestContext | undefined;
  /** Whether it arrived while this side was closing, and none of this side's requests can depend on it. */
  readonly late: boolean;

  constructor(message: Message, connection: C, request: RequestContext | undefined, late: boolean) {
    this.message = message;
    this.connection = connection;
    this.request = request;
    this.late = late;
  }

  /** Aborted when a reply can no longer reach the sender. */
  get signal(): AbortSignal {
    return (this.request ?? this.connection).signal;
  }

  /** A cheaper equivalent of `signal.aborted`. */
  get gone(): boolean {
    return this.request?.gone === true || this.connection.hasEnded;
  }

  /** Replies through the request context or the duplex channel. With no message, it just acknowledges the request. */
  reply(message?: Message, options?: CallOptions): Promise<void> {
    if (this.request) return this.request.reply(message, options);
    return message && this.connection.isDuplex ? this.connection.channel.send(message, options) : DONE;
  }
}

/** A received message, on a channel of any shape. */
export interface Delivery {
  readonly message: Message;
  readonly connection: PeerConnection;
  /**
   * The request context, for the request-reply shapes. If the handler does not reply, the request is just acknowledged.
   */
  readonly request: RequestContext | undefined;
  /** Replies through the request context or the duplex channel. With no message, it just acknowledges the request. */
  reply(message?: Message, options?: CallOptions): Promise<void>;
}

/** Hands a message to a handler that need not answer it, and that may fail. It never rejects. */
export async function deliver(
  { message, connection, request }: Incoming,
  handle: (delivery: Delivery) => Promise<void> | void,
  onError: (error: Error) => void,
): Promise<void> {
  let answered = false;
  const reply = async (answer?: Message, options?: CallOptions): Promise<void> => {
    if (request === undefined) return answer && connection.isDuplex ? connection.send(answer, options) : undefined;
    if (answered && answer === undefined) return;
    const earlier = answered;
    answered = true;
    await request.reply(answer, options).catch((thrown) => {
      answered = earlier;
      throw thrown;
    });
  };
  try {
    await handle({ message, connection, request, reply });
    if (request?.gone && !answered) request.abort();
    else if (request) await reply();
  } catch (thrown) {
    const error = toError(thrown);
    if (!answered) request?.abort(error);
    onError(request ? error : reportAsLoss(error));
  }
}
