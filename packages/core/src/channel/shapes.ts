import type { EndpointAddress } from "../message/address.ts";
import type { Message } from "../message/message.ts";
import type { CallOptions } from "./deadline.ts";
import type { CommunicationObject } from "./life-cycle.ts";

/** All the channel shapes. */
export const SHAPES = [
  "one-way",
  "request-reply",
  "duplex",
  "one-way-session",
  "request-reply-session",
  "duplex-session",
] as const;

/** A channel shape, or message exchange pattern. In a session shape, messages are related and arrive in order. */
export type Shape = (typeof SHAPES)[number];

/** A channel that sends. */
export interface OutputChannel extends CommunicationObject {
  /** Resolves when the layer below has accepted the message. Messages are sent in the order of the calls. */
  send(message: Message, options?: CallOptions): Promise<void>;
}

/** A channel that receives. If the consumer stops reading, back-pressure stops the sender. */
export interface InputChannel extends CommunicationObject, AsyncIterable<Message> {
  /** Resolves with the next message, or with `undefined` at the end. There is no timeout unless the options set one. */
  receive(options?: CallOptions): Promise<Message | undefined>;
}

/** A channel that sends requests. Many can be in progress at once. */
export interface RequestChannel extends CommunicationObject {
  /** Resolves with the reply, which can be a fault, or with `undefined` if the request was accepted without a reply. */
  request(message: Message, options?: CallOptions): Promise<Message | undefined>;
}

/** A received request. Call either `reply` or `abort`, once. */
export interface RequestContext {
  readonly message: Message;
  /** Aborted if the requester disconnects before the reply. The signal is created on first access. */
  readonly signal: AbortSignal;
  /** A cheaper equivalent of `signal.aborted`. A host does not start a call whose requester has disconnected. */
  readonly gone?: boolean | undefined;
  /**
   * Sends the reply, or just acknowledges the request if `message` is omitted. You can call it again if encoding fails.
   */
  reply(message?: Message, options?: CallOptions): Promise<void>;
  /** Fails the request with no reply. */
  abort(reason?: Error): void;
}

/** A channel that receives requests. */
export interface ReplyChannel extends CommunicationObject, AsyncIterable<RequestContext> {
  /** Resolves with the next request, or with `undefined` at the end. */
  receive(options?: CallOptions): Promise<RequestContext | undefined>;
}

/** A channel that sends and receives independently. */
export interface DuplexChannel extends InputChannel, OutputChannel {
  /** The address at which the peer reaches this side, if it does not use the same connection. */
  readonly localAddress?: EndpointAddress | undefined;
}

/** The extra members of a channel that has a session. */
export interface SessionChannel {
  readonly sessionId: string;
}

/**
 * A two-way session. `close` tells the peer that this side has finished, and waits for the peer to finish too. The
 * peer's end marker follows its messages, so keep receiving while the channel closes.
 */
export interface DuplexSessionChannel extends DuplexChannel, SessionChannel {
  /** Tells the peer that this side has finished sending. Messages can still be received. */
  doneSending(options?: CallOptions): Promise<void>;
}

/** Maps each shape to the type of channel that a factory creates. */
export interface ClientChannels {
  "one-way": OutputChannel;
  "request-reply": RequestChannel;
  duplex: DuplexChannel;
  "one-way-session": OutputChannel & SessionChannel;
  "request-reply-session": RequestChannel & SessionChannel;
  "duplex-session": DuplexSessionChannel;
}

/** Maps each shape to the type of channel that a listener accepts. */
export interface ServiceChannels {
  "one-way": InputChannel;
  "request-reply": ReplyChannel;
  duplex: DuplexChannel;
  "one-way-session": InputChannel & SessionChannel;
  "request-reply-session": ReplyChannel & SessionChannel;
  "duplex-session": DuplexSessionChannel;
}

/** Creates a binding's client channels. Closing the factory closes its channels. */
export interface ChannelFactory<C> extends CommunicationObject {
  /**
   * Creates a channel. The caller must open it.
   *
   * @param to The logical address. It goes into each message that has no `To` of its own.
   * @param via The physical address to connect to, if it differs from `to`.
   */
  createChannel(to: EndpointAddress | string, via?: string): C;
}

/**
 * Accepts a binding's service channels: one for each session, or a single channel if the shape has no sessions. The
 * consumer must open each one.
 *
 * Closing the listener stops new sessions and leaves accepted channels open. Aborting it ends them too, even after it
 * has closed.
 */
export interface ChannelListener<C> extends CommunicationObject, AsyncIterable<C> {
  /** The listen address. Once the listener is open, port 0 is replaced by the actual port. */
  readonly uri: URL;
  /** Resolves with the next channel, or with `undefined` once the listener has closed. */
  accept(options?: CallOptions): Promise<C | undefined>;
}

/** Whether channels of this shape carry a session. */
export function isSessionShape(shape: Shape): boolean {
  return shape.endsWith("-session");
}
