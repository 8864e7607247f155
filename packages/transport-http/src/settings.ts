import { Key, type StreamedOption, type TransportSecurityOption } from "@indigojs/core";
import type { HttpServerOptions } from "@indigojs/http-server";

/** Keeps cookies. A `CookieJar` from tough-cookie is one. */
export interface CookieJar {
  getCookieString(url: string): Promise<string> | string;
  setCookie(cookie: string, url: string, options: { ignoreError: boolean }): unknown;
}

/** How a client reaches a server. */
export interface HttpClientOptions extends TransportSecurityOption {
  /** The largest message that is received, in bytes after decompression. Default 32 MiB. */
  readonly maxMessageSize?: number | undefined;
  /**
   * A proxy's URL, or false for none. By default `HTTP_PROXY`, `HTTPS_PROXY` and `NO_PROXY` decide, and loopback
   * addresses are reached directly.
   */
  readonly proxy?: string | false | undefined;
  /** True gives each client a jar of its own. Clients that are given the same jar share their cookies. */
  readonly cookies?: boolean | CookieJar | undefined;
  /** Headers for every request. */
  readonly headers?: Readonly<Record<string, string>> | undefined;
  /** False closes the connection after each request. */
  readonly keepAlive?: boolean | undefined;
  /** Connections that a client opens to one server (default 256), or that a port takes (default 65,536). */
  readonly maxConnections?: number | undefined;
}

/** The options of `httpTransport()`. */
export interface HttpTransportOptions extends HttpClientOptions, StreamedOption, HttpServerOptions {
  /** Compresses what is sent: requests, and replies to clients that accept it. What is received is always expanded. */
  readonly compression?: "gzip" | undefined;
  /** How long a listener waits for a request's body. Default 60 s. */
  readonly receiveTimeoutMs?: number | undefined;
  /** Requests that may wait to be received. One more gets 503. Default 1,024. */
  readonly maxPendingRequests?: number | undefined;
}

export const SCHEMES: readonly string[] = ["http", "https"];

/** HTTP headers, by their names in lower case. */
export type HttpHeaders = Readonly<Record<string, string | string[] | undefined>>;

/** The HTTP headers that a received message came with. */
export const receivedHttpHeaders: Key<HttpHeaders> = new Key("received HTTP headers");

/** More HTTP headers to send with a request or a reply. */
export const httpHeaders: Key<Readonly<Record<string, string>>> = new Key("HTTP headers to send");

/** A header's first value. */
export function headerText(headers: HttpHeaders, name: string): string | undefined {
  const value = headers[name];
  return Array.isArray(value) ? value[0] : value;
}
