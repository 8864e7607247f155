import type {
  CallbacksOf,
  Operation,
  OperationDescription,
  Operations,
  OperationsOf,
  ServiceContract,
  ValueOf,
} from "@indigojs/contract";
import type { CallerIdentity, CallOptions, Message, MessageHeader, Properties } from "@indigojs/core";
import type { Dialog } from "@indigojs/core/dialogs";
import type { XmlElement } from "@indigojs/xml";

/** What can be said about one outgoing call. */
export interface InvokeOptions extends CallOptions {
  /** More SOAP headers for the request. */
  readonly headers?: Iterable<MessageHeader | XmlElement> | undefined;
  /** Values for the elements of the stack, such as HTTP headers. */
  readonly properties?: Properties | undefined;
  /** Sees the reply, with its headers, before it is read. */
  readonly onReply?: ((reply: Message) => unknown) | undefined;
}

/** The value of an operation's request or reply. */
export type Part<Op extends Operation, P extends "request" | "reply", Side extends "out" | "in"> = ValueOf<
  NonNullable<Op["~operation"]>[P],
  Side
>;

/** The method that calls an operation. An input with no required member may be left out. */
export type Method<Op extends Operation> =
  Record<never, never> extends Part<Op, "request", "in">
    ? (input?: Part<Op, "request", "in">, options?: InvokeOptions) => Promise<Part<Op, "reply", "out">>
    : (input: Part<Op, "request", "in">, options?: InvokeOptions) => Promise<Part<Op, "reply", "out">>;

/** A method for each operation. */
export type Methods<Ops extends Operations> = { readonly [K in keyof Ops]: Method<Ops[K]> };

/** The function that carries out an operation. One with no result may return anything. */
export type Handler<Op extends Operation, Callback = unknown> = (
  input: Part<Op, "request", "out">,
  context: OperationContext<Callback>,
) => void extends Part<Op, "reply", "in"> ? unknown : Part<Op, "reply", "in"> | Promise<Part<Op, "reply", "in">>;

/** What implements a contract: a method for each operation. */
export type Implementation<C extends ServiceContract> = C extends ServiceContract
  ? { [K in keyof OperationsOf<C>]: Handler<OperationsOf<C>[K], CallbackProxy<C>> }
  : never;

/** What a service calls its client through. */
export type CallbackProxy<C extends ServiceContract> = Methods<CallbacksOf<C>>;

/** What implements a contract's callbacks, on the client. */
export type CallbackHandlers<C extends ServiceContract> = {
  [K in keyof CallbacksOf<C>]: Handler<CallbacksOf<C>[K], undefined>;
};

/** A session, as one of its sides sees it. */
export interface Session {
  readonly id: string;
  /** Present when the binding has a reliable session. */
  readonly dialog: Dialog | undefined;
  /** Resolves when the peer has said that it will send no more, or the session has ended. */
  readonly doneReceiving: Promise<void>;
  /** Resolves when the session is over: with the cause, unless it ended in good order. It never rejects. */
  readonly ended: Promise<Error | undefined>;
  /** Tells the peer that no more will be sent, once the calls under way have been answered. Receiving goes on. */
  doneSending(): void;
  /** Ends the session in good order, once the calls under way have been answered. */
  close(): void;
  abort(reason?: Error): void;
}

/** What an operation can know about its call. */
export interface OperationContext<Callback = unknown> {
  readonly operation: OperationDescription;
  /** The request, with its headers and properties. */
  readonly message: Message;
  /** Absent when the stack has no sessions, as is `session`. */
  readonly sessionId: string | undefined;
  readonly session: Session | undefined;
  /** Present when the binding has a reliable session. */
  readonly dialog: Dialog | undefined;
  /** Calls the client. It is the same object for a whole session, and may be kept. */
  readonly callback: Callback;
  /** The caller, when a security element has proved who it is. */
  readonly identity: CallerIdentity | undefined;
  /** Fires when the caller can no longer be answered. It is made on first use. */
  readonly signal: AbortSignal;
  /** Headers to add to the reply. */
  readonly replyHeaders: (MessageHeader | XmlElement)[];
  /** Values for the elements that send the reply or the fault: `replyProperties.set(httpHeaders, { … })`. */
  readonly replyProperties: Properties;
}
