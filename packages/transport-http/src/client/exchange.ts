import { CommunicationError, ConfigurationError, connectError, IndigoError, ProtocolError } from "@indigojs/core";
import type { Dispatcher } from "undici";
import { tooLarge } from "../compression.ts";
import type { HttpHeaders } from "../settings.ts";

/** An HTTP response, read whole. */
export interface HttpResponse {
  /** The address that answered, after any redirects. */
  readonly url: URL;
  readonly status: number;
  readonly statusText: string;
  readonly headers: HttpHeaders;
  /** Expanded, if it came compressed. */
  readonly body: Buffer;
}

/** An address as it may be shown: without a user name or password. */
export function shown(url: URL): string {
  return `${url.origin}${url.pathname}${url.search}`;
}

/** One request and its response, as undici's handler. */
export class Exchange implements Dispatcher.DispatchHandler {
  readonly #url: URL;
  readonly #proxy: string | undefined;
  readonly #maxSize: number;
  readonly #resolve: (response: HttpResponse) => void;
  readonly #reject: (error: Error) => void;
  readonly #chunks: Buffer[] = [];
  #controller: Dispatcher.DispatchController | undefined;
  #cancelled: Error | undefined;
  #status = 0;
  #statusText = "";
  #headers: HttpHeaders = {};
  #size = 0;

  constructor(
    url: URL,
    maxSize: number,
    resolve: (response: HttpResponse) => void,
    reject: (error: Error) => void,
    proxy?: string,
  ) {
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

  onResponseStart(_: unknown, status: number, headers: HttpHeaders, statusText = ""): void {
    this.#status = status;
    this.#statusText = statusText;
    this.#headers = headers;
    if (Number(headers["content-length"]) > this.#maxSize) this.cancel(tooLarge(this.#maxSize));
  }

  onResponseData(_: unknown, chunk: Buffer): void {
    this.#size += chunk.length;
    if (this.#size > this.#maxSize) this.cancel(tooLarge(this.#maxSize));
    else this.#chunks.push(chunk);
  }

  onResponseEnd(): void {
    const body = this.#chunks.length === 1 ? (this.#chunks[0] as Buffer) : Buffer.concat(this.#chunks);
    this.#resolve({ url: this.#url, status: this.#status, statusText: this.#statusText, headers: this.#headers, body });
  }

  onResponseError(_: unknown, cause: Error): void {
    this.#reject(cause instanceof IndigoError ? cause : this.#explain(cause));
  }

  #explain(cause: Error): Error {
    const address = shown(this.#url);
    // undici has no code for a proxy's refusal.
    if (/^Proxy .*\(407\)/.test(cause.message)) {
      return new CommunicationError(
        "ACCESS_DENIED",
        `The proxy for ${address} wants credentials. Put them in its URL.`,
        { cause },
      );
    }
    if (cause.name === "InvalidArgumentError")
      return new ConfigurationError(`The request to ${address} cannot be sent: ${cause.message}.`, { cause });
    if (this.#controller === undefined)
      return connectError(this.#proxy ? `${address} through the proxy ${this.#proxy}` : address, cause);
    if (cause.name === "HTTPParserError")
      return new ProtocolError(`${address} does not answer in HTTP. Check the scheme and the port.`, { cause });
    return new CommunicationError(
      "CONNECTION_LOST",
      `The connection to ${address} broke before the reply was whole (${cause.message}). The request may have been processed.`,
      { cause },
    );
  }
}
