import {
  AbortError,
  type CallOptions,
  CommunicationError,
  type Credentials,
  DEFAULT_MAX_MESSAGE_SIZE,
  DEFAULT_TIMEOUTS,
  type EndpointIdentity,
  ProtocolError,
  parseAddress,
  throwIfAborted,
  watchCall,
} from "@indigojs/core";
import { Authenticator, httpSecurity } from "@indigojs/http-server";
import { checkOwnCertificate } from "@indigojs/trust";
import { expand } from "../compression.ts";
import { type CookieJar, type HttpClientOptions, headerText, SCHEMES } from "../settings.ts";
import { Exchange, type HttpResponse, type StreamReceiver, shown } from "./exchange.ts";
import { Lines } from "./lines.ts";
import { Origin } from "./origin.ts";
import { MAX_SERVERS, Pools } from "./pools.ts";

/** A request for {@link HttpClient}. */
export interface HttpRequest {
  readonly url: URL;
  readonly method: "GET" | "POST";
  /** Names in lower case. */
  readonly headers?: Readonly<Record<string, string>> | undefined;
  /** The time that a promised body takes counts as part of the request. */
  readonly body?: Uint8Array | Promise<Uint8Array> | AsyncIterable<Uint8Array> | undefined;
  readonly receive?: StreamReceiver | undefined;
  /** Whom to expect at the address. */
  readonly identity?: EndpointIdentity | undefined;
}

/** A request under way. */
export interface HttpCall {
  readonly response: Promise<HttpResponse>;
  cancel(error: Error): void;
}

interface CallState {
  exchange?: Pick<Exchange, "cancel"> | undefined;
  cancelled?: Error;
}

interface Leg {
  readonly url: URL;
  readonly method: HttpRequest["method"] | "HEAD";
  readonly headers: Record<string, string>;
  readonly body: Uint8Array | AsyncIterable<Uint8Array> | null;
  readonly receive: StreamReceiver | undefined;
}

const MAX_REDIRECTS = 5;

/** Lower-cases the names of headers, so that a later one replaces an earlier one. */
export function lowerCased<Value>(headers: Readonly<Record<string, Value>> | undefined): Record<string, Value> {
  return Object.fromEntries(Object.entries(headers ?? {}).map(([name, value]) => [name.toLowerCase(), value]));
}

/**
 * HTTP with the transport's pooling, proxy, TLS, cookies, decompression and limits. Tools use it to fetch metadata.
 *
 * A GET follows a few redirects, and leaves its headers and its certificate behind when it leaves the origin.
 * A POST follows only 307 and 308 within its origin.
 */
export class HttpClient {
  /** The URI schemes that its security allows. */
  readonly schemes: readonly string[];
  readonly #options: HttpClientOptions;
  readonly #credentials: Credentials;
  readonly #connectTimeoutMs: number;
  readonly #headers: Record<string, string>;
  readonly #maxSize: number;
  readonly #origins = new Pools<Origin>();
  // The servers that close after each reply without saying so. This outlasts their pools.
  readonly #careless = new Set<string>();
  readonly #authenticator: Authenticator | undefined;
  readonly #lines = new Pools<Lines>();
  #jar: CookieJar | Promise<CookieJar> | undefined;

  constructor(
    options: HttpClientOptions = {},
    credentials: Credentials = {},
    connectTimeoutMs: number = DEFAULT_TIMEOUTS.openTimeoutMs,
  ) {
    this.#options = options;
    this.#credentials = credentials;
    this.#connectTimeoutMs = connectTimeoutMs;
    this.#headers = { "accept-encoding": "gzip, deflate", ...lowerCased(options.headers) };
    this.#maxSize = options.maxMessageSize ?? DEFAULT_MAX_MESSAGE_SIZE;
    const { schemes, authentications, tls } = httpSecurity("httpTransport()", options);
    if (tls === "certificate") checkOwnCertificate(credentials, "client");
    this.schemes = schemes(SCHEMES);
    this.#authenticator = authentications.length > 0 ? new Authenticator(authentications, credentials) : undefined;
    if (typeof options.cookies === "object") this.#jar = options.cookies;
  }

