import type { AddressInfo, Server } from "node:net";
import type { Listening, ListenRequest } from "./carrier.ts";

/**
 * Implements a carrier's `listen` with a Node `net.Server`.
 *
 * @param start Starts the server, and calls `listening` when it is ready. If the server receives its connections from
 * elsewhere and never listens itself, pass the port to `listening`.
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
