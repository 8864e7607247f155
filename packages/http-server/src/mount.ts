import type { IncomingMessage, ServerResponse } from "node:http";
import type { Duplex } from "node:stream";
import { answer } from "./fetch.ts";
import { RouteTable, respondNotFound } from "./routes.ts";

/** A request handler that serves endpoints inside your own HTTP server. Other paths go to `next`, or get a 404. */
export interface HttpMount {
  (request: IncomingMessage, response: ServerResponse, next?: () => void): void;
  /** Handles the server's `upgrade` event. Returns `false` without touching the socket if no endpoint has the path. */
  upgrade(request: IncomingMessage, socket: Duplex, head: Buffer): boolean;
  /** A hook for Fastify: `app.addHook("onRequest", mount.fastify)`. */
  fastify(request: { raw: IncomingMessage }, reply: { raw: ServerResponse; hijack(): unknown }, done: () => void): void;
  /**
   * A Fetch API handler for Hono, Next.js, Bun and Deno. It has no access to the connection, so WebSockets, NTLM and
   * client certificates are not supported.
   */
  fetch(request: Request): Promise<Response>;
  /** The route table in which listeners register. */
  readonly routes: RouteTable;
}

/**
 * Creates a request handler for node:http, Express or Fastify. Pass it as a binding's `mount` option, and that
 * binding's endpoints are served through it instead of opening their own port.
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