  /** Fetches a document. Any status is a response. */
  async get(address: string | URL, options?: CallOptions): Promise<HttpResponse> {
    return this.start(
      { url: parseAddress(address, this.schemes), method: "GET" },
      options,
      DEFAULT_TIMEOUTS.sendTimeoutMs,
    ).response;
  }

  /** Sends a request, which ends at its deadline in whatever phase it is. */
  start(
    request: HttpRequest,
    options: CallOptions | undefined,
    defaultTimeoutMs: number,
    what = `The request to ${shown(request.url)}`,
  ): HttpCall {
    throwIfAborted(options, what);
    const state: CallState = {};
    let cancel!: (error: Error) => void;
    const response = new Promise<HttpResponse>((resolve, reject) => {
      cancel = (error) => {
        stop();
        state.cancelled = error;
        state.exchange?.cancel(error);
        reject(error);
      };
      const stop = watchCall(options, defaultTimeoutMs, what, cancel);
      const succeed = (result: HttpResponse): void => {
        stop();
        resolve(result);
      };
      this.#follow(request, state).then(succeed, cancel);
    });
    return { response, cancel };
  }

  /** Uses no connection to this server again that it has now. Requests under way are finished. */
  retire({ origin }: URL): void {
    this.#origins.retire(origin);
    this.#lines.retire(origin);
  }

