import type { EndpointAddress } from "../message/address.ts";
import type { Message } from "../message/message.ts";
import type { CallOptions } from "./deadline.ts";
import type { CommunicationObject } from "./life-cycle.ts";

/** Every pattern of exchange that a channel can have. */
export const SHAPES = [
  "one-way",
  "request-reply",
  "duplex",
  "one-way-session",
  "request-reply-session",
  "duplex-session",
] as const;

/** A pattern of exchange. In a session, messages belong together and arrive in order. */
export type Shape = (typeof SHAPES)[number];

/** A channel that sends. */
export interface OutputChannel extends CommunicationObject {
  /** Resolves when the layer below has taken the message. Messages go out in the order of the calls. */
  send(message: Message, options?: CallOptions): Promise<void>;
}

/** A channel that receives. A consumer that stops reading stops the sender. */
export interface InputChannel extends CommunicationObject, AsyncIterable<Message> {
  /** The next message, or `undefined` when no more will come. It waits without limit unless the options give one. */
  receive(options?: CallOptions): Promise<Message | undefined>;
}

/** A channel that sends requests. Many may be under way at once. */
export interface RequestChannel extends CommunicationObject {
  /** Gives the reply, which may carry a fault, or `undefined` when the request was accepted with none. */
  request(message: Message, options?: CallOptions): Promise<Message | undefined>;
}

/** A received request, and the way to answer it. Call `reply` or `abort`, once. */
export interface RequestContext {
  readonly message: Message;
  /** Fires when the requester has gone away unanswered. It is made on first use. */
  readonly signal: AbortSignal;
  /** What `signal.aborted` would say, at less cost. A host does not start a call whose requester has gone. */
  readonly gone?: boolean | undefined;
  /** Sends the reply, or with no message says "accepted". If the message cannot be encoded, it may be called again. */
  reply(message?: Message, options?: CallOptions): Promise<void>;
  /** Fails the request with no reply. */
  abort(reason?: Error): void;
}

/** A channel that receives requests. */
export interface ReplyChannel extends CommunicationObject, AsyncIterable<RequestContext> {
  /** The next request, or `undefined` when no more will come. */
  receive(options?: CallOptions): Promise<RequestContext | undefined>;
}

/** A channel that sends and receives freely. */
export interface DuplexChannel extends InputChannel, OutputChannel {
  /** Where the peer must send to reach this side, when that is not the connection itself. */
  readonly localAddress?: EndpointAddress | undefined;
}

/** What a channel of a session shape adds. */
export interface SessionChannel {
  readonly sessionId: string;
}

/**
 * A two-way session. `close` says that this side is done, and waits until the peer is. The peer's end lies behind its
 * messages, so go on receiving while it closes.
 */
export interface DuplexSessionChannel extends DuplexChannel, SessionChannel {
  /** Tells the peer that no more will be sent. Receiving goes on. */
  doneSending(options?: CallOptions): Promise<void>;
}

/** The channel that a factory makes for each shape. */
export interface ClientChannels {
  "one-way": OutputChannel;
  "request-reply": RequestChannel;
  duplex: DuplexChannel;
  "one-way-session": OutputChannel & SessionChannel;
  "request-reply-session": RequestChannel & SessionChannel;
  "duplex-session": DuplexSessionChannel;
}

/** The channel that a listener yields for each shape. */
export interface ServiceChannels {
  "one-way": InputChannel;
  "request-reply": ReplyChannel;
  duplex: DuplexChannel;
  "one-way-session": InputChannel & SessionChannel;
  "request-reply-session": ReplyChannel & SessionChannel;
  "duplex-session": DuplexSessionChannel;
}

/** The client's side of a stack. Closing it closes the channels that it made. */
export interface ChannelFactory<C> extends CommunicationObject {
  /**
   * Makes a channel, which the caller opens.
   *
   * @param to The logical address. It goes into each message that has no `To` of its own.
   * @param via Where to connect, when that is not `to`.
   */
  createChannel(to: EndpointAddress | string, via?: string): C;
}

/**
 * The service's side of a stack. It yields a channel for each session, or just one when the shape has no sessions.
 * The consumer opens each. Closing the listener stops new sessions and leaves those that it has yielded to their
 * owner; aborting it ends them, also after it has closed.
 */
export interface ChannelListener<C> extends CommunicationObject, AsyncIterable<C> {
  /** The address. Once the listener is open, it has the real port in place of 0. */
  readonly uri: URL;
  /** The next channel, or `undefined` when the listener has closed. */
  accept(options?: CallOptions): Promise<C | undefined>;
}

/** Whether channels of this shape carry a session. */
export function isSessionShape(shape: Shape): boolean {
  return shape.endsWith("-session");
}
