import type { OutgoingHttpHeaders, ServerResponse } from "node:http";
import type { Socket } from "node:net";
import {
  BusyMap,
  type CallOptions,
  CommunicationError,
  holdReply,
  httpHeaders,
  httpStatus,
  type Message,
  type MessageEncoder,
  type MessageStreams,
  QueuedChannel,
  type RequestContext,
  StateError,
  type Timeouts,
  withDeadline,
} from "@indigojs/core";
import { turnAway } from "@indigojs/http-server";
import { joinBatch } from "./batch.ts";
import { acceptsGzip, compress, compressStream } from "./compression.ts";
import { type HttpTransportOptions, lowerCased } from "./settings.ts";
import { writeStreamed } from "./streamed.ts";

/** A request that has not been answered. */
export interface OpenRequest extends RequestContext {
  /** Answers that the service is closing. */
  turnAway(): void;
}

/** The one channel of an HTTP listener, which knows the requests that are still to be answered. */
export class HttpReplyChannel extends QueuedChannel<RequestContext> {
  readonly encoder: MessageEncoder;
  readonly streams: MessageStreams;
  readonly options: HttpTransportOptions;
  readonly sendTimeoutMs: number;
  readonly isPlain: boolean;
  readonly #open = new BusyMap<OpenRequest, true>();
  #idle: Promise<void> | undefined;
  #onIdle: (() => void) | undefined;

  constructor(
    label: string,
    timeouts: Timeouts,
    streams: MessageStreams,
    options: HttpTransportOptions,
    isPlain: boolean,
  ) {
    super(label, timeouts, options.maxPendingRequests ?? 1024);
    this.encoder = streams.encoder;
    this.streams = streams;
    this.options = options;
    this.sendTimeoutMs = timeouts.sendTimeoutMs;
    this.isPlain = isPlain;
  }

  /** Makes the context of a request, and keeps it until its response has ended. */
  track(message: Message, response: ServerResponse): RequestContext {
    const context = new HttpRequestContext(message, response, this);
    if (response.destroyed) return context;
    this.#open.set(context, true);
    const closed = (): void => {
      context.closed();
      this.#forget(context);
    };
    response.on("close", closed);
    if (!response.socket) watchPipelined(response, closed);
    return context;
  }

  /** Queues a request that has no connection here, and keeps it until it has been answered. */
  push(context: OpenRequest, answered: Promise<unknown>): void {
    this.#open.set(context, true);
    void answered.then(() => this.#forget(context));
    this.incoming.push(context);
  }

  #forget(context: OpenRequest): void {
    this.#open.delete(context);
    if (this.#open.size === 0) this.#onIdle?.();
  }

  /** Takes no more requests, turns away those that no one has received, and waits for the rest to be answered. */
  drain(): Promise<void> {
    this.incoming.end();
    for (const context of this.incoming.drain()) (context as OpenRequest).turnAway();
    this.#idle ??= new Promise((resolve) => {
      this.#onIdle = resolve;
      if (this.#open.size === 0) resolve();
    });
    return this.#idle;
  }

  protected override onClose(): Promise<void> {
    return this.drain();
  }

  protected override onEnd(error: Error | undefined): void {
    super.onEnd(error);
    this.incoming.drain();
    for (const context of this.#open.keys()) context.abort();
  }
}

const pipelined = new WeakMap<Socket, Set<() => void>>();

// A response that waits behind another on its connection has no socket yet, and Node does not tell it of a close.
function watchPipelined(response: ServerResponse, closed: () => void): void {
  const { socket } = response.req;
  const gone = (): void => {
    response.destroy();
    closed();
  };
  if (socket.destroyed) {
    gone();
    return;
  }
  const waiting = pipelined.get(socket) ?? new Set();
  if (!pipelined.has(socket)) {
    pipelined.set(socket, waiting);
    socket.once("close", () => {
      for (const each of waiting) each();
    });
  }
  waiting.add(gone);
  response.once("socket", () => waiting.delete(gone));
}

const SMALL_REPLY = 8192;

class HttpRequestContext implements OpenRequest {
  readonly message: Message;
  readonly response: ServerResponse;
  readonly #channel: HttpReplyChannel;
  #controller: AbortController | undefined;
  #answered = false;
  // A reply that waits for its batch. It has been given, so an abort does not take it back.
  #batched: Uint8Array | undefined;

