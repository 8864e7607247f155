import type { DuplexSessionLimits, StreamedOption } from "@indigojs/core";
import type { HttpClientOptions } from "@indigojs/core/plugins";
import type { HttpServerOptions } from "@indigojs/http-server";

/** The options of `webSocketTransport()`. */
export interface WebSocketTransportOptions
  extends DuplexSessionLimits,
    StreamedOption,
    HttpServerOptions,
    Pick<HttpClientOptions, "proxy" | "proxySecurity"> {
  /** The maximum size of a received message, in bytes. Default 32 MiB. */
  readonly maxMessageSize?: number | undefined;
  /** The maximum number of sessions waiting to be accepted. Further clients get 503. Default 1,024. */
  readonly maxPendingSessions?: number | undefined;
  /**
   * The WebSocket subprotocol. Default `"soap"`, as in `NetHttpBinding`. `""` means none, as in a WCF custom binding.
   */
  readonly subprotocol?: string | undefined;
  /** Sends pings at this interval, so that proxies keep an idle connection open. By default, no pings are sent. */
  readonly pingIntervalMs?: number | undefined;
  /** Additional HTTP headers for a client's handshake. */
  readonly headers?: Readonly<Record<string, string>> | undefined;
  /** A cookie jar, such as tough-cookie's, whose cookies are sent with a client's handshake. */
  readonly cookies?: boolean | { getCookieString(url: string): Promise<string> | string } | undefined;
}

// The first is the one by which a host knows that HTTP endpoints can share the port.
export const SCHEMES: readonly string[] = ["http", "https", "ws", "wss"];

export const NORMAL_CLOSURE = 1000;

/** The unsent bytes at which a sender waits. */
export const HIGH_WATER: number = 256 * 1024;

/** What each piece of a whole message counts against `maxMessageSize`, since `ws` keeps them all until the last. */
export const PIECE_COST = 128;

// MS-SWSB: the handshake names the encoding, since frames have no content type.
export const CONTENT_TYPE_HEADER = "soap-content-type";
export const TRANSFER_MODE_HEADER = "microsoft-binary-transfer-mode";

/** WCF's endpoints have http addresses, also where their metadata shows ws. */
export function httpSpelling(uri: string): string {
  return uri.replace(/^ws(s?):/i, "http$1:");
}
