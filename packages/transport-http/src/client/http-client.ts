import {
  AbortError,
  type CallOptions,
  type Credentials,
  DEFAULT_MAX_MESSAGE_SIZE,
  DEFAULT_TIMEOUTS,
  type EndpointIdentity,
  ProtocolError,
  parseAddress,
  throwIfAborted,
  withDeadline,
} from "@indigojs/core";
import { Authenticator, type DialSettings, httpSecurity, Proxies } from "@indigojs/http-server";
import { checkOwnCertificate } from "@indigojs/trust";
import { expand } from "../compression.ts";
import { type CookieJar, type HttpClientOptions, headerText, lowerCased, SCHEMES } from "../settings.ts";
import { CallUrl, Exchange, type HttpResponse, type StreamReceiver, shown } from "./exchange.ts";
import { Lines } from "./lines.ts";
import { isFlowing, type Leg, type Party, type Send, withLogin } from "./logins.ts";
import { Origin } from "./origin.ts";
import { MAX_SERVERS, Pools } from "./pools.ts";

/** A request for {@link HttpClient}. */
export interface HttpRequest {
  readonly url: URL;
  readonly method: string;
  /** The request headers, with lower-case names. */
  readonly headers?: Readonly<Record<string, string>> | undefined;
  /** The request body. A request can be cancelled while it waits for a promise. */
  readonly body?: Uint8Array | Promise<Uint8Array> | AsyncIterable<Uint8Array> | undefined;
  readonly receive?: StreamReceiver | undefined;
  /** Forbids redirects to another origin, even for a GET. */
  readonly staysInOrigin?: boolean | undefined;
  /** The identity that the server is expected to have. */
  readonly identity?: EndpointIdentity | undefined;
}

/** A request in progress. */
export interface HttpCall {
  readonly response: Promise<HttpResponse>;
  cancel(error: Error): void;
}

interface CallState {
  exchange: Pick<Exchange, "cancel"> | undefined;
  cancelled: Error | undefined;
}

interface UrlParts {
  readonly url: URL;
  readonly server: string;
  readonly path: string;
}

const MAX_REDIRECTS = 5;

/**
 * An HTTP client with the transport's connection pooling, proxy, TLS, cookies, decompression and limits. Tools use it
 * to fetch metadata.
 *
 * A GET follows a limited number of redirects, and does not send its headers or client certificate to another origin.
 * Other methods follow only 307 and 308 redirects within the same origin.
 */
export class HttpClient {
  /** The URI schemes that the client's security settings allow. */
  readonly schemes: readonly string[];
  readonly #options: HttpClientOptions;
  readonly #dialing: DialSettings;
  readonly #proxies: Proxies;
  readonly #headers: Record<string, string>;
  readonly #maxSize: number;
  readonly #origins = new Pools<Origin>();
  // The servers that close after each reply without saying so. This outlasts their pools.
  readonly #careless = new Set<string>();
  readonly #authenticator: Authenticator | undefined;
  readonly #lines = new Pools<Lines>();
  #last: UrlParts | undefined;
  #jar: CookieJar | Promise<CookieJar> | undefined;

  constructor(
    options: HttpClientOptions = {},
    credentials: Credentials = {},
    connectTimeoutMs: number = DEFAULT_TIMEOUTS.openTimeoutMs,
  ) {
    this.#options = options;
    this.#headers = { "accept-encoding": "gzip, deflate", ...lowerCased(options.headers) };
    this.#maxSize = options.maxMessageSize ?? DEFAULT_MAX_MESSAGE_SIZE;
    const { schemes, authentications, tls } = httpSecurity("httpTransport()", options);
    if (tls === "certificate") checkOwnCertificate(credentials, "client");
    this.#dialing = { credentials: { ...credentials }, anonymous: tls === "anonymous", timeoutMs: connectTimeoutMs };
    this.#proxies = new Proxies("httpTransport()", options, credentials);
    this.schemes = schemes(SCHEMES);
    this.#authenticator = authentications.length > 0 ? new Authenticator(authentications, credentials) : undefined;
    if (typeof options.cookies === "object") this.#jar = options.cookies;
  }

