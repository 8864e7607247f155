import { type IncomingMessage, type ServerResponse, STATUS_CODES } from "node:http";
import type { Duplex } from "node:stream";
import { ConfigurationError, normalizePath } from "@indigojs/core";

/** The handlers at one path. A path can have one route for requests and another for upgrades. */
export interface HttpRoute {
  /** Whether the route is a placeholder for endpoints that are not loaded yet, whose callers may send large tokens. */
  readonly mayAuthenticate?: boolean;
  /** Whether the route also handles every path below its own that has no route. */
  readonly takesSubpaths?: boolean;
  request?(request: IncomingMessage, response: ServerResponse): void;
  upgrade?(request: IncomingMessage, socket: Duplex, head: Buffer): void;
  /** On an upgrade route: handles ordinary requests to its path, as long as the path has no request route. */
  fallback?(request: IncomingMessage, response: ServerResponse): void;
}

/** Returns the request target as the client sent it. Express strips the mount prefix from `url`. */
export function requestTarget(request: IncomingMessage): string {
  return (request as { originalUrl?: string }).originalUrl ?? request.url ?? "/";
}

function pathOf(request: IncomingMessage): string {
  const target = requestTarget(request);
  if (target[0] !== "/" && URL.canParse(target)) return normalizePath(new URL(target).pathname);
  const query = target.indexOf("?");
  return normalizePath(query < 0 ? target : target.slice(0, query));
}

const DRAINING: HttpRoute = {
  request: (_request, response) => turnAway(response, "The service is closing."),
  upgrade: (_request, socket) => refuseUpgrade(socket, 503, "The service is closing.", ["retry-after: 1"]),
};

/** Routes by their paths. */
export class RouteTable {
  readonly #routes = { request: new Map<string, HttpRoute>(), upgrade: new Map<string, HttpRoute>() };

  readonly #draining = new Map<string, HttpRoute>();

  get isEmpty(): boolean {
    return this.#routes.request.size + this.#routes.upgrade.size === 0;
  }

  /** Adds a route, and returns the function that removes it. Its path then answers 503 until `busyUntil` resolves. */
  add(uri: URL, route: HttpRoute, busyUntil?: Promise<unknown>): () => void {
    const path = normalizePath(uri.pathname);
    const tables = (["request", "upgrade"] as const).filter((kind) => route[kind]).map((kind) => this.#routes[kind]);
    if (tables.some((table) => table.has(path))) {
      throw new ConfigurationError(`Another listener has the address ${uri.href}. Give each its own path.`);
    }
    for (const table of tables) table.set(path, route);
    return () => {
      for (const table of tables) if (table.get(path) === route) table.delete(path);
      if (busyUntil) this.#draining.set(path, route);
      void busyUntil?.then(() => this.#draining.delete(path));
    };
  }

  find(kind: "request" | "upgrade", request: IncomingMessage): HttpRoute | undefined {
    const path = pathOf(request);
    const route = this.#routes[kind].get(path);
    if (route) return route;
    if (this.#draining.has(path)) return DRAINING;
    const other = kind === "request" ? this.#routes.upgrade.get(path) : undefined;
    if (other?.fallback) return { request: other.fallback.bind(other) };
    return kind === "request" ? this.#above(path) : undefined;
  }

  /** The nearest route above a path that takes its subpaths. */
  #above(path: string): HttpRoute | undefined {
    let [nearest, length] = [undefined as HttpRoute | undefined, -1];
    for (const table of [this.#routes.request, this.#draining])
      for (const [own, route] of table) {
        if (!route.takesSubpaths || own.length <= length || !path.startsWith(own) || path[own.length] !== "/") continue;
        [nearest, length] = [table === this.#draining ? DRAINING : route, own.length];
      }
    return nearest;
  }
}

/** Answers a request with a status and a line of plain text. */
export function respondWithText(
  response: ServerResponse,
  status: number,
  text: string,
  headers: Readonly<Record<string, string>> = {},
): void {
  const length = Buffer.byteLength(text) + 1;
  response.writeHead(status, {
    ...headers,
    "content-type": "text/plain; charset=utf-8",
    "content-length": length,
    "x-content-type-options": "nosniff",
  });
  response.end(`${text}\n`);
}

/** Responds that the service is temporarily unavailable, so that a client or a load balancer can retry. */
export function turnAway(response: ServerResponse, reason: string): void {
  respondWithText(response, 503, reason, { connection: "close", "retry-after": "1" });
}

/** Answers a request for a path at which nothing listens. */
export function respondNotFound(response: ServerResponse): void {
  respondWithText(response, 404, "No endpoint listens at this path.");
}

/** Rejects an upgrade request with a status, a line of plain text and optional header lines. */
export function refuseUpgrade(socket: Duplex, status: number, text: string, headers: readonly string[] = []): void {
  const head = [
    `HTTP/1.1 ${status} ${STATUS_CODES[status]}`,
    ...headers,
    "connection: close",
    "content-type: text/plain; charset=utf-8",
    `content-length: ${Buffer.byteLength(text) + 1}`,
    "x-content-type-options: nosniff",
  ];
  socket.end(`${head.join("\r\n")}\r\n\r\n${text}\n`, () => socket.destroy());
}
