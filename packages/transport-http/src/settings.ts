import type { HttpHeaders, StreamedOption } from "@indigojs/core";
import type { CookieJar, HttpClientOptions } from "@indigojs/core/plugins";
import type { HttpServerOptions } from "@indigojs/http-server";

export type { CookieJar, HttpClientOptions };

/** The options of `httpTransport()`. */
export interface HttpTransportOptions extends HttpClientOptions, StreamedOption, HttpServerOptions {
  /** Compresses requests, and replies to clients that accept compression. Received messages are always decompressed. */
  readonly compression?: "gzip" | undefined;
  /** How long a listener waits for a request's body. Default 60 s. */
  readonly receiveTimeoutMs?: number | undefined;
  /** The maximum number of requests that can wait to be received. Further requests get a 503. Default 1,024. */
  readonly maxPendingRequests?: number | undefined;
}

export const SCHEMES: readonly string[] = ["http", "https"];

/** A header's first value. */
export function headerText(headers: HttpHeaders, name: string): string | undefined {
  const value = headers[name];
  return Array.isArray(value) ? value[0] : value;
}

/** Lower-cases the names of headers, so that a later one replaces an earlier one. */
export function lowerCased<Value>(headers: Readonly<Record<string, Value>> | undefined): Record<string, Value> {
  const lower: Record<string, Value> = {};
  for (const name in headers) lower[name.toLowerCase()] = headers[name] as Value;
  return lower;
}
