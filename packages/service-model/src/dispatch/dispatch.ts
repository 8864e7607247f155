import { copyValue, type OperationDescription, onlyMembers } from "@indigojs/contract";
import {
  AbortError,
  addressingFault,
  type ByteStream,
  CommunicationError,
  checkSameCopy,
  EndpointAddress,
  FaultError,
  isThenable,
  type Message,
  mustUnderstandFault,
  reportAsLoss,
  StateError,
  TimeoutError,
  Turnstile,
  toError,
} from "@indigojs/core";
import { DialogError, type Handling } from "@indigojs/core/dialogs";
import type { Call, Pipeline } from "../behaviors.ts";
import type { IncomingCall } from "../conversation.ts";
import type { ErrorHook } from "../error-hook.ts";
import { deserializationFault, faultReply, internalFault } from "../faults.ts";
import { headersNotUnderstood } from "../invoker.ts";
import { checkMethods } from "../service.ts";
import { messageWithStreams, streamOf } from "../streaming.ts";
import { refusedTransaction } from "../transactions.ts";
import { CallContext } from "./context.ts";
import type { Instances, Turn } from "./instances.ts";

/** An operation that can be dispatched to. */
export interface DispatchEntry {
  readonly operation: OperationDescription;
  readonly pipeline: Pipeline;
  readonly instances: Instances;
  /** Whether results lose the properties that their contract lacks. */
  readonly trims?: boolean | undefined;
  /** Returns the proxy through which an operation calls its client back. */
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

/** What the calls of one session share. */
export interface SessionState {
  initiated: boolean;
  terminated: boolean;
  /** Present while an earlier call waits to start. Later ones queue behind it, so that calls start in order. */
  admission: Promise<unknown> | undefined;
  /** Whether the contract has one-way operations. */
  readonly hasOneWay: boolean;
  oneWaysWaiting: number;
  /** These keep the calls in order past async inspectors, and past async guards. */
  inspection?: Turnstile;
  guarding?: Turnstile;
}

const NOWHERE = EndpointAddress.none.uri;
const DONE = Promise.resolve();

/** Turns one received message into a call of an instance's method, and its outcome into a reply. */
export class Dispatch implements Handling {
  readonly answers: boolean;
  refused = false;
  readonly #incoming: IncomingCall;
  readonly #entry: DispatchEntry | undefined;
  readonly #state: SessionState | undefined;
  readonly #options: DispatcherOptions;
  // Present once the message has been admitted.
  #context: CallContext | undefined;
  #accepted: Promise<void> | undefined;

  constructor(
    incoming: IncomingCall,
    entry: DispatchEntry | undefined,
    state: SessionState | undefined,
    options: DispatcherOptions,
  ) {
    const { message, connection, request } = incoming;
    // With nothing to relate it to, the peer could take a fault for the answer to another call.
    const answerable = request !== undefined || (connection.isDuplex && message.headers.messageId !== undefined);
    // As in WCF, a one-way caller is told nothing once its message has reached an operation.
    this.answers = answerable && (entry === undefined || entry.operation.reply !== undefined);
    this.#incoming = incoming;
    this.#entry = entry;
    this.#state = state;
    this.#options = options;
  }

