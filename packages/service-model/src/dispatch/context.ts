import type { OperationDescription } from "@indigojs/contract";
import { type CallerIdentity, callerIdentity, type Message, type MessageHeader, Properties } from "@indigojs/core";
import type { Dialog } from "@indigojs/core/dialogs";
import type { XmlElement } from "@indigojs/xml";
import type { Conversation, IncomingCall } from "../conversation.ts";
import type { OperationContext, Session } from "../types.ts";

/** Nearly all of it is worked out on demand, since most operations never look. */
export class CallContext implements OperationContext {
  readonly operation: OperationDescription;
  readonly message: Message;
  readonly conversation: Conversation;
  readonly #incoming: IncomingCall;
  readonly #callback: (context: CallContext) => unknown;
  #replyProperties: Properties | undefined;
  #replyHeaders: (MessageHeader | XmlElement)[] | undefined;

  constructor(operation: OperationDescription, incoming: IncomingCall, callback: (context: CallContext) => unknown) {
    this.operation = operation;
    this.message = incoming.message;
    this.conversation = incoming.connection;
    this.#incoming = incoming;
    this.#callback = callback;
  }

  get sessionId(): string | undefined {
    return this.session?.id;
  }

  get session(): Session | undefined {
    return this.conversation.session;
  }

  get dialog(): Dialog | undefined {
    return this.conversation.dialog;
  }

  get callback(): unknown {
    return this.#callback(this);
  }

  get identity(): CallerIdentity | undefined {
    return this.message.properties.get(callerIdentity);
  }

  get signal(): AbortSignal {
    return this.#incoming.signal;
  }

  get replyHeaders(): (MessageHeader | XmlElement)[] {
    this.#replyHeaders ??= [];
    return this.#replyHeaders;
  }

  get replyProperties(): Properties {
    this.#replyProperties ??= new Properties();
    return this.#replyProperties;
  }

  addReplyHeadersTo(reply: Message): void {
    if (this.#replyProperties) reply.properties.assign(this.#replyProperties);
    if (this.#replyHeaders) for (const header of this.#replyHeaders) reply.headers.add(header);
  }
}