  constructor(message: Message, response: ServerResponse, channel: HttpReplyChannel) {
    this.message = message;
    this.response = response;
    this.#channel = channel;
  }

  get signal(): AbortSignal {
    if (this.#controller === undefined) {
      this.#controller = new AbortController();
      if (this.response.destroyed) this.closed();
    }
    return this.#controller.signal;
  }

  get gone(): boolean {
    return this.response.destroyed;
  }

  closed(): void {
    if (!this.response.writableEnded) this.#controller?.abort(gone());
  }

  async reply(message?: Message, options?: CallOptions): Promise<void> {
    const { response } = this;
    const channel = this.#channel;
    if (this.#answered) throw new StateError("This request has been answered already.");
    const outgoing = message && channel.streams.encode(message);
    const headers: OutgoingHttpHeaders = {};
    const gzip =
      outgoing &&
      outgoing.bytes?.length !== 0 &&
      channel.options.compression &&
      acceptsGzip(response.req.headers["accept-encoding"]);
    if (outgoing) {
      const extra = message.properties.get(httpHeaders);
      if (outgoing.contentType) headers["content-type"] = outgoing.contentType;
      if (extra) Object.assign(headers, lowerCased(extra));
      if (gzip) headers["content-encoding"] = "gzip";
    }
    const flowing = outgoing !== undefined && outgoing.bytes === undefined;
    const body = gzip && outgoing.bytes ? await compress(outgoing.bytes) : outgoing?.bytes;
    if (response.destroyed) {
      outgoing?.cancel(gone());
      throw gone();
    }
    if (channel.incoming.isEnded) headers.connection = "close";
    // WCF gives 500 for every fault, also where SOAP 1.2 would give 400.
    const status = message
      ? ((channel.isPlain ? message.properties.get(httpStatus) : undefined) ?? (message.fault ? 500 : 200))
      : 202;
    if (!flowing && status !== 204 && status !== 304) headers["content-length"] = body?.length ?? 0;
    response.writeHead(status, headers);
    this.#answered = true;
    const batch = body && body.length < SMALL_REPLY ? joinBatch() : undefined;
    if (batch) {
      this.#batched = body;
      await batch;
      this.#batched = undefined;
      if (response.writableEnded) return;
      if (response.destroyed) throw gone();
    }
    if (!flowing) response.end(body);
    else
      await writeStreamed(
        response,
        channel.streams,
        gzip ? { ...outgoing, chunks: compressStream(outgoing.chunks as AsyncIterable<Uint8Array>) } : outgoing,
        gone,
      );
    if (response.writableLength < 65_536) return;
    const written = new Promise<void>((resolve) => response.once("close", resolve));
    const evicted = new AbortController();
    const release = holdReply(response.writableLength, (error) => evicted.abort(error));
    const signal = options?.signal ? AbortSignal.any([options.signal, evicted.signal]) : evicted.signal;
    const what = "The reply, to a client that is not reading,";
    try {
      await withDeadline(written, { signal, timeoutMs: options?.timeoutMs }, channel.sendTimeoutMs, what);
    } catch (thrown) {
      this.abort();
      throw evicted.signal.reason ?? thrown;
    } finally {
      release();
    }
  }

  abort(): void {
    if (this.#batched) this.response.end(this.#batched);
    this.response.destroy();
  }

  turnAway(): void {
    turnAway(this.response, "The service is closing.");
  }
}

export function gone(): CommunicationError {
  return new CommunicationError("CONNECTION_LOST", "The client went away before its request was answered.");
}
