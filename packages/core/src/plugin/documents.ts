import type { XmlElement } from "@indigojs/xml";
import type { Credentials } from "../binding/credentials.ts";
import type { TransportSecurityOption } from "../capabilities/transport-security.ts";
import type { CallOptions } from "../channel/deadline.ts";
import { defineOptions, type OptionsDefinition, option } from "../element/options.ts";

/** Stores cookies. A `CookieJar` from tough-cookie satisfies this interface. */
export interface CookieJar {
  getCookieString(url: string): Promise<string> | string;
  setCookie(cookie: string, url: string, options: { ignoreError: boolean }): unknown;
}

/** The options for an HTTP client. */
export interface HttpClientOptions extends TransportSecurityOption {
  /** The maximum size of a received message, in bytes after decompression. Default 32 MiB. */
  readonly maxMessageSize?: number | undefined;
  /**
   * A proxy's URL, or `false` for none. By default `HTTP_PROXY`, `HTTPS_PROXY` and `NO_PROXY` apply, and loopback
   * addresses bypass the proxy.
   */
  readonly proxy?: string | false | undefined;
  /** How to authenticate to the proxy, such as `windows()`. By default, a password in its URL is sent with Basic. */
  readonly proxySecurity?: TransportSecurityOption["security"];
  /** Enables cookies. `true` gives each client its own jar. Clients that are given the same jar share their cookies. */
  readonly cookies?: boolean | CookieJar | undefined;
  /** HTTP headers to send with every request. */
  readonly headers?: Readonly<Record<string, string>> | undefined;
  /** Set to `false` to close the connection after each request. */
  readonly keepAlive?: boolean | undefined;
  /**
   * The maximum number of connections from a client to one server (default 256), or to a listening port (default
   * 65,536).
   */
  readonly maxConnections?: number | undefined;
}

/** Validates {@link HttpClientOptions}. */
export const httpClientOptions: OptionsDefinition<HttpClientOptions> = defineOptions({
  maxMessageSize: option.positive,
  proxy: option.any,
  proxySecurity: option.any,
  cookies: option.any,
  headers: option.any,
  keepAlive: option.flag,
  maxConnections: option.positive,
  security: option.any,
});

/** The response to a GET, after any redirects. */
export interface FetchedDocument {
  readonly url: URL;
  readonly status: number;
  readonly statusText: string;
  /** The response headers, with lower-case names. */
  readonly headers: Readonly<Record<string, string | string[] | undefined>>;
  readonly body: Buffer;
}

/** Fetches documents, such as WSDLs and certificate revocation lists. */
export interface DocumentClient {
  /** Sends a GET request. Resolves with the response, whatever its status. */
  get(address: URL, options?: CallOptions): Promise<FetchedDocument>;
  /** Closes every connection immediately. */
  destroy(): void;
}

/** Signs whole XML documents in place, and verifies them. Each function throws if the credentials are unusable. */
export interface DocumentSignatures {
  signer(credentials: Credentials): (root: XmlElement) => void;
  verifier(signers: NonNullable<Credentials["ca"]>): (root: XmlElement) => void;
}
