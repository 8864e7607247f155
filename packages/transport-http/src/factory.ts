import {
  applyAddress,
  BaseChannelFactory,
  BaseCommunicationObject,
  type BuildContext,
  BusyMap,
  type CallOptions,
  Deadline,
  type EndpointAddress,
  httpHeaders,
  httpRequestLine,
  MemoryAccount,
  type Message,
  MessageStreams,
  Patrol,
  type Patrolled,
  parseAddress,
  plainHttp,
  type RequestChannel,
  ranOutOfTime,
  throwIfAborted,
  toError,
  withDeadline,
} from "@indigojs/core";
import { type StreamReceiver, shown } from "./client/exchange.ts";
import { type HttpCall, HttpClient } from "./client/http-client.ts";
import { compress, compressStream } from "./compression.ts";
import { urlOf } from "./plain.ts";
import { isReplyType, readPlainReply, readReply, readStreamedReply } from "./reply.ts";
import { type HttpTransportOptions, headerText, lowerCased } from "./settings.ts";
import { actionHeaders, contentTypeOf } from "./soap-action.ts";

interface Shared {
  readonly context: BuildContext;
  readonly options: HttpTransportOptions;
  readonly client: HttpClient;
  readonly streams: MessageStreams;
  readonly isPlain: boolean;
}

interface PendingCall extends Patrolled {
  readonly call: HttpCall;
}

class HttpRequestChannel extends BaseCommunicationObject implements RequestChannel {
  readonly #to: EndpointAddress;
  readonly #url: URL;
  readonly #shared: Shared;
  readonly #what: string;
  readonly #account = new MemoryAccount();
  #responses = 0;
  readonly #calls = new BusyMap<PendingCall, true>();
  readonly #patrol = new Patrol<PendingCall>(
    () => this.#calls.keys(),
    ({ call }, error) => call.cancel(error),
  );

  constructor(to: EndpointAddress, url: URL, shared: Shared) {
    super(`The channel to ${shown(url)}`, shared.context.timeouts);
    this.#to = to;
    this.#url = url;
    this.#shared = shared;
    this.#what = `The request to ${shown(url)}`;
  }

  async request(message: Message, options?: CallOptions): Promise<Message | undefined> {
    this.checkOpen();
    const { client, streams } = this.#shared;
    const { encoder } = streams;
    applyAddress(message, this.#to);
    const { bytes, chunks, contentType, cancel } = streams.encode(message);
    const { soap, addressing } = encoder.messageVersion;
    // Mono puts the content type's action in the place of the signed header. WCF sends none beside that header.
    const signed = message.headers.sealed && soap === "1.2" && addressing !== "none";
    const line = this.#shared.isPlain ? message.properties.get(httpRequestLine) : undefined;
    const headers: Record<string, string> = line
      ? contentType
        ? { "content-type": contentType }
        : {}
      : actionHeaders(contentType, signed ? undefined : message.headers.action, encoder.messageVersion);
    const extra = message.properties.get(httpHeaders);
    if (extra) Object.assign(headers, lowerCased(extra));
    const compression = bytes?.length === 0 ? undefined : this.#shared.options.compression;
    if (compression) headers["content-encoding"] = "gzip";
    throwIfAborted(options, this.#what);
    const size = bytes?.length ?? 0;
    const responses = this.#responses;
    this.#account.reserve("clientUnsent", size);
    const flow = chunks as AsyncIterable<Uint8Array>;
    const body = bytes ? (compression ? compress(bytes) : bytes) : compression ? compressStream(flow) : flow;
    const deadline = Deadline.from(options, this.timeouts.sendTimeoutMs);
    const call = client.start({
      url: line ? urlOf(this.#url, line) : this.#url,
      method: line?.method ?? "POST",
      headers,
      body,
      identity: this.#to.identity,
      staysInOrigin: true,
      receive: streams.expected ? this.#receive : undefined,
    });
    const pending: PendingCall = { call, deadline, what: this.#what, stopWatching: undefined };
    this.#calls.set(pending, true);
    this.#patrol.add(pending);
    try {
      const response = await call.response;
      this.#responses++;
      if (line) return readPlainReply(response, encoder);
      if (response.stream === undefined) return readReply(response, encoder);
      return await withDeadline(
        readStreamedReply(response, response.stream, streams),
        deadline,
        0,
        this.#what,
        (error) => response.stream?.cancel(error),
      );
    } catch (thrown) {
      cancel(toError(thrown));
      // Its own connection has gone with it, but the pool may have hundreds more that are as dead.
      if (ranOutOfTime(thrown) && this.#responses === responses) client.retire(this.#url);
      throw thrown;
    } finally {
      pending.stopWatching?.();
      this.#calls.delete(pending);
      this.#account.add("clientUnsent", -size);
    }
  }

  readonly #receive: StreamReceiver = (status, headers, source) => {
    const { streams } = this.#shared;
    const isReply =
      status === 200 && isReplyType(contentTypeOf(headerText(headers, "content-type") ?? ""), streams.encoder);
    return isReply ? streams.createInput(source) : undefined;
  };

  protected override async onClose(): Promise<void> {
    await Promise.allSettled([...this.#calls.keys()].map(({ call }) => call.response));
  }

  protected override onEnd(error: Error | undefined): void {
    this.#patrol.stop();
    if (error) for (const { call } of this.#calls.keys()) call.cancel(error);
  }
}

export class HttpChannelFactory extends BaseChannelFactory<RequestChannel> {
  readonly #shared: Shared;

  constructor(context: BuildContext, options: HttpTransportOptions) {
    super("The HTTP channel factory", context.timeouts);
    const client = new HttpClient(options, context.credentials, context.timeouts.openTimeoutMs);
    this.#shared = {
      context,
      options,
      client,
      isPlain: context.parameters.get(plainHttp) === true,
      streams: new MessageStreams(context, context.createEncoder({ maxMessageSize: options.maxMessageSize }), options),
    };
  }

  protected onCreateChannel(to: EndpointAddress, via: string): RequestChannel {
    return new HttpRequestChannel(to, parseAddress(via, this.#shared.client.schemes), this.#shared);
  }

  protected override onEnd(error: Error | undefined): void {
    super.onEnd(error);
    this.#shared.client.destroy();
  }
}
