import type { XmlElement } from "@indigojs/xml";
import type { Credentials } from "../binding/credentials.ts";
import type { TransportSecurityOption } from "../capabilities/transport-security.ts";
import type { CallOptions } from "../channel/deadline.ts";
import { defineOptions, type OptionsDefinition, option } from "../element/options.ts";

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
  /** How to log in to the proxy, such as `windows()`. By default, a password in its URL is sent by Basic. */
  readonly proxySecurity?: TransportSecurityOption["security"];
  /** True gives each client a jar of its own. Clients that are given the same jar share their cookies. */
  readonly cookies?: boolean | CookieJar | undefined;
  /** Headers for every request. */
  readonly headers?: Readonly<Record<string, string>> | undefined;
  /** False closes the connection after each request. */
  readonly keepAlive?: boolean | undefined;
  /** Connections that a client opens to one server (default 256), or that a port takes (default 65,536). */
  readonly maxConnections?: number | undefined;
}

/** The rules of those options. */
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

/** The answer to a GET, after any redirects. */
export interface FetchedDocument {
  readonly url: URL;
  readonly status: number;
  readonly statusText: string;
  /** By their names in lower case. */
  readonly headers: Readonly<Record<string, string | string[] | undefined>>;
  readonly body: Buffer;
}

/** Fetches documents, such as WSDLs and lists of revocations. */
export interface DocumentClient {
  /** Any status is an answer. */
  get(address: URL, options?: CallOptions): Promise<FetchedDocument>;
  /** Closes every connection at once. */
  destroy(): void;
}

/** Signs whole documents in place, and checks them. Each function throws for credentials that it cannot use. */
export interface DocumentSignatures {
  signer(credentials: Credentials): (root: XmlElement) => void;
  verifier(signers: NonNullable<Credentials["ca"]>): (root: XmlElement) => void;
}
