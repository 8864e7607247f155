import { once } from "node:events";
import { createServer, type IncomingMessage, type Server, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { UsageError } from "./command.ts";

type Handler = (request: Request) => Promise<Response>;

async function answer(handle: Handler, incoming: IncomingMessage, outgoing: ServerResponse): Promise<void> {
  const { method = "GET", url = "/", headersDistinct, headers } = incoming;
  const gone = new AbortController();
  outgoing.once("close", () => outgoing.writableFinished || gone.abort());
  const response = await handle(
    new Request(`http://${headers.host}${url}`, {
      method,
      headers: Object.entries(headersDistinct).flatMap(([name, values = []]) =>
        values.map((value): [string, string] => [name, value]),
      ),
      body: method === "GET" || method === "HEAD" ? null : (incoming as never),
      duplex: "half",
      signal: gone.signal,
    } as RequestInit),
  );
  // The rest of a body that was refused is not read.
  if (!incoming.complete) outgoing.setHeader("connection", "close");
  outgoing.writeHead(response.status, Object.fromEntries(response.headers));
  await pipeline(response.body ? Readable.fromWeb(response.body as never) : [], outgoing);
}

/** Runs a handler of `Request` and `Response` on Node's server, and gives its origin. */
export async function serve(handle: Handler, host: string, port: number): Promise<{ server: Server; origin: string }> {
  const server = createServer((incoming, outgoing) =>
    answer(handle, incoming, outgoing).catch(() =>
      outgoing.headersSent ? outgoing.destroy() : outgoing.writeHead(400).end(),
    ),
  );
  await once(server.listen(port, host), "listening").catch((cause) => {
    throw new UsageError(`Port ${port} of ${host} cannot be listened on (${cause.code}). Choose another with --port.`, {
      cause,
    });
  });
  const bound = server.address() as AddressInfo;
  return { server, origin: `http://${bound.family === "IPv6" ? `[${bound.address}]` : bound.address}:${bound.port}` };
}
