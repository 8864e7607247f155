import type { AddressInfo, Server } from "node:net";
import { Key } from "../properties.ts";

/** A managed host, which has opened a port itself and loads each service when its first message comes. */
export interface PortOwner {
  /** True once a connection is not to be kept for further work, since another process has taken over. */
  readonly draining?: boolean;
  /** Takes a transport's server, which does not listen, and from now on gives it the port's connections. */
  adopt(server: Server): void;
  /** Loads the service at a path. Gives `undefined` when there is none to load. The promise never rejects. */
  activate(path: string): Promise<void> | undefined;
}

/** The parameter by which the first listener on a port is given its owner. */
export const portOwner: Key<PortOwner> = new Key("port owner");

/** Has a transport's server listen, or hands it to the port's owner. `listening` is given the real port. */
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
