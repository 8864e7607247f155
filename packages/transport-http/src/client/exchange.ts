import type { HttpHeaders } from "@indigojs/core";
import {
  ByteCollector,
  type ByteSource,
  type ByteStream,
  CommunicationError,
  ConfigurationError,
  connectError,
  IndigoError,
  ProtocolError,
} from "@indigojs/core";
import type { Dispatcher } from "undici";
import { tooLarge } from "../compression.ts";

/** Returns the stream for a response body that is read incrementally. */
export type StreamReceiver = (status: number, headers: HttpHeaders, source: ByteSource) => ByteStream | undefined;

/** An HTTP response. */
export interface HttpResponse {
  /** The final URL, after any redirects. */
  readonly url: URL;
  readonly status: number;
  readonly statusText: string;
  readonly headers: HttpHeaders;
  /** The body, decompressed if necessary. */
  readonly body: Buffer;
  /** The body as a stream. It replaces `body` if the request asked for streaming. */
  readonly stream?: ByteStream | undefined;
}

/** An address below an endpoint's. Its path and query hold a call's parameters, which may be secret. */
export class CallUrl extends URL {
  readonly endpoint: URL;

  constructor(address: string | URL, endpoint: URL) {
    super(address);
    this.endpoint = endpoint;
  }
}

/** An address as it may be shown: without a user name, a password or a call's parameters. */
export function shown(url: URL): string {
  if (url instanceof CallUrl) return shown(url.endpoint);
  return `${url.origin}${url.pathname}${url.search}`;
}

/** One request and its response, as undici's handler. */
export class Exchange implements Dispatcher.DispatchHandler {
  readonly #url: URL;
  readonly #proxy: string | undefined;
  readonly #maxSize: number;
  readonly #resolve: (response: HttpResponse) => void;
  readonly #reject: (error: Error) => void;
  #controller: Dispatcher.DispatchController | undefined;
  readonly #receive: StreamReceiver | undefined;
  #stream: ByteStream | undefined;
  #cancelled: Error | undefined;
  #status = 0;
  #statusText = "";
  #headers: HttpHeaders = {};
  #body: ByteCollector | undefined;

  constructor(
    url: URL,
    maxSize: number,
    resolve: (response: HttpResponse) => void,
    reject: (error: Error) => void,
    proxy?: string,
    receive?: StreamReceiver,
  ) {
    this.#receive = receive;
    this.#proxy = proxy;
    this.#url = url;
    this.#maxSize = maxSize;
    this.#resolve = resolve;
    this.#reject = reject;
  }

  /** Fails it, and frees its socket. If it has not been sent, it never will be. */
  cancel(error: Error): void {
    this.#cancelled = error;
    this.#reject(error);
    this.#controller?.abort(error);
  }

  onRequestStart(controller: Dispatcher.DispatchController): void {
    this.#controller = controller;
    if (this.#cancelled) controller.abort(this.#cancelled);
  }

  onResponseStart(
    controller: Dispatcher.DispatchController,
    status: number,
    headers: HttpHeaders,
    statusText = "",
  ): void {
    this.#status = status;
    this.#statusText = statusText;
    this.#headers = headers;
    this.#stream = this.#receive?.(status, headers, {
      resume: () => controller.resume(),
      cancel: (reason) => this.cancel(reason),
    });
    if (this.#stream)
      this.#resolve({ url: this.#url, status, statusText, headers, body: Buffer.alloc(0), stream: this.#stream });
    else if (Number(headers["content-length"]) > this.#maxSize) this.cancel(tooLarge(this.#maxSize));
  }

  onResponseData(controller: Dispatcher.DispatchController, chunk: Buffer): void {
    if (this.#stream) {
      if (!this.#stream.push(chunk)) controller.pause();
      return;
    }
    this.#body ??= new ByteCollector(Number(this.#headers["content-length"]));
    if (this.#body.size + chunk.length > this.#maxSize) this.cancel(tooLarge(this.#maxSize));
    else this.#body.add(chunk);
  }

  onResponseEnd(): void {
    this.#stream?.end();
    const body = this.#body?.bytes ?? Buffer.alloc(0);
    this.#resolve({ url: this.#url, status: this.#status, statusText: this.#statusText, headers: this.#headers, body });
  }

  onResponseError(_: unknown, cause: Error): void {
    const error = cause instanceof IndigoError ? cause : this.#explain(cause);
    this.#stream?.end(error);
    this.#reject(error);
  }

  #explain(cause: Error): Error {
    const address = shown(this.#url);
    if (cause.name === "InvalidArgumentError")
      return new ConfigurationError(`The request to ${address} cannot be sent: ${cause.message}.`, { cause });
    if (this.#controller === undefined)
      return connectError(this.#proxy ? `${address} through the proxy ${this.#proxy}` : address, cause);
    if (cause.name === "HTTPParserError")
      return new ProtocolError(`${address} does not answer in HTTP. Check the scheme and the port.`, { cause });
    const isReset = this.#url.protocol === "https:" && (cause as NodeJS.ErrnoException).code === "ECONNRESET";
    const hint =
      isReset && this.#status === 0
        ? ' IIS does this when it wants a certificate: pass credentials: { cert, key }, with tls({ client: "certificate" }).'
        : "";
    return new CommunicationError(
      "CONNECTION_LOST",
      `The connection to ${address} broke before the reply was whole (${cause.message}). The request may have been processed.${hint}`,
      { cause },
    );
  }
}
