import type { OperationDescription } from "@indigojs/contract";
import {
  AbortError,
  addressingFault,
  type ByteStream,
  CommunicationError,
  type Dialog,
  DialogError,
  EndpointAddress,
  FaultError,
  type Message,
  mustUnderstandFault,
  type ReceiveContext,
  StateError,
  TimeoutError,
  toError,
  uniqueId,
} from "@indigojs/core";
import type { Call, Pipeline } from "../behaviors.ts";
import type { Conversation, Incoming, Receiver } from "../conversation.ts";
import type { ErrorHook } from "../error-hook.ts";
import { deserializationFault, faultReply, internalFault } from "../faults.ts";
import { headersNotUnderstood } from "../invoker.ts";
import { checkMethods } from "../service.ts";
import { messageWithStreams, streamOf } from "../streaming.ts";
import { refusedTransaction } from "../transactions.ts";
import { CallContext } from "./context.ts";
import type { Instances, Turn } from "./instances.ts";
import { OperationTable } from "./operation-table.ts";

/** An operation that can be dispatched to. */
export interface DispatchEntry {
  readonly operation: OperationDescription;
  readonly pipeline: Pipeline;
  readonly instances: Instances;
  /** Gives the proxy through which a call's code reaches its client. */
  readonly callback: (context: CallContext) => unknown;
}

/** How a dispatcher behaves. */
export interface DispatcherOptions {
  readonly onError: ErrorHook;
  readonly includeExceptionDetail: boolean;
  /** Whether streams flow through its stack. */
  readonly streamed: boolean;
  /** Whether a message's `To` means this endpoint. */
  readonly accepts?: ((to: string) => boolean) | undefined;
}

interface SessionState {
  initiated: boolean;
  terminated: boolean;
  /** Present while an earlier call waits to start. Later ones queue behind it, so that calls start in order. */
  admission: Promise<unknown> | undefined;
}

/** Turns received messages into calls of an instance's methods, and their outcomes into replies. */
export class Dispatcher implements Receiver {
  readonly #table: OperationTable<DispatchEntry>;
  readonly #options: DispatcherOptions;
  readonly #sessions = new WeakMap<Conversation, SessionState>();

  constructor(entries: readonly DispatchEntry[], options: DispatcherOptions) {
    this.#table = new OperationTable(entries);
    this.#options = options;
  }

  expectsReply(message: Message): boolean {
    const entry = this.#table.find(message);
    return entry === undefined || entry.operation.reply !== undefined;
  }

  report(error: Error): void {
    this.#options.onError(error, { source: "channel" });
  }

  receive(incoming: Incoming, conversation: Conversation, refuse?: string): Promise<void> {
    const entry = this.#table.find(incoming.message);
    const { durable } = conversation;
    if (durable) return this.#consume(durable, incoming, conversation, entry, refuse);
    const queued = conversation.queued(incoming.message);
    if (queued) return this.#dequeue(queued, incoming, conversation, entry);
    const upload = streamOf(incoming.message);
    const handled = this.#dispatch(incoming, conversation, entry, refuse);
    return upload
      ? handled.then(() => upload.cancel(new StateError("The call has ended, so its stream cannot be read.")))
      : handled;
  }

