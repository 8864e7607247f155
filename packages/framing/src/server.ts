import type { AddressInfo, Server } from "node:net";
import type { Listening, ListenRequest } from "./carrier.ts";

/**
 * Listens through one of Node's servers, for a carrier whose streams are its sockets.
 *
 * @param start Has the server listen. It may give the port, for a server that is fed its connections and never listens.
 */
export function listenWith(
  server: Server,
  { accept, maxConnections, reportError }: ListenRequest,
  start: (listening: (port?: number) => void) => void,
): Promise<Listening> {
  return new Promise((resolve, reject) => {
    server.maxConnections = maxConnections;
    server.on("connection", accept).on("error", (error) => (server.listening ? reportError(error) : reject(error)));
    start((port = (server.address() as Partial<AddressInfo> | null)?.port) =>
      resolve({ port, close: () => void server.close() }),
    );
  });
}