  /** Closes every connection at once. */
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
      const response = await (this.#authenticator && !foreign
        ? this.#authenticate(this.#authenticator, leg, identity, state)
        : this.#send(this.#origin(url, foreign, identity), leg, state));
      state.exchange = undefined;
      if (jar)
        for (const line of [response.headers["set-cookie"] ?? []].flat())
          await jar.setCookie(line, url.href, { ignoreError: true });
      const next = isFlowing(body) ? undefined : redirectOf(response, request.method);
      if (next === undefined) {
        const coding = headerText(response.headers, "content-encoding");
        return coding && !response.stream
          ? { ...response, body: await expand(response.body, coding, this.#maxSize) }
          : response;
      }
      url = next;
    }
    throw new ProtocolError(
      `${shown(request.url)} redirects more than ${MAX_REDIRECTS} times. The last went to ${shown(url)}.`,
    );
  }

  #send(origin: Origin, leg: Leg, state: CallState): Promise<HttpResponse> {
    if (origin.watch) return origin.watch.then(() => this.#send(origin, leg, state));
    return new Promise<HttpResponse>((resolve, reject) => {
      if (state.cancelled) throw state.cancelled;
      const settle = (result: HttpResponse): void => {
        if (headerText(result.headers, "connection") !== "close") origin.replied();
        resolve(result);
      };
      const { url, method, headers, body } = leg;
      const exchange = new Exchange(url, this.#maxSize, settle, reject, origin.proxy, leg.receive);
      state.exchange = exchange;
      origin.dispatcher.dispatch(
        {
          origin: url.origin,
          path: url.pathname + url.search,
          method,
          headers,
          body: body as Uint8Array | null,
          // undici would drop the connection after a HEAD.
          reset: origin.reusesConnections ? (method === "HEAD" ? false : undefined) : true,
        },
        exchange,
      );
    });
  }

  async #authenticate(
    authenticator: Authenticator,
    leg: Leg,
    identity: EndpointIdentity | undefined,
    state: CallState,
  ): Promise<HttpResponse> {
    const { url } = leg;
    const lines = authenticator.connectionBound ? this.#linesTo(url, identity) : undefined;
    const line = await lines?.take(state);
    const send = (each: Leg, authorization: string | undefined): Promise<HttpResponse> => {
      if (state.cancelled) throw state.cancelled;
      const origin = line?.origin ?? this.#origin(url, false, identity);
      return this.#send(origin, authorization ? { ...each, headers: { ...each.headers, authorization } } : each, state);
    };
    const run = (
      method: string,
      sendLeg: Parameters<typeof authenticator.run<HttpResponse>>[1],
    ): Promise<HttpResponse> => authenticator.run({ url, method, identity }, sendLeg, () => line?.pin());
    // A stream can be sent only once, so a HEAD takes the challenges in its place, as in WCF.
    const head: Leg = { ...leg, method: "HEAD", body: null, receive: undefined };
    let spent = false;
    const sendOnce = async (authorization: string | undefined, provisional: boolean): Promise<HttpResponse> => {
      if (spent)
        throw new CommunicationError(
          "ACCESS_DENIED",
          `${shown(url)} refused the credentials, or asked for them again after the stream had gone.`,
        );
      const probe = provisional ? await send(head, authorization) : undefined;
      spent = probe?.status !== 401;
      return spent ? send(leg, provisional ? undefined : authorization) : (probe as HttpResponse);
    };
    let response: HttpResponse | undefined;
    try {
      // A nonce that is known already may have gone stale.
      if (isFlowing(leg.body) && !line) response = await run("HEAD", (authorization) => send(head, authorization));
      if (response?.status !== 401)
        response = await run(leg.method, isFlowing(leg.body) ? sendOnce : (authorization) => send(leg, authorization));
      return response;
    } finally {
      if (line && response?.stream) void response.stream.settled.then(() => lines?.give(line));
      else if (line) lines?.give(line);
    }
  }

  #linesTo(url: URL, identity: EndpointIdentity | undefined): Lines {
    const key = keyOf(url, identity);
    const known = this.#lines.get(key);
    if (known) return known;
    // The legs need their connection kept, whatever the option says.
    const single = { ...this.#options, maxConnections: 1, keepAlive: true };
    const lines = new Lines(
      (inspect) => new Origin(url, single, this.#credentials, this.#connectTimeoutMs, identity, inspect),
      this.#options.maxConnections ?? 256,
    );
    return this.#lines.add(key, lines);
  }

  #cookieJar(): CookieJar | Promise<CookieJar> {
    this.#jar ??= import("./cookies.ts").then(({ OwnJar }) => new OwnJar());
    return this.#jar;
  }

  #origin(url: URL, foreign: boolean, identity: EndpointIdentity | undefined): Origin {
    const key = foreign ? `foreign ${url.origin}` : keyOf(url, identity);
    const known = this.#origins.get(key);
    if (known) return known;
    const careless = this.#careless;
    const origin = new Origin(
      url,
      careless.has(key) ? { ...this.#options, keepAlive: false } : this.#options,
      foreign ? { ca: this.#credentials.ca, peers: this.#credentials.peers } : this.#credentials,
      this.#connectTimeoutMs,
      identity,
    );
    origin.onCareless = () => {
      if (careless.add(key).size > MAX_SERVERS) careless.delete(careless.keys().next().value as string);
    };
    return this.#origins.add(key, origin);
  }
}

function isFlowing(body: Leg["body"]): boolean {
  return body !== null && !(body instanceof Uint8Array);
}

// A connection that was checked against one identity must not serve another.
function keyOf(url: URL, identity: EndpointIdentity | undefined): string {
  return identity ? `${url.origin} ${JSON.stringify(identity)}` : url.origin;
}

function redirectOf({ status, headers, url }: HttpResponse, method: string): URL | undefined {
  if (status < 301 || status > 308 || status === 304) return undefined;
  const location = headerText(headers, "location");
  if (location === undefined || !URL.canParse(location, url.href)) return undefined;
  const next = new URL(location, url);
  if (method === "GET") return next.protocol === "http:" || next.protocol === "https:" ? next : undefined;
  return status >= 307 && next.origin === url.origin ? next : undefined;
}
