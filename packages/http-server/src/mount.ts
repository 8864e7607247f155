import type { IncomingMessage, ServerResponse } from "node:http";
import type { Duplex } from "node:stream";
import { answer } from "./fetch.ts";
import { RouteTable, respondNotFound } from "./routes.ts";

/** A request handler that serves endpoints inside a server of your own. Paths that it lacks go to `next`, or get 404. */
export interface HttpMount {
  (request: IncomingMessage, response: ServerResponse, next?: () => void): void;
  /** For the server's `upgrade` event. Gives false, and leaves the socket alone, when no endpoint has the path. */
  upgrade(request: IncomingMessage, socket: Duplex, head: Buffer): boolean;
  /** For Fastify: `app.addHook("onRequest", mount.fastify)`. */
  fastify(request: { raw: IncomingMessage }, reply: { raw: ServerResponse; hijack(): unknown }, done: () => void): void;
  /** For Hono, Next.js, Bun and Deno. There is no connection behind it, so no WebSocket, NTLM or client certificate. */
  fetch(request: Request): Promise<Response>;
  /** The table that listeners add themselves to. */
  readonly routes: RouteTable;
}

/**
 * Makes a handler for node:http, Express or Fastify. Endpoints whose binding has it open no port of their own.
 *
 * @example
 * ```ts
 * const mount = httpMount();
 * host.addEndpoint({ address: "http://localhost:3000/calc", binding: basicHttp({ mount }) });
 * app.use(mount); // ahead of any body parser
 * ```
 */
export function httpMount(): HttpMount {
  const routes = new RouteTable();
  const handle = (request: IncomingMessage, response: ServerResponse, next?: () => void): void => {
    const route = routes.find("request", request);
    if (route) route.request?.(request, response);
    else if (next) next();
    else respondNotFound(response);
  };
  const extras: Pick<HttpMount, keyof HttpMount> = {
    routes,
    fetch: (request) => answer(handle, request),
    upgrade(request, socket, head) {
      const route = routes.find("upgrade", request);
      route?.upgrade?.(request, socket, head);
      return route !== undefined;
    },
    fastify(request, reply, done) {
      if (routes.find("request", request.raw)) {
        reply.hijack();
        handle(request.raw, reply.raw);
      }
      done();
    },
  };
  return Object.assign(handle, extras);
}
