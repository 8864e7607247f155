import { copyValue, type MessageFormat, type OperationDescription } from "@indigojs/contract";
import {
  AnsweredError,
  type Binding,
  type ByteStream,
  type CallOptions,
  Deadline,
  type Message,
  Properties,
  StreamedBody,
  type StreamPath,
  startTimer,
  streamPaths,
  TimeoutError,
  watchCall,
} from "@indigojs/core";
import { sameName } from "@indigojs/xml";

// A source that fails at once, as a missing file does, should do so before anything is sent. A slow one must not
// hold the message back.
const PEEK_MS = 250;

/** Adds the parameter that tells a streamed stack where the streams are in the messages that this side receives. */
export function withStreamPaths(
  parameters: Properties | undefined,
  binding: Binding,
  served: readonly OperationDescription[],
  called: readonly OperationDescription[],
): Properties | undefined {
  if (!binding.streamed) return parameters;
  const formats = [...served.map(({ request }) => request), ...called.flatMap(({ reply }) => reply ?? [])];
  // A transport goes by the body's names alone, so a message that shares them with one that has no stream comes whole.
  const isClear = ([first]: StreamPath): boolean =>
    !formats.some(({ streamPath, bodyElement }) => !streamPath && bodyElement && first && sameName(bodyElement, first));
  const paths = formats.flatMap(({ streamPath }) => (streamPath && isClear(streamPath) ? [streamPath] : []));
  return new Properties(parameters).set(streamPaths, paths);
}

/** A message's live stream. */
export function streamOf(message: Message | undefined): ByteStream | undefined {
  return message?.body instanceof StreamedBody ? message.body.stream : undefined;
}

/** Makes a message of a value that may hold streams. With a `sender` one can flow, and otherwise all are collected. */
export async function messageWithStreams(
  format: MessageFormat,
  value: unknown,
  sender: { sends(message: Message): void } | undefined,
  unchecked?: boolean,
): Promise<Message> {
  // The rest of the value is encoded only once the streams have been collected, or have begun.
  const copy = copyValue(value);
  if (!sender || !format.streamPath)
    return format.toMessage(format.buffer ? await format.buffer(copy) : copy, false, unchecked);
  const message = format.toMessage(copy, true, unchecked);
  sender.sends(message);
  await streamOf(message)?.peek(PEEK_MS);
  return message;
}

/**
 * Watches a call that has streams. The caller's own timeout and signal hold until both have ended. The binding's
 * timeout counts only the time in which the request does not move, since a stream may be of any length.
 */
export class StreamedCall {
  /** What the channel is given. */
  readonly deadline: Deadline;
  readonly #controller = new AbortController();
  readonly #stop: () => void;
  #timer: NodeJS.Timeout | undefined;
  #upload: ByteStream | undefined;
  #download: ByteStream | undefined;
  #answered = false;

  constructor(options: CallOptions | undefined, sendTimeoutMs: number, what: string) {
    const start = performance.now();
    const check = (): void => {
      const left = (this.#upload?.readAt ?? start) + sendTimeoutMs - performance.now();
      if (left > 0) this.#timer = startTimer(left, check);
      else
        this.#cancel(
          new TimeoutError(
            `${what} made no progress for ${sendTimeoutMs} ms. Pass a larger timeoutMs, or raise the binding's timeout.`,
          ),
        );
    };
    this.deadline = new Deadline({ signal: this.#controller.signal }, Infinity);
    this.#stop = watchCall(options, Infinity, what, (error) => this.#cancel(error));
    if (options?.timeoutMs === undefined) check();
  }

  /** Takes the request's stream. */
  sends(request: Message): void {
    this.#upload = streamOf(request);
    if (this.#controller.signal.aborted) this.#upload?.cancel(this.#controller.signal.reason);
  }

  /** Takes the reply's stream, which may go on after the call has returned. */
  receives(reply: Message | undefined): void {
    clearTimeout(this.#timer);
    this.#answered = true;
    this.#download = streamOf(reply);
  }

  /** Called when the call has succeeded. Returns the reply's stream, if it has one. */
  succeeded(): ByteStream | undefined {
    // A service that answers before it has read all may not have seen that the source failed.
    if (this.#upload?.failure) throw this.#upload.failure;
    if (this.#download) void this.#download.settled.then(() => this.#finish());
    else this.#finish();
    return this.#download;
  }

  /** Called when the call has failed. Returns the original cause, rather than the channel's resulting error. */
  failed(thrown: unknown): unknown {
    const cause = this.#controller.signal.reason ?? this.#upload?.failure ?? thrown;
    this.#download?.cancel();
    this.#finish();
    return cause;
  }

  #cancel(error: Error): void {
    this.#controller.abort(error);
    this.#upload?.cancel(error);
    this.#download?.cancel(error);
  }

  #finish(): void {
    clearTimeout(this.#timer);
    this.#stop();
    this.#upload?.cancel(this.#answered ? new AnsweredError() : undefined);
  }
}
