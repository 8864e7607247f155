import type { IncomingHttpHeaders, IncomingMessage, ServerResponse } from "node:http";
import {
  BaseChannelListener,
  type BuildContext,
  type CallerIdentity,
  CommunicationError,
  ConfigurationError,
  type ContentType,
  callerIdentity,
  DEFAULT_MAX_MESSAGE_SIZE,
  decodeReceived,
  documentProvider,
  httpRequestLine,
  InvalidMessageError,
  LimitError,
  type Message,
  MessageStreams,
  ProtocolError,
  peerOf,
  plainHttp,
  REQUEST_PATIENCE_MS,
  type RemotePeer,
  type ReplyChannel,
  receivedHttpHeaders,
  remotePeer,
  TimeoutError,
  toError,
  wasNotDelivered,
  withDeadline,
} from "@indigojs/core";
import { handOver } from "@indigojs/core/hosting";
import {
  type AttachedRoute,
  attachRoute,
  createGuard,
  type Guard,
  httpSecurity,
  isForwarded,
  respondWithText,
  serveDocument,
  turnAway,
} from "@indigojs/http-server";
import { identityFromJson, type Replicas, replicas } from "@indigojs/replicas";
import { expandStream } from "./compression.ts";
import { depthOf, requestLineOf } from "./plain.ts";
import { Forwardable, Relayed, type RelayedRequest, type RelayedResponse } from "./relay.ts";
import { HttpReplyChannel } from "./reply-channel.ts";
import { readBody, skipBody } from "./request-body.ts";
import { type HttpTransportOptions, headerText } from "./settings.ts";
import { applyHttpAction, contentTypeOf } from "./soap-action.ts";
import { requestInput } from "./streamed.ts";

const NO_BODY = new Uint8Array();

export class HttpChannelListener extends BaseChannelListener<ReplyChannel> {
  uri: URL;
  readonly #context: BuildContext;
  readonly #options: HttpTransportOptions;
  readonly #channel: HttpReplyChannel;
  readonly #guard: Guard | undefined;
  readonly #replicas: Replicas | undefined;
  readonly #isPlain: boolean;
  readonly #depth: number;
  #route: AttachedRoute | undefined;

  constructor(uri: URL, context: BuildContext, options: HttpTransportOptions) {
    super(`The listener at ${uri.href}`, context.timeouts);
    this.uri = uri;
    this.#context = context;
    this.#options = options;
    this.#isPlain = context.parameters.get(plainHttp) === true;
    this.#depth = depthOf(uri);
    this.#replicas = this.#isPlain ? undefined : context.parameters.get(replicas);
    if (this.#replicas) this.#replicas.take = (request, signal) => this.#takeOver(request, signal);
    this.#guard = createGuard(httpSecurity("httpTransport()", options), context);
    const encoder = context.createEncoder({ maxMessageSize: options.maxMessageSize });
    this.#channel = new HttpReplyChannel(
      `The channel at ${uri.href}`,
      context.timeouts,
      new MessageStreams(context, encoder, options),
      options,
      this.#isPlain,
    );
  }

