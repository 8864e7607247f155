import type { Socket } from "node:net";
import { toError } from "@indigojs/core";
import { Dialer, type DialSettings, type HttpProxy } from "@indigojs/http-server";
import type { Dispatcher } from "undici";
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
 * connection during it, no connection to that server is used twice. The next request need not wait for
 * the verdict: it gets a connection of its own, where that is quicker. Further ones wait, or each would cost a handshake.
 */
export class Origin implements Pooled {
  readonly dispatcher: Dispatcher;
  readonly proxy: HttpProxy | undefined;
  /** Whether its requests go to the proxy itself, which needs their whole addresses. */
  readonly forwards: boolean;
  /** Present during the watch. Requests that get no {@link spare} wait for it. */
  watch: Promise<void> | undefined;
  reusesConnections: boolean;
  /** Hears that the server has closed its connection during the watch. */
  onCareless: (() => void) | undefined;
  readonly #dialer: Dialer;
  #watched = false;
  readonly #newPool: (isWatched: boolean) => Dispatcher;
  #spare: Dispatcher | undefined;
  // Until when a new connection would be ready sooner than the watch ends.
  #spareUntil = 0;
  #dialMs = Infinity;
  #onPeerClose: (() => void) | undefined;

  constructor(
    url: URL,
    options: HttpClientOptions,
    settings: DialSettings,
    inspect?: (socket: Socket) => Error | undefined,
  ) {
    this.reusesConnections = options.keepAlive ?? true;
    const { maxConnections = 256 } = options;
    this.#dialer = new Dialer(url, { ...settings, resumes: !inspect }, true);
    this.proxy = settings.proxy;
    this.forwards = this.#dialer.forwards;
    const connect = async (isWatched: boolean): Promise<Socket> => {
      const start = performance.now();
      const socket = await this.#dialer.dial();
      if (maxConnections > 1) this.#dialMs = performance.now() - start;
      const refusal = inspect?.(socket);
      if (!refusal) return this.#adopt(socket, isWatched);
      socket.destroy();
      throw refusal;
    };
    this.#newPool = (isWatched) =>
      new (undici.pool())(url.origin, {
        connections: maxConnections === Infinity ? null : maxConnections,
        // Each call has its own deadline.
        headersTimeout: 0,
        bodyTimeout: 0,
        maxHeaderSize: 65_536,
        connect: (_target, done) =>
          connect(isWatched).then(
            (socket) => done(null, socket),
            (thrown) => done(toError(thrown), null),
          ),
      });
    this.dispatcher = this.#newPool(true);
  }

  /** During the watch, returns a dispatcher for one request, which must close its connection. */
  spare(): Dispatcher | undefined {
    if (this.#spare || performance.now() > this.#spareUntil) return undefined;
    this.#spare = this.#newPool(false);
    return this.#spare;
  }

  get isSpent(): boolean {
    return this.#dialer.isIdle && this.watch === undefined;
  }

  retire(): boolean {
    for (const pool of [this.dispatcher, this.#spare]) pool?.close().catch(() => undefined);
    return true;
  }

  /** Fails its requests, and closes every connection at once. */
  destroy(reason: Error): void {
    for (const pool of [this.dispatcher, this.#spare]) pool?.destroy(reason).catch(() => undefined);
    // undici lets a socket that is still connecting outlive its pool, and keep the process alive.
    this.#dialer.destroy(reason);
  }

  /** Notes that a reply has arrived whole. */
  replied(): void {
    if (this.#watched || !this.reusesConnections) return;
    this.#watched = true;
    this.#spareUntil = performance.now() + WATCH_MS - this.#dialMs;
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

  #adopt(socket: Socket, isWatched: boolean): Socket {
    tidyResponseHeads(socket);
    if (!isWatched) return socket;
    return socket
      .once("end", () => this.#onPeerClose?.())
      .once("error", (error: NodeJS.ErrnoException) => {
        if (error.code === "ECONNRESET") this.#onPeerClose?.();
      });
  }
}