  accept(): void {
    // The answer to a one-way call ends its exchange, so it must wait for a stream to be read.
    if (!this.answers && !this.#incoming.message.body.isStreamed) void this.#acceptOnce();
  }

  run(): Promise<void> {
    this.#context = undefined;
    if (this.#isAbandoned()) return DONE;
    const { message, connection } = this.#incoming;
    try {
      const entry = this.#find();
      const { pipeline } = entry;
      const inspected = connection.greeting?.then(() => pipeline.incoming(message)) ?? pipeline.incoming(message);
      if (inspected || this.#state?.inspection?.isBusy) return this.#callLater(entry, inspected);
      return this.#call(entry, this.#read(entry));
    } catch (thrown) {
      this.refused = thrown instanceof FaultError;
      return Promise.reject(thrown);
    }
  }

  async #callLater(entry: DispatchEntry, inspected: Promise<undefined> | undefined): Promise<void> {
    const state = this.#state;
    const start = (): Promise<void> => (this.#isAbandoned() ? DONE : this.#call(entry, this.#read(entry)));
    const counted = state && !entry.operation.reply ? state : { oneWaysWaiting: 0 };
    if (state) state.inspection ??= new Turnstile();
    counted.oneWaysWaiting++;
    try {
      await (state?.inspection ?? new Turnstile()).pass(inspected, start);
    } catch (thrown) {
      this.refused = this.#context === undefined && thrown instanceof FaultError;
      throw thrown;
    } finally {
      counted.oneWaysWaiting--;
    }
  }

  async fail(error: Error): Promise<void> {
    const fault = this.#context ? await this.#failure(error) : this.#refusal(error);
    const sent = this.answers ? this.#send(fault) : this.#acceptOnce();
    const { connection } = this.#incoming;
    if (this.#context?.operation.terminating && !connection.settlement.undoes) connection.session?.close();
    await sent;
  }

  #acceptOnce(): Promise<void> {
    this.#accepted ??= this.#incoming.request ? this.#send(undefined) : DONE;
    return this.#accepted;
  }

  /** Whether no one is left to take its reply. In a session it still runs if a one-way call may follow it. */
  #isAbandoned(): boolean {
    if (!this.answers || !this.#incoming.gone) return false;
    const { connection } = this.#incoming;
    const state = this.#state;
    if (connection.settlement.undoes || (state && !connection.hasEnded)) return false;
    return !state?.hasOneWay || (connection.receivedAll && state.oneWaysWaiting === 0);
  }

  /** Checks that the message is meant for an operation here. */
  #find(): DispatchEntry {
    const { message, late } = this.#incoming;
    const entry = this.#entry;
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
    const { operation } = entry;
    if (late && operation.reply)
      throw addressingFault(
        version,
        "EndpointUnavailable",
        `The session is closing, so ${operation.name} was not called.`,
      );
    return entry;
  }

  /** Checks that the message may be processed now, and reads its input. */
  #read({ operation }: DispatchEntry): unknown {
    const { message } = this.#incoming;
    const state = this.#state;
    if (state?.terminated)
      throw new FaultError(`${operation.name} was not called, because an earlier call has terminated the session.`);
    if (state && !state.initiated && !operation.initiating)
      throw new FaultError(`${operation.name} cannot be the first call of a session.`);
    const unknown = headersNotUnderstood(message, operation.request);
    if (unknown.length > 0)
      throw refusedTransaction(unknown, operation) ?? mustUnderstandFault(message.version, unknown);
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

  async #call({ operation, pipeline, instances, callback, trims }: DispatchEntry, input: unknown): Promise<void> {
    const incoming = this.#incoming;
    const { message, connection } = incoming;
    const state = this.#state;
    const context = new CallContext(operation, incoming, callback);
    const format = operation.reply;
    let download: ByteStream | undefined;
    let turn: Turn | undefined;
    let reply: Message | undefined;
    this.#context = context;
    try {
      const entering = state?.admission
        ? state.admission.then(() => instances.enter(context))
        : instances.enter(context);
      if (entering instanceof Promise) {
        if (state && !format) state.oneWaysWaiting++;
        try {
          turn = await this.#queue(entering);
        } finally {
          if (state && !format) state.oneWaysWaiting--;
        }
        if (this.#isAbandoned()) return await turn.end();
      } else turn = entering;
      const { instance } = turn;
      let result = turn.run(() =>
        pipeline.intercepts || pipeline.guards || state?.guarding?.isBusy
          ? this.#callGuarded(pipeline, instance, {
              direction: "incoming",
              key: operation.key,
              operation,
              input,
              context,
            })
          : callMethod(instance, input, context),
      );
      if (isThenable(result)) result = await result;
      if (format) {
        if (trims) result = onlyMembers(format, result);
        const sends = (streamed: Message): void => {
          download = streamOf(streamed);
        };
        const sender = this.#options.streamed ? { sends } : undefined;
        reply = message.addressReply(
          format.buffer ? await messageWithStreams(format, result, sender) : format.toMessage(result),
        );
        reply.headers.messageId = undefined;
        reply.headers.replyTo = undefined;
        if (operation.replyAction !== "*") reply.headers.action = operation.replyAction;
      }
    } catch (thrown) {
      if (state && connection.settlement.undoes) state.terminated = false;
      await turn?.end();
      throw thrown;
    }
    // The reply is encoded while the instance is still held. A client that is slow to read it holds nothing.
    const sent = this.answers ? this.#send(reply) : this.#acceptOnce();
    if (download) {
      // The instance's code is still producing the stream.
      await sent;
      download.cancel();
    }
    const ending = turn.end();
    if (operation.terminating) connection.session?.close();
    await sent;
    if (ending) await ending;
  }

