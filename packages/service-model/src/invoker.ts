import type { OperationDescription } from "@indigojs/contract";
import {
  type ByteStream,
  type CallOptions,
  Deadline,
  EndpointAddress,
  type Message,
  ProtocolError,
  throwIfAborted,
  uniqueId,
  withDeadline,
} from "@indigojs/core";
import { formatName, sameName } from "@indigojs/xml";
import { type Behavior, type Call, Pipeline } from "./behaviors.ts";
import type { Conversation } from "./conversation.ts";
import { typedFault } from "./faults.ts";
import { messageWithStreams, StreamedCall } from "./streaming.ts";
import type { InvokeOptions } from "./types.ts";

/** Where outgoing calls go: a client's service, or a service's client. */
export interface CallTarget {
  readonly sendTimeoutMs: number;
  /** Whether streams flow through its stack. */
  readonly streamed: boolean;
  /** Hears of a reply's stream, which goes on after its call has returned. */
  onDownload?(stream: ByteStream): void;
  /** The `To` of each message, when the channel does not know it. */
  readonly to?: EndpointAddress | undefined;
  /** The conversation for a call. It is a promise only while one is being set up. */
  conversationFor(operation: OperationDescription, deadline: CallOptions): Conversation | Promise<Conversation>;
}

/** Marks the headers that a format reads as understood, and gives those that remain. */
export function headersNotUnderstood(
  message: Message,
  format: OperationDescription["reply"],
): ReturnType<Message["headers"]["notUnderstood"]> {
  const headers = message.headers.notUnderstood();
  if (headers.length === 0) return headers;
  // Untyped code sees the headers for itself.
  if (format?.kind === "untyped") return [];
  return headers.filter((header) => !format?.headerNames.some((name) => sameName(name, header)));
}

/** Makes the calls of one operation. */
export class Invoker {
  readonly operation: OperationDescription;
  readonly #pipeline: Pipeline;
  readonly #addressed: boolean;
  readonly #what: string;

  constructor(operation: OperationDescription, behaviors: readonly Behavior[], addressed: boolean) {
    this.operation = operation;
    this.#pipeline = new Pipeline(operation, behaviors);
    this.#addressed = addressed;
    this.#what = `The call of ${operation.name}`;
  }

  invoke(target: CallTarget, input: unknown, options: InvokeOptions | undefined): Promise<unknown> {
    if (!this.#pipeline.intercepts) return this.#start(target, input, options);
    const call: Call = { direction: "outgoing", operation: this.operation, input, options: options ?? {} };
    return this.#pipeline.intercept(call, () => this.#start(target, call.input, call.options));
  }

  #start(target: CallTarget, input: unknown, options: InvokeOptions | undefined): Promise<unknown> {
    const { request, reply } = this.operation;
    return target.streamed && (request.streamPath || reply?.streamPath)
      ? this.#callStreamed(target, input, options)
      : this.#call(target, input, options, undefined);
  }

  async #callStreamed(target: CallTarget, input: unknown, options: InvokeOptions | undefined): Promise<unknown> {
    throwIfAborted(options, this.#what);
    const streams = new StreamedCall(options, target.sendTimeoutMs, this.#what);
    try {
      const result = await this.#call(target, input, options, streams);
      const download = streams.succeeded();
      if (download) target.onDownload?.(download);
      return result;
    } catch (thrown) {
      throw streams.failed(thrown);
    }
  }

  async #call(
    target: CallTarget,
    input: unknown,
    options: InvokeOptions | undefined,
    streams: StreamedCall | undefined,
  ): Promise<unknown> {
    const { operation } = this;
    const { request: format, reply: replyFormat } = operation;
    throwIfAborted(options, this.#what);
    const deadline = streams?.deadline ?? new Deadline(options, target.sendTimeoutMs);
    const request = format.buffer
      ? await withDeadline(messageWithStreams(format, input, streams), deadline, 0, this.#what)
      : format.toMessage(input);
    const pending = target.conversationFor(operation, deadline);
    const conversation = pending instanceof Promise ? await pending : pending;
    this.#address(request, target, conversation, options);
    this.#pipeline.outgoing(request);
    const reply = await conversation.call(request, replyFormat !== undefined, deadline, this.#what);
    streams?.receives(reply);
    if (reply === undefined) {
      // Some services answer an operation that has no result with 202.
      if (
        replyFormat === undefined ||
        (operation.definition.output === undefined && operation.definition.out === undefined)
      )
        return undefined;
      throw new ProtocolError(`${this.#what} was accepted, but got no reply. The service may have it as one-way.`);
    }
    this.#pipeline.incoming(reply);
    options?.onReply?.(reply);
    if (reply.fault && replyFormat?.kind !== "untyped") throw typedFault(reply, operation);
    const [unknown] = headersNotUnderstood(reply, replyFormat);
    if (unknown) {
      const problem = `has the header ${formatName(unknown)}, which is marked mustUnderstand and which nothing here understands`;
      throw new ProtocolError(`The reply to ${operation.name} ${problem}. Check the binding and the contract.`);
    }
    return replyFormat?.fromMessage(reply);
  }

  #address(request: Message, target: CallTarget, conversation: Conversation, options: InvokeOptions | undefined): void {
    const { headers } = request;
    const { action, reply } = this.operation;
    if (action !== "*") headers.action = action;
    // A message that is passed on still has the addressing of the hop that it came by.
    headers.to = undefined;
    headers.relatesTo = undefined;
    headers.faultTo = undefined;
    if (target.to) headers.addressTo(target.to);
    headers.messageId = reply && this.#addressed ? uniqueId() : undefined;
    headers.replyTo = conversation.localAddress ?? (reply && EndpointAddress.anonymous);
    if (options?.headers) for (const header of options.headers) headers.add(header);
    if (options?.properties) request.properties.assign(options.properties);
  }
}

/** Gives an object a method for each operation. */
export function addMethods<T extends object>(
  object: T,
  invokers: readonly Invoker[],
  call: (invoker: Invoker, input: unknown, options?: InvokeOptions) => Promise<unknown>,
): T {
  for (const invoker of invokers) {
    const value = (input: unknown, options?: InvokeOptions) => call(invoker, input, options);
    Object.defineProperty(object, invoker.operation.key, {
      value,
      enumerable: true,
      configurable: true,
      writable: true,
    });
  }
  return object;
}