  /** Dispatches a queue's message, and only then settles it. One that cannot be admitted is not tried again. */
  async #dequeue(
    queued: ReceiveContext,
    incoming: Incoming,
    conversation: Conversation,
    entry: DispatchEntry | undefined,
  ): Promise<void> {
    const { inbox, queue, id } = queued;
    let admitted = false;
    try {
      const state = this.#stateOf(conversation);
      const input = this.#admit(incoming.message, entry, state, undefined);
      admitted = true;
      // A message with no id cannot be known again, but its operation still needs the inbox's transaction.
      if (inbox)
        await inbox.once(queue, id ?? uniqueId(), () =>
          this.#run(incoming, conversation, entry as DispatchEntry, state, input),
        );
      else await this.#run(incoming, conversation, entry as DispatchEntry, state, input);
      queued.complete();
    } catch (thrown) {
      const error = toError(thrown);
      const refused = !admitted && error instanceof FaultError;
      this.#options.onError(error, { source: refused ? "request" : "service", operation: entry?.operation });
      if (refused) queued.reject(error);
      else queued.abandon(error);
    }
  }

  /** Dispatches within the dialog's transaction. A call that fails is undone, and then answered or tried again. */
  #consume(
    dialog: Dialog,
    incoming: Incoming,
    conversation: Conversation,
    entry: DispatchEntry | undefined,
    refuse: string | undefined,
  ): Promise<void> {
    const { message } = incoming;
    const dispatch = (): Promise<void> => this.#dispatch(incoming, conversation, entry, refuse);
    if (entry?.operation.reply)
      return dialog.handle(message, dispatch, (error) =>
        this.#send(incoming, this.#failure(message, error, entry), entry),
      );
    if (entry === undefined) return dialog.handle(message, dispatch);
    const handled = dialog.handle(message, () =>
      dispatch().catch((thrown) => {
        this.#failure(message, toError(thrown), entry);
        throw thrown;
      }),
    );
    // The message is in the store, so its sender need not wait for its turn.
    void this.#send(incoming, undefined, entry);
    return handled;
  }

  #dispatch(
    incoming: Incoming,
    conversation: Conversation,
    entry: DispatchEntry | undefined,
    refuse: string | undefined,
  ): Promise<void> {
    const { message } = incoming;
    const state = this.#stateOf(conversation);
    let input: unknown;
    try {
      input = this.#admit(message, entry, state, refuse);
    } catch (thrown) {
      const error = toError(thrown);
      const operation = entry?.operation;
      // A stored message whose sender cannot be told is set aside, and not dropped.
      if (conversation.durable && (operation ? !operation.reply : message.headers.messageId === undefined))
        return Promise.reject(error);
      this.#options.onError(error, { source: error instanceof FaultError ? "request" : "service", operation });
      const fault = error instanceof FaultError ? error : internalFault(error, this.#options.includeExceptionDetail);
      // As in WCF, a one-way caller is told nothing once its message has reached an operation.
      return this.#send(
        incoming,
        operation && !operation.reply ? undefined : faultReply(message, fault, operation),
        entry,
      );
    }
    return this.#run(incoming, conversation, entry as DispatchEntry, state, input);
  }

  #stateOf(conversation: Conversation): SessionState | undefined {
    if (!conversation.hasSession) return undefined;
    let state = this.#sessions.get(conversation);
    if (state === undefined) {
      state = { initiated: conversation.dialog?.resumed ?? false, terminated: false, admission: undefined };
      this.#sessions.set(conversation, state);
    }
    return state;
  }

  /** Checks that a message may be processed, and reads its input. */
  #admit(
    message: Message,
    entry: DispatchEntry | undefined,
    state: SessionState | undefined,
    refuse: string | undefined,
  ): unknown {
    const { version, headers } = message;
    if (headers.to !== undefined && this.#options.accepts?.(headers.to) === false) {
      throw addressingFault(
        version,
        "DestinationUnreachable",
        `The message is addressed to ${headers.to}, which is not this endpoint. Check that both sides have the same address.`,
      );
    }
    if (entry === undefined) {
      throw addressingFault(
        version,
        "ActionNotSupported",
        `No operation here has the action "${headers.action ?? ""}". Check that both sides have the same contract and binding.`,
      );
    }
    const { operation, pipeline } = entry;
    if (refuse)
      throw addressingFault(version, "EndpointUnavailable", `${refuse}, so ${operation.name} was not called.`);
    if (state?.terminated)
      throw new FaultError(`${operation.name} was not called, because an earlier call has terminated the session.`);
    if (state && !state.initiated && !operation.initiating)
      throw new FaultError(`${operation.name} cannot be the first call of a session.`);
    pipeline.incoming(message);
    const unknown = headersNotUnderstood(message, operation.request);
    if (unknown.length > 0) throw refusedTransaction(unknown, operation) ?? mustUnderstandFault(version, unknown);
    let input: unknown;
    try {
      input = operation.request.fromMessage(message);
    } catch (thrown) {
      throw deserializationFault(toError(thrown));
    }
    if (state) {
      state.initiated = true;
      state.terminated = operation.terminating;
    }
    return input;
  }

  async #run(
    incoming: Incoming,
    conversation: Conversation,
    entry: DispatchEntry,
    state: SessionState | undefined,
    input: unknown,
  ): Promise<void> {
    const { operation, pipeline, instances } = entry;
    const context = new CallContext(operation, incoming, conversation, entry.callback);
    const format = operation.reply;
    // The answer to a one-way call ends its exchange, so it must wait for a stream to be read.
    const late = format !== undefined || incoming.message.body.isStreamed;
    let sent = late || conversation.durable ? undefined : this.#send(incoming, undefined, entry);
    let download: ByteStream | undefined;
    let turn: Turn | undefined;
    let reply: Message | undefined;
    try {
      const entering = state?.admission
        ? state.admission.then(() => instances.enter(context))
        : instances.enter(context);
      turn = entering instanceof Promise ? await this.#queue(entering, state) : entering;
      const { instance } = turn;
      let result = turn.run(() => {
        if (!pipeline.intercepts) return callMethod(instance, input, context);
        const call: Call = { direction: "incoming", operation, input, context };
        return pipeline.intercept(call, () => callMethod(instance, call.input, context));
      });
      if (typeof (result as PromiseLike<unknown> | undefined)?.then === "function") result = await result;
      if (format) {
        const sender = this.#options.streamed
          ? {
              sends: (message: Message) => {
                download = streamOf(message);
              },
            }
          : undefined;
        reply = incoming.message.addressReply(
          format.buffer ? await messageWithStreams(format, result, sender) : format.toMessage(result),
        );
        reply.headers.messageId = undefined;
        reply.headers.replyTo = undefined;
        if (operation.replyAction !== "*") reply.headers.action = operation.replyAction;
      }
    } catch (thrown) {
      if (conversation.durable || conversation.queued(incoming.message)) {
        if (state) state.terminated = false;
        await turn?.end();
        throw thrown;
      }
      reply = this.#failure(incoming.message, toError(thrown), entry);
    }
    // The reply is encoded while the instance is still held. A client that is slow to read it holds nothing.
    if (late) sent = this.#send(incoming, reply, entry, context);
    if (download) {
      // The instance's code is still at work, giving the stream.
      await sent;
      download.cancel();
    }
    const ending = turn?.end();
    if (operation.terminating) conversation.session?.close();
    await sent;
    if (ending) await ending;
  }

  #queue(entering: Promise<Turn>, state: SessionState | undefined): Promise<Turn> {
    if (state) {
      const passed = (): void => {
        if (state.admission === admission) state.admission = undefined;
      };
      // Two steps behind `entering`, so that this call has started before the next one can.
      const admission: Promise<unknown> = entering.then(() => undefined).then(passed, passed);
      state.admission = admission;
    }
    return entering;
  }

  #failure(request: Message, error: Error, { operation, pipeline }: DispatchEntry): Message | undefined {
    const { onError, includeExceptionDetail } = this.#options;
    if (error === streamOf(request)?.failure) {
      onError(error, { source: "request", operation });
      return operation.reply && request.createFault(deserializationFault(error));
    }
    if (!(error instanceof FaultError && operation.reply)) onError(error, { source: "service", operation });
    if (!operation.reply) return undefined;
    try {
      const fault = pipeline.faultFor(error) ?? (error instanceof FaultError ? error : undefined);
      if (fault) return faultReply(request, fault, operation);
    } catch (thrown) {
      onError(toError(thrown), { source: "service", operation });
    }
    return request.createFault(internalFault(error, includeExceptionDetail));
  }

  /** Sends a reply, or an internal fault when the reply cannot be made. It never rejects. */
  async #send(
    incoming: Incoming,
    reply: Message | undefined,
    entry: DispatchEntry | undefined,
    context?: CallContext,
  ): Promise<void> {
    const { onError, includeExceptionDetail } = this.#options;
    const operation = entry?.operation;
    let sending = false;
    try {
      if (reply) {
        context?.addReplyHeadersTo(reply);
        entry?.pipeline.outgoing(reply);
      }
      sending = true;
      await incoming.reply(reply?.headers.to === NOWHERE ? undefined : reply);
    } catch (thrown) {
      const error = toError(thrown);
      const gone =
        sending &&
        [CommunicationError, DialogError, StateError, TimeoutError, AbortError].some((type) => error instanceof type);
      // A reply whose stream has failed is cut off, and nothing can follow it.
      const cut = sending && error === streamOf(reply)?.failure;
      const ours = cut ? error !== streamOf(incoming.message)?.failure : !gone;
      onError(error, { source: ours ? "service" : "channel", operation });
      if (gone || cut) return;
      const fault = incoming.message.createFault(internalFault(error, includeExceptionDetail));
      await incoming.reply(fault).catch((second) => onError(toError(second), { source: "channel", operation }));
    }
  }
}

const NOWHERE = EndpointAddress.none.uri;

function callMethod(instance: object, input: unknown, context: CallContext): unknown {
  const { operation } = context;
  const method = (instance as Record<string, unknown>)[operation.key];
  if (typeof method !== "function") checkMethods(instance, [operation], "The instance that the service's factory made");
  return (method as (input: unknown, context: CallContext) => unknown).call(instance, input, context);
}