  /** Sends a GET request. Resolves with the response, whatever its status. */
  async get(address: string | URL, options?: CallOptions): Promise<HttpResponse> {
    const url = parseAddress(address, this.schemes);
    const what = `The request to ${shown(url)}`;
    throwIfAborted(options, what);
    const { response, cancel } = this.start({ url, method: "GET" });
    return withDeadline(response, options, DEFAULT_TIMEOUTS.sendTimeoutMs, what, cancel);
  }

  /** Sends a request. It has no deadline of its own: cancel it when its time is up. */
  start(request: HttpRequest): HttpCall {
    const state: CallState = { exchange: undefined, cancelled: undefined };
    let cancel!: (error: Error) => void;
    const response = new Promise<HttpResponse>((resolve, reject) => {
      cancel = (error) => {
        state.cancelled = error;
        state.exchange?.cancel(error);
        reject(error);
      };
      this.#follow(request, state).then(resolve, cancel);
    });
    return { response, cancel };
  }

  /** Stops reusing the current connections to a server. Requests in progress are allowed to finish. */
  retire({ origin }: URL): void {
    this.#origins.retire(origin);
    this.#lines.retire(origin);
  }

  /** Closes every connection immediately. */
  destroy(): void {
    const reason = new AbortError("The HTTP client was closed.");
    this.#origins.destroy(reason);
    this.#lines.destroy(reason);
  }

  async #follow(request: HttpRequest, state: CallState): Promise<HttpResponse> {
    const body = request.body instanceof Promise ? await request.body : (request.body ?? null);

