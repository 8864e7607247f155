import { copyValue, type OperationDescription } from "@indigojs/contract";
import {
  ADDRESSING_NAMESPACES,
  type ByteStream,
  type CallOptions,
  type CapturingEncoder,
  callOptions,
  captureMessage,
  Deadline,
  defineOptions,
  deviations,
  EndpointAddress,
  httpFailure,
  Message,
  MessageHeader,
  type MessageHeaders,
  option,
  ProtocolError,
  throwIfAborted,
  unfinished,
  uniqueId,
  withDeadline,
} from "@indigojs/core";
import { formatName, sameName, type XmlElement } from "@indigojs/xml";
import { type Behavior, type Call, Pipeline } from "./behaviors.ts";
import type { Tolerance } from "./client/deviations.ts";
import type { Conversation } from "./conversation.ts";
import { typedFault } from "./faults.ts";
import { messageWithStreams, StreamedCall } from "./streaming.ts";
import type { InvokeOptions } from "./types.ts";

/** Where outgoing calls go: a client's service, or a service's client. */
export interface CallTarget {
  readonly sendTimeoutMs: number;
  /** Whether streams flow through its stack. */
  readonly streamed: boolean;
  /** Called with a reply's stream, which stays open after the call has returned. */
  onDownload?(stream: ByteStream): void;
  /** The `To` of each message, when the channel does not know it. */
  readonly to?: EndpointAddress | undefined;
  /** The encoder of its stack. */
  readonly encoder: CapturingEncoder;
  /** The conversation for a call, if there is one that it can go on at once. */
  conversationFor(operation: OperationDescription): Conversation | undefined;
  /** Calls `send` when there is a conversation, after the calls that waited before. It holds `size` bytes meanwhile. */
  whenConnected<T>(
    send: (conversation: Conversation, gaveUp: boolean) => Promise<T>,
    deadline: CallOptions,
    size: number,
  ): Promise<T>;
}

/** Returns the `mustUnderstand` headers that no layer has understood and that the format does not read. */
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

const OPTIONS = defineOptions<InvokeOptions>({
  ...callOptions.rules,
  headers: option.any,
  properties: option.any,
  onReply: option.hook,
});

/** Makes the calls of one operation. */
export class Invoker {
  readonly operation: OperationDescription;
  readonly #pipeline: Pipeline;
  readonly #addressed: boolean;
  readonly #what: string;
  readonly #tolerance: Tolerance | undefined;

  /** @param tolerance A client's. A service that calls back stays strict. */
  constructor(
    operation: OperationDescription,
    behaviors: readonly Behavior[],
    addressed: boolean,
    tolerance?: Tolerance,
  ) {
    this.#tolerance = tolerance;
    this.operation = operation;
    this.#pipeline = new Pipeline(operation, behaviors);
    this.#addressed = addressed;
    this.#what = `The call of ${operation.name}`;
  }

