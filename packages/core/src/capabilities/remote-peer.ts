import { Key, type Properties } from "../properties.ts";

/** The remote end of the connection that delivered a message. */
export interface RemotePeer {
  readonly address: string;
  readonly port: number;
  /** Set if the peer is or may be a proxy, so its address does not identify the caller. */
  readonly proxied?: true;
}

/** The listener parameter of an endpoint that its clients reach through a proxy. */
export const behindProxy: Key<true> = new Key("behind a proxy");

/** Returns the peer of an accepted socket. Set `forwarded` if the request itself shows that it came through a proxy. */
export function peerOf(
  {
    remoteAddress: address = "",
    remotePort: port = 0,
  }: { readonly remoteAddress?: string | undefined; readonly remotePort?: number | undefined },
  parameters: Properties,
  forwarded = false,
): RemotePeer {
  return forwarded || parameters.get(behindProxy) ? { address, port, proxied: true } : { address, port };
}

/** The message property that holds the socket address that a received message came from. */
export const remotePeer: Key<RemotePeer> = new Key("remote peer");
