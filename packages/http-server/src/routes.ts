import type { IncomingMessage, ServerResponse } from "node:http";
import type { Duplex } from "node:stream";
import { ConfigurationError, normalizePath } from "@indigojs/core";

/** What listens at one path. A path can have one owner of requests and another of upgrades. */
export interface HttpRoute {
  request?(request: IncomingMessage, response: ServerResponse): void;
  upgrade?(request: IncomingMessage, socket: Duplex, head: Buffer): void;
}

/** A request's target as the client sent it. Express shortens `url` for what is mounted under a prefix. */
export function requestTarget(request: IncomingMessage): string {
  return (request as { originalUrl?: string }).originalUrl ?? request.url ?? "/";
}

function pathOf(request: IncomingMessage): string {
  const target = requestTarget(request);
  if (target[0] !== "/" && URL.canParse(target)) return normalizePath(new URL(target).pathname);
  const query = target.indexOf("?");
  return normalizePath(query < 0 ? target : target.slice(0, query));
}

/** Routes by their paths. */
export class RouteTable {
  readonly #routes = { request: new Map<string, HttpRoute>(), upgrade: new Map<string, HttpRoute>() };

  get isEmpty(): boolean {
    return this.#routes.request.size + this.#routes.upgrade.size === 0;
  }

  /** Adds a route, and gives the function that removes it. */
  add(uri: URL, route: HttpRoute): () => void {
    const path = normalizePath(uri.pathname);
    const tables = (["request", "upgrade"] as const).filter((kind) => route[kind]).map((kind) => this.#routes[kind]);
    if (tables.some((table) => table.has(path))) {
      throw new ConfigurationError(`Another listener has the address ${uri.href}. Give each its own path.`);
    }
    for (const table of tables) table.set(path, route);
    return () => {
      for (const table of tables) if (table.get(path) === route) table.delete(path);
    };
  }

  find(kind: keyof HttpRoute, request: IncomingMessage): HttpRoute | undefined {
    return this.#routes[kind].get(pathOf(request));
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

/** Answers a request for a path at which nothing listens. */
export function respondNotFound(response: ServerResponse): void {
  respondWithText(response, 404, "No endpoint listens at this path.");
}