  protected override async onOpen(): Promise<void> {
    this.#route = attachRoute(
      this.uri,
      { request: (request, response) => this.#request(request, response), takesSubpaths: this.#isPlain },
      this.#options,
      this.#context,
    );
    this.uri = await this.#route.listening;
    this.offer(this.#channel);
  }

  protected override onClose(): Promise<void> {
    return this.#channel.drain();
  }

  protected override onEnd(error: Error | undefined): void {
    super.onEnd(error);
    this.#route?.detach();
  }

  #request(request: IncomingMessage, response: ServerResponse): void {
    if (this.#guard && (this.#isPlain || request.method !== "GET")) void this.#admit(this.#guard, request, response);
    else if (this.#isPlain || request.method === "POST") this.#post(request, response, undefined);
    else this.#document(request, response);
  }

  async #admit(guard: Guard, request: IncomingMessage, response: ServerResponse): Promise<void> {
    const { identity, status, text, challenges } = await guard(request);
    if (request.socket.destroyed) return;
    try {
      if (challenges.length > 0) response.setHeader("www-authenticate", challenges);
    } catch (thrown) {
      this.#refuse(response, 500, toError(thrown));
      return;
    }
    if (identity === undefined) {
      const { maxMessageSize = DEFAULT_MAX_MESSAGE_SIZE, receiveTimeoutMs = 60_000 } = this.#options;
      // An answer that came before the body's end would make clients drop the connection that the next leg needs.
      skipBody(request, maxMessageSize, receiveTimeoutMs, (error) => {
        if (error) this.#refuse(response, statusOf(error), error);
        else respondWithText(response, status, text);
      });
    } else if (this.#isPlain || request.method === "POST") this.#post(request, response, identity);
    // WCF authenticates with a HEAD before it streams a request.
    else if (request.method === "HEAD") response.end();
    else this.#document(request, response);
  }

  #post(request: IncomingMessage, response: ServerResponse, identity: CallerIdentity | undefined): void {
    const { encoder, streams } = this.#channel;
    const header = request.headers["content-type"] ?? "";
    const contentType = contentTypeOf(header);
    if (!encoder.accepts(contentType)) {
      const reason = `This endpoint takes the content type ${encoder.contentType}, not ${JSON.stringify(header)}.`;
      this.#refuse(response, 415, new ProtocolError(reason));
      return;
    }
    const { maxMessageSize = DEFAULT_MAX_MESSAGE_SIZE, receiveTimeoutMs = 60_000 } = this.#options;
    const deliver = (decode: () => Message, body?: Buffer): void =>
      this.#deliver(response, decode, contentType, identity, body);
    if (this.#isPlain && !request.headers["content-length"] && !request.headers["transfer-encoding"]) {
      deliver(() => decodeReceived(encoder, NO_BODY, contentType));
      return;
    }
    if (streams.expected && !request.readableEnded) {
      const input = expandStream(
        requestInput(request, response, streams, this.timeouts.sendTimeoutMs),
        request.headers["content-encoding"],
      );
      const what = "The request, up to its stream (receiveTimeoutMs),";
      withDeadline(streams.decode(input, contentType, REQUEST_PATIENCE_MS), undefined, receiveTimeoutMs, what).then(
        (message) => deliver(() => message),
        (error: Error) =>
          error instanceof CommunicationError && error.code === "CONNECTION_LOST"
            ? undefined
            : this.#reject(response, error),
      );
      return;
    }
    readBody(request, maxMessageSize, receiveTimeoutMs, encoder, (error, body) => {
      if (error) this.#refuse(response, statusOf(error), error);
      else deliver(() => decodeReceived(encoder, body as Buffer, contentType), body);
    });
  }

  #deliver(
    response: ServerResponse,
    decode: () => Message,
    contentType: ContentType,
    identity: CallerIdentity | undefined,
    body: Buffer | undefined,
  ): void {
    const { req: request } = response;
    const channel = this.#channel;
    if (channel.incoming.isEnded || channel.incoming.isFull) {
      turnAway(
        response,
        channel.incoming.isEnded ? "The service is closing." : "Too many requests are waiting (maxPendingRequests).",
      );
      return;
    }
    try {
      const message = decode();
      const peer = peerOf(request.socket, this.#context.parameters, isForwarded(request.headers));
      describe(message, contentType, request.headers, peer, identity);
      if (this.#isPlain) message.properties.set(httpRequestLine, requestLineOf(request, this.#depth));
      if (this.#replicas && body)
        message.properties.set(handOver, new Forwardable(this.#replicas, response, body, peer, identity));
      channel.incoming.push(channel.track(message, response));
    } catch (thrown) {
      this.#reject(response, toError(thrown));
    }
  }

  async #takeOver(
    { headers, body, peer, identity, isRecorded }: RelayedRequest,
    signal: AbortSignal,
  ): Promise<RelayedResponse | undefined> {
    const channel = this.#channel;
    if (channel.incoming.isEnded) return undefined;
    const contentType = contentTypeOf(headers["content-type"] ?? "");
    const message = decodeReceived(channel.encoder, Buffer.from(body, "base64"), contentType);
    const relayed = new Relayed(message, isRecorded, channel.encoder, signal);
    describe(message, contentType, headers, peer, identityFromJson(identity));
    message.properties.set(handOver, relayed);
    if (channel.incoming.isFull) relayed.turnAway();
    else channel.push(relayed, relayed.response);
    return relayed.response;
  }

  #reject(response: ServerResponse, error: Error): void {
    if (!(error instanceof InvalidMessageError)) {
      this.#refuse(response, statusOf(error), error);
      return;
    }
    this.#context.reportError(error);
    this.#channel
      .track(error.reply, response)
      .reply(error.reply)
      .catch(() => response.destroy());
  }

  #document(request: IncomingMessage, response: ServerResponse): void {
    try {
      if (serveDocument(request, response, this.uri, this.#context.parameters.get(documentProvider))) return;
      respondWithText(response, 405, "This is a SOAP endpoint, which takes POST. Its metadata is not enabled.", {
        allow: "POST",
      });
    } catch (thrown) {
      this.#refuse(response, 500, toError(thrown));
    }
  }

  #refuse(response: ServerResponse, status: number, error: Error): void {
    const { req: request } = response;
    const text = status === 500 ? "The service failed. Its log has the cause." : error.message;
    respondWithText(response, status, text, status === 503 ? { "retry-after": "1" } : {});
    this.#context.reportError(error);
    if (request.complete) return;
    // Node reads and drops the rest of the body, so that a client that is still sending gets the answer, not a reset.
    const timer = setTimeout(() => request.socket.destroy(), status === 408 ? 100 : 5000).unref();
    request.once("end", () => clearTimeout(timer));
  }
}

/** Gives a message what HTTP says of it. */
function describe(
  message: Message,
  contentType: ContentType,
  headers: IncomingHttpHeaders,
  peer: RemotePeer,
  identity: CallerIdentity | undefined,
): void {
  applyHttpAction(message, contentType, headerText(headers, "soapaction"));
  message.properties.set(receivedHttpHeaders, headers).set(remotePeer, peer);
  if (identity) message.properties.set(callerIdentity, identity);
}

function statusOf(error: Error): number {
  if (error instanceof LimitError && error.option === "maxMessageSize") return 413;
  if (error instanceof TimeoutError) return 408;
  if (wasNotDelivered(error)) return 503;
  return error instanceof ConfigurationError ? 500 : 400;
}
