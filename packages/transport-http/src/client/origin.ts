import { Socket } from "node:net";
import { ConfigurationError, type Credentials, type EndpointIdentity } from "@indigojs/core";
import { proxyFor } from "@indigojs/http-server";
import { tlsChecks, tlsClientOptions } from "@indigojs/trust";
import type { buildConnector, Dispatcher } from "undici";
import * as undici from "../../undici.cjs";

import type { HttpClientOptions } from "../settings.ts";
import type { Pooled } from "./pools.ts";
import { tidyResponseHeads } from "./response-head.ts";

const WATCH_MS = 30;

/**
 * The connections to one server.
 *
 * Some servers close after each reply without saying so. A request sent in that instant is lost, and cannot be sent
 * again, since it may have been processed. So the first reply is followed by a short watch: if the server closes its
 * connection during it, no connection to that server is used twice.
 */
export class Origin implements Pooled {
  readonly dispatcher: Dispatcher;
  /** The proxy that it goes through, without its credentials. */
  readonly proxy: string | undefined;
  /** Present during the watch. Requests wait for it. */
  watch: Promise<void> | undefined;
  reusesConnections: boolean;
  /** Hears that the server has closed its connection during the watch. */
  onCareless: (() => void) | undefined;
  // undici lets a socket that is still connecting outlive its pool, and keep the process alive. A signal would
  // end it too, but Node leaves a listener on the signal for every socket that there has been.
  readonly #sockets = new Set<Socket>();
  #watched = false;
  #onPeerClose: (() => void) | undefined;

  constructor(
    url: URL,
    options: HttpClientOptions,
    credentials: Credentials,
    connectTimeoutMs: number,
    identity?: EndpointIdentity,
    inspect?: (socket: Socket) => Error | undefined,
  ) {
    this.reusesConnections = options.keepAlive ?? true;
    const { maxConnections = 256 } = options;
    const tls = {
      ...tlsClientOptions(credentials),
      ...tlsChecks(credentials, identity),
      // A resumed session does not show its certificate.
      ...(inspect && { maxCachedSessions: 0 }),
      timeout: Math.min(connectTimeoutMs, 2 ** 31 - 1),
    };
    const Pool = undici.pool();
    const pool = (origin: string | URL, connect: buildConnector.connector): Dispatcher =>
      new Pool(origin, {
        connections: maxConnections === Infinity ? null : maxConnections,
        // Each call has its own deadline.
        headersTimeout: 0,
        bodyTimeout: 0,
        maxHeaderSize: 65_536,
        connect: (target, callback) =>
          this.#track(
            connect(target, (...result) => {
              const refusal = result[1] && inspect?.(result[1]);
              if (refusal) {
                result[1]?.destroy();
                return callback(refusal, null);
              }
              if (result[1]) this.#adopt(result[1]);
              callback(...result);
            }),
          ),
      });
    const uri = proxyFor(url, options.proxy);
    if (uri && !URL.canParse(uri)) {
      throw new ConfigurationError(
        `The proxy for ${url.origin} is not a URL such as http://proxy:3128. Check the option proxy, or else HTTP_PROXY and HTTPS_PROXY.`,
      );
    }
    this.proxy = uri && `${new URL(uri).protocol}//${new URL(uri).host}`;
    this.dispatcher = uri
      ? new (undici.proxyAgent())({
          uri,
          proxyTunnel: false,
          proxyTls: { timeout: tls.timeout },
          clientFactory: (origin, given) => {
            const { connect } = given as { connect: buildConnector.connector };
            const toProxy = new Pool(origin, { connect: (target, callback) => this.#track(connect(target, callback)) });
            // A tunnel needs this method, which only undici's main entry adds.
            return Object.assign(toProxy, { connect: undici.connectMethod() });
          },
          requestTls: tls,
          factory: (origin, given) => pool(origin, (given as { connect: buildConnector.connector }).connect),
        })
      : pool(url.origin, undici.connector()(tls));
  }

  get isSpent(): boolean {
    return this.#sockets.size === 0 && this.watch === undefined;
  }

  retire(): boolean {
    this.dispatcher.close().catch(() => undefined);
    return true;
  }

  /** Fails its requests, and closes every connection at once. */
  destroy(reason: Error): void {
    this.dispatcher.destroy(reason).catch(() => undefined);
    for (const socket of this.#sockets) socket.destroy(reason);
  }

  /** Notes that a reply has arrived whole. */
  replied(): void {
    if (this.#watched || !this.reusesConnections) return;
    this.#watched = true;
    this.watch = new Promise((resolve) => {
      const finish = (): void => {
        clearTimeout(timer);
        this.watch = undefined;
        this.#onPeerClose = undefined;
        resolve();
      };
      // A busy process may reach the timer with the close still unread, so it polls its sockets twice more.
      const timer = setTimeout(() => setImmediate(() => setImmediate(finish)), WATCH_MS);
      this.#onPeerClose = () => {
        this.reusesConnections = false;
        this.onCareless?.();
        finish();
      };
    });
  }

  // A connector gives the socket that it is connecting, except for a tunnel's, which lies on one to the proxy.
  #track(socket: unknown): void {
    if (socket instanceof Socket) this.#sockets.add(socket.once("close", () => this.#sockets.delete(socket)));
  }

  #adopt(socket: Socket): void {
    tidyResponseHeads(socket);
    socket
      .once("end", () => this.#onPeerClose?.())
      .once("error", (error: NodeJS.ErrnoException) => {
        if (error.code === "ECONNRESET") this.#onPeerClose?.();
      });
  }
}
