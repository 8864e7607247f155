import type { CallOptions } from "../channel/deadline.ts";
import type { RequestContext } from "../channel/shapes.ts";
import { reportAsLoss, toError } from "../errors.ts";
import type { Message } from "../message/message.ts";
import type { Connection, PeerConnection } from "./connection.ts";

const DONE = Promise.resolve();

/** A message that a {@link Connection} has received, and the way to answer it. */
export class Incoming<C extends Connection = Connection> {
  readonly message: Message;
  readonly connection: C;
  /** Present on the request-reply shapes. */
  readonly request: RequestContext | undefined;
  /** Whether it came while this side was closing, and none of this side's requests can depend on it. */
  readonly late: boolean;

  constructor(message: Message, connection: C, request: RequestContext | undefined, late: boolean) {
    this.message = message;
    this.connection = connection;
    this.request = request;
    this.late = late;
  }

  /** Fires when no answer can reach the sender any more. */
  get signal(): AbortSignal {
    return (this.request ?? this.connection).signal;
  }

  /** What `signal` would say, at less cost. */
  get gone(): boolean {
    return this.request?.gone === true || this.connection.hasEnded;
  }

  /** Answers on the request's context, or sends on a duplex channel. With no message, it says "accepted". */
  reply(message?: Message, options?: CallOptions): Promise<void> {
    if (this.request) return this.request.reply(message, options);
    return message && this.connection.isDuplex ? this.connection.channel.send(message, options) : DONE;
  }
}

/** A received message, on a channel of any shape. */
export interface Delivery {
  readonly message: Message;
  readonly connection: PeerConnection;
  /** Present on the request-reply shapes. A request that its handler leaves unanswered is accepted with no reply. */
  readonly request: RequestContext | undefined;
  /** Answers on the request's context, or sends on a duplex channel. With no message, it says "accepted". */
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
