import type { AddressInfo, Server } from "node:net";
import { Key } from "../properties.ts";

/** A managed host, which opens a port itself and loads each service when its first message arrives. */
export interface PortOwner {
  /** Whether connections should close after their current work, because another process has taken over. */
  readonly draining?: boolean;
  /** Takes over a transport's server, which is not listening, and passes the port's connections to it. */
  adopt(server: Server): void;
  /** Loads the service at a path. Returns `undefined` if there is nothing to load. The promise never rejects. */
  activate(path: string): Promise<void> | undefined;
}

/** The parameter that passes a port's owner to the first listener on that port. */
export const portOwner: Key<PortOwner> = new Key("port owner");

/** Starts a transport's server listening, or hands it to the port's owner. Calls `listening` with the actual port. */
export function listenOn(
  server: Server,
  place: { readonly host: string; readonly port: number },
  owner: PortOwner | undefined,
  listening: (port: number) => void,
): void {
  if (owner === undefined) {
    server.listen({ ...place, backlog: 4096 }, () => listening((server.address() as AddressInfo).port));
    return;
  }
  owner.adopt(server);
  queueMicrotask(() => listening(place.port));
}
