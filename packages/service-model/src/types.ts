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

/** The options for one call, passed as the second argument of a client's method. */
export interface InvokeOptions extends CallOptions {
  /** Extra SOAP headers to add to the request. */
  readonly headers?: Iterable<MessageHeader | XmlElement> | undefined;
  /** Message properties for the binding's elements, such as HTTP headers. */
  readonly properties?: Properties | undefined;
  /** Called with the reply message, including its headers, before it is deserialized. */
  readonly onReply?: ((reply: Message) => unknown) | undefined;
}

/** The value type of an operation's request or reply. */
export type Part<Op extends Operation, P extends "request" | "reply", Side extends "out" | "in"> = ValueOf<
  NonNullable<Op["~operation"]>[P],
  Side
>;

/** The client method for an operation. The input can be omitted if it has no required members. */
export type Method<Op extends Operation> =
  Record<never, never> extends Part<Op, "request", "in">
    ? (input?: Part<Op, "request", "in">, options?: InvokeOptions) => Promise<Part<Op, "reply", "out">>
    : (input: Part<Op, "request", "in">, options?: InvokeOptions) => Promise<Part<Op, "reply", "out">>;

/** A method for each operation. */
export type Methods<Ops extends Operations> = { readonly [K in keyof Ops]: Method<Ops[K]> };

/** The function that implements an operation. If the operation has no result, the return value is ignored. */
export type Handler<Op extends Operation, Callback = unknown> = (
  input: Part<Op, "request", "out">,
  context: OperationContext<Callback>,
) => void extends Part<Op, "reply", "in"> ? unknown : Part<Op, "reply", "in"> | Promise<Part<Op, "reply", "in">>;

/** The type of an object that implements a contract, with one method for each operation. */
export type Implementation<C extends ServiceContract> = C extends ServiceContract
  ? { [K in keyof OperationsOf<C>]: Handler<OperationsOf<C>[K], CallbackProxy<C>> }
  : never;

/** The proxy through which a service calls its client back. */
export type CallbackProxy<C extends ServiceContract> = Methods<CallbacksOf<C>>;

/** The type of the client's object that implements a contract's callbacks. */
export type CallbackHandlers<C extends ServiceContract> = {
  [K in keyof CallbacksOf<C>]: Handler<CallbacksOf<C>[K], undefined>;
};

/** One side of a session between a client and a service. */
export interface Session {
  readonly id: string;
  /** The session's dialog, if the binding has a reliable session. */
  readonly dialog: Dialog | undefined;
  /** Resolves when the peer has finished sending, or the session has ended. */
  readonly doneReceiving: Promise<void>;
  /** Resolves when the session ends: with the error, or with `undefined` after a normal close. It never rejects. */
  readonly ended: Promise<Error | undefined>;
  /**
   * Waits until the calls in progress are answered, then tells the peer that this side has finished sending. Messages
   * can still be received.
   */
  doneSending(): void;
  /** Closes the session gracefully, after the calls in progress have been answered. */
  close(): void;
  abort(reason?: Error): void;
}

/** Information about the current call, passed as the second argument of an operation's handler. */
export interface OperationContext<Callback = unknown> {
  /** The operation that is being called. */
  readonly operation: OperationDescription;
  /** The request, with its headers and properties. */
  readonly message: Message;
  /** The session's id. Like `session`, it is `undefined` if the binding has no sessions. */
  readonly sessionId: string | undefined;
  /** The call's session, or `undefined` if the binding has no sessions. */
  readonly session: Session | undefined;
  /** The call's dialog, if the binding has a reliable session. */
  readonly dialog: Dialog | undefined;
  /** The proxy for calling the client back. It is the same object for the whole session, so you can store it. */
  readonly callback: Callback;
  /** The caller's identity, if the binding's security has authenticated the caller. */
  readonly identity: CallerIdentity | undefined;
  /** Aborted when a reply can no longer reach the caller. The signal is created on first access. */
  readonly signal: AbortSignal;
  /** Headers to add to the reply. */
  readonly replyHeaders: (MessageHeader | XmlElement)[];
  /** Message properties for the reply or the fault, such as `replyProperties.set(httpHeaders, { … })`. */
  readonly replyProperties: Properties;
}