    let { url } = request;
    for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
      const foreign = redirects > 0 && url.origin !== request.url.origin;
      // Object.assign is several times faster here than two spreads.
      const headers: Record<string, string> = foreign ? {} : Object.assign({}, this.#headers, request.headers);
      const jar = this.#options.cookies ? await this.#cookieJar() : undefined;
      const cookie = jar && (await jar.getCookieString(url.href));
      if (cookie) headers.cookie = headers.cookie ? `${headers.cookie}; ${cookie}` : cookie;
      if (state.cancelled) throw state.cancelled;
      const leg = { url, method: request.method, headers, body, receive: request.receive };
      const identity = foreign ? undefined : request.identity;
      const origin = this.#origin(url, foreign, identity);
      const response = await ((this.#authenticator && !foreign) || (origin.forwards && origin.proxy?.login)
        ? this.#logIn(origin, leg, foreign, identity, state)
        : this.#send(origin, leg, state));
      state.exchange = undefined;
      if (jar)
        for (const line of [response.headers["set-cookie"] ?? []].flat())
          await jar.setCookie(line, url.href, { ignoreError: true });
      const next = isFlowing(body) ? undefined : redirectOf(response, request.method);
      if (next === undefined || (request.staysInOrigin && next.origin !== url.origin)) {
        const coding = headerText(response.headers, "content-encoding");
        return coding && !response.stream
          ? { ...response, body: await expand(response.body, coding, this.#maxSize) }
          : response;
      }
      url = url instanceof CallUrl ? new CallUrl(next, url.endpoint) : next;
    }
    throw new ProtocolError(
      `${shown(request.url)} redirects more than ${MAX_REDIRECTS} times. The last went to ${shown(url)}.`,
    );
  }

  #send(origin: Origin, leg: Leg, state: CallState): Promise<HttpResponse> {
    const spare = origin.watch && origin.spare();
    if (origin.watch && !spare) return origin.watch.then(() => this.#send(origin, leg, state));
    return new Promise<HttpResponse>((resolve, reject) => {
      if (state.cancelled) throw state.cancelled;
      const settle = (result: HttpResponse): void => {
        if (headerText(result.headers, "connection") !== "close") origin.replied();
        resolve(result);
      };
      const { url, method, headers, body } = leg;
      const { server, path } = this.#partsOf(url);
      const exchange = new Exchange(url, this.#maxSize, settle, reject, origin.proxy?.url.origin, leg.receive);
      state.exchange = exchange;
      (spare ?? origin.dispatcher).dispatch(
        {
          origin: server,
          path: origin.forwards ? server + path : path,
          method,
          headers: origin.forwards ? { host: url.host, ...headers } : headers,
          body: body as Uint8Array | null,
          // undici would drop the connection after a HEAD.
          reset: origin.reusesConnections && !spare ? (method === "HEAD" ? false : undefined) : true,
        },
        exchange,
      );
    });
  }

  /** Sends a request with the logins that it needs. Each leg of the service's may take several of the proxy's. */
  async #logIn(
    { forwards, proxy }: Origin,
    leg: Leg,
    foreign: boolean,
    identity: EndpointIdentity | undefined,
    state: CallState,
  ): Promise<HttpResponse> {
    const { url } = leg;
    const parties: Party[] = [
      ...(forwards && proxy?.login ? [{ authenticator: proxy.login, url: proxy.url }] : []),
      ...(this.#authenticator && !foreign ? [{ authenticator: this.#authenticator, url, identity }] : []),
    ];
    const isBound = parties.some(({ authenticator }) => authenticator.connectionBound);
    const lines = isBound ? this.#linesTo(url, foreign, identity) : undefined;
    const line = await lines?.take(state);
    const send = parties.reduce<Send>(
      (below, party) => withLogin(below, party, () => line?.pin()),
      (each) => this.#send(line?.origin ?? this.#origin(url, foreign, identity), each, state),
    );
    let response: HttpResponse | undefined;
    try {
      response = await send(leg);
      return response;
    } finally {
      if (line && response?.stream) void response.stream.settled.then(() => lines?.give(line));
      // A proxy that has refused the last leg may have stopped reading its body.
      else if (line && response?.status === 407) lines?.replace(line);
      else if (line) lines?.give(line);
    }
  }

  #linesTo(url: URL, foreign: boolean, identity: EndpointIdentity | undefined): Lines {
    const key = keyOf(this.#partsOf(url).server, foreign, identity);
    const known = this.#lines.get(key);
    if (known) return known;
    // The legs need their connection kept, whatever the option says.
    const single = { ...this.#options, maxConnections: 1, keepAlive: true };
    const settings = this.#settings(url, foreign, identity);
    const lines = new Lines(
      (inspect) => new Origin(url, single, settings, inspect),
      this.#options.maxConnections ?? 256,
    );
    return this.#lines.add(key, lines);
  }

  #settings(url: URL, foreign: boolean, identity: EndpointIdentity | undefined): DialSettings {
    const { ca, peers } = this.#dialing.credentials;
    return {
      ...this.#dialing,
      ...(foreign && { credentials: { ca, peers } }),
      identity,
      proxy: this.#proxies.for(url),
    };
  }

  // A URL builds these strings anew each time, and most clients call one address.
  #partsOf(url: URL): UrlParts {
    if (this.#last?.url !== url) this.#last = { url, server: url.origin, path: url.pathname + url.search };
    return this.#last;
  }

  #cookieJar(): CookieJar | Promise<CookieJar> {
    this.#jar ??= import("./cookies.ts").then(({ OwnJar }) => new OwnJar());
    return this.#jar;
  }

  #origin(url: URL, foreign: boolean, identity: EndpointIdentity | undefined): Origin {
    const key = keyOf(this.#partsOf(url).server, foreign, identity);
    const known = this.#origins.get(key);
    if (known) return known;
    const careless = this.#careless;
    const origin = new Origin(
      url,
      careless.has(key) ? { ...this.#options, keepAlive: false } : this.#options,
      this.#settings(url, foreign, identity),
    );
    origin.onCareless = () => {
      if (careless.add(key).size > MAX_SERVERS) careless.delete(careless.keys().next().value as string);
    };
    return this.#origins.add(key, origin);
  }
}

// A connection that was checked against one identity must not serve another.
function keyOf(server: string, foreign: boolean, identity: EndpointIdentity | undefined): string {
  if (foreign) return `foreign ${server}`;
  return identity ? `${server} ${JSON.stringify(identity)}` : server;
}

function redirectOf({ status, headers, url }: HttpResponse, method: string): URL | undefined {
  if (status < 301 || status > 308 || status === 304) return undefined;
  const location = headerText(headers, "location");
  if (location === undefined || !URL.canParse(location, url.href)) return undefined;
  const next = new URL(location, url);
  if (method === "GET") return next.protocol === "http:" || next.protocol === "https:" ? next : undefined;
  return status >= 307 && next.origin === url.origin ? next : undefined;
}