  #callGuarded(pipeline: Pipeline, instance: object, call: Extract<Call, { direction: "incoming" }>): unknown {
    const state = this.#state;
    // The result must stay as it was when the method returned, however long the hooks around it take.
    const method = (): unknown => copyResult(callMethod(instance, call.input, call.context as CallContext));
    const start = (): unknown => (pipeline.intercepts ? pipeline.intercept(call, method) : method());
    const allowed = pipeline.guard(call);
    if (allowed === undefined && !state?.guarding?.isBusy)
      return pipeline.intercepts ? start() : callMethod(instance, call.input, call.context as CallContext);
    if (state) state.guarding ??= new Turnstile();
    return (state?.guarding ?? new Turnstile()).pass(allowed, start);
  }

  #queue(entering: Promise<Turn>): Promise<Turn> {
    const state = this.#state;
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

  /** Reports a message that was not admitted, and returns the fault for it. */
  #refusal(error: Error): Message {
    const { onError, includeExceptionDetail } = this.#options;
    const operation = this.#entry?.operation;
    onError(this.answers ? error : reportAsLoss(error), { source: this.refused ? "request" : "service", operation });
    const fault = error instanceof FaultError ? error : internalFault(error, includeExceptionDetail);
    return faultReply(this.#incoming.message, fault, operation);
  }

  /** Reports a call that failed, and returns the fault for it. */
  async #failure(error: Error): Promise<Message | undefined> {
    const { operation, pipeline } = this.#entry as DispatchEntry;
    const request = this.#incoming.message;
    const { onError, includeExceptionDetail } = this.#options;
    if (error === streamOf(request)?.failure) {
      onError(this.answers ? error : reportAsLoss(error), { source: "request", operation });
      return operation.reply && request.createFault(deserializationFault(error));
    }
    if (!(error instanceof FaultError && operation.reply)) onError(explained(error), { source: "service", operation });
    if (!operation.reply) return undefined;
    try {
      const fault = (await pipeline.faultFor(error)) ?? (error instanceof FaultError ? error : undefined);
      if (fault) return faultReply(request, fault, operation);
    } catch (thrown) {
      onError(toError(thrown), { source: "service", operation });
    }
    return request.createFault(internalFault(error, includeExceptionDetail));
  }

  #reply(reply: Message | undefined): Promise<void> {
    return this.#incoming.reply(reply?.headers.to === NOWHERE ? undefined : reply);
  }

  /** Sends a reply, or an internal fault when the reply cannot be made. It never rejects. */
  async #send(reply: Message | undefined): Promise<void> {
    const incoming = this.#incoming;
    const entry = this.#entry;
    const context = this.#context;
    const { onError, includeExceptionDetail } = this.#options;
    const operation = entry?.operation;
    let sending = false;
    try {
      if (reply) context?.addReplyHeadersTo(reply);
      const inspected = reply && entry?.pipeline.outgoing(reply);
      if (reply && (inspected || incoming.connection.isHeldUp)) {
        const send = (): Promise<void> => {
          sending = true;
          return this.#reply(reply);
        };
        await incoming.connection.sendInspected(reply, inspected, send, undefined, "The inspection of a reply");
      } else {
        sending = true;
        await this.#reply(reply);
      }
    } catch (thrown) {
      const error = toError(thrown);
      const lost = [CommunicationError, DialogError, StateError, TimeoutError, AbortError];
      const gone = sending && (incoming.gone || lost.some((type) => error instanceof type));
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

function copyResult(result: unknown): unknown {
  return isThenable(result) ? result.then(copyValue) : copyValue(result);
}

function callMethod(instance: object, input: unknown, context: CallContext): unknown {
  const { operation } = context;
  const method = (instance as Record<string, unknown>)[operation.key];
  if (typeof method !== "function") checkMethods(instance, [operation], "The instance that the service's factory made");
  return (method as (input: unknown, context: CallContext) => unknown).call(instance, input, context);
}

/** A fault from another copy of the library would otherwise pass for an unexpected error. */
function explained(error: Error): Error {
  try {
    return checkSameCopy(error, `The fault ${JSON.stringify(error.message)}`);
  } catch (thrown) {
    return toError(thrown);
  }
}
