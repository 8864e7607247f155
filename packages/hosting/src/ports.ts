import { once } from "node:events";
import { type AddressInfo, createServer, type Server, type Socket } from "node:net";
import { CommunicationError } from "@indigojs/core";
import type { PortRequest } from "./protocol.ts";

/** Starts a server listening, and returns its port. */
export async function listen(server: Server, host: string, port: number): Promise<number> {
  await once(server.listen({ host, port, backlog: 4096 }), "listening").catch((cause: Error) => {
    throw new CommunicationError("LISTEN_FAILED", `Cannot listen at ${host}:${port}: ${cause.message}`, { cause });
  });
  return (server.address() as AddressInfo).port;
}

/** The listening sockets. They are the host's own, so no connection is refused while a worker is being replaced. */
export class Ports {
  readonly #servers = new Map<string, { readonly server: Server; readonly port: Promise<number> }>();
  readonly #accept: (socket: Socket, key: string) => void;
  readonly #report: (error: Error) => void;

  constructor(accept: (socket: Socket, key: string) => void, report: (error: Error) => void) {
    this.#accept = accept;
    this.#report = report;
  }

  /** Opens the ports that are not open yet, and returns the actual number of each. */
  async open(requests: readonly PortRequest[]): Promise<Record<string, number>> {
    const ports: Record<string, number> = {};
    for (const { key, host, port } of requests) {
      if (!this.#servers.has(key)) {
        const options = { pauseOnConnect: true, noDelay: true, keepAlive: true, keepAliveInitialDelay: 60_000 };
        const server = createServer(options, (socket) =>
          this.#accept(
            socket.on("error", () => socket.destroy()),
            key,
          ),
        );
        const listening = listen(server, host, port);
        this.#servers.set(key, { server, port: listening });
        listening.then(
          () => server.on("error", this.#report),
          () => this.#servers.delete(key),
        );
      }
      ports[key] = await (this.#servers.get(key)?.port as Promise<number>);
    }
    return ports;
  }

  /** Closes all but some. */
  keep(keys: readonly string[]): void {
    for (const [key, { server, port }] of this.#servers) {
      if (keys.includes(key)) continue;
      this.#servers.delete(key);
      if (server.listening) server.close();
      else
        port.then(
          () => server.close(),
          () => undefined,
        );
    }
  }
}