  invoke(target: CallTarget, input: unknown, options: InvokeOptions | undefined): Promise<unknown> {
    // A caller may pass on its own context, or any other object that has a signal.
    OPTIONS.checkSpelling(this.#what, options);
    if (!this.#pipeline.intercepts) return this.#start(target, input, options);
    // Interceptors take their time, and the caller may change its values meanwhile.
    const own = options?.headers ? { ...options, headers: captureHeaders(options.headers) } : { ...options };
    const call: Call = {
      direction: "outgoing",
      key: this.operation.key,
      operation: this.operation,
      input: copyValue(input),
      options: own,
    };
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
    const headers = format.buffer && options?.headers ? captureHeaders(options.headers) : options?.headers;
    const unchecked = this.#tolerance?.unchecked;
    const request = format.buffer
      ? await withDeadline(messageWithStreams(format, input, streams, unchecked), deadline, 0, this.#what)
      : format.toMessage(input, false, unchecked);
    this.#address(request, target, headers, options);
    const ready = target.conversationFor(operation);
    const reply = await (ready ? this.#send(request, ready, deadline) : this.#sendLater(request, target, deadline));
    streams?.receives(reply);
    if (reply === undefined) {
      // Some services answer an operation that has no result with 202.
      if (
        replyFormat === undefined ||
        (operation.definition.output === undefined && operation.definition.out === undefined)
      )
        return undefined;
      throw new ProtocolError(
        `${this.#what} was accepted, but got no reply. The service may define the operation as one-way.`,
      );
    }
    const inspected = this.#pipeline.incoming(reply);
    if (inspected) await withDeadline(inspected, deadline, 0, this.#what);
    const seen = unfinished(options?.onReply?.(reply));
    if (seen) await withDeadline(seen, deadline, 0, this.#what);
    if (reply.fault && replyFormat?.kind !== "untyped") throw this.#faultOf(reply);
    const [unknown] = headersNotUnderstood(reply, replyFormat);
    if (unknown) {
      const problem = `has the header ${formatName(unknown)}, which is marked mustUnderstand and which nothing here understands`;
      throw new ProtocolError(`The reply to ${operation.name} ${problem}. Check the binding and the contract.`);
    }
    const result = replyFormat?.fromMessage(reply, this.#tolerance);
    this.#reportDeviations(reply);
    return result;
  }

  #faultOf(reply: Message): Error {
    const error = typedFault(reply, this.operation, this.#tolerance);
    const http = reply.properties.get(httpFailure);
    if (http) error.http = http;
    try {
      this.#reportDeviations(reply);
      return error;
    } catch (refusal) {
      return new ProtocolError(`${(refusal as Error).message} It says: ${error.message}`, { cause: error });
    }
  }

  #reportDeviations(reply: Message): void {
    const found = reply.properties.get(deviations);
    if (found) for (const deviation of found) this.#tolerance?.report(deviation);
  }

  #sendLater(request: Message, target: CallTarget, deadline: Deadline): Promise<Message | undefined> {
    const captured = captureMessage(request, target.encoder);
    const send = (conversation: Conversation, gaveUp: boolean): Promise<Message | undefined> =>
      this.#send(captured, conversation, gaveUp ? new Deadline(undefined, target.sendTimeoutMs) : deadline);
    return target.whenConnected(send, deadline, captured.size);
  }

  #send(request: Message, conversation: Conversation, deadline: Deadline): Promise<Message | undefined> {
    const { reply } = this.operation;
    request.headers.replyTo ??= conversation.localAddress ?? (reply && EndpointAddress.anonymous);
    const inspected = this.#pipeline.outgoing(request);
    if (inspected === undefined && !conversation.isHeldUp)
      return conversation.call(request, reply !== undefined, deadline, this.#what);
    const send = () => conversation.call(request, reply !== undefined, deadline, this.#what);
    return conversation.sendInspected(request, inspected, send, deadline, this.#what);
  }

  #address(
    request: Message,
    target: CallTarget,
    added: InvokeOptions["headers"],
    options: InvokeOptions | undefined,
  ): void {
    const { headers } = request;
    const { action, reply } = this.operation;
    if (action !== "*") headers.action = action;
    // A message that is passed on still has the addressing of the hop that it came by.
    headers.to = undefined;
    headers.relatesTo = undefined;
    headers.replyTo = undefined;
    headers.faultTo = undefined;
    if (target.to) headers.addressTo(target.to);
    headers.messageId = reply && this.#addressed ? uniqueId() : undefined;
    if (added) {
      const wsa = this.#addressed ? ADDRESSING_NAMESPACES[target.encoder.messageVersion.addressing] : undefined;
      for (const header of added)
        if (header.namespace !== wsa || !replaceAddressing(headers, header)) headers.add(header);
    }
    if (options?.properties) request.properties.assign(options.properties);
  }
}

const TEXT_FIELDS = new Map<string, "action" | "to" | "messageId" | "relatesTo">([
  ["Action", "action"],
  ["To", "to"],
  ["MessageID", "messageId"],
  ["RelatesTo", "relatesTo"],
]);
const ADDRESS_FIELDS = new Map<string, "replyTo" | "faultTo" | "from">([
  ["ReplyTo", "replyTo"],
  ["FaultTo", "faultTo"],
  ["From", "from"],
]);

/** Puts a caller's WS-Addressing header in the place of the stack's, since each may occur only once. */
function replaceAddressing(headers: MessageHeaders, header: MessageHeader | XmlElement): boolean {
  const { element, isForUs } = header instanceof MessageHeader ? header : new MessageHeader(header);
  if (!isForUs || element.attribute("RelationshipType") !== undefined) return false;
  const [text, address] = [TEXT_FIELDS.get(header.localName), ADDRESS_FIELDS.get(header.localName)];
  if (text) headers[text] = element.text.trim();
  if (address) headers[address] = EndpointAddress.read(element.reader());
  return (text ?? address) !== undefined;
}

function captureHeaders(headers: InvokeOptions["headers"]): MessageHeader[] {
  return [...captureMessage(new Message({ headers })).headers];
}

/** Adds a method for each operation to an object. */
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
